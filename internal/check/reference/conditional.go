package reference

import (
	"slices"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/check/strategy"
)

// isStep returns the test for the transitions that a conditional commitment of i to j is
// about. In such a transition:
//
//   - j gets i's values of the variables that both have;
//   - i's local state stays the same, except for the variables that it shares with any
//     agent;
//   - the variables that j shares with a third agent, and not with i, stay the same.
func (e *Evaluator) isStep(model interpreted, i, j string) func(s, t ctlc.State) bool {
	has := func(agent string, x ctlc.Field) bool {
		return slices.ContainsFunc(e.view(agent).Own, func(y ctlc.Field) bool { return y.Name == x.Name })
	}
	isCommon := func(owner string, x ctlc.Field) bool {
		return slices.ContainsFunc(model.Agents(), func(other string) bool { return other != owner && has(other, x) })
	}
	c := e.channel(i, j)
	seen := slices.Clone(c.debtor)
	for _, x := range e.view(i).Own {
		if isCommon(i, x) {
			seen[x.Word] &^= (1<<x.Bits - 1) << x.Shift
		}
	}
	others := slices.DeleteFunc(slices.Clone(e.view(j).Own), func(y ctlc.Field) bool { return has(i, y) || !isCommon(j, y) })
	return func(s, t ctlc.State) bool {
		return values(s, c.sent) == values(t, c.received) && masked(s, seen) == masked(t, seen) && values(s, others) == values(t, others)
	}
}

// steps lists, for each state, the targets of the steps for i and j. Unless actor
// is empty, they are only those in which that agent takes an action.
func (e *Evaluator) steps(model interpreted, i, j, actor, action string) [][]int32 {
	targets, held := make([][]int32, e.space.Len()), slices.Repeat([]int{strategy.Free}, len(model.Agents()))
	if agent := slices.Index(model.Agents(), actor); agent >= 0 {
		if held[agent] = slices.Index(model.ActionsOf(agent), action); held[agent] < 0 {
			return targets
		}
	}
	isStep, move := e.isStep(model, i, j), model.HeldMover(nil)
	var steps ctlc.Steps
	for s := 0; s < len(targets) && !e.stopped(); s++ {
		steps.Reset()
		move(e.space.states[s], held, &steps)
		for k := range steps.Len() {
			if _, t := steps.At(k); isStep(e.space.states[s], t) {
				targets[s] = append(targets[s], e.space.numbers[bytesOf(t)])
			}
		}
	}
	return targets
}

// conditional is WCC, SCC and the ways in which they end, as the fork of MCMAS
// defines them.
func (e *Evaluator) conditional(f *formula.Formula) set {
	model, ok := opaque.As[interpreted](e.space.model)
	if !ok {
		return e.unknown("actions of the agent", f.Debtor)
	}
	p, q := e.operands(f)
	commitments := func(debtor string) (weak, strong set) {
		steps := e.steps(model, debtor, f.Creditor, "", "")
		weak = e.where(func(s int) bool { return !slices.ContainsFunc(steps[s], func(t int32) bool { return p[t] && !q[t] }) })
		return weak, e.where(func(s int) bool { return weak[s] && slices.ContainsFunc(steps[s], func(t int32) bool { return p[t] }) })
	}
	// ended returns the states without a commitment, to which a step leads from one with it.
	ended := func(commitment set, actor, prefix string) set {
		after := make(set, e.space.Len())
		for s, targets := range e.steps(model, f.Debtor, f.Creditor, actor, prefix+actor) {
			for _, t := range targets {
				after[t] = after[t] || commitment[s]
			}
		}
		return e.and(after, e.not(commitment))
	}
	weak, strong := commitments(f.Debtor)
	switch f.Op {
	case formula.OpWCC:
		return weak
	case formula.OpSCC:
		return strong
	case formula.OpFuW:
		return e.and(q, ended(weak, "", ""))
	case formula.OpFuS:
		return e.and(p, ended(strong, f.Debtor, "Fulfill_"))
	case formula.OpCaS:
		return e.and(e.not(p), ended(strong, f.Debtor, "Cancel_"))
	case formula.OpReS:
		return e.and(e.not(p), ended(strong, f.Creditor, "Release_"))
	default:
		_, delegated := commitments(f.Name)
		return e.and(e.and(e.not(p), delegated), ended(strong, f.Debtor, "Delegate_"))
	}
}
