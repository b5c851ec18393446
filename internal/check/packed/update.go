package packed

import (
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
)

// An Update is a compiled list of simultaneous assignments. Those of constants
// cost one masked write for each word that they touch.
type Update struct {
	fixed    []pattern
	computed []computed
	invalid  bool // a constant lies outside its variable's type
}

type computed struct {
	slot  Slot
	max   int
	value func([]uint64) int
}

// Update compiles assignments, one for each variable at most. Several threads
// may use the result at once.
func (l *Layout) Update(assignments []expr.Assignment) Update {
	var u Update
	for _, a := range assignments {
		if a.Value.Op != expr.OpConst {
			u.computed = append(u.computed, computed{l.slots[a.Var], l.types[a.Var].Max, l.Value(a.Value)})
			continue
		}
		var ok bool
		u.fixed, ok = l.fix(u.fixed, a.Var, a.Value.Value)
		u.invalid = u.invalid || !ok
	}
	return u
}

// Apply writes to one state the values computed in another, and leaves its
// other variables alone. The states must not overlap. It returns false, having
// written only a part, if a value lies outside its variable's type.
func (u *Update) Apply(from, to []uint64) bool {
	for _, p := range u.fixed {
		to[p.word] = to[p.word]&^p.mask | p.bits
	}
	for i := range u.computed {
		c := &u.computed[i]
		value := c.value(from)
		if value < c.slot.Min || value > c.max {
			return false
		}
		c.slot.Set(to, value)
	}
	return !u.invalid
}

// Value compiles an expression to a function, which several threads may call
// at once.
func (l *Layout) Value(e *expr.Expr) func(state []uint64) int {
	switch e.Op {
	case expr.OpConst:
		value := e.Value
		return func([]uint64) int { return value }
	case expr.OpVar:
		slot := l.slots[e.Value]
		word, mask, shift, least := slot.Word, slot.mask(), slot.Shift, slot.Min
		return func(s []uint64) int { return int(s[word]&mask>>(shift&63)) + least }
	case expr.OpIf:
		condition, then, otherwise := l.Condition(e.Args[0]), l.Value(e.Args[1]), l.Value(e.Args[2])
		return func(s []uint64) int {
			if condition(s) {
				return then(s)
			}
			return otherwise(s)
		}
	case OpCompare, OpWhole:
		return overReals(e, l.Value)
	case expr.OpSelect:
		return l.selection(e)
	case expr.OpAdd, expr.OpSub, expr.OpMul, expr.OpDiv, expr.OpMod:
		op, a, b := e.Op, l.Value(e.Args[0]), l.Value(e.Args[1])
		return func(s []uint64) int { return Apply(op, a(s), b(s)) }
	default:
		condition := l.Condition(e)
		return func(s []uint64) int { return truth(condition(s)) }
	}
}

func (l *Layout) selection(e *expr.Expr) func([]uint64) int {
	index, choices := l.Value(e.Args[0]), lists.Map(e.Args[1:], l.Value)
	return func(s []uint64) int {
		if i := index(s); 0 <= i && i < len(choices) {
			return choices[i](s)
		}
		return 0
	}
}
