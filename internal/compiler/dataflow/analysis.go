// Package dataflow is a demand-driven data-flow analysis of a control net: liveness,
// then propagation of sets of abstract values. It tells which data the model needs
// a variable for, with which values, and where that variable can be reset.
//
// For example, in
//
//	x := 'a'; y := 'a'
//	if (unknown) x := 'b'
//	if (x = 'b' and y = 'a') ...
//
// [Analysis.Need] walks back from the last test to the three writes that reach it.
// [Analysis.Solve] finds that x is 'a' or 'b' there, and y only 'a'. So
// [Analysis.Store] gives x a variable and y none, and [Analysis.Resets] clears x on
// the edges of that test, where it dies.
//
// No pass looks at interleavings: a read sees its own branch's values, and all that
// concurrent branches write.
package dataflow

import (
	"context"
	"slices"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// A Slot is one piece of data that the model may need a variable for: the value at
// an access path, say, or the set of messages that a field holds.
type Slot struct {
	Name string
	// Path is set if the slot is the value at one.
	Path net.AccessPath
	// Define returns what an edge writes to the slot, or nil.
	Define func(*net.Edge) Term
	// Candidates lists, in order, at least the edges that write to the slot.
	Candidates func() []*net.Edge
	// Counter is set if the slot is kept as a number.
	Counter *Counter
	// Sparse says that the slot is unset in most of the net, although it is read there. Liveness
	// then follows it only inside its region: see region.
	Sparse bool
	// Observed says that a property reads the slot, so that it is never reset.
	Observed bool
	// Provenance says that the slot only follows messages, so that no condition reads it.
	Provenance bool

	// Stored says that the slot needs a variable in the model, since some step can read more than
	// one value from it. Var is that variable, and Values has its values, Unset first.
	Stored bool
	Var    expr.Var
	Values domain.Set

	id       int
	read     Choice
	index    map[domain.Value]int
	writers  []*net.Edge
	joined   map[*net.Edge][]*net.Location // see sources
	mayWrite []*net.Edge                   // see candidates
	branches map[*net.Branch]bool          // those of forks in which it is live
	region   *region
}

// A Term computes a value from the state before an edge.
type Term interface {
	Operands() []*Slot
	Eval(*Choices) domain.Value
}

// Constant is a term with one value.
type Constant domain.Value

// Operands are none.
func (Constant) Operands() []*Slot { return nil }

// Eval returns the value.
func (t Constant) Eval(*Choices) domain.Value { return domain.Value(t) }

// Move is the value of a slot.
type Move struct{ From *Slot }

// Operands is that slot.
func (t Move) Operands() []*Slot { return []*Slot{t.From} }

// Eval reads the slot.
func (t Move) Eval(c *Choices) domain.Value { return c.Read(t.From) }

// A Write is an edge's assignment to a slot that something reads later.
type Write struct {
	Edge   *net.Edge
	Slot   *Slot
	Term   Term
	values domain.Set
}

// A Filter is the guard of an edge, as the analysis sees it. Passes reports whether the guard
// can hold for some values of its operands, and reads no other slots.
type Filter struct {
	Operands []*Slot
	Passes   func(View) bool
	// Allows returns a function that is Passes for the case that one operand has a single value.
	Allows func(*Slot, View) func(one domain.Set) bool
}

// A View gives the values that each slot can have at some point.
type View func(*Slot) domain.Set

// An Analysis holds what is known of the slots of one net.
type Analysis struct {
	Slots   []*Slot
	Filters map[*net.Edge]Filter

	ctx      context.Context
	net      *net.Net
	in, out  [][]arc       // by location
	branchOf []*net.Branch // by location
	live     []column      // by group of slots
	stored   []uint64      // by group, for Resets
	todo     []demand
	writes   [][]*Write // by edge
	written  map[edgeSlot]*Write
	reads    []locationSlot
	// gathered has, for each edge that joins or stops branches, the slots whose values it takes
	// from those branches.
	gathered [][]*Slot
	arriving []entry        // a buffer for arrive
	values   []*environment // by location; nil where no run arrives
	passed   []bool         // by edge

	narrowings []*narrowing // by edge

	// For the regions of sparse slots.
	earliest []int              // by location
	escapes  map[*net.Fork]int  // see earliestEscape
	regions  map[string]*region // by their writers

	reaching map[locationSlot][]*Write
	// The number of walks back, and the last one to see each location.
	walks  int
	walked []int
}

type edgeSlot struct {
	edge *net.Edge
	slot *Slot
}

type locationSlot struct {
	at   *net.Location
	slot *Slot
}

// New returns an analysis with no slots. Its methods are to be called inside
// Interruptible, unless the context cannot end.
func New(ctx context.Context, n *net.Net) *Analysis {
	return &Analysis{
		Filters:  map[*net.Edge]Filter{},
		ctx:      ctx,
		net:      n,
		in:       arcsOf(n, false),
		out:      arcsOf(n, true),
		branchOf: lists.Map(n.Locations, func(l *net.Location) *net.Branch { return l.Branch }),
		gathered: make([][]*Slot, len(n.Edges)),
		writes:   make([][]*Write, len(n.Edges)),
		written:  map[edgeSlot]*Write{},

		narrowings: make([]*narrowing, len(n.Edges)),
		reaching:   map[locationSlot][]*Write{},
		walked:     make([]int, len(n.Locations)),
	}
}

// Add makes a slot known.
func (a *Analysis) Add(s *Slot) *Slot {
	s.id, s.branches = len(a.Slots), map[*net.Branch]bool{}
	if a.Slots = append(a.Slots, s); s.group() == len(a.live) {
		a.live = append(a.live, newColumn(a.net))
	}
	return s
}

// Forget drops all but the first n slots, which must not depend on the others.
func (a *Analysis) Forget(n int) {
	late := func(s *Slot) bool { return s.id >= n }
	keep := uint64(1)<<(n&63) - 1
	if a.live = a.live[:(n+63)>>6]; keep != 0 {
		for _, page := range a.live[n>>6] {
			for i := 0; page != nil && i < len(page); i++ {
				page[i] &= keep
			}
		}
	}
	for _, env := range a.values {
		if env != nil {
			env.entries = slices.DeleteFunc(env.entries, func(e entry) bool { return e.group >= len(a.live) })
			if last := len(env.entries) - 1; last >= 0 && env.entries[last].group == n>>6 {
				b := env.entries[last].block
				env.entries[last].block = b.rebuilt(b.filled()&keep, b.of)
			}
		}
	}
	for i := range a.writes {
		a.gathered[i] = slices.DeleteFunc(a.gathered[i], late)
		a.writes[i] = slices.DeleteFunc(a.writes[i], func(w *Write) bool { return late(w.Slot) })
	}
	a.Slots, a.reads = a.Slots[:n], slices.DeleteFunc(a.reads, func(read locationSlot) bool { return late(read.slot) })
}

// Writes are the assignments of an edge that something may read.
func (a *Analysis) Writes(e *net.Edge) []*Write { return a.writes[e.ID] }

// Write returns an edge's assignment to a slot, or nil if none is needed.
func (a *Analysis) Write(e *net.Edge, s *Slot) *Write {
	if len(a.writes[e.ID]) == 0 {
		return nil
	}
	return a.written[edgeSlot{e, s}]
}

func (s *Slot) candidates() []*net.Edge {
	if s.mayWrite == nil {
		if s.mayWrite = s.Candidates(); s.mayWrite == nil {
			s.mayWrite = []*net.Edge{}
		}
	}
	return s.mayWrite
}

// IsShared reports whether another branch can write to a slot while one runs.
func (s *Slot) IsShared(b *net.Branch) bool { return s.concurrentWriters(b) != nil }

// allWriters is computed on demand: only concurrency asks for it.
func (s *Slot) allWriters() []*net.Edge {
	if s.writers == nil {
		s.writers = []*net.Edge{}
		for _, e := range s.candidates() {
			if s.Define(e) != nil {
				s.writers = append(s.writers, e)
			}
		}
	}
	return s.writers
}

// concurrentWriters are the edges that can write to a slot while a branch runs.
func (s *Slot) concurrentWriters(b *net.Branch) []*net.Edge {
	if b.Fork == nil {
		return nil
	}
	var edges []*net.Edge
	for _, e := range s.allWriters() {
		if e.Branch().Beside(b) {
			edges = append(edges, e)
		}
	}
	return edges
}

// sources are the locations from which an edge takes over a slot's value. At a
// join they are the ends of the branches that write to it, if any does.
func (s *Slot) sources(e *net.Edge) []*net.Location {
	if len(e.From) == 1 {
		return e.From
	}
	// A join is tried from each of its ends.
	if ends, known := s.joined[e]; known {
		return ends
	}
	fork := e.From[1].Branch.Fork
	var writing []*net.Branch
	for _, w := range s.allWriters() {
		for b := w.Branch(); b.Fork != nil; b = b.Parent() {
			if b.Fork == fork {
				writing = append(writing, b)
			}
		}
	}
	if writing == nil {
		return e.From[:1]
	}
	ends := slices.DeleteFunc(slices.Clone(e.From[1:]), func(end *net.Location) bool { return !slices.Contains(writing, end.Branch) })
	if len(ends) == 0 {
		ends = e.From[:1]
	}
	if s.joined == nil {
		s.joined = map[*net.Edge][]*net.Location{}
	}
	s.joined[e] = slices.Clone(ends)
	return ends
}

// Whole reports whether a write can be one assignment between two variables of the model, and
// returns the source slot. That needs a move between slots of the same type, and is of use only
// if the source can have several values.
func (w *Write) Whole(view View) (*Slot, bool) {
	move, ok := w.Term.(Move)
	return move.From, ok && move.From.Counter == nil && len(view(move.From)) > 1 && slices.Equal(move.From.Values, w.Slot.Values)
}

// Index is the position of a slot in Analysis.Slots.
func (s *Slot) Index() int { return s.id }
