package rules

import (
	"fmt"
	"maps"
	"slices"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/protocol/rules/ast"
)

// A scope is a chain of local names. The nil scope has none.
type scope struct {
	name  ast.Name
	term  term
	outer *scope
}

func (l *lowering) bind(in *scope, name ast.Name, t term) *scope {
	l.mustBeNew(name, in)
	return &scope{name, t, in}
}

func (l *lowering) lookUp(in *scope, name string) *scope {
	for ; in != nil && in.name.Text != name; in = in.outer {
		l.spend(1)
	}
	return in
}

func (l *lowering) global(e *ast.Expression, in *scope) *global {
	g, ok := l.globals[e.Text]
	if !ok {
		names := append(slices.Sorted(maps.Keys(l.globals)), "true", "false", "final", sizeName)
		for ; in != nil; in = in.outer {
			names = append(names, in.name.Text)
		}
		// Of two names that differ in case, offer the one that starts like this.
		alike := lists.Filter(names, func(name string) bool { return name[0] == e.Text[0] })
		names = append(alike, names...)
		l.failf(e.Pos, "unknown name %q%s", e.Text, source.Suggest(e.Text, names))
	}
	g.used = true
	return g
}

func (l *lowering) eval(e *ast.Expression, in *scope) term {
	defer l.descend()()
	t := l.meaning(e, in)
	t.pos = e.Pos
	return t
}

func (l *lowering) meaning(e *ast.Expression, in *scope) term {
	switch e.Kind {
	case ast.Number:
		return coded(numbers(e.Value, e.Value), expr.Const(e.Value))
	case ast.Truth:
		return condition(expr.Bool(e.Text == "true"))
	case ast.Identifier, ast.Call:
		return l.named(e, in)
	case ast.Subscript:
		return l.read(l.lvalue(e, in))
	case ast.Set:
		return l.union(l.evalAll(e.Args, in))
	case ast.Prefix:
		return l.prefix(e, l.eval(e.Args[0], in))
	case ast.Infix:
		return l.infix(e, in)
	case ast.Choice:
		return l.choice(e, in)
	case ast.Quantifier:
		return l.quantifier(e, in)
	case ast.Wildcard:
		l.failf(e.Pos, "_ stands only in a pattern")
	default:
	}
	return l.temporal(e, in)
}

func (l *lowering) evalAll(list []*ast.Expression, in *scope) []term {
	return lists.Map(list, func(e *ast.Expression) term { return l.eval(e, in) })
}

// evalWhen evaluates an expression that is only reached under a condition.
func (l *lowering) evalWhen(reached *expr.Expr, e *ast.Expression, in *scope) (t term) {
	l.under(reached, func() { t = l.eval(e, in) })
	return t
}

func (l *lowering) named(e *ast.Expression, in *scope) term {
	if g := l.globals[sizeName]; e.Kind == ast.Call && e.Text == sizeName && (g == nil || g.variable != nil || g.constant != nil) {
		l.mustTake(e, 1)
		return l.size(l.eval(e.Args[0], in))
	}
	if local := l.lookUp(in, e.Text); local != nil {
		l.mustTake(e, 0)
		return local.term
	}
	switch g := l.global(e, in); {
	case g.party != nil && e.Kind == ast.Call:
		return l.memberByNumber(e, g.party, in)
	case g.constant != nil:
		l.mustTake(e, 0)
		return *g.constant
	case g.variable != nil:
		return l.read(l.lvalue(e, in))
	case g.definition != nil:
		return l.unfold(e, g.definition, in)
	case g.effect != nil:
		l.failf(e.Pos, "%s is an effect, and has no value", e.Text)
	}
	return l.construct(e.Text, l.evalAll(e.Args, in))
}

func (l *lowering) unfold(call *ast.Expression, d *ast.Definition, in *scope) term {
	defer l.enter(call)()
	t := l.eval(d.Body, l.arguments(call, d.Parameters, in))
	if t.sort == formulaSort && l.path != nil {
		// The body may read the arguments in any state: find their faults there.
		defer l.leaveState()()
		l.evalAll(call.Args, in)
	}
	return t
}

func (l *lowering) mustTake(e *ast.Expression, arguments int) {
	if len(e.Args) != arguments {
		l.failf(e.Pos, "%s takes %s, not %d", e.Text, phrase.Counted(arguments, "argument"), len(e.Args))
	}
}

// arguments returns the scope of the body of a definition or an effect.
func (l *lowering) arguments(call *ast.Expression, parameters []ast.Name, in *scope) *scope {
	l.mustTake(call, len(parameters))
	var body *scope
	for i, t := range l.evalAll(call.Args, in) {
		t.argument = true
		body = l.bind(body, parameters[i], t)
	}
	return body
}

// enter refuses recursion, until the function that it returns is called.
func (l *lowering) enter(call *ast.Expression) func() {
	if l.calls[call] {
		l.failf(call.Pos, "%s is defined by itself", call.Text)
	}
	l.calls[call] = true
	return func() { delete(l.calls, call) }
}

func (l *lowering) memberByNumber(e *ast.Expression, party *domain, in *scope) term {
	l.mustTake(e, 1)
	l.breakSymmetry(e.Pos, "this names one %s", e.Text)
	first := party.values[0].number
	indexes := numbers(first, first+party.Max)
	index := l.asNumber(l.eval(e.Args[0], in))
	outOfDomain, message := l.outside(index, indexes), fmt.Sprintf("a %s has a number in %s", e.Text, indexes)
	if outOfDomain.IsTrue() && l.reached().IsTrue() {
		l.failf(index.pos, "%s, not %d", message, index.code.Value)
	}
	l.fault(outOfDomain, OutOfRange, index.pos, message)
	cases := lists.Map(l.common(index, whole(indexes)), func(c guardedValue) guardedValue {
		return guardedValue{party.values[c.value.number-first], c.when}
	})
	return term{cases: cases, typeTags: party.typeTags}
}

// construct applies a symbol to arguments. If one is a set, so is the result.
func (l *lowering) construct(name string, args []term) term {
	result := scalarSort
	for _, arg := range args {
		if arg.sort == setSort {
			result = setSort
		} else {
			l.scalar(arg)
		}
	}
	cases := lists.Map(product(l, lists.Map(args, l.casesOf)), func(row []guardedValue) guardedValue {
		values := lists.Map(row, func(c guardedValue) *value { return c.value })
		return guardedValue{l.symbol(name, values...), l.and(conditionsOf(row)...)}
	})
	typeTags := lists.Map(product(l, lists.Map(args, func(arg term) []string { return arg.typeTags })), func(row []string) string {
		typeTag := applied(name, row)
		l.spend(len(typeTag) / 16)
		return typeTag
	})
	return l.gather(result, cases, typeTags)
}

func conditionsOf(cases []guardedValue) []*expr.Expr {
	return lists.Map(cases, func(c guardedValue) *expr.Expr { return c.when })
}

func (l *lowering) choice(e *ast.Expression, in *scope) term {
	when := l.asCondition(l.eval(e.Args[0], in))
	a, b := l.evalWhen(when, e.Args[1], in), l.evalWhen(expr.Not(when), e.Args[2], in)
	switch {
	case a.sort == formulaSort || b.sort == formulaSort:
		return l.connect("or", []term{
			l.connect("and", []term{condition(when), a}), l.connect("and", []term{condition(expr.Not(when)), b}),
		})
	case a.sort == setSort:
		l.set(b)
	case l.scalar(a).has(expr.Integer) && l.scalar(b).has(expr.Integer):
		lo, hi := min(a.domain.Min, b.domain.Min), max(a.domain.Max, b.domain.Max)
		return l.integer(e.Pos, l.pick(when, a.code, b.code), lo, hi)
	default:
		l.scalar(b)
	}
	cases := slices.Concat(l.restrict(l.casesOf(a), when), l.restrict(l.casesOf(b), expr.Not(when)))
	return l.gather(a.sort, cases, slices.Concat(a.typeTags, b.typeTags))
}

// each calls visit for every value that a set may have, with a scope that
// binds it, under the condition that the set has it.
func (l *lowering) each(name ast.Name, set term, in *scope, visit func(guardedValue, *scope)) {
	for _, c := range l.casesOf(l.set(set)) {
		l.under(c.when, func() { visit(c, l.bind(in, name, constantTerm(c.value, set.typeTags...))) })
	}
}

func (l *lowering) quantifier(e *ast.Expression, in *scope) term {
	l.quantifiers++
	defer func() { l.quantifiers-- }()
	var parts []term
	l.each(e.Bound, l.eval(e.Args[0], in), in, func(c guardedValue, inner *scope) {
		body := l.eval(e.Args[1], inner)
		if body.sort == formulaSort && len(members(c.value)) > 0 {
			l.breakSymmetry(e.Pos, "this follows one %s through time", members(c.value)[0].name)
		}
		if e.Text == "forall" {
			// No implication, or a member that the set never has would count as vacuity.
			parts = append(parts, l.connect("or", []term{condition(expr.Not(c.when)), body}))
		} else {
			parts = append(parts, l.connect("and", []term{condition(c.when), body}))
		}
	})
	switch e.Text {
	case "forall":
		return l.connect("and", parts)
	case "exists":
		return l.connect("or", parts)
	case "no":
		return l.connect("not", []term{l.connect("or", parts)})
	default:
		return l.integer(e.Pos, l.countTrue(lists.Map(parts, l.asCondition)), 0, len(parts))
	}
}
