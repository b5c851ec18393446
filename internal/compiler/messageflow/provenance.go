// Package messageflow is a forward taint analysis: for each field of each variable, it finds
// the received messages whose data may be there. That tells whom a message is for, and which
// invoke or reply delivers it. For example, in
//
//	receive from Client into $order
//	copy $order.id to $bill.reference
//	invoke Bank with $bill
//
// the field bill/reference holds Client's message after the copy, so the invoke delivers that
// message to Bank.
//
// The analysis divides each variable into cells, at the paths that copies write (cells.go).
// Each cell gets a slot of package dataflow, whose values are sets of messages (slots.go).
// Where a slot can hold several sets, it becomes a variable of the model. If that would make
// the model too large, the analysis follows fewer messages (budget.go).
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
	// Rank decides between several messages of one sender that are passed on together. A buffer
	// shows one message at a time, the one with the highest Rank.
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
	fields      cells // the finer cells that the summary uses: see DivideFields
	transfers   map[*net.Edge][]Transfer
	writers     map[net.AccessPath][]*net.Edge
	messageSets map[domain.Value][]*Message
	fulfilments map[*net.Edge][]*Fulfilment
	step        *dataflow.Choices // the one that waysOf is for
	waysOf      map[string][]*sender

	layout layout
	slots  map[slotKey]*dataflow.Slot
	split  map[*dataflow.Slot]bool // the slots that are for one sender
	// These are set if only wanted messages are followed. sendersIn has the senders whose messages
	// each cell may hold. representative maps a cell to the cell whose slots it shares.
	sendersIn      map[net.AccessPath][]string
	representative map[net.AccessPath]net.AccessPath

	mixtures    int // sets of several messages, so far
	overBudget  bool
	conditional map[*net.Edge]bool // the sends that MayDeliver is for

	// CellsMerged says that some parts of a variable are not told apart.
	CellsMerged bool
}

// WantedOnly reports whether only the wanted messages are followed.
func (pr *Provenance) WantedOnly() bool { return pr.layout != allMessages }

// A Demand says which messages matter.
type Demand struct {
	// Edges are the edges that have a wanted message, in any order.
	Edges []*net.Edge
	// All says that every message is to be followed, however many states that takes, because a
	// property can see one message displace another in a buffer.
	All bool
}

// Track adds to a solved analysis what each invoke and reply of a net passes on, and
// solves it again.
func Track(n *net.Net, analysis *dataflow.Analysis, source Source, demand Demand, fulfilments []*Fulfilment) *Provenance {
	before := len(analysis.Slots)
	pr := &Provenance{
		analysis:  analysis,
		source:    source,
		transfers: map[*net.Edge][]Transfer{},
		writers:   map[net.AccessPath][]*net.Edge{},
	}
	pr.cells, pr.CellsMerged = findCells(n, nil, analysis.Poll)
	pr.fields = pr.cells
	for _, e := range n.Edges {
		analysis.Poll()
		pr.transfers[e] = pr.cells.transfers(e, false)
		for _, t := range pr.transfers[e] {
			pr.writers[t.To] = append(pr.writers[t.To], e)
		}
		for _, cell := range pr.cells.overwritten(e) {
			pr.writers[cell] = append(pr.writers[cell], e)
		}
	}
	if !pr.isTooWide(n, demand) {
		if pr.solve(n, fulfilments); !pr.overBudget && (demand.All || !pr.addsTooManyStates(n, before)) {
			return pr
		}
	}
	for _, pr.layout = range []layout{wantedMessages, bySender} {
		analysis.Forget(before)
		if pr.findSenders(demand.Edges); pr.representative == nil {
			pr.findEqualCells()
		}
		if pr.solve(n, fulfilments); !pr.overBudget {
			break
		}
	}
	return pr
}

func (pr *Provenance) solve(n *net.Net, fulfilments []*Fulfilment) {
	pr.slots, pr.messageSets, pr.fulfilments = map[slotKey]*dataflow.Slot{}, map[domain.Value][]*Message{}, map[*net.Edge][]*Fulfilment{}
	pr.split, pr.conditional, pr.mixtures, pr.overBudget = map[*dataflow.Slot]bool{}, map[*net.Edge]bool{}, 0, false
	before := len(pr.analysis.Slots)
	for _, e := range n.Edges {
		cells := pr.cells.sent(e)
		for _, sender := range pr.sendersOf(cells) {
			for _, s := range pr.slotsOf(cells, sender) {
				pr.analysis.Need(s, e.From[0])
			}
		}
	}
	for _, f := range fulfilments {
		pr.addFulfilment(f)
	}
	// Without slots of its own, the analysis has its solution already.
	if len(pr.analysis.Slots) > before {
		pr.analysis.Solve()
	}
	pr.budgetDeliveries(n)
}

// Transfers returns the effect of an edge's copies on the cells. It is more precise than their
// effect on the slots, where the same precision would take a case for each combination of
// cells.
func (pr *Provenance) Transfers(e *net.Edge) []Transfer {
	return pr.fields.transfers(e, true)
}

// Inexact lists the copies to an unknown node that may move or overwrite the
// message of some edges.
func (pr *Provenance) Inexact(n *net.Net, answers []*net.Edge) (copies []net.Copy) {
	answered := pr.reachedFrom(answers)
	for _, e := range n.Edges {
		for _, made := range e.Copies {
			if isInexact(made) && slices.ContainsFunc(pr.cells.within(made.To.NamedPrefix()), func(cell net.AccessPath) bool { return answered[cell] }) {
				copies = append(copies, made)
			}
		}
	}
	return copies
}

// Read lists the cells that a read of some paths sees.
func (pr *Provenance) Read(paths ...net.AccessPath) []net.AccessPath {
	return pr.fields.read(paths...)
}

// Overwritten lists the cells that an edge's message replaces.
func (pr *Provenance) Overwritten(e *net.Edge) []net.AccessPath { return pr.fields.overwritten(e) }

func (all cells) overwritten(e *net.Edge) []net.AccessPath {
	if e.Kind != net.Receive {
		return nil
	}
	return all.read(e.Message.Variables...)
}

// Filled lists the cells that hold an edge's message after it.
func (pr *Provenance) Filled(e *net.Edge) []net.AccessPath {
	var filled []net.AccessPath
	for _, part := range e.Message.Parts {
		filled = append(filled, pr.fields.within(part)...)
	}
	return filled
}

// Sent lists the cells that an edge passes on.
func (pr *Provenance) Sent(e *net.Edge) []net.AccessPath { return pr.fields.sent(e) }

func (all cells) sent(e *net.Edge) []net.AccessPath {
	if e.Kind != net.Send {
		return nil
	}
	return all.read(e.Message.Variables...)
}

// reachedFrom returns the cells that the messages of some edges can be copied to. It ignores
// the order of the copies.
func (pr *Provenance) reachedFrom(edges []*net.Edge) map[net.AccessPath]bool {
	return pr.reachedBy(targetsOf(pr.transfers), edges)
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

func (pr *Provenance) reachedBy(targets map[net.AccessPath][]net.AccessPath, edges []*net.Edge) map[net.AccessPath]bool {
	var todo []net.AccessPath
	for _, e := range edges {
		todo = append(todo, pr.cells.overwritten(e)...)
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
func (pr *Provenance) messageSet(messages ...*Message) domain.Value {
	messages = slices.DeleteFunc(messages, func(m *Message) bool { return pr.WantedOnly() && !m.Wanted })
	if len(messages) == 0 || pr.overBudget {
		return domain.Value{}
	}
	messages = highestRanked(messages)
	names := make([]string, len(messages))
	for i, m := range messages {
		names[i] = m.Name
	}
	set := domain.Of(strings.Join(names, " and "))
	if len(messages) > 1 && pr.messageSets[set] == nil {
		pr.mixtures++
		pr.overBudget = pr.mixtures > maxMixtures
	}
	pr.messageSets[set] = messages
	return set
}

// Reaching lists the messages that an edge may deliver.
func (pr *Provenance) Reaching(e *net.Edge) []*Message {
	var messages []*Message
	view, cells := pr.analysis.At(e.From[0]), pr.cells.sent(e)
	for _, sender := range pr.sendersOf(cells) {
		for _, s := range pr.slotsOf(cells, sender) {
			for _, set := range view(s) {
				messages = append(messages, pr.messageSets[set]...)
			}
		}
	}
	return withoutOwn(messages, e)
}

// Delivered returns, for one case, the messages that an edge delivers and the
// explicit fulfilments that it completes.
func (pr *Provenance) Delivered(e *net.Edge, choices *dataflow.Choices) (messages []*Message, fulfilled []*Fulfilment) {
	if cells := pr.cells.sent(e); !pr.conditional[e] {
		for _, sender := range pr.sendersOf(cells) {
			messages = append(messages, pr.held(pr.slotsOf(cells, sender), choices)...)
		}
	}
	messages = highestRanked(messages)
	for _, f := range pr.fulfilments[e] {
		if choices.Read(f.labelPassed).Kind == domain.Unset {
			continue
		}
		if fulfilled = append(fulfilled, f); pr.conditional[e] {
			continue
		}
		for _, answer := range pr.messageSets[choices.Read(f.answer)] {
			messages = slices.DeleteFunc(messages, func(m *Message) bool { return m.Sender == answer.Sender })
			messages = append(messages, answer)
		}
	}
	return withoutOwn(messages, e), fulfilled
}

// withoutOwn drops the messages that only go back to their sender.
func withoutOwn(messages []*Message, e *net.Edge) []*Message {
	return slices.DeleteFunc(messages, func(m *Message) bool { return m.Sender == e.Message.Party })
}
