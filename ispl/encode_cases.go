package ispl

import (
	"slices"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/check/packed"
)

// ISPL has no choice inside a value, no whole division, and no numbers behind
// enumerations and truth values, and MCMAS refuses a constant outside the range
// that it is compared with. This file rewrites expressions without all these.
//
// A term is a constant, a variable, or +, - and * on integer terms. A simple
// condition is a constant, or and, or and not over comparisons of terms.

// maxWork bounds the cases and nodes of one expression, which can multiply.
const maxWork = 1 << 20

// A valueCase is the term that an expression equals under a simple condition.
// The cases of one expression exclude each other.
type valueCase struct {
	when, value *expr.Expr
}

// withinBudget counts work, and reports whether there is any point in going on.
func (e *encoder) withinBudget(work int) bool {
	if e.work += min(work, maxWork); e.work >= maxWork {
		e.failf("an expression has too many cases")
	}
	return e.err == nil
}

func (e *encoder) simplify(condition *expr.Expr) *expr.Expr {
	e.work = 0
	return e.simple(condition)
}

func (e *encoder) simple(c *expr.Expr) *expr.Expr {
	switch c.Op {
	case expr.OpNot:
		return expr.Not(e.simple(c.Args[0]))
	case expr.OpAnd:
		return expr.And(lists.Map(c.Args, e.simple)...)
	case expr.OpOr:
		return expr.Or(lists.Map(c.Args, e.simple)...)
	case expr.OpEq, expr.OpNe, expr.OpLt, expr.OpLe, expr.OpGt, expr.OpGe:
		return e.compareCases(c.Op, e.cases(c.Args[0]), e.cases(c.Args[1]))
	default:
		return e.compareCases(expr.OpNe, e.cases(c), onlyCase(expr.Const(0)))
	}
}

func onlyCase(term *expr.Expr) []valueCase { return []valueCase{{expr.Bool(true), term}} }

func (e *encoder) cases(x *expr.Expr) []valueCase {
	switch x.Op {
	case expr.OpConst, expr.OpVar:
		return onlyCase(x)
	case expr.OpIf:
		test := e.simple(x.Args[0])
		return append(e.under(test, e.cases(x.Args[1])), e.under(expr.Not(test), e.cases(x.Args[2]))...)
	case expr.OpSelect:
		return e.selected(e.cases(x.Args[0]), x.Args[1:])
	case expr.OpAdd, expr.OpSub, expr.OpMul:
		return e.computed(x.Op, e.integers(e.cases(x.Args[0])), e.integers(e.cases(x.Args[1])))
	case expr.OpDiv, expr.OpMod:
		return e.computed(x.Op, e.constants(e.cases(x.Args[0])), e.constants(e.cases(x.Args[1])))
	default:
		test := e.simple(x)
		return append(e.under(test, onlyCase(expr.Const(1))), e.under(expr.Not(test), onlyCase(expr.Const(0)))...)
	}
}

// under narrows cases by a condition.
func (e *encoder) under(condition *expr.Expr, cases []valueCase) []valueCase {
	var narrowed []valueCase
	for _, c := range cases {
		if when := expr.And(condition, c.when); e.withinBudget(1+len(when.Args)) && !when.IsFalse() {
			narrowed = append(narrowed, valueCase{when, c.value})
		}
	}
	return narrowed
}

func (e *encoder) selected(index []valueCase, choices []*expr.Expr) []valueCase {
	is := func(op expr.Op, i int) *expr.Expr { return e.compareCases(op, index, onlyCase(expr.Const(i))) }
	cases := e.under(expr.Or(is(expr.OpLt, 0), is(expr.OpGe, len(choices))), onlyCase(expr.Const(0)))
	for i, choice := range choices {
		cases = append(cases, e.under(is(expr.OpEq, i), e.cases(choice))...)
	}
	return cases
}

// computed applies an operator to each pair of cases, and joins the cases that
// give the same constant.
func (e *encoder) computed(op expr.Op, left, right []valueCase) []valueCase {
	var cases []valueCase
	constants := map[int]int{}
	for _, a := range left {
		for _, b := range e.under(a.when, right) {
			if a.value.Op != expr.OpConst || b.value.Op != expr.OpConst {
				cases = append(cases, valueCase{b.when, expr.Binary(op, a.value, b.value)})
				continue
			}
			value := packed.Apply(op, a.value.Value, b.value.Value)
			if i, ok := constants[value]; !ok {
				constants[value], cases = len(cases), append(cases, valueCase{b.when, expr.Const(value)})
			} else if e.withinBudget(len(cases[i].when.Args)) {
				cases[i].when = expr.Or(cases[i].when, b.when)
			}
		}
	}
	return cases
}

// integers splits each term that is no number in ISPL into its values.
func (e *encoder) integers(cases []valueCase) []valueCase { return e.split(cases, e.symbolic) }

// constants splits each term into its values.
func (e *encoder) constants(cases []valueCase) []valueCase {
	return e.split(cases, func(term *expr.Expr) bool { return term.Op != expr.OpConst })
}

func (e *encoder) split(cases []valueCase, must func(term *expr.Expr) bool) []valueCase {
	var parts []valueCase
	for _, c := range cases {
		if !must(c.value) {
			parts = append(parts, c)
			continue
		}
		least, most := e.bounds(c.value)
		for value := least; value <= most && e.err == nil; value++ {
			is := e.compare(expr.OpEq, c.value, expr.Const(value))
			parts = append(parts, e.under(c.when, []valueCase{{is, expr.Const(value)}})...)
		}
	}
	return parts
}

// symbolic reports whether a term is a truth value or an enumeration.
func (e *encoder) symbolic(term *expr.Expr) bool {
	return term.Op == expr.OpVar && e.system.Variables[term.Value].Type.Kind != expr.Integer
}

func (e *encoder) sameSymbols(a, b *expr.Expr) bool {
	return e.symbolic(a) && e.symbolic(b) && slices.Equal(e.names.values[a.Value], e.names.values[b.Value])
}

func (e *encoder) bounds(term *expr.Expr) (least, most int) {
	switch term.Op {
	case expr.OpConst:
		return term.Value, term.Value
	case expr.OpVar:
		t := e.system.Variables[term.Value].Type
		return t.Min, t.Max
	}
	a, b := e.bounds(term.Args[0])
	c, d := e.bounds(term.Args[1])
	corners := []int{packed.Apply(term.Op, a, c), packed.Apply(term.Op, a, d), packed.Apply(term.Op, b, c), packed.Apply(term.Op, b, d)}
	return slices.Min(corners), slices.Max(corners)
}

func (e *encoder) compareCases(op expr.Op, left, right []valueCase) *expr.Expr {
	var ways []*expr.Expr
	for _, a := range left {
		for _, b := range e.under(a.when, right) {
			ways = append(ways, expr.And(b.when, e.compare(op, a.value, b.value)))
		}
	}
	return expr.Or(ways...)
}

var mirrored = map[expr.Op]expr.Op{
	expr.OpEq: expr.OpEq, expr.OpNe: expr.OpNe,
	expr.OpLt: expr.OpGt, expr.OpGt: expr.OpLt, expr.OpLe: expr.OpGe, expr.OpGe: expr.OpLe,
}

// compare returns a simple condition for a comparison of two terms.
func (e *encoder) compare(op expr.Op, a, b *expr.Expr) *expr.Expr {
	if verdict, known := e.decided(op, a, b); known {
		return expr.Bool(verdict)
	}
	if a.Op == expr.OpConst {
		op, a, b = mirrored[op], b, a
	}
	equality := op == expr.OpEq || op == expr.OpNe
	if !e.symbolic(a) && !e.symbolic(b) || equality && (b.Op == expr.OpConst || e.sameSymbols(a, b)) {
		return expr.Binary(op, a, b)
	}
	return e.compareCases(op, e.integers(onlyCase(a)), e.integers(onlyCase(b)))
}

// decided tells the outcome of a comparison if the ranges alone settle it.
func (e *encoder) decided(op expr.Op, a, b *expr.Expr) (verdict, known bool) {
	least, most := e.bounds(expr.Binary(expr.OpSub, a, b))
	verdict = packed.Apply(op, least, 0) != 0
	nearestZero := min(max(least, 0), most)
	return verdict, verdict == (packed.Apply(op, most, 0) != 0) && verdict == (packed.Apply(op, nearestZero, 0) != 0)
}

// assignable returns the cases of an assignment as terms that its variable can
// take. A case outside the type belongs to a state in which the guard is false.
func (e *encoder) assignable(a expr.Assignment) []valueCase {
	e.work = 0
	target := expr.Ref(a.Var)
	cases := e.split(e.cases(a.Value), func(term *expr.Expr) bool {
		return term.Op != expr.OpConst && (e.symbolic(target) || e.symbolic(term)) && !e.sameSymbols(target, term)
	})
	return slices.DeleteFunc(cases, func(c valueCase) bool {
		equal, known := e.decided(expr.OpEq, target, c.value)
		return known && !equal
	})
}
