// Package protocoltest has what the tests of protocols share: random protocols,
// the published ones with their expected values, and a slow reference. For
// differential testing, Reference(p, n).States must equal the number of states
// that the checker finds in p.Lower(n).
package protocoltest

import (
	"fmt"

	"pgregory.net/rapid"

	"github.com/troth-verify/troth/internal/protocol"
)

// Random draws a small protocol. Its messages may have any number of receivers.
func Random(t *rapid.T) *protocol.Protocol {
	p := &protocol.Protocol{Name: "random"}
	for m := range rapid.IntRange(1, 3).Draw(t, "messages") {
		p.Messages = append(p.Messages, protocol.Message{Name: fmt.Sprint("m", m), Unordered: rapid.Bool().Draw(t, "starred")})
	}
	message := rapid.IntRange(int(protocol.NoMessage), len(p.Messages)-1)
	for r := range rapid.IntRange(1, 3).Draw(t, "roles") {
		role := protocol.Role{Name: fmt.Sprint("R", r)}
		states := rapid.IntRange(2, 3).Draw(t, "states")
		for s := range states {
			role.States = append(role.States, protocol.State{Name: fmt.Sprint("S", s), Final: s == states-1})
		}
		role.States = append(role.States, protocol.State{Name: protocol.Invalid})
		for i := range rapid.IntRange(1, 6).Draw(t, "cells") {
			c := protocol.Cell{
				From: rapid.IntRange(0, states-1).Draw(t, "from"), To: rapid.IntRange(0, states).Draw(t, "to"),
				Receive: protocol.MessageID(message.Draw(t, "receive")), Send: protocol.MessageID(message.Draw(t, "send")),
			}
			if i == 0 { // or most protocols would not start
				c.From, c.Receive = 0, protocol.NoMessage
			}
			role.Cells = append(role.Cells, c)
		}
		p.Roles = append(p.Roles, role)
	}
	return p
}

// RandomNetwork draws a small network for a protocol.
func RandomNetwork(t *rapid.T, p *protocol.Protocol) protocol.Network {
	return p.Network(
		rapid.SampledFrom([]protocol.Medium{protocol.StuttFIFO, protocol.LossyFIFO, protocol.FIFO, protocol.Bag, protocol.Set}).Draw(t, "medium"),
		rapid.SampledFrom([]protocol.Channels{protocol.Single, protocol.Multiple, protocol.Unordered}).Draw(t, "channels"),
		rapid.IntRange(1, 3).Draw(t, "capacity"))
}
