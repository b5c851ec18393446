// Package protocol has protocols as state tables describe them, and their
// lowering to automata. The model is that of Marques, Ravn, Srba and Vighio,
// "Tool Supported Analysis of Web Services Protocols": each role is a Mealy
// machine, and all of them share one medium.
//
// Lowering makes a variable of each role's state and of each buffer, and a guarded
// command of each cell. On a set, the cell in which Depot, when Idle, receives
// order, sends goods and goes to Done becomes
//
//	Depot = Idle and "sent order"  ->  Depot := Done, "sent goods" := true
//
// Package table reads protocols, verdict checks them, and uppaal exports them.
package protocol

import (
	"fmt"
	"slices"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
)

// A Protocol is roles that exchange messages.
type Protocol struct {
	Name     string
	Medium   Medium // empty if the table names none
	Capacity int    // 0 if the table names none
	Messages []Message
	Roles    []Role
}

// A Message has no address: any role with a cell for it may take it.
type Message struct {
	Name      string
	Unordered bool // starred in the table
}

// MessageID is an index into Protocol.Messages, or NoMessage.
type MessageID int

// NoMessage stands where a cell receives or sends nothing.
const NoMessage MessageID = -1

// A Role is one party's table.
type Role struct {
	Name   string
	States []State // the first is initial, and the last is Invalid
	Cells  []Cell
}

// A State is a column of a table.
type State struct {
	Name  string
	Final bool
}

// Invalid names the state that a role enters on a protocol violation.
const Invalid = "Invalid"

// Invalid returns the index of the role's state of that name.
func (r *Role) Invalid() int { return len(r.States) - 1 }

// HasFinalState reports whether the role has a state in which it has ended.
func (r *Role) HasFinalState() bool {
	return slices.ContainsFunc(r.States, func(s State) bool { return s.Final })
}

// MeantToEnd reports whether any role has a final state.
func (p *Protocol) MeantToEnd() bool {
	return slices.ContainsFunc(p.Roles, func(r Role) bool { return r.HasFinalState() })
}

// A Cell is one atomic step of a role: it receives, then sends, then moves.
type Cell struct {
	From, To      int // indexes into Role.States
	Receive, Send MessageID
	Pos           source.Pos
}

// Retransmits reports whether the cell makes no progress. The clocks of the
// tire-out model limit how often and for how long such a cell may be taken.
func (c Cell) Retransmits() bool { return c.From == c.To }

// Describe puts a cell into words, as a step of a trace.
func (p *Protocol) Describe(role *Role, c Cell) string {
	var does string
	switch {
	case c.Receive != NoMessage && c.Send != NoMessage:
		does = fmt.Sprintf("receives %s, sends %s", p.nameOf(c.Receive), p.nameOf(c.Send))
	case c.Receive != NoMessage:
		does = "receives " + p.nameOf(c.Receive)
	case c.Send != NoMessage:
		does = "sends " + p.nameOf(c.Send)
	default:
		does = "acts alone"
	}
	from, to := role.States[c.From].Name, role.States[c.To].Name
	if c.Retransmits() {
		return fmt.Sprintf("%s %s (stays in %s)", role.Name, does, from)
	}
	return fmt.Sprintf("%s %s (%s -> %s)", role.Name, does, from, to)
}

// Starred returns the messages that the table marks as unordered.
func (p *Protocol) Starred() []MessageID {
	return p.messages(func(m MessageID) bool { return p.Messages[m].Unordered })
}

// Names returns the names of messages.
func (p *Protocol) Names(messages []MessageID) []string { return lists.Map(messages, p.nameOf) }

// nameOf is empty for NoMessage.
func (p *Protocol) nameOf(m MessageID) string {
	if m == NoMessage {
		return ""
	}
	return p.Messages[m].Name
}

// messages returns those that pass a test.
func (p *Protocol) messages(test func(MessageID) bool) []MessageID {
	return lists.Filter(lists.Below(MessageID(len(p.Messages))), test)
}

// receivers returns the names of the roles that have a cell for a message.
func (p *Protocol) receivers(m MessageID) []string {
	takes := func(c Cell) bool { return c.Receive == m }
	roles := lists.Filter(p.Roles, func(r Role) bool { return slices.ContainsFunc(r.Cells, takes) })
	return lists.Map(roles, func(r Role) string { return r.Name })
}
