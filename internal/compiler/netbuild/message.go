package netbuild

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/net"
)

func (b *builder) message(m ast.Message, payload ast.Payload, pos source.Pos) *net.Message {
	message := &net.Message{Party: b.contract.Party(b.link(m.PartnerLink, pos).Name), Operation: m.Operation}
	if payload.Variable != nil {
		message.Variables, message.Holds = []net.AccessPath{b.variable(payload.Variable, pos)}, []string{""}
	}
	for _, part := range payload.Parts {
		message.Variables, message.Holds = append(message.Variables, b.variable(part.Variable, pos)), append(message.Holds, part.Part)
	}
	for _, header := range payload.Headers {
		if place, ok := b.lookup(header); ok {
			message.Variables = append(message.Variables, place)
		}
	}
	for _, place := range message.Variables {
		var parts []ast.Part
		if b.isMessage(place) {
			parts, _ = b.process.Parts(b.variables[place])
		}
		for _, part := range parts {
			message.Parts = append(message.Parts, place.Child(part.Name))
		}
		if len(parts) == 0 {
			message.Parts = append(message.Parts, place)
		}
	}
	return message
}

// An inbound is a place at which the process takes a message.
type inbound struct {
	*net.Message
	declared     ast.Message
	payload      ast.Payload
	link         *partnerLink
	pos          source.Pos
	correlations []ast.Correlation
	sets         []*correlationSet
	event        *ast.OnMessage // set for an event handler
	edge         *net.Edge
	// conflict is the edge on which the wait begins while a rival's goes on.
	ask, conflict *net.Edge
}

func (b *builder) inbound(m ast.Message, payload ast.Payload, correlations []ast.Correlation, pos source.Pos) *inbound {
	return &inbound{Message: b.message(m, payload, pos), declared: m, payload: payload, link: b.link(m.PartnerLink, pos), pos: pos, correlations: correlations, sets: b.setsOf(correlations)}
}

// ask makes the process ready for messages. It is a step of its own because it
// changes what the parties may do, and a commitment is only seen to be
// fulfilled in a state in which nothing else has changed for them.
func (b *builder) ask(parties []string, inbounds ...*inbound) {
	if !slices.ContainsFunc(b.Net.Edges, func(e *net.Edge) bool { return (e.Hidden|e.Elided)&net.Abstract == 0 }) {
		return // a process is ready for its first message from the start
	}
	for _, in := range inbounds {
		b.checkConflictingReceive(in)
	}
	if len(parties) == 0 {
		parties = []string{"time"}
	}
	e := b.Step(net.Await, "ask_"+parties[0], "The process waits for "+strings.Join(parties, " or "), "awaiting_"+parties[0])
	b.At.Alarmed = b.alarmed
	for _, in := range inbounds {
		in.ask = e
	}
}

// arrive adds the edge that takes a message, unless that breaks a rule. Its
// name and text are left to the lowering, which knows the values.
func (b *builder) arrive(message *net.Message, pos source.Pos, checks []check) *net.Edge {
	waiting := b.At
	e := b.Step(net.Receive, "", "", message.Operation+"_sent")
	e.Message, e.Pos = message, pos
	for _, place := range message.Variables {
		e.Copies = append(e.Copies, b.initialise(use{place, ""})...)
	}
	taken := b.At
	for _, c := range checks {
		b.At = waiting
		refused := b.fail(c)
		refused.Pos = pos
		takes(refused, &net.Message{Party: message.Party, Operation: message.Operation, Fault: c.fault, NoTimeout: true, Start: message.Start, AnswerTo: message.AnswerTo})
		e.Require(net.Not(c.broken))
	}
	b.At = taken
	return e
}

// takes makes the edge that raises a fault the one on which a message arrives.
func takes(e *net.Edge, m *net.Message) { e.Message, e.Kind = m, net.Receive }

// take is arrive for a receive, an arm of a pick or an event handler.
func (b *builder) take(in *inbound) {
	checks, copies := b.correlate(in.correlations, in.pos)
	if b.operation(in.declared).TwoWay {
		conflict, open := b.openRequest(in)
		checks, copies = append(checks, conflict...), append(copies, open)
	}
	if in.Start {
		copies = append(copies, b.started().Set(yes))
	}
	first := len(b.Net.Edges)
	in.edge = b.arrive(in.Message, in.pos, checks)
	in.edge.Copies = append(in.edge.Copies, copies...)
	b.route(in, first)
	b.inbounds = append(b.inbounds, in)
}

func (b *builder) send(message *net.Message, text string) *net.Edge {
	name := b.activityAt(b.Activity).Name
	if name == "" {
		name = b.name() + "_" + message.Operation
	}
	e := b.Step(net.Send, name, text, message.Operation+"_delivered")
	e.Message = message
	return e
}

func (b *builder) receive(a *ast.Receive) {
	in := b.inbound(a.Message, a.Payload, a.Correlations, a.Pos)
	in.NoTimeout, in.Start = a.CreateInstance, a.CreateInstance
	b.ask([]string{in.Party}, in)
	b.take(in)
}

func (b *builder) reply(a *ast.Reply) {
	message := b.message(a.Message, a.Payload, a.Pos)
	text := "The process answers " + message.Party + "'s " + message.Operation
	if message.Fault = a.FaultName.Local; message.Fault != "" {
		text += " with the fault " + message.Fault
	}
	message.Request = b.answered(b.link(a.PartnerLink, a.Pos), a.Message)
	if !b.lenient {
		b.check(check{broken: message.Request.IsClear(), fault: "missingRequest", Assertion: assertion(annotation.MissingRequest, source.Error, a.Pos,
			"this reply finds no open request from %s on %s: none has come, it was answered already, or the two name different message exchanges; reply once to each request",
			message.Party, a.Operation)})
	}
	checks, doubts := b.complete(a.Pos, a.Payload)
	violations, copies := b.correlate(a.Correlations, a.Pos)
	b.check(slices.Concat(checks, violations)...)
	e := b.send(message, text)
	e.Copies, e.Assertions = append(copies, message.Request.Clear()), doubts
	b.requireMatch(e, a.Payload, a.Correlations, b.operation(a.Message).Output)
}

func (b *builder) pick(a *ast.Pick) {
	var parties []string
	var arms []*inbound
	for _, arm := range a.Messages {
		in := b.inbound(arm.Message, arm.Payload, arm.Correlations, arm.Pos)
		in.NoTimeout, in.Start = a.CreateInstance, a.CreateInstance
		if arms = append(arms, in); !slices.Contains(parties, in.Party) {
			parties = append(parties, in.Party)
		}
	}
	var timers []*net.Timer
	for _, arm := range a.Alarms {
		timers = append(timers, b.startTimer(arm.Timer))
	}
	b.ask(parties, arms...)

	waiting := b.At
	var ends []*net.Location
	linked := slices.DeleteFunc(ast.Children(a), func(arm ast.Activity) bool { return b.leaving(arm) == nil })
	run := func(body ast.Activity) {
		b.skip(slices.DeleteFunc(slices.Clone(linked), func(other ast.Activity) bool { return other == body })...)
		b.activity(body)
		ends, b.At = append(ends, b.At), waiting
	}
	for i, arm := range a.Messages {
		b.take(arms[i])
		run(arm.Body)
	}
	text := "The alarm fires"
	if len(parties) > 0 {
		text += " with no message from " + strings.Join(parties, " or ")
	}
	for i, arm := range a.Alarms {
		e := b.Step(net.Alarm, b.name()+"_alarm", text, b.name()+"_timed_out")
		e.Pos, e.Timer = arm.Pos, timers[i]
		run(arm.Body)
	}
	b.merge(ends)
}
