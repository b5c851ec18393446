package rules

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/protocol/rules/ast"
)

var operators = map[string]formula.Op{
	"not": formula.OpNot, "and": formula.OpAnd, "or": formula.OpOr, "->": formula.OpImplies,
	"AX": formula.OpAX, "AF": formula.OpAF, "AG": formula.OpAG, "AU": formula.OpAU, "AW": formula.OpAW,
	"EX": formula.OpEX, "EF": formula.OpEF, "EG": formula.OpEG, "EU": formula.OpEU,
	"[": formula.OpBox, "<": formula.OpDiamond, "min": formula.OpMin, "max": formula.OpMax,
}

var comment = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`--.*`) })

func (l *lowering) addProperty(p *ast.Property, invariant bool) {
	l.at, l.property = p.Label.Pos, p.Label.Text
	if _, ok := l.Formulas[l.property]; ok {
		l.failf(p.Label.Pos, "there is another property %s", l.property)
	}
	t := l.eval(p.Formula, nil)
	f := l.asFormula(t).formula
	text := strings.Join(strings.Fields(comment().ReplaceAllString(l.text[p.Formula.Start:p.Formula.End], "")), " ")
	if invariant {
		f, text = formula.New(formula.OpAG, f), "AG("+text+")"
	}
	l.keepFaults("")
	expect := automata.ExpectTrue
	if p.Expect == "false" {
		expect = automata.ExpectFalse
	}
	l.Formulas[l.property] = text
	l.System.Properties = append(l.System.Properties, automata.Property{
		Name: l.property, Formula: f, Expect: expect, Text: string(p.Description),
	})
}

func (l *lowering) addSoundness() {
	if len(l.Faults) == 0 {
		return
	}
	const atom = "within_bounds"
	conditions := lists.Map(l.Faults, func(f Fault) *expr.Expr { return f.Condition })
	l.System.Atoms = append(l.System.Atoms, automata.Atom{Name: atom, Condition: expr.Not(expr.Or(conditions...))})
	l.System.Properties = slices.Insert(l.System.Properties, 0, automata.Property{
		Name: Sound, Formula: formula.New(formula.OpAG, formula.Atom(atom)), Expect: automata.ExpectTrue,
		Text: "No value leaves its range, and no queue overflows",
	})
}

func formulaTerm(f *formula.Formula, size int) term {
	return term{sort: formulaSort, formula: f, size: size}
}

// asFormula makes an atom of a condition.
func (l *lowering) asFormula(t term) term {
	if t.sort == formulaSort {
		return t
	}
	code, _ := l.assume(l.asCondition(t))
	switch {
	case code.IsTrue():
		return formulaTerm(formula.New(formula.OpTrue), 1)
	case code.IsFalse():
		return formulaTerm(formula.New(formula.OpFalse), 1)
	}
	name := fmt.Sprintf("condition_%d", len(l.System.Atoms)+1)
	l.System.Atoms = append(l.System.Atoms, automata.Atom{Name: name, Condition: code})
	return formulaTerm(formula.Atom(name), 1)
}

// apply fills in the operands of a node of a formula.
func (l *lowering) apply(f *formula.Formula, operands ...term) term {
	size := 1
	for _, operand := range operands {
		operand = l.asFormula(operand)
		f.Args, size = append(f.Args, operand.formula), size+operand.size
	}
	l.spend(size)
	return formulaTerm(f, size)
}

// connect applies "not", "and", "or" or "->". The result is a condition unless
// an operand is temporal.
func (l *lowering) connect(connective string, operands []term) term {
	var temporal []term
	var conditions []*expr.Expr
	for _, t := range operands {
		if t.sort == formulaSort {
			temporal = append(temporal, t)
		} else {
			conditions = append(conditions, l.asCondition(t))
		}
	}
	switch {
	case connective == "and" || connective == "or":
		return l.junction(operators[connective], conditions, temporal)
	case len(temporal) == 0 && connective == "not":
		return condition(expr.Not(conditions[0]))
	case len(temporal) == 0:
		return condition(l.or(expr.Not(conditions[0]), conditions[1]))
	case connective == "->" && operands[0].sort != formulaSort && conditions[0].IsTrue():
		return operands[1]
	case connective == "->" && operands[0].sort != formulaSort && conditions[0].IsFalse() && l.quantifiers > 0:
		// "a != b ->" picks members, and is no vacuous premise for the others.
		return l.asFormula(condition(always))
	}
	return l.apply(formula.New(operators[connective]), operands...)
}

// junction joins all the conditions in one atom.
func (l *lowering) junction(op formula.Op, conditions []*expr.Expr, temporal []term) term {
	join := l.or
	if op == formula.OpAnd {
		join = l.and
	}
	joined := join(conditions...)
	neutral := joined.Op == expr.OpConst && joined.IsTrue() == (op == formula.OpAnd)
	if !neutral || len(temporal) == 0 {
		temporal = append([]term{condition(joined)}, temporal...)
	}
	return l.balance(op, temporal)
}

func (l *lowering) balance(op formula.Op, operands []term) term {
	if len(operands) == 1 {
		return operands[0]
	}
	half := (len(operands) + 1) / 2
	return l.apply(formula.New(op), l.balance(op, operands[:half]), l.balance(op, operands[half:]))
}

func (l *lowering) temporal(e *ast.Expression, in *scope) term {
	if l.property == "" {
		l.failf(e.Pos, "a temporal formula stands only in a property")
	}
	defer l.leaveState()()
	switch e.Kind {
	case ast.Final:
		return formulaTerm(formula.Atom(automata.Final), 1)
	case ast.Modality:
		return l.modality(e, in)
	case ast.Fixpoint:
		return l.fixpoint(e, in)
	default:
		return l.apply(formula.New(operators[e.Text]), l.evalAll(e.Args, in)...)
	}
}

// leaveState forgets the path, which need not hold in a later state, until the
// function that it returns is called.
func (l *lowering) leaveState() func() {
	before := l.path
	if !before.isDead() {
		l.path = nil
	}
	return func() { l.path = before }
}

func (l *lowering) fixpoint(e *ast.Expression, in *scope) term {
	// A definition may put one fixpoint inside itself, so each gets a name of its own.
	l.fixpoints++
	name := fmt.Sprintf("%s_%d", e.Bound.Text, l.fixpoints)
	body := l.asFormula(l.eval(e.Args[0], l.bind(in, e.Bound, formulaTerm(formula.Named(formula.OpVariable, name), 1))))
	if negated(body.formula, name, false) {
		l.failf(e.Bound.Pos, `%s stands under "not" or before "->", so this has no fixpoint`, e.Bound.Text)
	}
	return l.apply(formula.Named(operators[e.Text], name), body)
}

// negated reports whether a variable occurs under an odd number of negations.
func negated(f *formula.Formula, variable string, odd bool) bool {
	for i, arg := range f.Args {
		if negated(arg, variable, odd != (f.Op == formula.OpNot || f.Op == formula.OpImplies && i == 0)) {
			return true
		}
	}
	return odd && f.Op == formula.OpVariable && f.Name == variable
}

func (l *lowering) modality(e *ast.Expression, in *scope) term {
	var names []string
	for i, chosen := range l.actions(e.Args[0], in) {
		if chosen {
			names = append(names, l.System.Transitions[i].Name)
		}
	}
	op, after := operators[e.Text], l.asFormula(l.eval(e.Args[1], in))
	switch len(names) {
	case 0:
		return l.asFormula(condition(expr.Bool(op == formula.OpBox)))
	case len(l.System.Transitions):
		names = nil
	}
	return l.apply(&formula.Formula{Op: op, Actions: names}, after)
}

// actions says for each transition whether it is one of a set of actions.
func (l *lowering) actions(e *ast.Expression, in *scope) []bool {
	l.spend(len(l.System.Transitions))
	chosen := slices.Repeat([]bool{e.Text == "true" || e.Text == "and"}, len(l.System.Transitions))
	if e.Kind == ast.Call {
		l.chooseInstances(e, in, chosen)
		return chosen
	}
	for _, arg := range e.Args {
		for i, operand := range l.actions(arg, in) {
			switch e.Text {
			case "and":
				chosen[i] = chosen[i] && operand
			case "or":
				chosen[i] = chosen[i] || operand
			default:
				chosen[i] = !operand
			}
		}
	}
	return chosen
}

func (l *lowering) chooseInstances(e *ast.Expression, in *scope, chosen []bool) {
	rule, ok := l.instances[e.Text]
	if !ok {
		l.failf(e.Pos, "unknown rule %q%s", e.Text, source.Suggest(e.Text, slices.Sorted(maps.Keys(l.instances))))
	}
	patterns := lists.Map(e.Args, func(arg *ast.Expression) *pattern { return l.pattern(arg, in) })
	if len(patterns) > 0 && len(rule.arguments) > 0 {
		l.checkArguments(e, rule, patterns)
	}
	for i, arguments := range rule.arguments {
		chosen[rule.First+i] = true
		for j, p := range patterns {
			when := l.match(p, arguments[j]).when
			if when.Op != expr.OpConst || len(p.binders()) > 0 {
				l.failf(e.Args[j].Pos, "an argument in a modality is a constant, a set of them, or _")
			}
			chosen[rule.First+i] = chosen[rule.First+i] && when.IsTrue()
		}
	}
}

func (l *lowering) checkArguments(e *ast.Expression, rule *ruleInstances, patterns []*pattern) {
	l.mustTake(e, len(rule.typeTags))
	for i, p := range patterns {
		if p.among != nil {
			l.mustFit(*p.among, rule.typeTags[i])
		}
	}
}

// IsInvariant reports whether a property is about each state by itself, so that
// a run which refutes it does so whatever other runs there are.
func (m *Model) IsInvariant(property string) bool {
	if slices.ContainsFunc(m.Faults, func(f Fault) bool { return f.Property == property }) {
		return false
	}
	return slices.ContainsFunc(m.System.Properties, func(p automata.Property) bool {
		f := p.Formula
		return p.Name == property && f.Op == formula.OpAG && len(f.Args[0].Args) == 0 && f.Args[0].Name != automata.Final
	})
}
