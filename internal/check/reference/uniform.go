package reference

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/check/strategy"
)

// Uniform strategies are tried one after another, with nothing to cut the search
// short. mostVisits bounds the states of all of them together.
const mostVisits = 5_000_000

// An interpreted model is an interpreted system, as in ISPL.
type interpreted interface {
	ctlc.Model
	ctlc.Viewer
	ctlc.Grouper
	ctlc.Colourer
	ctlc.FairModel
	strategy.Agents[ctlc.Steps]
}

// A local is an agent with one of its local states.
type local struct {
	agent int
	seen  string
}

// A uniform system is a model in which some agents take one action in each local state.
type uniform struct {
	interpreted
	masks   map[int]ctlc.State // of those agents
	actions map[local]int
	enabled func(ctlc.State) [][]int
	// open lists the local states without an action that were met, each with its
	// enabled actions. A state that has one of them has no step.
	open    []local
	options map[local][]int
}

func newUniform(model interpreted, agents []string) *uniform {
	u := &uniform{interpreted: model, masks: map[int]ctlc.State{}, actions: map[local]int{}, enabled: model.Protocols(), options: map[local][]int{}}
	for i, agent := range model.Agents() {
		if view, _ := model.View(agent); slices.Contains(agents, agent) {
			u.masks[i] = view.Mask
		}
	}
	return u
}

// Protocols leaves each of the agents only the action of its strategy.
func (u *uniform) Protocols() func(ctlc.State) [][]int {
	return func(from ctlc.State) [][]int {
		enabled := slices.Clone(u.enabled(from))
		for _, agent := range slices.Sorted(maps.Keys(u.masks)) {
			l := local{agent, masked(from, u.masks[agent])}
			if action, decided := u.actions[l]; decided {
				enabled[agent] = []int{action}
			} else if len(enabled[agent]) > 1 {
				u.open, u.options[l], enabled[agent] = append(u.open, l), slices.Clone(enabled[agent]), nil
			}
		}
		return enabled
	}
}

func (u *uniform) HeldMover(group []string) func(ctlc.State, []int, *ctlc.Steps) int {
	protocols, move := u.Protocols(), u.interpreted.HeldMover(group)
	return func(from ctlc.State, held []int, out *ctlc.Steps) int {
		enabled, all := protocols(from), slices.Clone(held)
		for agent := range u.masks {
			if len(enabled[agent]) == 0 || held[agent] != strategy.Free && held[agent] != enabled[agent][0] {
				return 0
			}
			all[agent] = enabled[agent][0]
		}
		return move(from, all, out)
	}
}

func (u *uniform) Mover(group []string) func(ctlc.State, *ctlc.Steps) int {
	move, free := u.HeldMover(group), slices.Repeat([]int{strategy.Free}, len(u.Agents()))
	return func(from ctlc.State, out *ctlc.Steps) int { return move(from, free, out) }
}

func (u *uniform) Stepper() func(ctlc.State, *ctlc.Steps) {
	move := u.Mover(nil)
	return func(from ctlc.State, out *ctlc.Steps) { move(from, out) }
}

// each calls run for every strategy, until it returns false. A run that meets a
// local state without an action is done again for each action there.
func (u *uniform) each(run func() bool) bool {
	u.open = nil
	if more := run(); !more || u.open == nil {
		return more
	}
	l := u.open[0]
	defer delete(u.actions, l)
	for _, action := range u.options[l] {
		if u.actions[l] = action; !u.each(run) {
			return false
		}
	}
	return true
}

// HoldUniformly tells for each formula whether it holds in some system in which
// the agents follow uniform strategies. In the Standard reading, that system must
// have a fair path. A limit is a *ctlc.LimitError.
func HoldUniformly(ctx context.Context, whole ctlc.Model, agents []string, reading ctlc.Reading, options ctlc.Options, formulas []*formula.Formula) (verdicts []bool, err error) {
	model, ok := opaque.As[interpreted](whole)
	if !ok {
		return nil, errors.New("uniform strategies need a model from package ispl")
	}
	u, visits := newUniform(model, agents), 0
	verdicts = make([]bool, len(formulas))
	u.each(func() bool {
		var space *Space
		if space, err = Explore(ctx, u, options); err != nil {
			return false
		}
		if visits += space.Len(); visits > mostVisits {
			err = &ctlc.LimitError{Cause: ctlc.ErrStateLimit, States: visits}
		}
		if err != nil || u.open != nil {
			return err == nil
		}
		e := NewEvaluator(ctx, space, reading)
		counts := e.reading != ctlc.Standard || space.initial == 0 || slices.Contains(e.all, true) || e.stopped()
		for i := 0; i < len(formulas) && counts && err == nil; i++ {
			if !verdicts[i] {
				verdicts[i], err = e.Holds(formulas[i])
			}
		}
		return err == nil && slices.Contains(verdicts, false)
	})
	return verdicts, err
}

// partially is ATL under partial observation: for some uniform strategy of each
// member, the goal is met from all states that the members together cannot tell from
// this one. A state in which the strategies leave no successor loses.
func (e *Evaluator) partially(op formula.Op, group []string, p, q set) set {
	model, ok := opaque.As[interpreted](e.space.model)
	if !ok {
		return e.unknown("actions of the agent", group[0])
	}
	u, result, visits := newUniform(model, group), e.none, 0
	step := u.Stepper()
	var steps ctlc.Steps
	u.each(func() bool {
		successors := make([][]int32, e.space.Len())
		for s := 0; s < len(successors) && u.open == nil; s++ {
			if steps.Reset(); e.all[s] {
				step(e.space.states[s], &steps)
			}
			for i := range steps.Len() {
				if _, t := steps.At(i); e.all[e.space.numbers[bytesOf(t)]] {
					successors[s] = append(successors[s], e.space.numbers[bytesOf(t)])
				}
			}
		}
		if visits += len(successors); visits > mostVisits {
			e.fail(ctlc.ErrStateLimit)
		}
		if u.open == nil {
			result = e.or(result, e.every(e.indistinguishable(group...), e.follows(op, successors, p, q)))
		}
		return !e.stopped()
	})
	return result
}

// follows returns the states from which all paths along some steps meet a goal.
func (e *Evaluator) follows(op formula.Op, successors [][]int32, p, q set) set {
	forces := func(s int, z set) bool {
		return len(successors[s]) > 0 && !slices.ContainsFunc(successors[s], func(t int32) bool { return !z[t] })
	}
	switch {
	case len(e.conditions) > 0:
		return e.fairStrategic(op, p, q, func(s int, z set) bool {
			return len(successors[s]) == 0 || slices.ContainsFunc(successors[s], func(t int32) bool { return z[t] })
		})
	case op == formula.OpCanX:
		return e.next(forces, p)
	case op == formula.OpCanG:
		return e.globally(forces, p)
	default:
		return e.until(forces, p, q)
	}
}
