package evolve

import (
	"math"
	"slices"
)

// A test comes out as one of these, or as the rank of the first agent whose
// action it still depends on. A conjunction is then the minimum of its parts.
const (
	fails = -1
	holds = math.MaxInt32
)

func (s *search) decideRule(r *rule) (rank, needs int32) {
	switch {
	case r.action == undecided:
		return s.decideAll(r.tests)
	case s.chosen[r.agent] == undecided:
		return s.rank[r.agent], r.action
	default:
		return decided(s.chosen[r.agent] == r.action), undecided
	}
}

// decideAll decides a conjunction as far as the chosen actions allow. If it
// depends on an agent and accepts just one action of it, that is needs.
func (s *search) decideAll(tests []test) (rank, needs int32) {
	rank, needs = holds, undecided
	for i := range tests {
		t := &tests[i]
		switch outcome := s.decide(t); {
		case outcome == fails:
			return fails, undecided
		case outcome < rank:
			if rank, needs = outcome, undecided; t.kind == oneOf && len(t.actions) == 1 {
				needs = t.actions[0]
			}
		}
	}
	return rank, needs
}

func (s *search) decide(t *test) int32 {
	switch t.kind {
	case oneOf, noneOf:
		if action := s.chosen[t.agent]; action != undecided {
			return decided(t.lists(action) == (t.kind == oneOf))
		}
		if named := s.countEnabled(t); named == 0 || named == len(s.enabled[t.agent]) {
			return decided((named > 0) == (t.kind == oneOf))
		}
		return s.rank[t.agent]
	case ofState:
		return decided(t.guard.Holds(s.from))
	case allParts:
		rank, _ := s.decideAll(t.parts)
		return rank
	default:
		return s.decideAny(t.parts)
	}
}

func (s *search) decideAny(tests []test) int32 {
	rank := int32(fails)
	for i := range tests {
		switch outcome := s.decide(&tests[i]); {
		case outcome == holds:
			return holds
		case outcome != fails && (rank == fails || outcome < rank):
			rank = outcome
		}
	}
	return rank
}

func decided(truth bool) int32 {
	if truth {
		return holds
	}
	return fails
}

// lists reports whether an action is on a test's list.
func (t *test) lists(action int32) bool {
	if len(t.actions) == 1 {
		return t.actions[0] == action
	}
	_, found := slices.BinarySearch(t.actions, action)
	return found
}

// countEnabled counts the enabled actions on a test's list, along the shorter of the two.
func (s *search) countEnabled(t *test) int {
	count := 0
	if enabled := s.enabled[t.agent]; len(enabled) < len(t.actions) {
		for _, action := range enabled {
			if t.lists(action) {
				count++
			}
		}
		return count
	}
	for _, action := range t.actions {
		if s.isEnabled[action] == s.epoch {
			count++
		}
	}
	return count
}

// distinguishes reports whether some test lists just one of two actions of an agent.
func distinguishes(tests []test, agent, a, b int32) bool {
	for i := range tests {
		t := &tests[i]
		if t.agent == agent && t.lists(a) != t.lists(b) || distinguishes(t.parts, agent, a, b) {
			return true
		}
	}
	return false
}
