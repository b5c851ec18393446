package rules

import (
	"fmt"
	"slices"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/check/packed"
)

// This file builds expressions with their constants folded.

var always, never = expr.Bool(true), expr.Bool(false)

func (l *lowering) and(conditions ...*expr.Expr) *expr.Expr {
	return l.charged(expr.And(conditions...))
}

func (l *lowering) or(conditions ...*expr.Expr) *expr.Expr { return l.charged(expr.Or(conditions...)) }

func (l *lowering) charged(e *expr.Expr) *expr.Expr {
	l.spend(len(e.Args))
	return e
}

func (l *lowering) binary(op expr.Op, a, b *expr.Expr) *expr.Expr {
	switch {
	case a.Op == expr.OpConst && b.Op == expr.OpConst:
		return expr.Const(packed.Apply(op, a.Value, b.Value))
	case (op == expr.OpAdd || op == expr.OpSub) && b.IsFalse():
		return a
	case op == expr.OpAdd && a.IsFalse():
		return b
	}
	return l.charged(expr.Binary(op, a, b))
}

// is returns the condition that a code has a value.
func (l *lowering) is(code *expr.Expr, n int) *expr.Expr {
	defer l.descend()()
	switch {
	case l.occupancy[code] != nil:
		return l.hasLength(l.occupancy[code], n)
	case code.Op == expr.OpIf:
		return l.choose(code.Args[0], l.is(code.Args[1], n), l.is(code.Args[2], n))
	case code.Op == expr.OpAdd && code.Args[1].Op == expr.OpConst:
		return l.is(code.Args[0], n-code.Args[1].Value)
	}
	return l.binary(expr.OpEq, code, expr.Const(n))
}

// isTrue returns the code of a truth value as a condition.
func (l *lowering) isTrue(code *expr.Expr) *expr.Expr {
	if code.Op != expr.OpIf {
		return code
	}
	defer l.descend()()
	return l.choose(code.Args[0], l.isTrue(code.Args[1]), l.isTrue(code.Args[2]))
}

// pick returns one of two codes.
func (l *lowering) pick(when, then, otherwise *expr.Expr) *expr.Expr {
	switch {
	case when.IsTrue(), same(then, otherwise):
		return then
	case when.IsFalse():
		return otherwise
	}
	return l.charged(expr.If(when, then, otherwise))
}

// choose returns one of two conditions.
func (l *lowering) choose(when, then, otherwise *expr.Expr) *expr.Expr {
	switch {
	case same(then, otherwise):
		return then
	case then.IsTrue():
		return l.or(when, otherwise)
	case then.IsFalse():
		return l.and(expr.Not(when), otherwise)
	case otherwise.IsTrue():
		return l.or(expr.Not(when), then)
	case otherwise.IsFalse():
		return l.and(when, then)
	}
	return l.or(l.and(when, then), l.and(expr.Not(when), otherwise))
}

// same is a cheap, incomplete test for equal expressions.
func same(a, b *expr.Expr) bool {
	return a == b || a.Op == b.Op && len(a.Args) == 0 && a.Value == b.Value
}

// emit charges the work budget for an expression's size as a tree, without
// sharing, since that is how later stages walk it.
func (l *lowering) emit(e *expr.Expr) *expr.Expr {
	sizes := map[*expr.Expr]int{}
	var size func(*expr.Expr) int
	size = func(e *expr.Expr) int {
		n, known := sizes[e]
		if known || len(e.Args) == 0 {
			return n + 1
		}
		defer l.descend()()
		for _, arg := range e.Args {
			n = min(n+size(arg), maxWork)
		}
		sizes[e] = n
		return n + 1
	}
	l.spend(size(e))
	return e
}

// maxTabulated bounds the types whose values are enumerated to simplify a guard.
const maxTabulated = 64

// facts are what a guard implies about single variables: after "n < 2", n is 0 or 1. They
// remove most range checks, and the test that a step changes something.
type facts struct {
	*lowering
	possible map[expr.Var][]int
}

// assume returns a simpler form of a condition, and what follows from it.
func (l *lowering) assume(e *expr.Expr) (*expr.Expr, facts) {
	f := facts{l, map[expr.Var][]int{}}
	var simple, compound []*expr.Expr
	for _, conjunct := range l.emit(e).Conjuncts() {
		folded := f.fold(conjunct, map[*expr.Expr]folded{})
		if folded.table == nil {
			compound = append(compound, folded.code)
			continue
		}
		var left []int
		for i, n := range f.values(folded.variable) {
			if folded.table[i] != 0 {
				left = append(left, n)
			}
		}
		f.possible[folded.variable] = left
		simple = append(simple, folded.code)
	}
	return l.and(append(simple, lists.Map(compound, f.simplify)...)...), f
}

// values returns nil for a variable with too many.
func (f facts) values(v expr.Var) []int {
	t := f.System.Variables[v].Type
	if f.possible[v] == nil && t.Max-t.Min < maxTabulated {
		for n := t.Min; n <= t.Max; n++ {
			f.possible[v] = append(f.possible[v], n)
		}
	}
	return f.possible[v]
}

// simplify returns an expression that equals e wherever the facts hold.
func (f facts) simplify(e *expr.Expr) *expr.Expr {
	return f.fold(f.emit(e), map[*expr.Expr]folded{}).code
}

// A folded expression has a table if it depends on just one variable: its
// value for each that the variable may have. The table is never constant.
type folded struct {
	code     *expr.Expr
	variable expr.Var
	table    []int
}

func (f facts) fold(e *expr.Expr, done map[*expr.Expr]folded) folded {
	switch result, ok := done[e]; {
	case ok:
		return result
	case e.Op == expr.OpConst:
		return folded{code: e}
	case e.Op == expr.OpVar:
		return tabulated(e, expr.Var(e.Value), f.values(expr.Var(e.Value)))
	}
	done[e] = f.foldNode(e.Op, lists.Map(e.Args, func(arg *expr.Expr) folded { return f.fold(arg, done) }))
	return done[e]
}

func (f facts) foldNode(op expr.Op, args []folded) folded {
	code := f.rebuild(op, lists.Map(args, func(a folded) *expr.Expr { return a.code }))
	first := slices.IndexFunc(args, func(a folded) bool { return a.table != nil })
	if first < 0 || slices.ContainsFunc(args, func(a folded) bool {
		return a.code.Op != expr.OpConst && (a.table == nil || a.variable != args[first].variable)
	}) {
		return folded{code: code}
	}
	return tabulated(code, args[first].variable, tabulate(op, args, len(args[first].table)))
}

// tabulate applies an operator to each row of its arguments' tables.
func tabulate(op expr.Op, args []folded, rows int) []int {
	operands, row := make([]*expr.Expr, len(args)), make([]int, len(args))
	for i, a := range args {
		operands[i], row[i] = expr.Ref(expr.Var(i)), a.code.Value
	}
	operation := &expr.Expr{Op: op, Args: operands}
	table := make([]int, rows)
	for r := range table {
		for i, a := range args {
			if a.table != nil {
				row[i] = a.table[r]
			}
		}
		table[r] = packed.Eval(operation, row)
	}
	return table
}

func tabulated(code *expr.Expr, v expr.Var, table []int) folded {
	if len(table) > 0 && slices.Min(table) == slices.Max(table) {
		return folded{code: expr.Const(table[0])}
	}
	return folded{code, v, table}
}

func (l *lowering) rebuild(op expr.Op, args []*expr.Expr) *expr.Expr {
	switch {
	case op == expr.OpNot:
		return expr.Not(args[0])
	case op == expr.OpAnd:
		return l.and(args...)
	case op == expr.OpOr:
		return l.or(args...)
	case op == expr.OpIf:
		return l.pick(args[0], args[1], args[2])
	case len(args) == 2:
		return l.binary(op, args[0], args[1])
	}
	panic(fmt.Sprintf("rules: operator %d is never built", op))
}
