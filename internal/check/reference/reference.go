// Package reference is a second model checker, which --cross-check runs beside
// package ctlc. It is the labelling algorithm in its plainest form: list the
// reachable states, and compute for each subformula the set of states in which
// it holds, directly from the operator's definition.
//
// For EF paid on the model 0 → 1 → 2, where paid holds in 2, the least fixpoint
// of "paid, or some successor is in the set" grows from {} through {2} and
// {1, 2} to {0, 1, 2}. That has the initial state, so the formula holds.
//
// The package uses only the types through which ctlc talks to a model, so a bug
// in ctlc's search or operators cannot be on both sides of a comparison. A new
// operator needs a case in Evaluator.eval; until it has one, it is an error.
package reference

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/check/strategy"
)

// An Evaluator decides formulas on a state space, in one reading. After an
// error it decides no more.
type Evaluator struct {
	*paths
	space   *Space
	reading ctlc.Reading
	partial bool // the reading has PartialObservation

	atoms     map[string]set
	relations map[relationKey]relation
	variables map[string]set // of the fixpoints that are being computed
}

// NewEvaluator returns an evaluator that heeds the context, and the memory limit
// of the search.
func NewEvaluator(ctx context.Context, space *Space, reading ctlc.Reading) *Evaluator {
	e := &Evaluator{
		paths: newPaths(&budget{ctx: ctx, bytes: space.spare}, space.graph), space: space,
		reading: reading &^ strategy.PartialObservation, partial: reading&strategy.PartialObservation != 0,
		atoms: map[string]set{}, relations: map[relationKey]relation{}, variables: map[string]set{},
	}
	if model, ok := space.model.(ctlc.FairModel); ok {
		var conditions []set
		for _, f := range model.Fairness() {
			conditions = append(conditions, e.eval(f))
		}
		if len(conditions) > 0 {
			e.assume(conditions)
		}
	}
	return e
}

// Holds reports whether a formula holds in every initial state that counts. A
// limit is a *ctlc.LimitError.
func (e *Evaluator) Holds(f *formula.Formula) (bool, error) {
	failing := e.not(e.eval(f))
	if e.stopped() {
		return false, e.failure(e.space.Len())
	}
	return !slices.Contains(failing[:e.space.initial], true), nil
}

// Where returns the states in which a formula holds.
func (e *Evaluator) Where(f *formula.Formula) ([]ctlc.State, error) {
	var states []ctlc.State
	for s, holds := range e.eval(f) {
		if holds {
			states = append(states, e.space.states[s])
		}
	}
	if e.stopped() {
		return nil, e.failure(e.space.Len())
	}
	return states, nil
}

func (e *Evaluator) eval(f *formula.Formula) set {
	if e.stopped() {
		return e.none
	}
	switch f.Op {
	case formula.OpTrue:
		return e.all
	case formula.OpFalse:
		return e.none
	case formula.OpAtom:
		return e.atom(f.Name)
	case formula.OpNot, formula.OpAnd, formula.OpOr, formula.OpImplies:
		if isPathFormula(f) {
			return e.allPaths(f)
		}
		return e.connective(f)
	case formula.OpEX, formula.OpEF, formula.OpEG, formula.OpEU, formula.OpAX, formula.OpAF, formula.OpAG, formula.OpAU, formula.OpAW:
		return e.branching(f)
	case formula.OpC, formula.OpFu, formula.OpCommitted:
		return e.commitment(f)
	case formula.OpWCC, formula.OpSCC, formula.OpFuW, formula.OpFuS, formula.OpCaS, formula.OpReS, formula.OpDeS:
		return e.conditional(f)
	case formula.OpK, formula.OpGK, formula.OpGCK, formula.OpDK:
		return e.knowledge(f)
	case formula.OpO:
		return e.obligation(f)
	case formula.OpCanX, formula.OpCanF, formula.OpCanG, formula.OpCanU:
		return e.strategic(f)
	case formula.OpX, formula.OpF, formula.OpG, formula.OpU:
		return e.allPaths(f)
	case formula.OpA, formula.OpLTL:
		return e.allPaths(f.Args[0])
	case formula.OpE:
		return e.somePath(f.Args[0])
	case formula.OpCTLStar:
		return e.eval(f.Args[0])
	case formula.OpDiamond:
		return e.afterSome(f.Actions, e.eval(f.Args[0]))
	case formula.OpBox:
		return e.not(e.afterSome(f.Actions, e.not(e.eval(f.Args[0]))))
	case formula.OpMin, formula.OpMax:
		return e.recursion(f)
	case formula.OpVariable:
		if value, bound := e.variables[f.Name]; bound {
			return value
		}
		return e.unknown("variable", f.Name)
	}
	e.fail(fmt.Errorf("the reference evaluator does not cover operator %d", f.Op))
	return e.none
}

func (e *Evaluator) unknown(kind, name string) set {
	e.fail(fmt.Errorf("the model has no %s %q", kind, name))
	return e.none
}

func (e *Evaluator) atom(name string) set {
	if e.atoms[name] == nil {
		test, ok := e.space.model.Atom(name)
		if !ok {
			return e.unknown("atom", name)
		}
		e.reserve(e.space.Len())
		e.atoms[name] = e.where(func(s int) bool { return test(e.space.states[s]) })
	}
	return e.and(e.all, e.atoms[name])
}

func (e *Evaluator) connective(f *formula.Formula) set {
	result := e.eval(f.Args[0])
	if f.Op == formula.OpNot || f.Op == formula.OpImplies {
		result = e.not(result)
	}
	for _, arg := range f.Args[1:] {
		if f.Op == formula.OpAnd {
			result = e.and(result, e.eval(arg))
		} else {
			result = e.or(result, e.eval(arg))
		}
	}
	return result
}

// operands evaluates the one or two operands of a formula.
func (e *Evaluator) operands(f *formula.Formula) (p, q set) {
	if p = e.eval(f.Args[0]); len(f.Args) > 1 {
		q = e.eval(f.Args[1])
	}
	return p, q
}

// branching is CTL. Each A operator says that no path violates it, so AX and AF
// hold at a dead end.
func (e *Evaluator) branching(f *formula.Formula) set {
	p, q := e.operands(f)
	switch f.Op {
	case formula.OpEX:
		return e.next(e.someSuccessor, p)
	case formula.OpEF:
		return e.until(e.someSuccessor, e.all, p)
	case formula.OpEG:
		return e.globally(e.someSuccessor, p)
	case formula.OpEU:
		return e.until(e.someSuccessor, p, q)
	case formula.OpAX:
		return e.not(e.next(e.someSuccessor, e.not(p)))
	case formula.OpAF:
		return e.not(e.globally(e.someSuccessor, e.not(p)))
	case formula.OpAG:
		return e.not(e.until(e.someSuccessor, e.all, e.not(p)))
	default:
		violated := e.until(e.someSuccessor, e.not(q), e.not(e.or(p, q)))
		if f.Op == formula.OpAU {
			violated = e.or(violated, e.globally(e.someSuccessor, e.not(q)))
		}
		return e.not(violated)
	}
}

// afterSome returns the states with a step into a set, by an action that one of
// the patterns matches. No pattern means any action.
func (e *Evaluator) afterSome(patterns []string, target set) set {
	var tests []func(ctlc.Action) bool
	for _, pattern := range patterns {
		model, ok := e.space.model.(ctlc.Labeller)
		if !ok {
			return e.unknown("action", pattern)
		}
		test, ok := model.Actions(pattern)
		if !ok {
			return e.unknown("action", pattern)
		}
		tests = append(tests, test)
	}
	return e.where(func(s int) bool {
		for i, action := range e.space.actions[s] {
			matches := func(test func(ctlc.Action) bool) bool { return test(action) }
			if action != ctlc.Rest && target[e.successors[s][i]] && (tests == nil || slices.ContainsFunc(tests, matches)) {
				return true
			}
		}
		return false
	})
}

// recursion is min Z: f, iterated from no state, or max Z: f, from all.
func (e *Evaluator) recursion(f *formula.Formula) set {
	outer := e.variables
	defer func() { e.variables = outer }()
	e.variables = maps.Clone(outer)
	start := e.none
	if f.Op == formula.OpMax {
		start = e.all
	}
	return e.iterate(start, func(z set) set {
		e.variables[f.Name] = z
		return e.eval(f.Args[0])
	})
}
