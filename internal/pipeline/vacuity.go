package pipeline

import (
	"slices"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
)

// This file detects a common kind of vacuous truth. A formula is evaluated in the initial
// states, so "paid -> AF sent" is true if nothing is paid at the start, whatever happens later.
// Its author meant "AG(paid -> AF sent)". The same goes for "!paid or AF sent" and for "!(paid
// and EG !sent)". Each is a disjunction outside all temporal operators, which the initial
// states make true without its temporal part.

// A literal is a formula or its negation.
type literal struct {
	*formula.Formula
	negated bool
	premise bool // it comes from the left of an implication
}

// isVacuousAtStart reports whether a formula has such a disjunction.
func isVacuousAtStart(checker *ctlc.Checker, f *formula.Formula) bool {
	linear := false
	var idle func(literal) bool
	idle = func(l literal) bool {
		for slices.Contains([]formula.Op{formula.OpLTL, formula.OpCTLStar, formula.OpA, formula.OpE}, l.Op) {
			l.Formula, linear = l.Args[0], true
		}
		if parts := l.operands(false); len(parts) > 1 {
			return slices.ContainsFunc(parts, idle)
		}
		parts := l.operands(true)
		if len(parts) == 1 {
			return parts[0].Formula != l.Formula && idle(parts[0])
		}
		temporal := slices.ContainsFunc(parts, func(part literal) bool { return isTemporal(part.Formula) })
		return slices.ContainsFunc(parts, func(part literal) bool {
			guards := part.premise || temporal
			if isTemporal(part.Formula) {
				guards = part.premise && !linear
			}
			return guards && part.holdsAtStart(checker) || temporal && idle(part)
		})
	}
	return idle(literal{Formula: f})
}

// operands splits a literal into its disjuncts, or else into its conjuncts.
func (l literal) operands(disjuncts bool) []literal {
	switch isOr := (l.Op == formula.OpAnd) == l.negated; {
	case l.Op == formula.OpNot:
		return literal{l.Args[0], !l.negated, l.premise}.operands(disjuncts)
	case l.Op != formula.OpAnd && l.Op != formula.OpOr && l.Op != formula.OpImplies, isOr != disjuncts, l.premise:
		return []literal{l}
	}
	var parts []literal
	for i, arg := range l.Args {
		left := l.Op == formula.OpImplies && i == 0
		parts = append(parts, literal{arg, l.negated != left, left && disjuncts}.operands(disjuncts)...)
	}
	return parts
}

// holdsAtStart reports whether a literal holds in the initial states. It returns false after a
// limit, and for a constant, which a quantifier leaves behind where it selects its members.
func (l literal) holdsAtStart(checker *ctlc.Checker) bool {
	f := l.Formula
	if f.Op == formula.OpTrue || f.Op == formula.OpFalse {
		return false
	} else if l.negated {
		f = formula.New(formula.OpNot, f)
	}
	verdict, err := checker.Check(f)
	return err == nil && verdict.Holds
}

// isTemporal reports whether a formula speaks of later states.
func isTemporal(f *formula.Formula) bool {
	switch f.Op {
	case formula.OpTrue, formula.OpFalse, formula.OpAtom, formula.OpNot, formula.OpAnd, formula.OpOr, formula.OpImplies,
		formula.OpC, formula.OpFu, formula.OpCommitted, formula.OpK, formula.OpGK, formula.OpGCK, formula.OpDK, formula.OpO:
		return slices.ContainsFunc(f.Args, isTemporal)
	default:
		return true
	}
}

func adviceOnStart(f *formula.Formula) string {
	const cause = "It is vacuous: its premise is false at the start, and it asks about no later state. "
	if f.Op == formula.OpLTL {
		return cause + "To ask about all, put G around the implication, as in G(p -> F q)."
	}
	return cause + "To ask about all, put AG around the implication, as in AG(p -> AF q)."
}
