package ctlc

import "sync/atomic"

// A goal is a state predicate that the search tests on the fly: the p of EF p or
// of AG !p.
type goal struct {
	holds func(State) bool
	first atomic.Int32 // the least state in which it is known to hold, or noState
}

func newGoal(holds func(State) bool) *goal {
	g := &goal{holds: holds}
	g.first.Store(int32(noState))
	return g
}

// A witness is the first state of a range in which a goal holds.
type witness struct {
	goal  *goal
	state ID
}

// findWitnesses appends a witness for each goal that has none yet, from states
// that lie one after another.
func findWitnesses(goals []*goal, first ID, states []uint64, words int, witnesses []witness) []witness {
	for _, goal := range goals {
		if ID(goal.first.Load()) != noState {
			continue
		}
		for id, rest := first, states; len(rest) > 0; id, rest = id+1, rest[words:] {
			if goal.holds(rest[:words:words]) {
				witnesses = append(witnesses, witness{goal, id})
				break
			}
		}
	}
	return witnesses
}

// recordWitnesses keeps each goal's first witness. Ranges must be recorded in order.
func recordWitnesses(witnesses []witness) {
	for _, m := range witnesses {
		m.goal.first.CompareAndSwap(int32(noState), int32(m.state))
	}
}
