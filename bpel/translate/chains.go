package translate

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// In a chain of n tests of one variable, each value has a state at every test before its
// own, which makes n²/2. Jump threading takes a value straight to the next test that it
// does not surely fail:
//
//	if x = 'a' ... elseif x = 'b' ... elseif x = 'c' ...
//
// goes from the first test to the third if x is 'c'. A test is passed over only if the one
// step that the value can take there changes nothing but the location. So a value for
// which a test is undecided still stops at it, and its outcome is remembered as usual.

// longestChain is the longest chain of tests that is not threaded, so that a trace shows each
// test.
const longestChain = 64

// A test is a location in a chain. Its only incoming edge is the one on which the previous test
// fails.
type test struct {
	at *net.Location
	// stops has the values that cannot skip this test, in order.
	stops []int
}

// threadChains rewrites the transitions of all long chains.
func (t *translator) threadChains() {
	steps := annotation.Of(t.system).Steps
	from := make([][]int, len(annotation.Of(t.system).Locations))
	for i, step := range steps {
		from[step.From] = append(from[step.From], i)
	}
	th := &threader{translator: t, from: from, replaced: map[int][]jump{}}
	done := map[*net.Location]bool{}
	for _, l := range t.net.Locations {
		if done[l] || !th.isLong(l, done) {
			continue
		}
		// The step from the first test ends what lasts for one step, such as a label's atom.
		for l = th.next(l); l != nil; {
			t.analysis.Poll()
			l = th.threadFrom(l)
		}
	}
	if len(th.replaced) > 0 {
		th.replace()
	}
}

type threader struct {
	*translator
	from     [][]int // the transitions from each location of the composition
	replaced map[int][]jump
}

// A jump is the part of a transition that leads, for some values, to a later test.
type jump struct {
	when *expr.Expr
	to   *net.Location
}

// next returns the test of the same activity that follows if a location's condition fails, or nil.
func (th *threader) next(l *net.Location) *net.Location {
	for _, e := range l.Out {
		if e.Guard == nil || e.Guard.Want || !th.analysis.Passes(e) || len(e.To) != 1 {
			continue
		}
		to := e.To[0]
		if len(to.In) == 1 && to.ID > l.ID && slices.ContainsFunc(to.Out, func(then *net.Edge) bool { return then.Guard != nil && then.Activity == e.Activity }) {
			return to
		}
	}
	return nil
}

// isLong reports whether the chain from a location is to be threaded, and marks its tests as
// done.
func (th *threader) isLong(l *net.Location, done map[*net.Location]bool) bool {
	tests := 0
	for ; l != nil; l = th.next(l) {
		done[l], tests = true, tests+1
	}
	return tests > longestChain
}

// threadFrom threads the tests after a location as far as they are about one variable, and
// returns the first test that no value passes over.
func (th *threader) threadFrom(head *net.Location) *net.Location {
	first := th.next(head)
	if first == nil || len(head.Labels) > 0 {
		return first
	}
	var subject expr.Var
	var tests []test
	for _, v := range th.subjects(first) {
		if found := th.testsOf(v, first); len(found) > len(tests) && !th.assigns(head, first, v) {
			subject, tests = v, found
		}
	}
	if len(tests) == 0 {
		return first
	}
	end := th.next(tests[len(tests)-1].at)
	// Going backwards, target has the next test at which each value stops.
	target := map[int]*net.Location{}
	for _, test := range slices.Backward(tests) {
		th.redirect(test.at, subject, test.stops, target, end, false)
		for _, value := range test.stops {
			target[value] = test.at
		}
	}
	th.redirect(head, subject, slices.Sorted(maps.Keys(target)), target, end, true)
	return end
}

// assigns reports whether a transition from one location to another assigns to a variable.
func (th *threader) assigns(from, to *net.Location, v expr.Var) bool {
	return slices.ContainsFunc(th.from[th.locations[from]], func(i int) bool {
		return annotation.Of(th.system).Steps[i].To == th.locations[to] &&
			slices.ContainsFunc(th.system.Transitions[i].Assignments, func(a expr.Assignment) bool { return a.Var == v })
	})
}

// subjects lists the variables that a location's condition reads, and no other branch writes.
func (th *threader) subjects(l *net.Location) (variables []expr.Var) {
	for _, e := range l.Out {
		for _, s := range th.analysis.Filters[e].Operands {
			if s.Stored && !s.IsShared(l.Branch) {
				variables = appendNew(variables, s.Var)
			}
		}
	}
	return variables
}

// testsOf lists the tests, from one on, that all but some values of a variable pass over.
func (th *threader) testsOf(v expr.Var, l *net.Location) (tests []test) {
	for ; th.next(l) != nil && len(l.Labels) == 0; l = th.next(l) {
		th.analysis.Poll()
		named := map[int]bool{}
		for _, i := range th.from[th.locations[l]] {
			constantsOf(th.system.Transitions[i].Guard, v, named)
		}
		// The values that no guard names all go the same way as one outside the type.
		if !th.passesOver(l, v, th.system.Variables[v].Type.Min-1) {
			break
		}
		stops := slices.Sorted(maps.Keys(named))
		if len(stops) <= longestChain {
			stops = slices.DeleteFunc(stops, func(value int) bool { return th.passesOver(l, v, value) })
		}
		tests = append(tests, test{l, stops})
	}
	return tests
}

// passesOver reports whether, with a value, the only step from a location is a move to the next test.
func (th *threader) passesOver(l *net.Location, v expr.Var, value int) bool {
	here := annotation.Of(th.system).Locations[th.locations[l]]
	known, onwards := map[expr.Var]int{v: value, here.Channel: here.Value}, 0
	for _, i := range th.from[th.locations[l]] {
		transition, step := th.system.Transitions[i], annotation.Of(th.system).Steps[i]
		switch guard := given(transition.Guard, known); {
		case guard.IsFalse():
		case guard.IsTrue() && step.To == th.locations[th.next(l)] && isMove(transition, step):
			onwards++
		default:
			return false
		}
	}
	return onwards == 1
}

// isMove reports whether a step changes only its channel, and means nothing to any check.
func isMove(transition automata.Transition, step annotation.Step) bool {
	return len(transition.Assignments) == 1 && len(transition.Assumptions) == 0 && step.Timing == (annotation.Timing{}) &&
		len(step.Events)+len(step.Assertions)+len(step.Awaits)+len(step.Fields)+len(step.Transfers) == 0
}

// redirect splits each transition from a location to the next test, so that each value goes
// straight to its target. The flag others says that values outside the list can be at the
// location too. Those go to end.
func (th *threader) redirect(l *net.Location, v expr.Var, values []int, target map[int]*net.Location, end *net.Location, others bool) {
	next := th.next(l)
	for _, i := range th.from[th.locations[l]] {
		transition := th.system.Transitions[i]
		if annotation.Of(th.system).Steps[i].To != th.locations[next] {
			continue
		}
		var order []*net.Location
		groups := map[*net.Location][]*expr.Expr{}
		add := func(to *net.Location, when *expr.Expr) {
			if groups[to] == nil {
				order = append(order, to)
			}
			groups[to] = append(groups[to], when)
		}
		var unnamed []*expr.Expr
		for _, value := range values {
			unnamed = append(unnamed, expr.Not(expr.Is(v, value)))
			if given(transition.Guard, map[expr.Var]int{v: value}).IsFalse() {
				continue
			}
			add(cmp.Or(target[value], end), expr.Is(v, value))
		}
		if others {
			add(end, expr.And(unnamed...))
		}
		th.replaced[i] = []jump{}
		for _, to := range order {
			th.replaced[i] = append(th.replaced[i], jump{expr.Or(groups[to]...), to})
		}
	}
}

// replace puts the jumps in the place of their transitions.
func (th *threader) replace() {
	composition := annotation.Of(th.system)
	transitions, steps := th.system.Transitions, composition.Steps
	th.system.Transitions, composition.Steps = nil, nil
	for i, transition := range transitions {
		jumps, split := th.replaced[i]
		if !split {
			th.system.Transitions, composition.Steps = append(th.system.Transitions, transition), append(composition.Steps, steps[i])
		}
		for _, j := range jumps {
			transition, step := transition, steps[i]
			if to := th.locations[j.to]; to != step.To {
				step.To, transition.Assignments = to, slices.Clone(transition.Assignments)
				at := composition.Locations[to]
				transition.Assignments[slices.IndexFunc(transition.Assignments, func(a expr.Assignment) bool { return a.Var == at.Channel })].Value = expr.Const(at.Value)
				transition.Text += fmt.Sprintf(", and so is each condition up to that on %s", source.LineOf(j.to.In[0].Pos))
			}
			th.add(transition, step, j.when)
		}
	}
}

// constantsOf adds to a set the constants that a condition compares a variable with.
func constantsOf(e *expr.Expr, v expr.Var, constants map[int]bool) {
	if compared, constant, ok := asEquation(e); ok && compared == v {
		constants[constant] = true
	}
	for _, argument := range e.Args {
		constantsOf(argument, v, constants)
	}
}

// asEquation takes apart "variable = constant" or its negation.
func asEquation(e *expr.Expr) (v expr.Var, constant int, ok bool) {
	if e.Op != expr.OpEq && e.Op != expr.OpNe || e.Args[0].Op != expr.OpVar || e.Args[1].Op != expr.OpConst {
		return 0, 0, false
	}
	return expr.Var(e.Args[0].Value), e.Args[1].Value, true
}

// given partially evaluates a condition, for some variables with known values.
func given(e *expr.Expr, known map[expr.Var]int) *expr.Expr {
	if v, constant, ok := asEquation(e); ok {
		if value, isKnown := known[v]; isKnown {
			return expr.Bool((value == constant) == (e.Op == expr.OpEq))
		}
	}
	simplified := func() []*expr.Expr {
		return lists.Map(e.Args, func(argument *expr.Expr) *expr.Expr { return given(argument, known) })
	}
	switch e.Op {
	case expr.OpNot:
		return expr.Not(given(e.Args[0], known))
	case expr.OpAnd:
		return expr.And(simplified()...)
	case expr.OpOr:
		return expr.Or(simplified()...)
	default:
		return e
	}
}
