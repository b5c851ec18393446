package reference

import (
	"slices"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
)

// choices returns, for each state, the possible outcomes of each choice of a
// group, and the bytes that it has reserved for them.
func (e *Evaluator) choices(model ctlc.Game, group []string) (outcomes [][][]int32, bytes int) {
	outcomes = make([][][]int32, e.space.Len())
	mover := model.Mover(group)
	var steps ctlc.Steps
	for s := 0; s < len(outcomes) && !e.stopped(); s++ {
		steps.Reset()
		outcomes[s] = make([][]int32, mover(e.space.states[s], &steps))
		for i := range steps.Len() {
			choice, state := steps.At(i)
			outcomes[s][choice] = append(outcomes[s][choice], e.space.numbers[bytesOf(state)])
		}
		size := stepBytes * (len(outcomes[s]) + steps.Len())
		e.reserve(size)
		bytes += size
	}
	return outcomes, bytes
}

// strategic is ATL. With perfect information it goes by the fixpoints of MCMAS 1.3.
func (e *Evaluator) strategic(f *formula.Formula) set {
	model, ok := e.space.model.(ctlc.Game)
	if !ok {
		return e.unknown("choices for the group", f.Name)
	}
	p, q := e.operands(f)
	if f.Op == formula.OpCanF {
		p, q = e.all, p
	}
	if e.partial {
		return e.partially(f.Op, e.group(f.Name), p, q)
	}
	choices, bytes := e.choices(model, e.group(f.Name))
	defer e.reserve(-bytes)
	// avoids says that the group has a choice with no outcome that counts and is bad.
	avoids := func(s int, bad func(t int32) bool) bool {
		return slices.ContainsFunc(choices[s], func(outcomes []int32) bool {
			return !slices.ContainsFunc(outcomes, func(t int32) bool { return e.all[t] && bad(t) })
		})
	}
	if len(e.conditions) > 0 && e.reading != ctlc.MCMASPlain {
		return e.fairStrategic(f.Op, p, q, func(s int, z set) bool {
			return e.someSuccessor(s, z) && !avoids(s, func(t int32) bool { return z[t] })
		})
	}
	forces := func(s int, z set) bool { return avoids(s, func(t int32) bool { return !z[t] }) }
	forcesUntil := func(p, q set) set {
		if !slices.Contains(q, true) {
			return e.none // even where a choice has no outcome, and so forces anything
		}
		return e.until(forces, p, q)
	}
	switch {
	case f.Op == formula.OpCanX:
		return e.next(forces, p)
	case f.Op != formula.OpCanG:
		return forcesUntil(p, q)
	case len(e.conditions) == 0:
		return e.globally(forces, p)
	}
	return e.iterate(e.all, func(z set) set {
		result := p
		for _, condition := range e.conditions {
			result = e.and(result, e.next(forces, forcesUntil(p, e.and(z, condition))))
		}
		return result
	})
}

// fairStrategic lets the group win by making a path unfair too. So it wins unless
// the others, whose step is given, can keep to a fair path that violates the goal.
func (e *Evaluator) fairStrategic(op formula.Op, p, q set, others step) set {
	switch op {
	case formula.OpCanX:
		return e.not(e.next(others, e.and(e.globally(others, e.all), e.not(p))))
	case formula.OpCanG:
		return e.not(e.until(others, e.all, e.not(p)))
	default:
		neither := e.and(e.globally(others, e.all), e.not(e.or(p, q)))
		return e.not(e.or(e.until(others, e.not(q), neither), e.globally(others, e.not(q))))
	}
}
