package ctlc_test

import (
	"slices"

	"github.com/troth-verify/troth/ctlc/formula"
)

// linearParts lists the operators X, F, G and U of a path formula, and evaluates
// the state formulas in it.
func (r *reference) linearParts(f *formula.Formula, leaves map[*formula.Formula]states) (parts []*formula.Formula) {
	if slices.Contains(linear, f.Op) {
		parts = append(parts, f)
	} else if !slices.Contains(connectives, f.Op) {
		leaves[f] = r.eval(f)
		return nil
	}
	for _, arg := range f.Args {
		parts = append(parts, r.linearParts(arg, leaves)...)
	}
	return parts
}

// A guess is a state with a guess, for each part of a path formula, whether it
// holds from the next state on (for X f, whether f does).
type guess struct {
	state  int
	next   int
	parts  []*formula.Formula
	leaves map[*formula.Formula]states
}

func (g guess) holds(f *formula.Formula) bool {
	if set, ok := g.leaves[f]; ok {
		return set.has(g.state)
	}
	p, q := g.holds(f.Args[0]), g.holds(f.Args[len(f.Args)-1])
	later := func() bool { return g.next>>slices.Index(g.parts, f)&1 != 0 }
	switch f.Op {
	case formula.OpNot:
		return !p
	case formula.OpAnd:
		return p && q
	case formula.OpOr:
		return p || q
	case formula.OpImplies:
		return !p || q
	case formula.OpX:
		return later()
	case formula.OpF:
		return p || later()
	case formula.OpG:
		return p && later()
	default:
		return q || p && later()
	}
}

// earlier returns the one guess that is right in a state before this.
func (g guess) earlier() (next int) {
	for i, part := range g.parts {
		if part.Op == formula.OpX {
			part = part.Args[0]
		}
		if g.holds(part) {
			next |= 1 << i
		}
	}
	return next
}

// owesNothing reports whether a part puts off no eventuality here.
func (g guess) owesNothing(part *formula.Formula) bool {
	last := g.holds(part.Args[len(part.Args)-1])
	if part.Op == formula.OpG {
		return g.holds(part) || !last
	}
	return part.Op == formula.OpX || !g.holds(part) || last
}

// somePath is the tableau of Clarke, Grumberg and Hamaguchi, which guesses the
// future of every subformula, with the fair states found by Emerson and Lei.
func (r *reference) somePath(f *formula.Formula) (result states) {
	if timeless(f) {
		return r.eval(f)
	}
	leaves := map[*formula.Formula]states{}
	parts := r.linearParts(f, leaves)
	var guesses []guess
	for s := range r.states {
		for next := range 1 << len(parts) {
			guesses = append(guesses, guess{s, next, parts, leaves})
		}
	}
	before := make([][]int, len(guesses))
	for j, g := range guesses {
		for s := range r.states {
			if r.all.has(s) && r.all.has(g.state) && r.stepNamed(nil)(s, g.state) {
				before[j] = append(before[j], s<<len(parts)|g.earlier())
			}
		}
	}
	conditions := []func(guess) bool{func(guess) bool { return true }}
	for _, part := range parts {
		conditions = append(conditions, func(g guess) bool { return g.owesNothing(part) })
	}
	for _, fair := range r.fair {
		conditions = append(conditions, func(g guess) bool { return fair.has(g.state) })
	}
	alive := slices.Repeat([]bool{true}, len(guesses))
	for previous := []bool(nil); !slices.Equal(previous, alive); {
		previous = slices.Clone(alive)
		for _, condition := range conditions {
			alive = leadTo(before, alive, func(j int) bool { return condition(guesses[j]) })
		}
	}
	for j, g := range guesses {
		if alive[j] && g.holds(f) {
			result |= 1 << g.state
		}
	}
	return result
}

// leadTo returns the alive nodes from which one step or more lead to an alive target.
func leadTo(before [][]int, alive []bool, target func(int) bool) []bool {
	leads := make([]bool, len(alive))
	var mark func(int)
	mark = func(j int) {
		for _, i := range before[j] {
			if alive[i] && !leads[i] {
				leads[i] = true
				mark(i)
			}
		}
	}
	for j := range alive {
		if alive[j] && target(j) {
			mark(j)
		}
	}
	return leads
}

// timeless formulas need no infinite path, as MCMAS has it.
func timeless(f *formula.Formula) bool {
	if f.Op <= formula.OpImplies {
		return !slices.ContainsFunc(f.Args, func(arg *formula.Formula) bool { return !timeless(arg) })
	}
	return formula.OpC <= f.Op && f.Op <= formula.OpO
}
