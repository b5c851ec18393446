package reduce

import (
	"slices"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/check/packed"
)

// Shorten drops from a run of a space the steps that neither its last step nor a visible
// one depends on, such as those of other branches. The rest is a run of the slice, but
// may not be one of the graph.
func (s *Space) Shorten(actions []ctlc.Action) []ctlc.Action {
	if s == nil || actions == nil {
		return actions
	}
	h := history{values: initialValues(s.slice.variables), changes: make([][]change, len(s.slice.variables))}
	causes := make([][]int, len(actions))
	for i, action := range actions {
		m := s.slice.move(action)
		causes[i] = append(lists.Map(m.reads, h.lastChange), h.causes(expr.And(append(m.checksThatFail(h.values), m.condition())...))...)
		before := lists.Map(m.writes, func(w write) int { return h.values[w.variable] })
		apply(m.assignments(), h.values)
		for j, w := range m.writes {
			if h.values[w.variable] != before[j] {
				h.changes[w.variable] = append(h.changes[w.variable], change{i, before[j]})
			}
		}
	}
	needed := make([]bool, len(actions))
	var short []ctlc.Action
	for i, action := range slices.Backward(actions) {
		if needed[i] || i == len(actions)-1 || s.slice.move(action).visible {
			short = append(short, action)
			for _, cause := range causes[i] {
				if cause >= 0 {
					needed[cause] = true
				}
			}
		}
	}
	slices.Reverse(short)
	return short
}

func (m *move) checksThatFail(values []int) []*expr.Expr {
	return lists.Filter(m.checks, func(check *expr.Expr) bool { return packed.Eval(check, values) != 0 })
}

// A history has the values after some steps of a run, and the changes to each variable.
type history struct {
	values  []int
	changes [][]change
}

type change struct{ step, before int }

// lastChange returns the step that has given a variable its value, or -1.
func (h history) lastChange(v expr.Var) int {
	if changes := h.changes[v]; changes != nil {
		return changes[len(changes)-1].step
	}
	return -1
}

// causes returns the steps that have made a condition true. For "channel <> 31" that is not
// the last step of the channel, but the last from location 31, if there is one.
func (h history) causes(condition *expr.Expr) []int {
	switch v, compares := comparand(condition); {
	case condition.Op == expr.OpAnd:
		return lists.FlatMap(condition.Args, h.causes)
	case condition.Op == expr.OpOr:
		enough, _ := lists.Find(condition.Args, func(arg *expr.Expr) bool { return packed.Eval(arg, h.values) != 0 })
		return h.causes(enough)
	case compares:
		for _, c := range slices.Backward(h.changes[v]) {
			if packed.Apply(condition.Op, c.before, condition.Args[1].Value) == 0 {
				return []int{c.step}
			}
		}
		return nil
	}
	return lists.Map(slices.Collect(condition.Variables()), h.lastChange)
}
