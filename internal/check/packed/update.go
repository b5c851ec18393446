package packed

import (
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
)

// An Update is a compiled list of simultaneous assignments. Those of constants
// cost one masked write for each word that they touch.
type Update struct {
	// The constants for the first two words, which is all of most states, are written
	// without a loop, whose length the processor could not predict.
	masks, bits [2]uint64
	more        bool      // one of the fields below is set
	fixed       []pattern // for the later words
	computed    []computed
	invalid     bool // a constant lies outside its variable's type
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
	var fixed []pattern
	for _, a := range assignments {
		if a.Value.Op != expr.OpConst {
			u.computed = append(u.computed, computed{l.slots[a.Var], l.types[a.Var].Max, l.value(a.Value)})
			continue
		}
		var ok bool
		fixed, ok = l.fix(fixed, a.Var, a.Value.Value)
		u.invalid = u.invalid || !ok
	}
	for _, p := range fixed {
		if p.word < len(u.masks) {
			u.masks[p.word], u.bits[p.word] = p.mask, p.bits
		} else {
			u.fixed = append(u.fixed, p)
		}
	}
	u.more = u.fixed != nil || u.computed != nil || u.invalid
	return u
}

// Apply writes to one state the values computed in another, and leaves its
// other variables alone. The states must not overlap. It returns false, having
// written only a part, if a value lies outside its variable's type.
func (u *Update) Apply(from, to []uint64) bool {
	if to[0] = to[0]&^u.masks[0] | u.bits[0]; len(to) > 1 {
		to[1] = to[1]&^u.masks[1] | u.bits[1]
	}
	return !u.more || u.applyRest(from, to)
}

// ApplyEach writes the whole state after each of some updates, one after another. It
// returns the index in chosen of the first for which Apply fails, or -1.
func ApplyEach(updates []Update, chosen []int32, from, to []uint64) int {
	words := len(from)
	for i, number := range chosen {
		u, next := &updates[number], to[i*words:][:words]
		if next[0] = from[0]&^u.masks[0] | u.bits[0]; words > 1 {
			next[1] = from[1]&^u.masks[1] | u.bits[1]
		}
		if words > 2 {
			copy(next[2:], from[2:])
		}
		if u.more && !u.applyRest(from, next) {
			return i
		}
	}
	return -1
}

func (u *Update) applyRest(from, to []uint64) bool {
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

// value compiles an expression to a function, which several threads may call
// at once.
func (l *Layout) value(e *expr.Expr) func(state []uint64) int {
	switch e.Op {
	case expr.OpConst:
		value := e.Value
		return func([]uint64) int { return value }
	case expr.OpVar:
		slot := l.slots[e.Value]
		word, mask, shift, least := slot.Word, slot.mask(), slot.Shift, slot.Min
		return func(s []uint64) int { return int(s[word]&mask>>(shift&63)) + least }
	case expr.OpIf:
		condition, then, otherwise := l.Condition(e.Args[0]), l.value(e.Args[1]), l.value(e.Args[2])
		return func(s []uint64) int {
			if condition(s) {
				return then(s)
			}
			return otherwise(s)
		}
	case OpCompare, OpWhole:
		return overReals(e, l.value)
	case expr.OpSelect:
		return l.selection(e)
	case expr.OpAdd, expr.OpSub:
		return l.sum(e)
	case expr.OpMul, expr.OpDiv, expr.OpMod:
		op, a, b := e.Op, l.value(e.Args[0]), l.value(e.Args[1])
		return func(s []uint64) int { return Apply(op, a(s), b(s)) }
	default:
		condition := l.Condition(e)
		return func(s []uint64) int { return truth(condition(s)) }
	}
}

// A term of a sum is a variable's bits, times 1 or -1.
type term struct {
	word, sign int
	mask       uint64
	shift      uint
}

// sum compiles nested additions and subtractions to one loop.
func (l *Layout) sum(e *expr.Expr) func([]uint64) int {
	var terms []term
	var added, subtracted []func([]uint64) int
	constant := 0
	var collect func(e *expr.Expr, sign int)
	collect = func(e *expr.Expr, sign int) {
		switch {
		case e.Op == expr.OpAdd:
			collect(e.Args[0], sign)
			collect(e.Args[1], sign)
		case e.Op == expr.OpSub:
			collect(e.Args[0], sign)
			collect(e.Args[1], -sign)
		case e.Op == expr.OpConst:
			constant += sign * e.Value
		case e.Op == expr.OpVar:
			slot := l.slots[e.Value]
			terms, constant = append(terms, term{slot.Word, sign, slot.mask(), slot.Shift}), constant+sign*slot.Min
		case sign > 0:
			added = append(added, l.value(e))
		default:
			subtracted = append(subtracted, l.value(e))
		}
	}
	collect(e, 1)
	least := constant
	return func(s []uint64) int {
		sum := least
		for _, t := range terms {
			sum += t.sign * int(s[t.word]&t.mask>>(t.shift&63))
		}
		for _, value := range added {
			sum += value(s)
		}
		for _, value := range subtracted {
			sum -= value(s)
		}
		return sum
	}
}

func (l *Layout) selection(e *expr.Expr) func([]uint64) int {
	index, choices := l.value(e.Args[0]), lists.Map(e.Args[1:], l.value)
	return func(s []uint64) int {
		if i := index(s); 0 <= i && i < len(choices) {
			return choices[i](s)
		}
		return 0
	}
}
