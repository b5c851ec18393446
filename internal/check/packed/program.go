package packed

import (
	"slices"

	"github.com/troth-verify/troth/automata/expr"
)

// An instruction starts a condition that is compiled to short-circuit code: each
// instruction tests the state, and names the next one for either outcome. One loop runs
// them, with no call for an operator. "a or b and c" is
//
//	1: if a then accept else 2
//	2: if b then 3 else reject
//	3: if c then accept else reject
//
// The test is whether some bits of a word, flipped and shifted, are the number of a bit
// in members. That covers "x is one of these values" for a small variable, and with
// members = 1 any set of equalities within a word.
type instruction struct {
	pattern
	members         uint64 // 0 for any other test, and at the end
	shift           uint
	then, otherwise *instruction
	other           func([]uint64) bool
}

var accept, reject = new(instruction), new(instruction)

func (i *instruction) holds(state []uint64) bool {
	for {
		for i.members != 0 {
			if i.members>>((state[i.word]&i.mask^i.bits)>>(i.shift&63))&1 != 0 {
				i = i.then
			} else {
				i = i.otherwise
			}
		}
		switch {
		case i.other == nil:
			return i == accept
		case i.other(state):
			i = i.then
		default:
			i = i.otherwise
		}
	}
}

// conjunction compiles patterns and further conjuncts, given where to go on if all
// hold and if one fails.
func (l *Layout) conjunction(fixed []pattern, rest []*expr.Expr, then, otherwise *instruction) *instruction {
	for _, e := range slices.Backward(rest) {
		then = l.branch(e, then, otherwise)
	}
	for _, p := range fixed {
		then = &instruction{pattern: p, members: 1, then: then, otherwise: otherwise}
	}
	return then
}

func (l *Layout) branch(e *expr.Expr, then, otherwise *instruction) *instruction {
	if v, members, ok := l.membership(e); ok {
		if members == 0 {
			return otherwise
		}
		slot := l.slots[v]
		return &instruction{pattern: pattern{word: slot.Word, mask: slot.mask()}, shift: slot.Shift, members: members, then: then, otherwise: otherwise}
	}
	if _, _, ok := l.Equality(e); ok || e.Op == expr.OpAnd {
		fixed, rest := l.split(conjuncts(e))
		return l.conjunction(fixed, rest, then, otherwise)
	}
	switch e.Op {
	case expr.OpConst:
		return [2]*instruction{otherwise, then}[truth(e.Value != 0)]
	case expr.OpNot:
		return l.branch(e.Args[0], otherwise, then)
	case expr.OpOr:
		for _, arg := range slices.Backward(e.Args) {
			otherwise = l.branch(arg, then, otherwise)
		}
		return otherwise
	case expr.OpIf:
		return l.branch(e.Args[0], l.branch(e.Args[1], then, otherwise), l.branch(e.Args[2], then, otherwise))
	case expr.OpEq, expr.OpNe, expr.OpLt, expr.OpLe, expr.OpGt, expr.OpGe:
		return &instruction{other: l.comparison(e), then: then, otherwise: otherwise}
	default:
		value := l.value(e)
		return &instruction{other: func(s []uint64) bool { return value(s) != 0 }, then: then, otherwise: otherwise}
	}
}
