package evolve

import (
	"slices"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
)

// A Condition speaks of the state and of the agents' actions. Negations have
// been pushed down to its leaves.
type Condition struct {
	// State is the whole condition if it tests no action, and otherwise nil.
	State *expr.Expr
	acts  *actionSet
	any   bool // whether one of the parts is enough
	parts []Condition
}

// An actionSet is the test that an agent takes one of some actions, or none.
type actionSet struct {
	agent   int
	actions []int // sorted
	none    bool
}

// Acts returns the condition that an agent takes an action, or does not.
func Acts(agent, action int, negated bool) Condition {
	return Condition{acts: &actionSet{agent, []int{action}, negated}}
}

// All returns the conjunction of conditions.
func All(parts []Condition) Condition { return junction(false, parts) }

// Any returns the disjunction of conditions.
func Any(parts []Condition) Condition { return junction(true, parts) }

// junction is flat, with one part for the state and one for each agent's action.
func junction(disjunction bool, parts []Condition) Condition {
	var states []*expr.Expr
	var sets []*actionSet
	var nested []Condition
	var sort func(parts []Condition)
	sort = func(parts []Condition) {
		for _, part := range parts {
			switch {
			case part.State != nil:
				states = append(states, part.State)
			case part.acts != nil:
				sets = append(sets, part.acts)
			case part.any == disjunction:
				sort(part.parts)
			default:
				nested = append(nested, part)
			}
		}
	}
	sort(parts)
	var flat []Condition
	for _, set := range mergeByAgent(disjunction, sets) {
		if len(set.actions) == 0 {
			states = append(states, expr.Bool(set.none))
		} else {
			flat = append(flat, Condition{acts: set})
		}
	}
	flat = append(flat, nested...)
	join := expr.And
	if disjunction {
		join = expr.Or
	}
	switch state := join(states...); {
	case len(flat) == 0, state.Op == expr.OpConst && state.IsTrue() == disjunction:
		return Condition{State: state}
	case state.Op != expr.OpConst:
		flat = append(flat, Condition{State: state})
	case len(flat) == 1:
		return flat[0]
	}
	return Condition{any: disjunction, parts: flat}
}

// mergeByAgent overwrites sets.
func mergeByAgent(disjunction bool, sets []*actionSet) []*actionSet {
	slices.SortFunc(sets, func(a, b *actionSet) int { return a.agent - b.agent })
	merged := sets[:0]
	for len(sets) > 0 {
		set, count := sets[0], 1
		for count < len(sets) && sets[count].agent == set.agent {
			count++
		}
		if count > 1 {
			set = merge(disjunction, sets[:count])
		}
		merged, sets = append(merged, set), sets[count:]
	}
	return merged
}

// merge joins tests of one agent. In a disjunction the lists of positive tests
// unite and those of negative tests intersect; in a conjunction it is the reverse.
func merge(disjunction bool, sets []*actionSet) *actionSet {
	var united, common []int
	intersects := false
	for _, set := range sets {
		switch {
		case set.none != disjunction:
			united = append(united, set.actions...)
		case intersects:
			common = slices.DeleteFunc(common, func(action int) bool { return !contains(set.actions, action) })
		default:
			common, intersects = slices.Clone(set.actions), true
		}
	}
	slices.Sort(united)
	if !intersects {
		return &actionSet{sets[0].agent, slices.Compact(united), !disjunction}
	}
	common = slices.DeleteFunc(common, func(action int) bool { return contains(united, action) })
	return &actionSet{sets[0].agent, common, disjunction}
}

func contains(sorted []int, action int) bool {
	_, found := slices.BinarySearch(sorted, action)
	return found
}

// conjuncts returns the conditions that must all hold for c to hold.
func (c Condition) conjuncts() []Condition {
	if c.any || c.parts == nil {
		return []Condition{c}
	}
	return c.parts
}

// maxCases bounds the multiplying out of a conjunction of disjunctions.
const maxCases = 64

// cases splits a condition into alternatives, which are conjunctions of leaves
// unless there would be too many.
func (c Condition) cases() []Condition {
	switch {
	case c.State != nil:
		return lists.Map(disjuncts(c.State), func(e *expr.Expr) Condition { return Condition{State: e} })
	case c.acts != nil:
		return []Condition{c}
	case c.any:
		return lists.FlatMap(c.parts, Condition.cases)
	default:
		return c.multipliedOut()
	}
}

func (c Condition) multipliedOut() []Condition {
	var common []Condition
	products := [][]Condition{nil}
	for _, part := range c.parts {
		var cases []Condition
		if part.any {
			cases = part.cases()
		}
		if cases == nil || len(products) > 1 && len(products)*len(cases) > maxCases {
			common = append(common, part)
			continue
		}
		var longer [][]Condition
		for _, product := range products {
			for _, alternative := range cases {
				longer = append(longer, append(slices.Clip(product), alternative))
			}
		}
		products = longer
	}
	return lists.Map(products, func(product []Condition) Condition { return All(slices.Concat(common, product)) })
}

func disjuncts(e *expr.Expr) []*expr.Expr {
	if e.Op == expr.OpOr {
		return e.Args
	}
	return []*expr.Expr{e}
}
