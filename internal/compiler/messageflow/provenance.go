// Package messageflow is a forward taint analysis: for each field of each variable,
// it finds the received messages whose data may be there. That tells whom a message
// is for, and which invoke or reply delivers it.
//
// For example, in
//
//	receive from Client into $order
//	copy $order.id to $bill.reference
//	invoke Bank with $bill
//
// the cell bill/reference holds Client's message after the copy, so the invoke
// delivers that message to Bank.
package messageflow

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// A Message is one class of what one edge takes from a party.
type Message struct {
	Name, Sender string
	// A buffer shows one message at a time. Of several from one sender that
	// are passed on together, it shows the one with the highest Rank.
	Rank int
	// Answers says that it is a behaviour of a clause.
	Answers bool
	// Wanted says that it answers a clause, or that a property names it.
	Wanted bool
}

// A Source tells which message an edge takes in one case.
type Source func(*net.Edge, *dataflow.Choices) *Message

// Provenance tells which received messages each cell may hold. A cell is a field
// of a variable, and has a slot whose values are sets of messages.
type Provenance struct {
	analysis    *dataflow.Analysis
	source      Source
	cells       cells
	fields      cells // those of the summary, which DivideFields makes finer
	transfers   map[*net.Edge][]Transfer
	writers     map[net.AccessPath][]*net.Edge
	messageSets map[domain.Value][]*Message
	fulfilments map[*net.Edge][]*Fulfilment
	step        *dataflow.Choices // the one that waysOf is for
	waysOf      map[string][]*sender

	layout layout
	slots  map[holder]*dataflow.Slot
	split  map[*dataflow.Slot]bool // those of one sender
	// Where only wanted messages are followed, sendersIn has the cells that may hold one,
	// and standsFor the cell whose slots each of them shares.
	sendersIn map[net.AccessPath][]string
	standsFor map[net.AccessPath]net.AccessPath

	mixtures    int // sets of several messages, so far
	overBudget  bool
	conditional map[*net.Edge]bool // the sends that MayDeliver is for

	// CellsMerged says that some parts of a variable are not told apart.
	CellsMerged bool
}

// WantedOnly reports whether the other messages are not followed.
func (c *Provenance) WantedOnly() bool { return c.layout != allMessages }

// A Demand says which messages matter.
type Demand struct {
	// Edges are those, in any order, with a wanted message.
	Edges []*net.Edge
	// All says that the others are to be followed too, however many states that
	// takes. A property can see one displace another in a buffer.
	All bool
}

// Track adds to a solved analysis what each invoke and reply of a net passes on, and
// solves it again.
func Track(n *net.Net, analysis *dataflow.Analysis, source Source, demand Demand, fulfilments []*Fulfilment) *Provenance {
	before := len(analysis.Slots)
	c := &Provenance{
		analysis:  analysis,
		source:    source,
		transfers: map[*net.Edge][]Transfer{},
		writers:   map[net.AccessPath][]*net.Edge{},
	}
	c.cells, c.CellsMerged = findCells(n, nil, analysis.Poll)
	c.fields = c.cells
	for _, e := range n.Edges {
		analysis.Poll()
		c.transfers[e] = c.cells.transfers(e, false)
		for _, t := range c.transfers[e] {
			c.writers[t.To] = append(c.writers[t.To], e)
		}
		for _, cell := range c.cells.overwritten(e) {
			c.writers[cell] = append(c.writers[cell], e)
		}
	}
	if !c.isTooWide(n, demand) {
		if c.solve(n, fulfilments); !c.overBudget && (demand.All || !c.addsTooManyStates(n, before)) {
			return c
		}
	}
	for _, c.layout = range []layout{wantedMessages, bySender} {
		analysis.Forget(before)
		if c.findSenders(demand.Edges); c.standsFor == nil {
			c.findEqualCells()
		}
		if c.solve(n, fulfilments); !c.overBudget {
			break
		}
	}
	return c
}

func (c *Provenance) solve(n *net.Net, fulfilments []*Fulfilment) {
	c.slots, c.messageSets, c.fulfilments = map[holder]*dataflow.Slot{}, map[domain.Value][]*Message{}, map[*net.Edge][]*Fulfilment{}
	c.split, c.conditional, c.mixtures, c.overBudget = map[*dataflow.Slot]bool{}, map[*net.Edge]bool{}, 0, false
	before := len(c.analysis.Slots)
	for _, e := range n.Edges {
		cells := c.cells.sent(e)
		for _, sender := range c.sendersOf(cells) {
			for _, s := range c.slotsOf(cells, sender) {
				c.analysis.Need(s, e.From[0])
			}
		}
	}
	for _, p := range fulfilments {
		c.addFulfilment(p)
	}
	// Without slots of its own, the analysis has its solution already.
	if len(c.analysis.Slots) > before {
		c.analysis.Solve()
	}
	c.budgetDeliveries(n)
}

// Transfers returns the effect of an edge's copies on the cells. It is finer than
// that on the slots, where it would take a case for each combination of the cells.
func (c *Provenance) Transfers(e *net.Edge) []Transfer {
	return c.fields.transfers(e, true)
}

// Inexact lists the copies to an unknown node that may move or overwrite the
// message of some edges.
func (c *Provenance) Inexact(n *net.Net, answers []*net.Edge) (copies []net.Copy) {
	answered := c.reachedFrom(answers)
	for _, e := range n.Edges {
		for _, made := range e.Copies {
			if isInexact(made) && slices.ContainsFunc(c.cells.within(made.To.NamedPrefix()), func(cell net.AccessPath) bool { return answered[cell] }) {
				copies = append(copies, made)
			}
		}
	}
	return copies
}

// Read lists the cells that a read of some paths sees.
func (c *Provenance) Read(paths ...net.AccessPath) []net.AccessPath {
	return c.fields.read(paths...)
}

// Overwritten lists the cells that an edge's message replaces.
func (c *Provenance) Overwritten(e *net.Edge) []net.AccessPath { return c.fields.overwritten(e) }

func (all cells) overwritten(e *net.Edge) []net.AccessPath {
	if e.Kind != net.Receive {
		return nil
	}
	return all.read(e.Message.Variables...)
}

// Filled lists the cells that hold an edge's message after it.
func (c *Provenance) Filled(e *net.Edge) []net.AccessPath {
	var filled []net.AccessPath
	for _, part := range e.Message.Parts {
		filled = append(filled, c.fields.within(part)...)
	}
	return filled
}

// Sent lists the cells that an edge passes on.
func (c *Provenance) Sent(e *net.Edge) []net.AccessPath { return c.fields.sent(e) }

func (all cells) sent(e *net.Edge) []net.AccessPath {
	if e.Kind != net.Send {
		return nil
	}
	return all.read(e.Message.Variables...)
}

// reachedFrom returns the cells that copies in any order can take some edges' messages to.
func (c *Provenance) reachedFrom(edges []*net.Edge) map[net.AccessPath]bool {
	return c.reachedBy(targetsOf(c.transfers), edges)
}

// targetsOf has the cells that each cell is copied to.
func targetsOf(copies map[*net.Edge][]Transfer) map[net.AccessPath][]net.AccessPath {
	targets := map[net.AccessPath][]net.AccessPath{}
	for _, transfers := range copies {
		for _, t := range transfers {
			for _, cell := range t.From {
				targets[cell] = append(targets[cell], t.To)
			}
		}
	}
	return targets
}

func (c *Provenance) reachedBy(targets map[net.AccessPath][]net.AccessPath, edges []*net.Edge) map[net.AccessPath]bool {
	var todo []net.AccessPath
	for _, e := range edges {
		todo = append(todo, c.cells.overwritten(e)...)
	}
	reached := map[net.AccessPath]bool{}
	for ; len(todo) > 0; todo = todo[1:] {
		if cell := todo[0]; !reached[cell] {
			reached[cell], todo = true, append(todo, targets[cell]...)
		}
	}
	return reached
}

type term struct {
	operands []*dataflow.Slot
	eval     func(*dataflow.Choices) domain.Value
}

func (t term) Operands() []*dataflow.Slot            { return t.operands }
func (t term) Eval(c *dataflow.Choices) domain.Value { return t.eval(c) }

// messageSet returns the abstract value of a slot that holds some messages.
func (c *Provenance) messageSet(messages ...*Message) domain.Value {
	messages = slices.DeleteFunc(messages, func(m *Message) bool { return c.WantedOnly() && !m.Wanted })
	if len(messages) == 0 || c.overBudget {
		return domain.Value{}
	}
	messages = highestRanked(messages)
	names := make([]string, len(messages))
	for i, m := range messages {
		names[i] = m.Name
	}
	set := domain.Of(strings.Join(names, " and "))
	if len(messages) > 1 && c.messageSets[set] == nil {
		c.mixtures++
		c.overBudget = c.mixtures > mostMixtures
	}
	c.messageSets[set] = messages
	return set
}

// Reaching lists the messages that an edge may deliver.
func (c *Provenance) Reaching(e *net.Edge) []*Message {
	var messages []*Message
	view, cells := c.analysis.At(e.From[0]), c.cells.sent(e)
	for _, sender := range c.sendersOf(cells) {
		for _, s := range c.slotsOf(cells, sender) {
			for _, set := range view(s) {
				messages = append(messages, c.messageSets[set]...)
			}
		}
	}
	return withoutOwn(messages, e)
}

// Delivered returns, for one case, the messages that an edge delivers and the
// explicit fulfilments that it completes.
func (c *Provenance) Delivered(e *net.Edge, choices *dataflow.Choices) (messages []*Message, kept []*Fulfilment) {
	if cells := c.cells.sent(e); !c.conditional[e] {
		for _, sender := range c.sendersOf(cells) {
			messages = append(messages, c.held(c.slotsOf(cells, sender), choices)...)
		}
	}
	messages = highestRanked(messages)
	for _, p := range c.fulfilments[e] {
		if choices.Read(p.labelPassed).Kind == domain.Unset {
			continue
		}
		if kept = append(kept, p); c.conditional[e] {
			continue
		}
		for _, answer := range c.messageSets[choices.Read(p.answer)] {
			messages = slices.DeleteFunc(messages, func(m *Message) bool { return m.Sender == answer.Sender })
			messages = append(messages, answer)
		}
	}
	return withoutOwn(messages, e), kept
}

// withoutOwn drops the messages that only go back to their sender.
func withoutOwn(messages []*Message, e *net.Edge) []*Message {
	return slices.DeleteFunc(messages, func(m *Message) bool { return m.Sender == e.Message.Party })
}
