package ctlc

import "sync/atomic"

// A goal is a condition on single states that a search looks out for.
type goal struct {
	holds func(State) bool
	first atomic.Int32 // the least state in which it is known to hold, or noState
}

func newGoal(holds func(State) bool) *goal {
	g := &goal{holds: holds}
	g.first.Store(int32(noState))
	return g
}

// A meeting is the first state of a range in which a goal holds.
type meeting struct {
	goal  *goal
	state ID
}

// meet appends the meetings with open goals in a range of states.
func meet(goals []*goal, g *Graph, from, to ID, met []meeting) []meeting {
	for _, goal := range goals {
		if ID(goal.first.Load()) != noState {
			continue
		}
		for id := from; id < to; id++ {
			if goal.holds(g.State(id)) {
				met = append(met, meeting{goal, id})
				break
			}
		}
	}
	return met
}

// record notes meetings. Ranges must be recorded in their order.
func record(met []meeting) {
	for _, m := range met {
		m.goal.first.CompareAndSwap(int32(noState), int32(m.state))
	}
}
