package ctlc

import (
	"slices"

	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/lists"
)

// linear reduces LTL and CTL*, whose quantifiers range over infinite paths.
func (r *reducer) linear(f *formula.Formula) *node {
	quantifies := f.Op == formula.OpA || f.Op == formula.OpE || f.Op == formula.OpLTL
	if f.Op == formula.OpCTLStar || quantifies && hasNoTemporalOperator(f.Args[0]) {
		return r.state(f.Args[0])
	}
	p := r.reduce(f.Args[0])
	switch f.Op {
	case formula.OpE:
		return r.somePath(p)
	case formula.OpX:
		return r.apply(kindNext, p)
	case formula.OpF:
		return r.apply(kindUntil, r.truth(), p)
	case formula.OpG:
		return r.apply(kindRelease, r.not(r.truth()), p)
	case formula.OpU:
		return r.apply(kindUntil, p, r.reduce(f.Args[1]))
	default:
		return r.not(r.somePath(r.not(p)))
	}
}

// hasNoTemporalOperator reports whether a formula has only connectives over atoms, knowledge
// and commitments. As in MCMAS, A and E leave it alone, even at a dead end.
func hasNoTemporalOperator(f *formula.Formula) bool {
	switch f.Op {
	case formula.OpNot, formula.OpAnd, formula.OpOr, formula.OpImplies:
		return !slices.ContainsFunc(f.Args, func(arg *formula.Formula) bool { return !hasNoTemporalOperator(arg) })
	case formula.OpTrue, formula.OpFalse, formula.OpAtom, formula.OpK, formula.OpGK, formula.OpGCK, formula.OpDK,
		formula.OpO, formula.OpC, formula.OpFu, formula.OpCommitted:
		return true
	default:
		return false
	}
}

// onSomePath quantifies a path formula, and leaves a state formula alone.
func (r *reducer) onSomePath(n *node) *node {
	if n.isPath {
		return r.somePath(n)
	}
	return n
}

// somePath returns E n. As much of it as CTL can say becomes CTL, which needs
// no automaton.
func (r *reducer) somePath(n *node) *node {
	if !n.isPath {
		return r.apply(kindAnd, r.apply(kindEG, r.truth()), n)
	}
	now := lists.Filter(n.args, func(arg *node) bool { return !arg.isPath })
	later := lists.Filter(n.args, func(arg *node) bool { return arg.isPath })
	switch {
	case n.kind == kindOr:
		return r.apply(kindOr, lists.Map(n.args, r.somePath)...)
	case n.kind == kindAnd && len(later) == 1:
		return r.apply(kindAnd, append(now, r.somePath(later[0]))...)
	case n.kind == kindNext:
		return r.apply(kindEX, r.somePath(n.args[0]))
	case n.kind == kindUntil && !n.args[0].isPath:
		return r.apply(kindEU, n.args[0], r.somePath(n.args[1]))
	case n.kind == kindRelease && len(later) == 0:
		forever := r.apply(kindEG, n.args[1])
		if n.args[0] == r.not(r.truth()) {
			return forever
		}
		return r.apply(kindOr, r.apply(kindEU, n.args[1], r.somePath(r.apply(kindAnd, now...))), forever)
	}
	return r.apply(kindSomePath, n)
}

// somePath returns the states from which a fair path satisfies a path formula.
func (c *Checker) somePath(n *node) stateSet {
	sources := slices.Collect(c.live.all())
	p := c.product(n, sources)
	accepted, result := p.always(p.live), newSet(c.graph.Len())
	for i, id := range sources {
		if accepted.has(ID(i)) {
			result.add(id)
		}
	}
	return result
}

// product runs a formula's tableau beside the graph. Its fair paths are the
// graph's fair paths that satisfy the formula.
func (c *Checker) product(n *node, sources []ID) *product {
	t := newTableau(c, n)
	p := c.exploreProduct(sources, func(from ID, automaton uint32, add func(edge, uint32)) {
		actions := c.graph.Actions(from)
		for _, next := range t.successors(automaton, from) {
			for i, to := range c.graph.Successors(from) {
				if c.live.has(to) {
					add(edge{to, actions[i]}, next)
				}
			}
		}
	})
	for _, set := range c.fair {
		p.fair = append(p.fair, p.where(func(base ID, _ uint32) bool { return set.has(base) }))
	}
	for _, until := range t.untils {
		p.fair = append(p.fair, p.where(func(_ ID, automaton uint32) bool { return !slices.Contains(t.states[automaton].postponed, until) }))
	}
	return p
}
