package ispl

import (
	"fmt"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/identifier"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/check/formulas"
	"github.com/troth-verify/troth/ispl/internal/ast"
)

// maxFormulaSize bounds a formula once its short forms are written out, which
// doubles it at each level that has one.
const maxFormulaSize = 1 << 16

func (e *encoder) formulae() (lines []ast.Formula, properties []int) {
	comment := ""
	for i, p := range e.system.Properties {
		comment += propertyComment(p)
		switch {
		case !portable(p.Formula):
			comment += "(left out, because not every MCMAS has its operators)\n"
			continue
		case expandedSize(p.Formula) >= maxFormulaSize:
			e.failf("the property %q is too large once its short forms are written out", p.Name)
			continue
		}
		lines = append(lines, ast.Formula{Comment: comment, Formula: formula.Expand(formulas.WithContent(e.renamed(p.Formula)))})
		properties, comment = append(properties, i), ""
	}
	if len(lines) == 0 {
		truth := e.renamed(formula.New(formula.OpTrue))
		return []ast.Formula{{Comment: comment + "ISPL needs a formula.", Formula: truth}}, nil
	}
	lines[len(lines)-1].Comment = comment + lines[len(lines)-1].Comment
	return lines, properties
}

func propertyComment(p automata.Property) string {
	text := p.Name
	if p.Expect != automata.ExpectNothing {
		text += fmt.Sprintf(" (expected %s)", p.Expect)
	}
	if p.Text != "" {
		text += ": " + p.Text
	}
	return identifier.Printable(text) + "\n"
}

// portable reports whether a formula has only CTL, K and commitments.
func portable(f *formula.Formula) bool {
	switch f.Op {
	case formula.OpTrue, formula.OpFalse, formula.OpAtom, formula.OpNot, formula.OpAnd, formula.OpOr, formula.OpImplies,
		formula.OpEX, formula.OpEF, formula.OpEG, formula.OpEU, formula.OpAX, formula.OpAF, formula.OpAG, formula.OpAU,
		formula.OpAW, formula.OpC, formula.OpFu, formula.OpCommitted, formula.OpK:
		return !slices.ContainsFunc(f.Args, func(arg *formula.Formula) bool { return !portable(arg) })
	}
	return false
}

func expandedSize(f *formula.Formula) int {
	size := 1
	for i, arg := range f.Args {
		size += expandedSize(arg)
		if f.Op == formula.OpFu || f.Op == formula.OpCommitted || f.Op == formula.OpAW && i == 1 {
			size = 2 * size
		}
	}
	return min(size, maxFormulaSize)
}

// renamed returns a formula over the ISPL names, with an atom for true.
func (e *encoder) renamed(f *formula.Formula) *formula.Formula {
	changed := &formula.Formula{Op: f.Op}
	switch f.Op {
	case formula.OpTrue:
		e.needsTruth = true
		return formula.Atom(e.names.truth)
	case formula.OpFalse:
		return formula.New(formula.OpNot, e.renamed(formula.New(formula.OpTrue)))
	case formula.OpAtom:
		e.needsFinal = e.needsFinal || f.Name == automata.Final
		changed.Name = e.names.atoms[f.Name]
	case formula.OpK:
		changed.Name = e.agentName(f.Name)
	case formula.OpC, formula.OpFu, formula.OpCommitted:
		changed.Debtor, changed.Creditor = e.agentName(f.Debtor), e.agentName(f.Creditor)
	}
	changed.Args = lists.Map(f.Args, e.renamed)
	return changed
}

func (e *encoder) agentName(name string) string {
	return e.names.agents[slices.Index(e.system.Agents, name)]
}

func (e *encoder) evaluation() []ast.Proposition {
	var atoms []ast.Proposition
	defined := map[string]int{}
	define := func(name, comment string, simple *expr.Expr) {
		atom := ast.Proposition{Ident: ast.Ident{Name: name}, Comment: comment, Condition: e.condition(simple, outsideAgents)}
		if i, ok := defined[name]; ok {
			atoms[i] = atom // as in the system's own model, the last one counts
			return
		}
		defined[name], atoms = len(atoms), append(atoms, atom)
	}
	for _, atom := range e.system.Atoms {
		name := e.names.atoms[atom.Name]
		define(name, originalName(name, atom.Name), e.simplify(atom.Condition))
	}
	if _, own := defined[automata.Final]; e.needsFinal && !own {
		guards := lists.Map(e.steps, func(step encodedStep) *expr.Expr { return step.guard })
		define(automata.Final, "No transition is enabled.", expr.Not(expr.Or(guards...)))
	}
	if e.needsTruth {
		define(e.names.truth, "", expr.Bool(true))
	}
	return atoms
}
