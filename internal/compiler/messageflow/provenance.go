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
	"github.com/troth-verify/troth/internal/compiler/values"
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
	slots       map[net.AccessPath]*dataflow.Slot
	messageSets map[domain.Value][]*Message
	fulfilments map[*net.Edge][]*Fulfilment
	step        *dataflow.Choices // the one that sendersOf is for
	sendersOf   map[string][]*sender

	// WantedOnly says that the other messages are not followed, and CellsMerged that
	// some parts of a variable are not told apart.
	WantedOnly, CellsMerged bool
	budget                  budget
	wanted                  map[net.AccessPath]bool // the cells that may hold a wanted message, if only those are followed
	combinations            int
	// OverBudget is the edge, if any, at which the messages became too many to follow.
	OverBudget *net.Edge
}

// A budget limits the number of cases. A process that gathers data from many
// partners in one variable has a case for each combination of their messages. One
// that passes on a message of many classes has a case for each class, at each send.
type budget struct {
	combinations int // in all variables, or in one invoke or reply
	spare        int // deliveries, beside those for each edge
}

const (
	deliveriesPerEdge = 4
	// Each cell of a message is followed back to its writer, past those of all
	// the others. With more of them, only the wanted messages are.
	mostFields = 512
)

var (
	// Past these only the wanted messages are followed.
	forAll = budget{combinations: 48, spare: 4096}
	// These are about a second's work, which doubles with each further clause.
	forWanted = budget{combinations: 4096, spare: 65536}
)

// A Demand says which messages matter.
type Demand struct {
	// Edges are those, in any order, with a wanted message.
	Edges []*net.Edge
	// All says that the others are to be followed too, however many states that
	// takes. A property can see one displace another in a buffer.
	All bool
}

// Track adds to an analysis what each invoke and reply of a net passes on, and
// solves it.
func Track(n *net.Net, analysis *dataflow.Analysis, source Source, demand Demand, fulfilments []*Fulfilment) *Provenance {
	before := len(analysis.Slots)
	c := &Provenance{
		analysis:  analysis,
		source:    source,
		budget:    forAll,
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
	wide := slices.ContainsFunc(n.Edges, func(e *net.Edge) bool { return len(c.cells.sent(e)) > mostFields })
	if !wide {
		c.solve(n, fulfilments)
	}
	if wide || c.OverBudget != nil || !demand.All && c.addsTooManyStates(n, before) {
		analysis.Forget(before)
		c.WantedOnly, c.budget, c.wanted = true, forWanted, c.reachedFrom(demand.Edges)
		c.solve(n, fulfilments)
	}
	return c
}

func (c *Provenance) solve(n *net.Net, fulfilments []*Fulfilment) {
	c.slots, c.messageSets, c.fulfilments = map[net.AccessPath]*dataflow.Slot{}, map[domain.Value][]*Message{}, map[*net.Edge][]*Fulfilment{}
	c.combinations, c.OverBudget = 0, nil
	for _, e := range n.Edges {
		for _, cell := range c.followed(e) {
			c.analysis.Need(c.slot(cell), e.From[0])
		}
	}
	for _, p := range fulfilments {
		c.addFulfilment(p)
	}
	if c.analysis.Solve(); c.OverBudget == nil {
		c.OverBudget = c.deliversTooMany(n)
	}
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

// followed is Sent, without the cells that cannot hold a message that is followed.
func (c *Provenance) followed(e *net.Edge) []net.AccessPath {
	return slices.DeleteFunc(c.cells.sent(e), func(cell net.AccessPath) bool { return c.WantedOnly && !c.wanted[cell] })
}

// reachedFrom returns the cells that copies in any order can take some edges' messages to.
func (c *Provenance) reachedFrom(edges []*net.Edge) map[net.AccessPath]bool {
	return c.reachedBy(c.transfers, edges)
}

func (c *Provenance) reachedBy(copies map[*net.Edge][]Transfer, edges []*net.Edge) map[net.AccessPath]bool {
	targets := map[net.AccessPath][]net.AccessPath{}
	for _, transfers := range copies {
		for _, t := range transfers {
			for _, cell := range t.From {
				targets[cell] = append(targets[cell], t.To)
			}
		}
	}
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

func (c *Provenance) slot(cell net.AccessPath) *dataflow.Slot {
	if c.slots[cell] == nil {
		c.slots[cell] = c.analysis.Add(&dataflow.Slot{
			Name:       values.SlotName(cell) + "_holds",
			Define:     func(e *net.Edge) dataflow.Term { return c.define(cell, e) },
			Candidates: func() []*net.Edge { return c.writers[cell] },
		})
	}
	return c.slots[cell]
}

func (c *Provenance) define(cell net.AccessPath, e *net.Edge) dataflow.Term {
	if e.Kind == net.Receive {
		holds := func(p net.AccessPath) bool { return p.Contains(cell) }
		switch {
		case slices.ContainsFunc(e.Message.Parts, holds):
			return term{eval: func(choices *dataflow.Choices) domain.Value { return c.messageSet(e, c.source(e, choices)) }}
		case slices.ContainsFunc(e.Message.Variables, holds):
			return dataflow.Constant{}
		}
	}
	i := slices.IndexFunc(c.transfers[e], func(t Transfer) bool { return t.To == cell })
	if i < 0 {
		return nil
	}
	from := c.transfers[e][i].From
	if len(from) == 1 {
		return dataflow.Move{From: c.slot(from[0])}
	}
	mixed := term{eval: func(choices *dataflow.Choices) domain.Value { return c.messageSet(e, c.held(from, choices)...) }}
	for _, source := range from {
		mixed.operands = append(mixed.operands, c.slot(source))
	}
	return mixed
}

type term struct {
	operands []*dataflow.Slot
	eval     func(*dataflow.Choices) domain.Value
}

func (t term) Operands() []*dataflow.Slot            { return t.operands }
func (t term) Eval(c *dataflow.Choices) domain.Value { return t.eval(c) }

// messageSet returns the abstract value of a slot that an edge fills with some messages.
func (c *Provenance) messageSet(e *net.Edge, messages ...*Message) domain.Value {
	messages = slices.DeleteFunc(messages, func(m *Message) bool { return c.WantedOnly && !m.Wanted })
	if len(messages) == 0 || c.OverBudget != nil {
		return domain.Value{}
	}
	messages = highestRanked(messages)
	names := make([]string, len(messages))
	for i, m := range messages {
		names[i] = m.Name
	}
	set := domain.Of(strings.Join(names, " and "))
	if len(messages) > 1 && c.messageSets[set] == nil {
		if c.combinations++; c.combinations > c.budget.combinations {
			c.OverBudget = e
		}
	}
	c.messageSets[set] = messages
	return set
}

// Reaching lists the messages that an edge may deliver.
func (c *Provenance) Reaching(e *net.Edge) []*Message {
	var messages []*Message
	view := c.analysis.At(e.From[0])
	for _, cell := range c.followed(e) {
		for _, set := range view(c.slot(cell)) {
			messages = append(messages, c.messageSets[set]...)
		}
	}
	return withoutOwn(messages, e)
}

// Delivered returns, for one case, the messages that an edge delivers and the
// explicit fulfilments that it completes.
func (c *Provenance) Delivered(e *net.Edge, choices *dataflow.Choices) (messages []*Message, kept []*Fulfilment) {
	messages = highestRanked(c.held(c.followed(e), choices))
	for _, p := range c.fulfilments[e] {
		if choices.Read(p.labelPassed).Kind == domain.Unset {
			continue
		}
		kept = append(kept, p)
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
