package packed

import (
	"slices"

	"github.com/troth-verify/troth/automata/expr"
)

// A Guard is a compiled condition. Its conjuncts of the form "variable =
// constant" cost one masked comparison for each word that they touch.
type Guard struct {
	fixed []pattern
	rest  *instruction // nil if fixed is all
}

// A pattern gives values to some bits of one word.
type pattern struct {
	word       int
	mask, bits uint64
}

// Holds reports whether the condition is true in a state.
func (g *Guard) Holds(state []uint64) bool {
	for _, p := range g.fixed {
		if state[p.word]&p.mask != p.bits {
			return false
		}
	}
	return g.rest == nil || g.rest.holds(state)
}

// Guard compiles a condition. Several threads may use the result at once.
func (l *Layout) Guard(e *expr.Expr) Guard { return l.guardOf(conjuncts(e)) }

func (l *Layout) guardOf(conjuncts []*expr.Expr) Guard {
	fixed, rest := l.split(conjuncts)
	if len(rest) == 0 {
		return Guard{fixed: fixed}
	}
	return Guard{fixed, l.conjunction(nil, rest, accept, reject)}
}

// split turns the conjuncts that fix a variable into patterns, and returns the others.
func (l *Layout) split(conjuncts []*expr.Expr) (fixed []pattern, rest []*expr.Expr) {
	for _, conjunct := range conjuncts {
		if v, value, ok := l.Equality(conjunct); ok {
			if fixed, ok = l.fix(fixed, v, value); !ok {
				return nil, []*expr.Expr{expr.Bool(false)}
			}
		} else if !conjunct.IsTrue() {
			rest = append(rest, conjunct)
		}
	}
	return fixed, rest
}

// conjuncts returns a condition's conjuncts, those of a negated disjunction too.
func conjuncts(e *expr.Expr) []*expr.Expr { return appendConjuncts(nil, e) }

func appendConjuncts(all []*expr.Expr, e *expr.Expr) []*expr.Expr {
	switch {
	case e.Op == expr.OpAnd:
		all = slices.Grow(all, len(e.Args))
		for _, arg := range e.Args {
			all = appendConjuncts(all, arg)
		}
	case e.Op == expr.OpNot && e.Args[0].Op == expr.OpOr:
		for _, arg := range e.Args[0].Args {
			all = appendConjuncts(all, expr.Not(arg))
		}
	default:
		all = append(all, e)
	}
	return all
}

// Condition compiles a condition to a function, which several threads may
// call at once.
func (l *Layout) Condition(e *expr.Expr) func(state []uint64) bool {
	g := l.Guard(e)
	switch {
	case len(g.fixed) == 0 && g.rest != nil:
		return g.rest.holds
	case len(g.fixed) == 1 && g.rest == nil:
		p := g.fixed[0]
		return func(s []uint64) bool { return s[p.word]&p.mask == p.bits }
	}
	return g.Holds
}

// Equality recognises a condition that holds for just one value of a
// variable. That value may lie outside the variable's type.
func (l *Layout) Equality(e *expr.Expr) (v expr.Var, value int, ok bool) {
	switch e.Op {
	case expr.OpVar:
		return expr.Var(e.Value), 1, l.types[e.Value].Min == 0 && l.types[e.Value].Max == 1
	case expr.OpNot:
		return expr.Var(e.Args[0].Value), 0, e.Args[0].Op == expr.OpVar
	case expr.OpEq:
		return comparand(e)
	case expr.OpNe:
		if v, value, ok = comparand(e); ok {
			t := l.types[v]
			return v, t.Min + t.Max - value, t.Max == t.Min+1 && t.Contains(value)
		}
	}
	return 0, 0, false
}

// comparand recognises a binary operation on a variable and a constant.
func comparand(e *expr.Expr) (v expr.Var, value int, ok bool) {
	a, b := e.Args[0], e.Args[1]
	if a.Op == expr.OpConst {
		a, b = b, a
	}
	return expr.Var(a.Value), b.Value, a.Op == expr.OpVar && b.Op == expr.OpConst
}

// fix adds "v = value" to patterns, or returns false if that cannot hold.
func (l *Layout) fix(patterns []pattern, v expr.Var, value int) ([]pattern, bool) {
	if !l.types[v].Contains(value) {
		return patterns, false
	}
	slot := l.slots[v]
	mask, bits := slot.mask(), slot.pattern(value)
	for i := range patterns {
		if p := &patterns[i]; p.word == slot.Word {
			if p.mask&mask != 0 && p.bits&mask != bits {
				return patterns, false
			}
			p.mask, p.bits = p.mask|mask, p.bits|bits
			return patterns, true
		}
	}
	return append(patterns, pattern{slot.Word, mask, bits}), true
}

// smallBits is the width up to which a set of a variable's patterns fits a word.
const smallBits = 6

// membership recognises a condition that compares one small variable with
// constants, and returns the set of bit patterns for which it holds.
func (l *Layout) membership(e *expr.Expr) (v expr.Var, patterns uint64, ok bool) {
	switch e.Op {
	case expr.OpVar:
		return l.membership(expr.Binary(expr.OpNe, e, expr.Const(0)))
	case expr.OpNot:
		v, patterns, ok = l.membership(e.Args[0])
		return v, ^patterns, ok
	case expr.OpAnd, expr.OpOr:
		for i, arg := range e.Args {
			w, more, ok := l.membership(arg)
			switch {
			case !ok || i > 0 && w != v:
				return 0, 0, false
			case i == 0 || e.Op == expr.OpOr:
				v, patterns = w, patterns|more
			default:
				patterns &= more
			}
		}
		return v, patterns, len(e.Args) > 0
	case expr.OpEq, expr.OpNe, expr.OpLt, expr.OpLe, expr.OpGt, expr.OpGe:
		v, constant, ok := comparand(e)
		if !ok || l.slots[v].Bits > smallBits {
			return 0, 0, false
		}
		t := l.types[v]
		for i := range t.Max - t.Min + 1 {
			a, b := t.Min+i, constant
			if e.Args[0].Op == expr.OpConst {
				a, b = b, a
			}
			patterns |= uint64(Apply(e.Op, a, b)) << i
		}
		return v, patterns, true
	default:
		return 0, 0, false
	}
}

func (l *Layout) comparison(e *expr.Expr) func([]uint64) bool {
	a, b := l.value(e.Args[0]), l.value(e.Args[1])
	switch e.Op {
	case expr.OpEq:
		return func(s []uint64) bool { return a(s) == b(s) }
	case expr.OpNe:
		return func(s []uint64) bool { return a(s) != b(s) }
	case expr.OpLt:
		return func(s []uint64) bool { return a(s) < b(s) }
	case expr.OpLe:
		return func(s []uint64) bool { return a(s) <= b(s) }
	case expr.OpGt:
		return func(s []uint64) bool { return a(s) > b(s) }
	default:
		return func(s []uint64) bool { return a(s) >= b(s) }
	}
}
