package faults

import (
	"iter"
	"slices"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// A step is an edge of the graph.
type step struct {
	from, to ctlc.ID
	action   ctlc.Action
}

// steps leaves out the loop at a state that has no transition.
func (f *finder) steps(from ctlc.ID) iter.Seq[step] {
	return func(yield func(step) bool) {
		actions := f.graph.Actions(from)
		for i, to := range f.graph.Successors(from) {
			if actions[i] != ctlc.Rest && !yield(step{from, to, actions[i]}) {
				return
			}
		}
	}
}

func (f *finder) isTerminal(state ctlc.ID) bool {
	for range f.steps(state) {
		return false
	}
	return true
}

// A search follows the runs breadth first, up to their first fatal assertion.
type search struct {
	*finder
	exactOnly       bool
	order           []ctlc.ID
	reached         []bool
	via             []step      // by state
	firstViolations []violation // the first of each diagnostic
}

type violation struct {
	assertion assertion
	step
}

func (f *finder) search(exactOnly bool) *search {
	states := f.affordable()
	s := &search{finder: f, exactOnly: exactOnly, order: make([]ctlc.ID, 1, states), reached: make([]bool, f.graph.Len()), via: make([]step, states)}
	s.reached[0] = true
	seen := map[source.Diagnostic]bool{}
	for i := 0; i < len(s.order) && !f.expired(); i++ {
		for next := range f.steps(s.order[i]) {
			if exactOnly && f.approximate(next.action) {
				continue
			}
			failed, fatal := f.violations(next)
			for _, h := range failed {
				if !seen[h.Diagnostic] {
					seen[h.Diagnostic], s.firstViolations = true, append(s.firstViolations, violation{h, next})
				}
			}
			if !fatal && int(next.to) < states && !s.reached[next.to] {
				s.reached[next.to], s.via[next.to], s.order = true, next, append(s.order, next.to)
			}
		}
	}
	return s
}

// first returns the earliest step of a kind.
func (s *search) first(wanted func(step) bool) (step, bool) {
	for _, from := range s.order {
		if s.expired() {
			break
		}
		for next := range s.steps(from) {
			if (!s.exactOnly || !s.approximate(next.action)) && wanted(next) {
				return next, true
			}
		}
	}
	return step{}, false
}

// trace returns the run that ends with a step.
func (s *search) trace(last step) []ctlc.Action {
	actions := []ctlc.Action{last.action}
	for state := last.from; state != 0; state = s.via[state].from {
		actions = append(actions, s.via[state].action)
	}
	slices.Reverse(actions)
	return actions
}

// unavoidable reports whether partners and timing can bring about a step of
// some kind however the approximations turn out, as long as one that is made
// again and again does not go the same way for ever.
//
// This is almost-sure reachability: it keeps the states that can reach such a
// step without a move that might leave the kept states, until none is dropped.
func (f *finder) unavoidable(goal func(step) bool) bool {
	if !f.canGoBack() {
		return false
	}
	kept := f.runs().reached
	for {
		reaching := make([]bool, len(kept))
		var todo []ctlc.ID
		try := func(state ctlc.ID) {
			if kept[state] && !reaching[state] && !f.expired() && f.canAdvance(state, goal, kept, reaching) {
				reaching[state], todo = true, append(todo, state)
			}
		}
		for _, state := range f.runs().order {
			try(state)
		}
		for ; len(todo) > 0 && !f.expired(); todo = todo[1:] {
			for _, before := range f.graph.Predecessors(todo[0]) {
				try(before)
			}
		}
		if f.expired() {
			return false
		}
		if !reaching[0] || slices.Equal(reaching, kept) {
			return reaching[0]
		}
		kept = reaching
	}
}

// canAdvance reports whether a state has a safe move towards the goal. A move is
// an exact step, or all the steps of a branch that is at an approximation.
func (f *finder) canAdvance(state ctlc.ID, goal func(step) bool, kept, reaching []bool) bool {
	into := func(set []bool, s step) bool {
		if goal(s) {
			return true
		}
		_, fatal := f.violations(s)
		return !fatal && set[s.to]
	}
	steps := annotation.Of(f.system).Steps
	for s := range f.steps(state) {
		if !into(reaching, s) {
			continue
		}
		safe := true
		for other := range f.steps(state) {
			alternative := f.approximate(s.action) && steps[other.action].From == steps[s.action].From
			safe = safe && (!alternative || into(kept, other))
		}
		if safe {
			return true
		}
	}
	return false
}
