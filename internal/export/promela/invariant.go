package promela

import (
	"fmt"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/identifier"
	"github.com/troth-verify/troth/internal/base/lists"
)

// An invariant is a property of the form AG(f), or !EF(!f), where f speaks of
// one state.
type invariant struct {
	property string
	name     string // of the variable that its assertion shows
	holds    *expr.Expr
}

func (w *writer) invariants() []invariant {
	var list []invariant
	for _, p := range w.system.Properties {
		var holds *expr.Expr
		switch f := p.Formula; {
		case f.Op == formula.OpAG:
			holds = w.condition(f.Args[0])
		case f.Op == formula.OpNot && f.Args[0].Op == formula.OpEF:
			holds = w.condition(formula.New(formula.OpNot, f.Args[0].Args[0]))
		}
		if holds != nil {
			list = append(list, invariant{p.Name, w.names.Add("holds " + p.Name), holds})
		}
	}
	return list
}

// condition returns nil if a formula speaks of other states.
func (w *writer) condition(f *formula.Formula) *expr.Expr {
	args := lists.Map(f.Args, w.condition)
	if slices.Contains(args, nil) {
		return nil
	}
	switch f.Op {
	case formula.OpTrue, formula.OpFalse:
		return expr.Bool(f.Op == formula.OpTrue)
	case formula.OpAtom:
		return w.atom(f.Name)
	case formula.OpNot:
		return expr.Not(args[0])
	case formula.OpAnd:
		return expr.And(args...)
	case formula.OpOr:
		return expr.Or(args...)
	case formula.OpImplies:
		return expr.Or(expr.Not(args[0]), args[1])
	default:
		return nil
	}
}

func (w *writer) atom(name string) *expr.Expr {
	for _, atom := range slices.Backward(w.system.Atoms) { // of two with one name, the last counts
		if atom.Name == name {
			return atom.Condition
		}
	}
	if name != automata.Final {
		return nil
	}
	// Not SPIN's timeout, which a failing assertion in the same state would hide.
	guards := lists.Map(w.system.Transitions, func(t automata.Transition) *expr.Expr { return t.Guard })
	return expr.Not(expr.Or(guards...))
}

// assertions adds, for each invariant, a step that is enabled where it fails and
// that leads to no new state.
func (w *writer) assertions(invariants []invariant) {
	for _, inv := range invariants {
		fmt.Fprintf(&w.body, "  /* Property %s */\n  :: d_step { %s ->\n       assert(%s) }\n",
			identifier.Comment(inv.property), w.expression(expr.Not(inv.holds)), inv.name)
	}
}
