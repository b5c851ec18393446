package rules

import (
	"maps"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/check/packed"
	"github.com/troth-verify/troth/internal/protocol/rules/ast"
)

// ruleInstances is what a modality needs to know of a rule.
type ruleInstances struct {
	Rule
	typeTags  [][]string // of each parameter, those of a take last
	arguments [][]*value // of each transition
}

// An instance is a rule with values for the parameters that are bound so far.
type instance struct {
	*ast.Rule
	into  *ruleInstances
	scope *scope
}

func (l *lowering) rule(r *ast.Rule) {
	l.at = r.Label.Pos
	if earlier, ok := l.instances[r.Label.Text]; ok {
		l.failf(r.Label.Pos, "there is another rule %s on line %d", r.Label.Text, earlier.Pos.Line)
	}
	into := &ruleInstances{Rule: Rule{Name: r.Label.Text, Pos: r.Label.Pos, First: len(l.System.Transitions)}}
	l.instances[r.Label.Text] = into
	l.instantiate(instance{Rule: r, into: into}, r.Parameters)
	into.End = len(l.System.Transitions)
	l.Rules = append(l.Rules, into.Rule)
}

// instantiate goes through the values of the parameters that are left. The
// path is the guard so far.
func (l *lowering) instantiate(r instance, parameters []*ast.Range) {
	defer l.descend()()
	l.written = store{}
	switch {
	case len(parameters) > 0:
		set := l.eval(parameters[0].Set, r.scope)
		l.under(l.keepFaults(r.title()), func() {
			l.each(parameters[0].Name, set, r.scope, func(_ guardedValue, inner *scope) {
				l.instantiate(instance{r.Rule, r.into, inner}, parameters[1:])
			})
		})
	case r.Take != nil:
		l.take(r)
	default:
		l.addTransition(r, func() {})
	}
}

// bindings returns the parameters in the order in which they were bound.
func (r instance) bindings() (bindings []*scope) {
	for s := r.scope; s != nil; s = s.outer {
		bindings = append(bindings, s)
	}
	slices.Reverse(bindings)
	return bindings
}

func boundValue(s *scope) *value { return s.term.cases[0].value }

// title is the instance as a trace shows it.
func (r instance) title() string {
	title := "rule " + applied(r.Label.Text, lists.Map(r.bindings(), func(s *scope) string {
		return s.name.Text + " = " + boundValue(s).text
	}))
	if r.Description != "" {
		title += ": " + string(r.Description)
	}
	return title
}

// keepFaults moves the faults of the frame to the model, and returns the
// condition that none of them happens.
func (l *lowering) keepFaults(step string) *expr.Expr {
	var conditions []*expr.Expr
	for _, f := range l.faults {
		f.Step, f.Property = step, l.property
		l.Faults = append(l.Faults, f)
		conditions = append(conditions, f.Condition)
	}
	l.faults = nil
	return expr.Not(l.or(conditions...))
}

// addTransition lowers the guard and the body, with a first effect between them.
func (l *lowering) addTransition(r instance, first func()) {
	l.spend(instanceWork)
	l.written = store{}
	when := always
	if r.Guard != nil {
		when = l.asCondition(l.eval(r.Guard, r.scope))
	}
	l.under(when, func() {
		first()
		l.run(r.Body, r.scope)
	})
	guard, known := l.assume(l.and(l.reached(), when))
	faultless := known.simplify(l.keepFaults(r.title()))
	assignments, changes := l.assignments(known)
	bindings := r.bindings()
	r.into.typeTags = lists.Map(bindings, func(s *scope) []string { return s.term.typeTags })
	if guard, _ = l.assume(l.and(guard, faultless, changes)); guard.IsFalse() {
		return
	}
	arguments := lists.Map(bindings, boundValue)
	r.into.arguments = append(r.into.arguments, arguments)
	l.System.Transitions = append(l.System.Transitions, automata.Transition{
		Name: applied(r.Label.Text, texts(arguments)), Text: r.title(), Origin: r.Label.Pos,
		Guard: guard, Assignments: assignments,
	})
}

// assignments returns what the run wrote, and when that changes the state.
func (l *lowering) assignments(known facts) (assignments []expr.Assignment, changes *expr.Expr) {
	var differences []*expr.Expr
	for _, v := range slices.Sorted(maps.Keys(l.written)) {
		if v >= lengthKey {
			break
		}
		code := known.simplify(l.written[v])
		if differs := known.simplify(l.differs(v, code)); !differs.IsFalse() {
			assignments = append(assignments, expr.Assignment{Var: v, Value: code})
			differences = append(differences, differs)
		}
	}
	return assignments, l.or(differences...)
}

func (l *lowering) differs(v expr.Var, code *expr.Expr) *expr.Expr {
	switch old := expr.Ref(v); {
	case same(code, old):
		return never
	case code.Op == expr.OpIf:
		return l.choose(code.Args[0], l.differs(v, code.Args[1]), l.differs(v, code.Args[2]))
	case l.System.Variables[v].Type.Kind == expr.Boolean:
		return l.choose(old, expr.Not(code), code)
	default:
		return l.binary(expr.OpNe, old, code)
	}
}

// FaultIn returns the first fault that happens in a state, given the value of
// each of the system's variables. Later ones may only follow from it.
func (m *Model) FaultIn(values []int) (Fault, bool) {
	return lists.Find(m.Faults, func(f Fault) bool { return packed.Eval(f.Condition, values) != 0 })
}
