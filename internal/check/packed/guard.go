package packed

import (
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
)

// A Guard is a compiled condition. Its conjuncts of the form "variable =
// constant" cost one masked comparison for each word that they touch.
type Guard struct {
	fixed []pattern
	rest  func([]uint64) bool // nil if fixed is all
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
	return g.rest == nil || g.rest(state)
}

// Guard compiles a condition. Several threads may use the result at once.
func (l *Layout) Guard(e *expr.Expr) Guard {
	var g Guard
	var rest []func([]uint64) bool
	for _, conjunct := range conjuncts(e) {
		v, value, ok := l.Equality(conjunct)
		if !ok {
			if !conjunct.IsTrue() {
				rest = append(rest, l.test(conjunct))
			}
			continue
		}
		if g.fixed, ok = l.fix(g.fixed, v, value); !ok {
			return Guard{rest: func([]uint64) bool { return false }}
		}
	}
	g.rest = all(rest)
	return g
}

// conjuncts returns a condition's conjuncts, those of a negated disjunction too.
func conjuncts(e *expr.Expr) []*expr.Expr {
	var all []*expr.Expr
	for _, conjunct := range e.Conjuncts() {
		if conjunct.Op != expr.OpNot || conjunct.Args[0].Op != expr.OpOr {
			all = append(all, conjunct)
		} else {
			all = append(all, lists.FlatMap(lists.Map(conjunct.Args[0].Args, expr.Not), conjuncts)...)
		}
	}
	return all
}

// Condition compiles a condition to a function, which several threads may
// call at once.
func (l *Layout) Condition(e *expr.Expr) func(state []uint64) bool {
	g := l.Guard(e)
	switch {
	case len(g.fixed) == 0 && g.rest != nil:
		return g.rest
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

// test compiles a condition that is no conjunction and no equality.
func (l *Layout) test(e *expr.Expr) func([]uint64) bool {
	if v, patterns, ok := l.membership(e); ok {
		slot := l.slots[v]
		word, mask, shift := slot.Word, slot.mask(), slot.Shift
		return func(s []uint64) bool { return patterns>>(s[word]&mask>>(shift&63)&63)&1 != 0 }
	}
	switch e.Op {
	case expr.OpNot:
		inner := l.Condition(e.Args[0])
		return func(s []uint64) bool { return !inner(s) }
	case expr.OpOr:
		return l.disjunction(e.Args)
	case expr.OpEq, expr.OpNe, expr.OpLt, expr.OpLe, expr.OpGt, expr.OpGe:
		return l.comparison(e)
	default:
		value := l.Value(e)
		return func(s []uint64) bool { return value(s) != 0 }
	}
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

func (l *Layout) disjunction(args []*expr.Expr) func([]uint64) bool {
	guards := lists.Map(args, l.Guard)
	return func(s []uint64) bool {
		for i := range guards {
			if guards[i].Holds(s) {
				return true
			}
		}
		return false
	}
}

func (l *Layout) comparison(e *expr.Expr) func([]uint64) bool {
	a, b := l.Value(e.Args[0]), l.Value(e.Args[1])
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

// all returns the conjunction of tests, or nil if there is none.
func all(tests []func([]uint64) bool) func([]uint64) bool {
	switch len(tests) {
	case 0:
		return nil
	case 1:
		return tests[0]
	}
	return func(s []uint64) bool {
		for _, test := range tests {
			if !test(s) {
				return false
			}
		}
		return true
	}
}
