package ctlc

import (
	"slices"

	"github.com/troth-verify/troth/internal/check/strategy"
)

// A plan is a memoryless winning strategy for an ATL formula, with perfect
// information. It says which outcomes a winning choice may have, and finds the
// members' actions from that when they are asked for.
//
// For X those are the states of the operand, and for G all winning states. For U
// that would let the group put off the goal for ever, so each state has a rank, which
// is its distance from the goal against the best replies, and the rank must fall.
type plan struct {
	*Checker
	node    *node
	p, q    stateSet // the operands
	winning stateSet

	ranks []int32  // of U, on first use: 1 at the goal, and 0 where there is none
	stays stateSet // where the rank need not fall, since a path that keeps it is unfair

	protocols func(State) [][]int
	move      heldMover
	steps     Steps
}

func (c *Checker) plan(n *node) *plan {
	model := interpretedOf(c.graph.model)
	return &plan{
		Checker: c, node: n, p: c.eval(n.args[0]), q: c.eval(n.args[len(n.args)-1]), winning: c.enforce(n),
		protocols: model.Protocols(), move: model.HeldMover(n.group), steps: newSteps(0, c.need),
	}
}

// atGoal reports whether the path of an until formula is finished in a state.
func (p *plan) atGoal(id ID) bool {
	return p.node.kind == kindCanU && (p.q.has(id) || p.winning.has(id) && !p.p.has(id))
}

func (p *plan) rank(id ID) int32 {
	if p.node.kind != kindCanU {
		return 0
	}
	if p.ranks == nil {
		p.rankStates()
	}
	return p.ranks[id]
}

func (p *plan) allows(from, to ID) bool {
	switch p.node.kind {
	case kindCanX:
		fair := p.game(p.node).opponentFair
		return p.p.has(to) || fair.bits != nil && !fair.has(to)
	case kindCanG:
		return p.winning.has(to)
	default:
		return p.rank(to) != 0 && (p.rank(to) < p.rank(from) || p.rank(to) == p.rank(from) && p.stays.has(from))
	}
}

// rankStates computes the group's attractor layer by layer. Under fairness it adds,
// whenever that is stuck, the states from which the group can avoid a condition.
func (p *plan) rankStates() {
	g := p.game(p.node)
	p.need(8 * int64(p.graph.Len()+len(g.owner)))
	ranks, ranked, open := make([]int32, p.graph.Len()), newSet(p.graph.Len()), make([]int32, len(g.owner))
	p.stays = newSet(p.graph.Len())
	layer, rank := slices.Collect(p.winning.filter(1, p.atGoal).all()), int32(1)
	var next []ID
	for choice := range ID(len(open)) {
		if open[choice] = int32(len(g.outcomes.of(choice))); open[choice] == 0 {
			next = append(next, g.owner[choice])
		}
	}
	for ; ; layer, next, rank = next, nil, rank+1 {
		layer = slices.DeleteFunc(layer, func(id ID) bool { return ranked.has(id) || !p.winning.has(id) })
		if len(layer) == 0 && len(next) == 0 {
			if layer = p.unfair(g, ranked); len(layer) == 0 {
				break
			}
		}
		for _, id := range layer {
			if ranked.has(id) {
				continue
			}
			ranked.add(id)
			ranks[id] = rank
			for _, choice := range g.choicesInto.of(id) {
				if open[choice]--; open[choice] == 0 {
					next = append(next, g.owner[choice])
				}
			}
		}
	}
	p.ranks = ranks
}

// unfair returns winning states without a rank in which the group can keep one
// fairness condition false, unless the path leaves for a ranked state.
func (p *plan) unfair(g *game, ranked stateSet) []ID {
	rest := p.live.minus(ranked)
	for _, set := range p.fair {
		p.need(0)
		if kept := rest.minus(g.opponentUntil(rest, rest.minus(p.winning.minus(set)))); !kept.empty() {
			p.stays = p.stays.or(kept)
			return slices.Collect(kept.all())
		}
	}
	return nil
}

// complete gives each free member an action, such that the joint action keeps to
// the plan. It returns false if there is none.
func (p *plan) complete(from ID, held []int) bool {
	if !p.winning.has(from) || p.atGoal(from) {
		return false
	}
	state := p.graph.State(from)
	enabled, checked := p.protocols(state), false
	for agent, name := range interpretedOf(p.graph.model).Agents() {
		if held[agent] != strategy.Free || !slices.Contains(p.node.group, name) {
			continue
		}
		if checked = slices.ContainsFunc(enabled[agent], func(action int) bool {
			held[agent] = action
			return p.hasChoice(from, held)
		}); !checked {
			return false
		}
	}
	return checked || p.hasChoice(from, held)
}

// hasChoice reports whether the free members can keep to the plan.
func (p *plan) hasChoice(from ID, held []int) bool {
	p.steps.Reset()
	leavesPlan := make([]bool, p.move(p.graph.State(from), held, &p.steps))
	for i := range p.steps.Len() {
		choice, state := p.steps.At(i)
		if to, _ := p.graph.Find(state); p.live.has(to) && !p.allows(from, to) {
			leavesPlan[choice] = true
		}
	}
	return slices.Contains(leavesPlan, false)
}

// outcomes returns the live states to which a joint action of the group may lead.
func (p *plan) outcomes(from ID, held []int) (targets []ID) {
	p.steps.Reset()
	p.move(p.graph.State(from), held, &p.steps)
	for i := range p.steps.Len() {
		_, state := p.steps.At(i)
		if to, _ := p.graph.Find(state); p.live.has(to) {
			targets = append(targets, to)
		}
	}
	return targets
}
