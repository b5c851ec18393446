package dataflow

import (
	"maps"
	"slices"

	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// Solve finds the values of all needed slots, and the edges that can pass. It propagates sets
// of values forwards until it reaches a fixed point.
func (a *Analysis) Solve() {
	a.values = make([]*environment, len(a.net.Locations))
	a.passed = make([]bool, len(a.net.Edges))
	a.values[a.net.Root.Start.ID] = &environment{at: a.net.Root.Start}

	at := func(l *net.Location) *environment { return a.values[l.ID] }
	stale := make([]bool, len(a.net.Locations))
	stale[a.net.Root.Start.ID] = true
	// Locations are in source order, so one sweep is enough but for loops and
	// for values that cross between branches.
	for again := true; again; {
		crossed := false
		for _, l := range a.net.Locations {
			if !stale[l.ID] {
				continue
			}
			stale[l.ID] = false
			for _, e := range l.Out {
				if !a.passed[e.ID] && !ready(e, at) {
					continue
				}
				t, ok := a.pass(e, at, onAnyRun)
				if !ok {
					continue
				}
				a.passed[e.ID] = true
				for _, w := range a.writes[e.ID] {
					values := w.values.Union(t.after(w.Slot))
					crossed = crossed || len(values) > len(w.values) && e.Branch().Fork != nil
					w.values = values
				}
				for _, to := range e.To {
					stale[to.ID] = a.merge(&a.values[to.ID], to, t) || stale[to.ID]
				}
			}
		}
		again = false
		for _, l := range a.net.Locations {
			stale[l.ID] = stale[l.ID] || crossed && l.Branch.Fork != nil && at(l) != nil
			again = again || stale[l.ID]
		}
	}
}

// ready reports whether runs come to all the locations that an edge leaves. It
// looks first at the last, which a sweep reaches last.
func ready(e *net.Edge, at func(*net.Location) *environment) bool {
	for _, l := range slices.Backward(e.From) {
		if at(l) == nil {
			return false
		}
	}
	return true
}

// pass returns the values after an edge that is ready, or false if it cannot pass.
func (a *Analysis) pass(e *net.Edge, at func(*net.Location) *environment, valuesOf writtenValues) (transfer, bool) {
	a.Poll()
	before, narrowed, ok := a.narrow(e, a.view(e.From[0], at(e.From[0]), valuesOf))
	if !ok {
		return transfer{}, false
	}
	changed := slices.AppendSeq(slices.Clip(a.gathered[e.ID]), maps.Keys(narrowed))
	written := map[*Slot]domain.Set{}
	for _, w := range a.writes[e.ID] {
		written[w.Slot], changed = outcomesOf(w.Term, before), append(changed, w.Slot)
	}
	return transfer{at(e.From[0]), changed, func(s *Slot) domain.Set {
		if values, ok := written[s]; ok {
			return values
		}
		if values, ok := narrowed[s]; ok && len(s.concurrentWriters(e.Branch())) == 0 {
			return values
		}
		if e.Stops != nil {
			return before(s)
		}
		var values domain.Set
		for _, from := range s.sources(e) {
			values = values.Union(a.valuesIn(at(from), s))
		}
		return values
	}}, true
}

// writtenValues gives the values that a concurrent write can assign.
type writtenValues func(*Write) domain.Set

func onAnyRun(w *Write) domain.Set { return w.values }

// view adds to a branch's own values what the branches beside it write.
func (a *Analysis) view(at *net.Location, own *environment, valuesOf writtenValues) View {
	var shared map[*Slot]domain.Set // each case of an edge asks for the same slots again
	return func(s *Slot) domain.Set {
		values, writers := a.valuesIn(own, s), s.concurrentWriters(at.Branch)
		if len(writers) == 0 {
			return values
		} else if all, asked := shared[s]; asked {
			return all
		}
		for _, e := range writers {
			if w := a.Write(e, s); w != nil {
				values = values.Union(valuesOf(w))
			}
		}
		if shared == nil {
			shared = map[*Slot]domain.Set{}
		}
		shared[s] = values
		return values
	}
}

// Passes reports whether some run may take an edge.
func (a *Analysis) Passes(e *net.Edge) bool { return a.passed[e.ID] }

// Reaches reports whether some run may come to a location.
func (a *Analysis) Reaches(l *net.Location) bool { return a.values[l.ID] != nil }

// At returns the values that the slots read at a location can have.
func (a *Analysis) At(l *net.Location) View { return a.view(l, a.values[l.ID], onAnyRun) }

// Passing returns the values with which a passable edge can be taken.
func (a *Analysis) Passing(e *net.Edge) View {
	view, _, _ := a.narrow(e, a.At(e.From[0]))
	return view
}

// Store decides which slots get a variable, and with which values.
func (a *Analysis) Store() {
	for _, read := range a.reads {
		a.Poll()
		values := a.At(read.at)(read.slot)
		counter := read.slot.Counter
		read.slot.Stored = read.slot.Stored || read.slot.Observed || counter != nil || len(values) > 1
		if counter != nil && values.HasKind(domain.Unset) {
			counter.MayBeUnset = true
		}
	}
	for _, s := range a.Slots {
		s.Values = unset
	}
	for _, writes := range a.writes {
		for _, w := range writes {
			w.Slot.Values = w.Slot.Values.Union(w.values)
		}
	}
	a.shareTypes()
}

// A shared type has a few values, or not many times more than either slot has
// alone. That keeps the declarations linear where many slots feed one.
const (
	maxSharedType = 32
	maxWidening   = 8
)

// shareTypes gives the two ends of a move the same values where it can,
// so that the move is one assignment and not a transition for each value.
func (a *Analysis) shareTypes() {
	groups := map[*Slot]*[]*Slot{}
	group := func(s *Slot) *[]*Slot {
		if groups[s] == nil {
			groups[s] = &[]*Slot{s}
		}
		return groups[s]
	}
	for _, writes := range a.writes {
		for _, w := range writes {
			move, ok := w.Term.(Move)
			if !ok || !w.Slot.Stored || !move.From.Stored || move.From.Counter != nil {
				continue
			}
			to, from := group(w.Slot), group(move.From)
			values := move.From.Values.Union(w.Slot.Values)
			if narrower := min(len(move.From.Values), len(w.Slot.Values)); to == from || len(values) > max(maxSharedType, maxWidening*narrower) {
				continue
			}
			*from = append(*from, *to...)
			for _, s := range *from {
				groups[s], s.Values = from, values
			}
		}
	}
}
