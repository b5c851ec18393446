package evolve

import (
	"slices"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/check/packed"
)

// Solve adds each state in which a condition holds, once. It is a backtracking
// search with unit propagation: it takes the values that the condition forces,
// splits on a variable where none is forced, and enumerates the unconstrained ones.
func Solve(layout *packed.Layout, condition *expr.Expr, out *ctlc.Steps) {
	s := &solver{
		layout: layout, out: out,
		state: make([]uint64, layout.Words()), known: make([]bool, layout.Variables()),
	}
	s.solve(condition)
}

type solver struct {
	layout *packed.Layout
	out    *ctlc.Steps
	state  []uint64
	known  []bool
	poller
}

// solve reports whether it found a state.
func (s *solver) solve(condition *expr.Expr) bool {
	var forced []expr.Var
	defer func() {
		for _, v := range forced {
			s.known[v] = false
		}
	}()
	for {
		if condition = s.simplify(condition); condition.Op == expr.OpConst {
			if condition.IsTrue() {
				s.fill()
			}
			return condition.IsTrue()
		}
		before := len(forced)
		for _, conjunct := range condition.Conjuncts() {
			// What is forced counts at once, which takes a chain of equations in one round.
			if v, value, ok := s.layout.Equality(s.simplify(conjunct)); ok && s.layout.Type(v).Contains(value) {
				s.set(v, value)
				forced = append(forced, v)
			}
		}
		if len(forced) == before {
			return s.split(condition)
		}
	}
}

func (s *solver) set(v expr.Var, value int) {
	s.layout.Slot(v).Set(s.state, value)
	s.known[v] = true
}

// split tries the values of a variable. If the condition only compares it with
// constants, all other values give the same result, and one failure rules them all out.
func (s *solver) split(condition *expr.Expr) (found bool) {
	v := firstVariable(condition)
	try := func(value int) bool {
		s.set(v, value)
		solved := s.solve(condition)
		s.known[v], found = false, found || solved
		return solved
	}
	constants, only := comparedWith(condition, v, nil)
	slices.Sort(constants)
	t := s.layout.Type(v)
	for _, value := range slices.Compact(lists.Filter(constants, t.Contains)) {
		try(value)
	}
	for value := t.Min; value <= t.Max; value++ {
		if !contains(constants, value) && !try(value) && only {
			break
		}
	}
	return found
}

// firstVariable takes a simplified condition that is no constant.
func firstVariable(e *expr.Expr) expr.Var {
	for e.Op != expr.OpVar {
		e = e.Args[slices.IndexFunc(e.Args, func(arg *expr.Expr) bool { return arg.Op != expr.OpConst })]
	}
	return expr.Var(e.Value)
}

// comparedWith appends the constants that e equates a variable with, and reports
// whether it does nothing else with it.
func comparedWith(e *expr.Expr, v expr.Var, constants []int) (_ []int, only bool) {
	is := func(e *expr.Expr) bool { return e.Op == expr.OpVar && expr.Var(e.Value) == v }
	if e.Op == expr.OpEq || e.Op == expr.OpNe {
		for i, arg := range e.Args {
			if other := e.Args[1-i]; is(arg) && other.Op == expr.OpConst {
				return append(constants, other.Value), true
			}
		}
	}
	only = !is(e)
	for _, arg := range e.Args {
		var plain bool
		constants, plain = comparedWith(arg, v, constants)
		only = only && plain
	}
	return constants, only
}

// simplify puts in the known values.
func (s *solver) simplify(e *expr.Expr) *expr.Expr {
	s.poll(s.out)
	if e.Op == expr.OpVar && s.known[e.Value] {
		return expr.Const(s.layout.Slot(expr.Var(e.Value)).Get(s.state))
	}
	if len(e.Args) == 0 {
		return e
	}
	args, constant := make([]*expr.Expr, len(e.Args)), true
	for i, arg := range e.Args {
		args[i] = s.simplify(arg)
		constant = constant && args[i].Op == expr.OpConst
	}
	switch simpler := (&expr.Expr{Op: e.Op, Args: args}); {
	case !constant && slices.Equal(args, e.Args):
		return e // shared, since each level of the search keeps its condition
	case e.Op == expr.OpAnd:
		return expr.And(args...)
	case e.Op == expr.OpOr:
		return expr.Or(args...)
	case constant:
		return expr.Const(packed.Eval(simpler, nil))
	default:
		return simpler
	}
}

// fill adds the states that have the known values.
func (s *solver) fill() {
	var open []expr.Var
	for v, known := range s.known {
		if !known {
			open = append(open, expr.Var(v))
			s.layout.Slot(expr.Var(v)).Set(s.state, s.layout.Slot(expr.Var(v)).Min)
		}
	}
	for more := true; more; more = s.advance(open) {
		s.out.Add(0, s.state)
		s.poll(s.out)
	}
}

// advance moves on to the next values of some variables, as an odometer does.
func (s *solver) advance(open []expr.Var) bool {
	for _, v := range slices.Backward(open) {
		slot := s.layout.Slot(v)
		if value := slot.Get(s.state); value < s.layout.Type(v).Max {
			slot.Set(s.state, value+1)
			return true
		}
		slot.Set(s.state, slot.Min)
	}
	return false
}
