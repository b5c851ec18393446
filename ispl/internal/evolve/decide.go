package evolve

import (
	"math"
	"slices"
)

// A test is evaluated in three values: it fails, it holds, or it is still open. An open
// test gives the rank of the first agent whose action it depends on. With these numbers, a
// conjunction is the minimum of its parts.
const (
	fails = -1
	holds = math.MaxInt32
)

// decideRule evaluates a rule as far as the chosen actions allow. If the rule is open, and
// accepts just one action of the agent with that rank, it also returns that action.
func (s *search) decideRule(r *rule) (rank, needs int32) {
	if m := r.sole; m.action != undecided { // its trigger has made sure that it is enabled
		if chosen := s.chosen[m.agent]; chosen != undecided {
			return decided(chosen == m.action), undecided
		}
		return s.rank[m.agent], m.action
	}
	rank, needs = holds, undecided
	for _, m := range r.required {
		switch chosen := s.chosen[m.agent]; {
		case chosen == m.action:
		case chosen != undecided || s.isEnabled[m.action] != s.epoch:
			return fails, undecided
		case s.rank[m.agent] < rank:
			rank, needs = s.rank[m.agent], m.action
		}
	}
	if len(r.tests) > 0 {
		if other := s.decideAll(r.tests); other < rank {
			return other, undecided
		}
	}
	return rank, needs
}

func (s *search) decideAll(tests []test) int32 {
	rank := int32(holds)
	for i := 0; i < len(tests) && rank != fails; i++ {
		rank = min(rank, s.decide(&tests[i]))
	}
	return rank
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
		return s.decideAll(t.parts)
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
