package rules

import (
	"slices"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/check/packed"
	"github.com/troth-verify/troth/internal/protocol/rules/ast"
)

var (
	orders     = map[string]expr.Op{"<": expr.OpLt, "<=": expr.OpLe, ">": expr.OpGt, ">=": expr.OpGe}
	arithmetic = map[string]expr.Op{"+": expr.OpAdd, "-": expr.OpSub, "*": expr.OpMul}
)

func (l *lowering) prefix(e *ast.Expression, operand term) term {
	switch e.Text {
	case "in":
		l.failf(e.Pos, `expected a value before "in"`)
	case "-":
		return l.calculate(e.Pos, expr.OpSub, coded(numbers(0, 0), expr.Const(0)), l.asNumber(operand))
	}
	return l.connect("not", []term{operand})
}

func (l *lowering) infix(e *ast.Expression, in *scope) term {
	switch e.Text {
	case "and", "or", "->":
		return l.connect(e.Text, l.shortCircuit(e, in))
	case "in":
		return condition(l.contains(l.eval(e.Args[0], in), e.Args[1], in))
	case "not":
		if rest := e.Args[1]; rest.Kind == ast.Prefix && rest.Text == "in" {
			return condition(expr.Not(l.contains(l.eval(e.Args[0], in), rest.Args[0], in)))
		}
		l.failf(e.Pos, `expected "not in", or an operator before "not"`)
	}
	a, b := l.eval(e.Args[0], in), l.eval(e.Args[1], in)
	switch e.Text {
	case "=":
		return condition(l.equal(a, b))
	case "!=":
		return condition(expr.Not(l.equal(a, b)))
	case "..":
		return whole(numbers(l.constantNumber(a), l.constantNumber(b)))
	case "mod":
		return l.modulo(l.asNumber(a), b)
	case "<", "<=", ">", ">=":
		return condition(l.binary(orders[e.Text], l.rank(e.Pos, a, b), l.rank(e.Pos, b, a)))
	}
	if a.sort == setSort && e.Text != "*" {
		return l.combine(a, e.Text, l.set(b))
	}
	return l.calculate(e.Pos, arithmetic[e.Text], l.asNumber(a), l.asNumber(b))
}

// shortCircuit evaluates each operand where those before it leave the result open.
func (l *lowering) shortCircuit(e *ast.Expression, in *scope) []term {
	defer func(before *path) { l.path = before }(l.path)
	return lists.Map(e.Args, func(arg *ast.Expression) term {
		t := l.eval(arg, in)
		switch {
		case t.sort == formulaSort:
		case e.Text == "or":
			l.path = l.path.and(expr.Not(l.asCondition(t)))
		default:
			l.path = l.path.and(l.asCondition(t))
		}
		return t
	})
}

func (l *lowering) calculate(pos source.Pos, op expr.Op, a, b term) term {
	var corners []int
	for _, x := range []int{a.domain.Min, a.domain.Max} {
		corners = append(corners, packed.Apply(op, x, b.domain.Min), packed.Apply(op, x, b.domain.Max))
	}
	return l.integer(pos, l.binary(op, a.code, b.code), slices.Min(corners), slices.Max(corners))
}

// modulo is never negative, so that it can step backwards around a ring.
func (l *lowering) modulo(a, divisor term) term {
	n := l.constantNumber(divisor)
	if n < 1 {
		l.failf(divisor.pos, "mod needs a positive number, not %d", n)
	}
	code := l.binary(expr.OpMod, a.code, expr.Const(n))
	if a.domain.Min < 0 {
		code = l.binary(expr.OpMod, l.binary(expr.OpAdd, code, expr.Const(n)), expr.Const(n))
	}
	return l.integer(divisor.pos, code, 0, n-1)
}

// rank returns the number by which a term is ordered against another.
func (l *lowering) rank(pos source.Pos, t, other term) *expr.Expr {
	if t.sort == scalarSort && len(t.typeTags) == 1 && slices.Equal(t.typeTags, other.typeTags) {
		if g := l.globals[t.typeTags[0]]; g != nil && g.party != nil {
			l.breakSymmetry(pos, "this puts one %s before another", t.typeTags[0])
			code, _ := l.encode(t, g.party)
			return code
		}
	}
	return l.asNumber(t).code
}

// common returns the values that two terms share, each with when they do.
func (l *lowering) common(a, b term) []guardedValue {
	if b.domain == nil || a.domain != nil && b.domain.size() < a.domain.size() {
		a, b = b, a
	}
	var cases []guardedValue
	for _, c := range l.casesOf(a) {
		if when := l.and(c.when, l.whenHas(b, c.value)); !when.IsFalse() {
			cases = append(cases, guardedValue{c.value, when})
		}
	}
	return cases
}

// mustCompare refuses a comparison of two types that share no value.
func (l *lowering) mustCompare(a, b term) {
	isConstant := func(t term) bool {
		_, ok := l.constant(t)
		return ok
	}
	switch {
	case a.argument && (isConstant(a) || a.sort == setSort), b.argument && b.sort == setSort:
	case b.argument && isConstant(a) && isConstant(b):
	default:
		l.mustFit(b, a.typeTags)
	}
}

func (l *lowering) equal(a, b term) *expr.Expr {
	l.mustCompare(a, b)
	switch {
	case a.sort == queueSort && b.sort == setSort && len(b.typeTags) == 0:
		return l.is(a.code, 0)
	case a.sort == setSort:
		return expr.Not(l.or(conditionsOf(slices.Concat(l.combine(a, "-", l.set(b)).cases, l.combine(b, "-", a).cases))...))
	case l.scalar(a).has(expr.Integer) && l.scalar(b).has(expr.Integer):
		return l.binary(expr.OpEq, a.code, b.code)
	}
	return l.or(conditionsOf(l.common(a, l.scalar(b)))...)
}

func (l *lowering) contains(x term, collection *ast.Expression, in *scope) *expr.Expr {
	l.scalar(x)
	if collection.Kind == ast.Set {
		// Each item is checked by itself, to catch one that belongs to another type.
		return l.or(lists.Map(l.evalAll(collection.Args, in), func(item term) *expr.Expr {
			if item.sort == scalarSort {
				return l.equal(x, item)
			}
			return l.isIn(x, l.set(item))
		})...)
	}
	t := l.eval(collection, in)
	if t.sort != setSort && t.sort != queueSort {
		l.expected("a set or a queue", t)
	}
	return l.isIn(x, t)
}

func (l *lowering) isIn(x, collection term) *expr.Expr {
	if !x.argument && !collection.argument {
		l.mustFit(x, collection.typeTags)
	}
	if x.has(expr.Integer) && collection.has(expr.Integer) {
		return expr.Not(l.outside(x, collection.domain))
	}
	return l.or(conditionsOf(l.common(x, collection))...)
}

// union returns the set of some values, and of the members of some sets.
func (l *lowering) union(items []term) term {
	var cases []guardedValue
	var typeTags []string
	for _, item := range items {
		if item.sort != setSort {
			l.scalar(item)
		}
		cases, typeTags = append(cases, l.casesOf(item)...), append(typeTags, item.typeTags...)
		l.spend(len(item.typeTags))
	}
	return l.gather(setSort, cases, typeTags)
}

// combine returns the union or the difference of two sets.
func (l *lowering) combine(a term, operator string, b term) term {
	if operator == "+" {
		return l.union([]term{a, b})
	}
	l.mustCompare(a, b)
	return l.gather(setSort, lists.Map(l.casesOf(a), func(c guardedValue) guardedValue {
		return guardedValue{c.value, l.and(c.when, expr.Not(l.whenHas(b, c.value)))}
	}), a.typeTags)
}

func (l *lowering) size(t term) term {
	if t.sort == queueSort {
		return l.integer(t.pos, t.code, 0, t.size)
	}
	cases := l.casesOf(l.set(t))
	return l.integer(t.pos, l.countTrue(conditionsOf(cases)), 0, len(cases))
}

// countTrue counts the conditions that hold, in a balanced tree.
func (l *lowering) countTrue(conditions []*expr.Expr) *expr.Expr {
	switch len(conditions) {
	case 0:
		return expr.Const(0)
	case 1:
		return l.pick(conditions[0], expr.Const(1), expr.Const(0))
	}
	half := len(conditions) / 2
	return l.binary(expr.OpAdd, l.countTrue(conditions[:half]), l.countTrue(conditions[half:]))
}
