package reference

import (
	"math"
	"slices"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
)

func isConnective(op formula.Op) bool {
	return op == formula.OpNot || op == formula.OpAnd || op == formula.OpOr || op == formula.OpImplies
}

func isLinear(op formula.Op) bool {
	return op == formula.OpX || op == formula.OpF || op == formula.OpG || op == formula.OpU
}

func isPathFormula(f *formula.Formula) bool {
	return isLinear(f.Op) || isConnective(f.Op) && slices.ContainsFunc(f.Args, isPathFormula)
}

// hasNoTemporalOperator reports whether a formula has only connectives over atoms, knowledge
// and commitments. As in MCMAS, A and E then ask for no infinite path.
func hasNoTemporalOperator(f *formula.Formula) bool {
	if isConnective(f.Op) {
		return !slices.ContainsFunc(f.Args, func(arg *formula.Formula) bool { return !hasNoTemporalOperator(arg) })
	}
	return slices.Contains([]formula.Op{
		formula.OpTrue, formula.OpFalse, formula.OpAtom, formula.OpC, formula.OpFu, formula.OpCommitted,
		formula.OpK, formula.OpGK, formula.OpGCK, formula.OpDK, formula.OpO,
	}, f.Op)
}

// A tableau is that of Clarke, Grumberg and Hamaguchi for a path formula. A node
// is a state with one bit for each X, F, G and U in the formula, which guesses
// whether that part holds from the next state on (for X f, whether f does). It
// is numbered state<<len(parts) | bits.
type tableau struct {
	parts  []*formula.Formula
	leaves map[*formula.Formula]set // the state formulas
}

func (e *Evaluator) addToTableau(t *tableau, f *formula.Formula) {
	if !isPathFormula(f) {
		t.leaves[f] = e.eval(f)
		return
	}
	if isLinear(f.Op) && !slices.Contains(t.parts, f) {
		t.parts = append(t.parts, f)
	}
	for _, arg := range f.Args {
		e.addToTableau(t, arg)
	}
}

func (t *tableau) state(node int) int { return node >> len(t.parts) }

// holds evaluates a subformula at a node, if the node's guesses are right.
func (t *tableau) holds(f *formula.Formula, node int) bool {
	if leaf, ok := t.leaves[f]; ok {
		return leaf[t.state(node)]
	}
	now := func(arg *formula.Formula) bool { return t.holds(arg, node) }
	later := func() bool { return node>>slices.Index(t.parts, f)&1 != 0 }
	switch f.Op {
	case formula.OpNot:
		return !now(f.Args[0])
	case formula.OpAnd:
		return !slices.ContainsFunc(f.Args, func(arg *formula.Formula) bool { return !now(arg) })
	case formula.OpOr:
		return slices.ContainsFunc(f.Args, now)
	case formula.OpImplies:
		return !now(f.Args[0]) || now(f.Args[1])
	case formula.OpX:
		return later()
	case formula.OpF:
		return now(f.Args[0]) || later()
	case formula.OpG:
		return now(f.Args[0]) && later()
	default:
		return now(f.Args[1]) || now(f.Args[0]) && later()
	}
}

// guessBefore returns the only bits that a predecessor of a node can have.
func (t *tableau) guessBefore(node int) (bits int) {
	for i, part := range t.parts {
		if part.Op == formula.OpX {
			part = part.Args[0]
		}
		if t.holds(part, node) {
			bits |= 1 << i
		}
	}
	return bits
}

// settled reports whether a part postpones nothing at a node: neither the goal of
// a true F or U, nor the exception to a false G.
func (t *tableau) settled(part *formula.Formula, node int) bool {
	whole, last := t.holds(part, node), t.holds(part.Args[len(part.Args)-1], node)
	if part.Op == formula.OpG {
		return whole || !last
	}
	return part.Op == formula.OpX || !whole || last
}

func (e *Evaluator) allPaths(f *formula.Formula) set {
	return e.not(e.somePath(formula.New(formula.OpNot, f)))
}

// somePath returns the states that start a fair, infinite path which satisfies a
// formula. Such a path is one of the tableau on which each part is settled infinitely often.
func (e *Evaluator) somePath(f *formula.Formula) set {
	if hasNoTemporalOperator(f) {
		return e.eval(f)
	}
	t := &tableau{leaves: map[*formula.Formula]set{}}
	e.addToTableau(t, f)
	if math.Ldexp(float64(e.space.Len()), len(t.parts)) > math.MaxInt32 {
		e.fail(ctlc.ErrMemoryLimit)
		return e.none
	}
	bytes := 0
	for _, successors := range e.successors {
		bytes += (stateBytes/2 + stepBytes*len(successors)) << len(t.parts)
	}
	e.reserve(bytes)
	defer e.reserve(-bytes)
	if e.stopped() {
		return e.none
	}

	successors := make([][]int32, e.space.Len()<<len(t.parts))
	for node := 0; node < len(successors) && !e.stopped(); node++ {
		bits := t.guessBefore(node)
		for _, s := range e.predecessors[t.state(node)] {
			before := int(s)<<len(t.parts) | bits
			successors[before] = append(successors[before], int32(node))
		}
	}
	product := newPaths(e.budget, newGraph(successors))
	var conditions []set
	for _, part := range t.parts {
		conditions = append(conditions, product.where(func(node int) bool { return t.settled(part, node) }))
	}
	for _, condition := range e.conditions {
		conditions = append(conditions, product.where(func(node int) bool { return condition[t.state(node)] }))
	}
	product.assume(conditions)
	found := make(set, e.space.Len())
	for node, fair := range product.all {
		if fair && t.holds(f, node) {
			found[t.state(node)] = true
		}
	}
	return found
}
