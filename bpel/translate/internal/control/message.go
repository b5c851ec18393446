package control

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/internal/source"
)

func (b *builder) message(m bpel.Message, payload bpel.Payload, pos source.Pos) *Message {
	message := &Message{Party: b.party(m.PartnerLink, pos), Operation: m.Operation}
	if payload.Variable != "" {
		message.Places = append(message.Places, b.variable(payload.Variable, pos))
	}
	for _, part := range payload.Parts {
		message.Places = append(message.Places, b.variable(part.Variable, pos))
	}
	for _, place := range message.Places {
		var parts []bpel.Part
		if variable := b.net.variables[string(place)]; variable != nil && variable.MessageType != (bpel.QName{}) {
			parts, _ = b.net.Process.Parts(variable)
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

// ask makes the process ready for messages. It is a step of its own because it
// changes what the parties may do, and a commitment is only seen to be
// fulfilled in a state in which nothing else has changed for them.
func (b *builder) ask(parties ...string) {
	if len(b.net.Edges) == 0 {
		return // a process is ready for its first message from the start
	}
	if len(parties) == 0 {
		parties = []string{"time"}
	}
	b.step(Ask, "ask_"+parties[0], "The process waits for "+strings.Join(parties, " or "), "awaiting_"+parties[0])
}

// take leaves the edge's name and text to the lowering, which knows the values.
func (b *builder) take(message *Message, pos source.Pos) {
	e := b.step(Take, "", "", message.Operation+"_sent")
	e.Message, e.Pos = message, pos
}

func (b *builder) send(message *Message, text string) {
	name := b.net.Activities[b.current].Name
	if name == "" {
		name = b.name() + "_" + message.Operation
	}
	b.step(Send, name, text, message.Operation+"_delivered").Message = message
}

func (b *builder) receive(a *bpel.Receive) {
	message := b.message(a.Message, a.Payload, a.Pos)
	message.Awaited = a.CreateInstance
	b.ask(message.Party)
	b.take(message, a.Pos)
}

func (b *builder) reply(a *bpel.Reply) {
	message := b.message(a.Message, a.Payload, a.Pos)
	text := "The process answers " + message.Party + "'s " + message.Operation
	if message.Fault = a.FaultName.Local; message.Fault != "" {
		text += " with the fault " + message.Fault
	}
	b.send(message, text)
}

func (b *builder) invoke(a *bpel.Invoke) {
	request := b.message(a.Message, a.Input, a.Pos)
	b.send(request, "The process sends "+request.Operation+" to "+request.Party)
	if a.Output != nil {
		answer := b.message(a.Message, *a.Output, a.Pos)
		answer.Awaited = true
		b.ask(answer.Party)
		b.take(answer, a.Pos)
	}
}

func (b *builder) pick(a *bpel.Pick) {
	var parties []string
	for _, arm := range a.Messages {
		if !slices.Contains(parties, arm.PartnerLink) {
			parties = append(parties, arm.PartnerLink)
		}
	}
	b.ask(parties...)

	waiting := b.at
	var ends []*Location
	for _, arm := range a.Messages {
		message := b.message(arm.Message, arm.Payload, arm.Pos)
		message.Awaited = a.CreateInstance
		b.at = waiting
		b.take(message, arm.Pos)
		b.activity(arm.Body)
		ends = append(ends, b.at)
	}
	text := "The alarm fires"
	if len(parties) > 0 {
		text += " with no message from " + strings.Join(parties, " or ")
	}
	for _, arm := range a.Alarms {
		b.at = waiting
		b.step(Alarm, b.name()+"_alarm", text, b.name()+"_timed_out").Pos = arm.Pos
		b.activity(arm.Body)
		ends = append(ends, b.at)
	}
	b.merge(ends)
}
