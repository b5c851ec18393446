package ctlc

import (
	"fmt"

	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/lists"
)

// strategic reduces ATL.
func (r *reducer) strategic(f *formula.Formula) *node {
	group := r.group(f)
	n := node{kind: kindCanU, name: fmt.Sprintf("%q", group), group: group, source: f}
	switch f.Op {
	case formula.OpCanX:
		n.kind = kindCanX
	case formula.OpCanG:
		n.kind = kindCanG
	case formula.OpCanF:
		n.args = []*node{r.truth()}
	default:
	}
	n.args = append(n.args, lists.Map(f.Args, r.state)...)
	if _, ok := r.model.(Game); !ok {
		return r.errorf(f, "strategies need agents that act at once, as in ISPL")
	}
	return r.intern(n)
}

// enforce returns the states in which a group can enforce a formula with perfect
// information. Corner cases follow MCMAS.
func (c *Checker) enforce(n *node) stateSet {
	p, q := c.eval(n.args[0]), c.eval(n.args[len(n.args)-1])
	g := c.game(n)
	if len(c.fair) > 0 && c.reducer.reading != MCMASPlain {
		return c.enforceFairly(g, n.kind, p, q)
	}
	switch {
	case n.kind == kindCanX:
		return c.forcesNext(g, p)
	case n.kind == kindCanU:
		return g.forcesUntil(p, q)
	case len(c.fair) > 0:
		return c.forcesFairAlways(g, p)
	default:
		return c.live.minus(g.opponentUntil(c.live, c.live.minus(p.and(g.movers))))
	}
}

func (c *Checker) forcesNext(g *game, target stateSet) stateSet {
	return g.movers.minus(g.opponentNext(c.live.minus(target)))
}

// forcesFairAlways returns the states from which the group itself can keep the
// path fair and within a set.
func (c *Checker) forcesFairAlways(g *game, within stateSet) stateSet {
	for result := c.live; ; {
		before := result
		for _, set := range c.fair {
			c.need(0)
			result = result.and(within).and(c.forcesNext(g, g.forcesUntil(within, before.and(set))))
		}
		if result.equal(before) {
			return result
		}
	}
}

// enforceFairly lets the group also win by making the path unfair: it loses
// where the others can break the formula on a fair path.
func (c *Checker) enforceFairly(g *game, k kind, p, q stateSet) stateSet {
	if k == kindCanG {
		return c.live.minus(g.opponentUntil(c.live, c.live.minus(p)))
	}
	if g.opponentFair.bits == nil {
		g.opponentFair = c.opponentAlways(g, c.live)
	}
	if k == kindCanX {
		return c.live.minus(g.opponentNext(g.opponentFair.minus(p)))
	}
	notQ := c.live.minus(q)
	return c.live.minus(g.opponentUntil(notQ, g.opponentFair.minus(p).minus(q))).minus(c.opponentAlways(g, notQ))
}

// opponentAlways returns the states from which the others can keep the path fair
// and within a set: the fixpoint of Emerson and Lei.
func (c *Checker) opponentAlways(g *game, within stateSet) stateSet {
	for result := within; ; {
		before := result
		for _, set := range c.fair {
			c.need(0)
			result = result.and(g.opponentNext(g.opponentUntil(within, result.and(set))))
		}
		if result.equal(before) {
			return result
		}
	}
}
