package rules

import (
	"maps"
	"slices"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
)

// A store is the symbolic store: it has the new code of each slot that has been written.
//
// It also has the length of each queue, which is no variable of the automaton. Finding the
// end of a queue from its slots instead would double the size of their codes with each
// message sent.
type store map[expr.Var]*expr.Expr

// lengthKey is added to the first slot of a queue to find its length in a store.
const lengthKey = maxVariables

// key returns where a store has a slot of a cell, or the length after the last.
func (v *variable) key(cell, slot int) expr.Var {
	if slot == v.width {
		return lengthKey + v.at(cell, 0)
	}
	return v.at(cell, slot)
}

func (v *variable) keys() int {
	if v.sort == queueSort {
		return v.width + 1
	}
	return v.width
}

// initLength notes the length that a queue has before a step.
func (l *lowering) initLength(v *variable, cell int) {
	occupied := lists.Map(lists.Below(v.width), func(i int) *expr.Expr { return expr.Not(expr.Is(v.at(cell, i), 0)) })
	length := l.countTrue(occupied)
	l.lengths[v.key(cell, v.width)], l.occupancy[length] = length, occupied
}

// hasLength tests the two slots at the end of a queue, instead of counting all.
func (l *lowering) hasLength(occupied []*expr.Expr, n int) *expr.Expr {
	if n < 0 || n > len(occupied) {
		return never
	}
	padded := slices.Concat([]*expr.Expr{always}, occupied, []*expr.Expr{never})
	return l.and(padded[n], expr.Not(padded[n+1]))
}

func (l *lowering) get(s store, key expr.Var) *expr.Expr {
	switch code, ok := s[key]; {
	case ok:
		return code
	case key >= lengthKey:
		return l.lengths[key]
	default:
		return expr.Ref(key)
	}
}

// touch adds to the footprints of the running loops, unless no run comes here,
// as in the body of "if p != p".
func (l *lowering) touch(key expr.Var, writes bool) {
	l.spend(1 + len(l.iterations))
	if l.path.isDead() {
		return
	}
	for _, iteration := range l.iterations {
		iteration[key%lengthKey] = iteration[key%lengthKey] || writes
	}
}

// load returns the code in each slot of an lvalue, and then a queue's length.
func (l *lowering) load(p lvalue) []*expr.Expr {
	codes := slices.Repeat([]*expr.Expr{expr.Const(p.slot.Min)}, p.keys())
	for n, c := range p.choices {
		for i := range codes {
			l.touch(p.key(c.cell, i), false)
			code := l.get(l.written, p.key(c.cell, i))
			if n > 0 {
				code = l.pick(c.when, code, codes[i])
			}
			codes[i] = code
		}
	}
	return codes
}

// update gives an lvalue the codes that change makes of the old ones. A nil code
// leaves its slot alone.
func (l *lowering) update(p lvalue, change func(old []*expr.Expr) []*expr.Expr) {
	for _, c := range p.choices {
		old := make([]*expr.Expr, p.keys())
		l.spend(len(old))
		for i := range old {
			old[i] = l.get(l.written, p.key(c.cell, i))
		}
		for i, code := range change(old) {
			if code != nil {
				l.touch(p.key(c.cell, i), true)
				l.written[p.key(c.cell, i)] = l.merge(c.when, code, old[i], old[i])
			}
		}
	}
}

// either executes both branches from the same store, and merges their writes.
func (l *lowering) either(when *expr.Expr, then, otherwise func()) {
	before := l.written
	l.written = maps.Clone(before)
	then()
	first := l.written
	l.written = maps.Clone(before)
	otherwise()
	l.spend(len(first) + len(l.written))
	for key := range l.written {
		first[key] = l.get(first, key)
	}
	for key, code := range first {
		l.written[key] = l.merge(when, code, l.get(l.written, key), l.get(before, key))
	}
}

// merge returns "if when then a else b", for two codes that were made from an old one.
// Where it can, it names the old code just once, so that a series of conditional statements
// does not double it each time. If a is n+1 and b is n, it returns "n + (if when then 1
// else 0)".
func (l *lowering) merge(when, a, b, old *expr.Expr) *expr.Expr {
	if when.Op == expr.OpConst || same(a, b) {
		return l.pick(when, a, b)
	}
	if x, y := l.excess(a, old), l.excess(b, old); x != nil && y != nil {
		return l.binary(expr.OpAdd, old, l.pick(when, x, y))
	}
	if rest := l.overlay(expr.Not(when), b, old, old); rest != nil {
		if code := l.overlay(when, a, old, rest); code != nil {
			return code
		}
	}
	return l.pick(when, a, b)
}

// excess returns what a code adds to an old one, or nil if it is no such sum.
func (l *lowering) excess(code, old *expr.Expr) *expr.Expr {
	defer l.descend()()
	if same(code, old) {
		return expr.Const(0)
	}
	if code.Op == expr.OpAdd || code.Op == expr.OpSub {
		if before := l.excess(code.Args[0], old); before != nil {
			return l.binary(code.Op, before, code.Args[1])
		}
	}
	return nil
}

// overlay takes a code of the form "if c then x else ... else old". It returns the same
// chain with each condition narrowed by when, and with rest in place of old. For a code of
// any other form it returns nil.
func (l *lowering) overlay(when, code, old, rest *expr.Expr) *expr.Expr {
	defer l.descend()()
	if same(code, old) {
		return rest
	}
	if code.Op == expr.OpIf {
		if rest = l.overlay(when, code.Args[2], old, rest); rest != nil {
			return l.pick(l.and(when, code.Args[0]), code.Args[1], rest)
		}
	}
	return nil
}
