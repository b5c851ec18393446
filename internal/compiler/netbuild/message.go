package netbuild

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/compiler/rounds"
	"github.com/troth-verify/troth/internal/contract/terms"
)

// A messenger builds the activities that receive and send, and remembers them for
// the checks that need the whole net.
type messenger struct {
	*cursor
	symbols    *symbolTable
	requests   *requestTable
	faults     *raiser
	init       *initCheck
	correlator *correlator
	events     *eventMarker

	inbounds []*inbound
	calls    []call
	signals
	start  net.Register // see started
	member *member      // set in a composition
}

// partner names the other end of a partner link in a finding: "Agency (on PartnerLink1)" if the
// contract has a name for that party, and otherwise "PartnerLink1".
func (ms *messenger) partner(link *partnerLink) string {
	if party := ms.contract.Party(link.Name); party != link.Name {
		return party + " (on " + link.Name + ")"
	}
	return link.Name
}

func (ms *messenger) message(m ast.Message, payload ast.Payload, pos source.Pos) *net.Message {
	link := ms.symbols.link(m.PartnerLink, pos)
	message := &net.Message{Party: ms.contract.Party(link.Name), Operation: m.Operation}
	if link.Event != (ast.QName{}) {
		message.Event = "{" + link.Event.Space + "}" + link.Event.Local
	}
	if payload.Variable != nil {
		message.Variables, message.Holds = []net.AccessPath{ms.symbols.variable(payload.Variable, pos)}, []string{""}
	}
	for _, part := range payload.Parts {
		message.Variables, message.Holds = append(message.Variables, ms.symbols.variable(part.Variable, pos)), append(message.Holds, part.Part)
	}
	for _, header := range payload.Headers {
		if path, ok := ms.symbols.lookup(header); ok {
			message.Variables = append(message.Variables, path)
		}
	}
	for _, path := range message.Variables {
		var parts []ast.Part
		if ms.symbols.isMessage(path) {
			parts, _ = ms.process.Parts(ms.symbols.variables[path])
		}
		for _, part := range parts {
			message.Parts = append(message.Parts, path.Child(part.Name))
		}
		if len(parts) == 0 {
			message.Parts = append(message.Parts, path)
		}
	}
	return message
}

// An inbound is a receive, a branch of a pick or an onEvent: a place where the process takes a
// message.
type inbound struct {
	*net.Message
	declared     ast.Message
	payload      ast.Payload
	link         *partnerLink
	pos          source.Pos
	correlations []ast.Correlation
	sets         []*correlationSet
	event        *ast.OnMessage // set for an event handler
	handling     []*frame       // the scopes in whose fault handlers it lies
	edge         *net.Edge
	// ask is the edge on which the wait begins. conflict is taken in its place if another branch is
	// already waiting for the same message.
	ask, conflict *net.Edge
}

func (ms *messenger) inbound(m ast.Message, payload ast.Payload, correlations []ast.Correlation, pos source.Pos) *inbound {
	return &inbound{Message: ms.message(m, payload, pos), declared: m, payload: payload, link: ms.symbols.link(m.PartnerLink, pos), pos: pos, correlations: correlations, sets: ms.correlator.setsOf(correlations), handling: ms.handling}
}

// ask adds the step on which the process becomes ready for messages. It is a step of its own
// because it changes what the parties may do. The commitment operators compare local states, so
// they see a fulfilment only in a state in which nothing else has changed for the parties.
func (ms *messenger) ask(parties []string, inbounds ...*inbound) {
	if !slices.ContainsFunc(ms.Net.Edges, func(e *net.Edge) bool { return (e.Hidden|e.Elided)&net.Abstract == 0 }) {
		return // a process is ready for its first message from the start
	}
	for i, in := range inbounds {
		if !in.Start {
			ms.correlator.checkInitiated(in.correlations, ms.Pos())
			ms.checkEqualBranches(in, inbounds[:i])
		}
		ms.checkConflictingReceive(in)
	}
	if len(parties) == 0 {
		parties = []string{"time"}
	}
	e := ms.Step(net.Await, "ask_"+parties[0], "The process waits for "+strings.Join(parties, " or "), "awaiting_"+parties[0])
	ms.At.Alarmed = ms.alarmed
	for _, in := range inbounds {
		in.ask = e
	}
}

// arrive adds the edge that takes a message, and an edge for each rule that taking it may
// break. Package translate gives the edge its name and text, since they depend on the values.
func (ms *messenger) arrive(message *net.Message, pos source.Pos, checks []check) *net.Edge {
	waiting := ms.At
	e := ms.Step(net.Receive, "", "", message.Operation+"_sent")
	e.Message, e.Pos = message, pos
	for _, path := range message.Variables {
		e.Copies = append(e.Copies, ms.init.initialise(use{path, ""})...)
	}
	taken := ms.At
	for _, c := range checks {
		if c.isTolerated() {
			e.Assert(c.Assertion, c.broken)
			continue
		}
		ms.At = waiting
		refused := ms.faults.fail(c)
		refused.Pos = pos
		asReceive(refused, refusal(message, c.fault))
		e.Require(net.Not(c.broken))
	}
	if ms.At = taken; ms.scheduled {
		ms.Step(net.Merge, rounds.Settle, "The round goes on", message.Operation+"_taken")
	}
	return e
}

// refusal returns the form of a message on whose arrival the engine raises a fault.
func refusal(m *net.Message, fault string) *net.Message {
	return &net.Message{Party: m.Party, Operation: m.Operation, Fault: fault, NoTimeout: true, Start: m.Start, AnswerTo: m.AnswerTo}
}

// asReceive makes the edge that raises a fault the one on which a message arrives.
func asReceive(e *net.Edge, m *net.Message) { e.Message, e.Kind = m, net.Receive }

// take is arrive for a receive, a branch of a pick or an event handler.
func (ms *messenger) take(in *inbound) {
	checks, copies := ms.correlator.correlate(in.correlations, in.pos)
	if ms.symbols.operation(in.declared).TwoWay {
		conflict, open := ms.requests.openRequest(in)
		// A request that violates its correlation is open all the same, and a handler may answer it.
		for i := range checks {
			for _, earlier := range conflict {
				checks[i].broken = net.AllOf(checks[i].broken, net.Not(earlier.broken))
			}
			checks[i].copies = []net.Copy{open}
		}
		checks, copies = append(checks, conflict...), append(copies, open)
	}
	if in.Start {
		copies = append(copies, ms.started().Set(yes))
	}
	first := len(ms.Net.Edges)
	in.edge = ms.arrive(in.Message, in.pos, checks)
	in.edge.Copies = append(in.edge.Copies, copies...)
	ms.correlator.route(in, first)
	ms.inbounds = append(ms.inbounds, in)
}

// prepare reads what goes with a message that is about to be sent, and returns the checks for the message itself.
func (ms *messenger) prepare(pos source.Pos, payload ast.Payload) []check {
	for _, v := range payload.Mentions {
		if path, ok := ms.symbols.find(v, v.Name); ok {
			ms.At.Reads = append(ms.At.Reads, path)
		}
	}
	ms.init.checkValues(payload.Properties)
	return ms.init.complete(pos, payload)
}

// assert raises the fault of the first assertion that does not hold.
func (ms *messenger) assert(assertions ...ast.Assertion) {
	if ms.skipsAssertions {
		return
	}
	for _, a := range assertions {
		condition := ms.init.condition(a.Condition)
		from, f := ms.At, &fault{name: faultName(a.FaultName), byEngine: true}
		ms.branchOff(condition, false, from, ms.name()+"_violated")
		e := ms.faults.throw(f, "The assertion raises "+f.name.Local)
		e.Pos = a.Pos
		if _, caught := ms.catcher.catches(f); !caught {
			e.Assert(assertion(annotation.UncaughtFault, source.Note, a.Pos, "no handler catches %s, so the process ends with that fault if this assertion fails", f.name.Local), nil)
		}
		ms.branchOff(condition, true, from, ms.name()+"_asserted")
	}
}

func (ms *messenger) send(message *net.Message, text string) *net.Edge {
	name := ms.activityAt(ms.Activity).Name
	if name == "" {
		name = ms.name() + "_" + message.Operation
	}
	e := ms.Step(net.Send, name, text, message.Operation+"_delivered")
	e.Message = message
	return e
}

func (ms *messenger) receive(a *ast.Receive) {
	in := ms.inbound(a.Message, a.Payload, a.Correlations, a.Pos)
	in.NoTimeout, in.Start = a.CreateInstance, a.CreateInstance
	ms.ask([]string{in.Party}, in)
	ms.take(in)
	ms.events.after(in.edge, terms.Takes)
	ms.assert(a.Payload.Assertions...)
}

func (ms *messenger) reply(a *ast.Reply) {
	ms.assert(a.Payload.Assertions...)
	message := ms.message(a.Message, a.Payload, a.Pos)
	text := "The process answers " + message.Party + "'s " + message.Operation
	if message.Fault = a.FaultName.Local; message.Fault != "" {
		text += " with the fault " + message.Fault
	}
	message.Request = ms.requests.answered(ms.symbols.link(a.PartnerLink, a.Pos), a.Message)
	if !ms.incomplete {
		ms.faults.check(check{broken: message.Request.IsClear(), fault: "missingRequest", Assertion: assertion(annotation.MissingRequest, source.Error, a.Pos,
			"this reply finds no open request from %s on %s: none has come, it was answered already, or the two name different message exchanges; reply once to each request",
			message.Party, a.Operation)})
	}
	checks := ms.prepare(a.Pos, a.Payload)
	violations, copies := ms.correlator.correlate(a.Correlations, a.Pos)
	ms.faults.check(slices.Concat(checks, violations)...)
	kind := terms.Reply
	if message.Fault != "" {
		kind = terms.FaultReply
	}
	occurrences := ms.events.before(kind, message)
	e := ms.send(message, text)
	e.Occurrences = occurrences
	e.Copies = append(copies, message.Request.Clear())
	ms.correlator.requireMatch(e, a.Payload, a.Correlations, ms.symbols.operation(a.Message).Output)
}

// started is the register that is set once a message has created the instance.
func (ms *messenger) started() net.Register {
	if ms.start.IsZero() {
		ms.start = ms.NewRegister("started")
	}
	return ms.start
}
