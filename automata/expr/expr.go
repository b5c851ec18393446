package expr

import (
	"iter"
	"strconv"

	"github.com/troth-verify/troth/internal/base/lists"
)

// Var is the index of a variable in its model.
type Var int

// Op is the operator of an expression.
type Op uint8

// The operators. Conditions have the values 0 and 1.
const (
	OpConst Op = iota // Value
	OpVar             // the variable whose index is Value
	OpNot
	OpAnd // two or more arguments
	OpOr  // two or more arguments
	OpEq
	OpNe
	OpLt
	OpLe
	OpGt
	OpGe
	OpAdd
	OpSub
	OpMul
	OpIf     // Args[1] if Args[0] holds, and otherwise Args[2]
	OpDiv    // rounded towards zero, and 0 if the divisor is 0
	OpMod    // with the sign of the dividend, and 0 if the divisor is 0
	OpSelect // Args[1+i] where i is Args[0], and 0 if there is no such argument
)

// symbols are also the operators' names in a store, so they never change.
var symbols = [...]string{
	OpConst: "constant", OpVar: "variable", OpNot: "not", OpAnd: "and", OpOr: "or",
	OpEq: "=", OpNe: "<>", OpLt: "<", OpLe: "<=", OpGt: ">", OpGe: ">=",
	OpAdd: "+", OpSub: "-", OpMul: "*", OpDiv: "div", OpMod: "mod", OpIf: "if", OpSelect: "select",
}

// String returns the operator's symbol or name, such as "<=" or "and".
func (op Op) String() string {
	if int(op) >= len(symbols) {
		return "operator " + strconv.Itoa(int(op))
	}
	return symbols[op]
}

// An Expr is a node of an expression. Nodes are shared, and never changed.
type Expr struct {
	Op    Op
	Value int
	Args  []*Expr
}

// An Assignment gives a variable the value of an expression in the old state.
type Assignment struct {
	Var   Var
	Value *Expr
}

// Const returns a constant of any type.
func Const(value int) *Expr { return &Expr{Op: OpConst, Value: value} }

// Bool returns a constant condition.
func Bool(value bool) *Expr {
	if value {
		return Const(1)
	}
	return Const(0)
}

// Ref returns the value of a variable.
func Ref(v Var) *Expr { return &Expr{Op: OpVar, Value: int(v)} }

// Is returns the condition that a variable has a value.
func Is(v Var, value int) *Expr { return Binary(OpEq, Ref(v), Const(value)) }

// Binary returns a comparison or an arithmetic operation.
func Binary(op Op, a, b *Expr) *Expr { return &Expr{Op: op, Args: []*Expr{a, b}} }

// If returns one of two values, by a condition.
func If(condition, then, otherwise *Expr) *Expr {
	switch {
	case condition.IsTrue():
		return then
	case condition.IsFalse():
		return otherwise
	}
	return &Expr{Op: OpIf, Args: []*Expr{condition, then, otherwise}}
}

// Select returns the choice at an index, which counts from 0.
func Select(index *Expr, choices ...*Expr) *Expr {
	return &Expr{Op: OpSelect, Args: append([]*Expr{index}, choices...)}
}

// Conjuncts returns the conditions that must all hold for e to hold.
func (e *Expr) Conjuncts() []*Expr {
	if e.Op != OpAnd {
		return []*Expr{e}
	}
	return lists.FlatMap(e.Args, (*Expr).Conjuncts)
}

// Variables yields each variable that e reads, from left to right, once for each
// time that it occurs.
func (e *Expr) Variables() iter.Seq[Var] {
	return func(yield func(Var) bool) { e.eachVariable(yield) }
}

func (e *Expr) eachVariable(yield func(Var) bool) bool {
	if e.Op == OpVar {
		return yield(Var(e.Value))
	}
	for _, arg := range e.Args {
		if !arg.eachVariable(yield) {
			return false
		}
	}
	return true
}

// IsTrue reports whether a condition is the constant true.
func (e *Expr) IsTrue() bool { return e.Op == OpConst && e.Value != 0 }

// IsFalse reports whether a condition is the constant false.
func (e *Expr) IsFalse() bool { return e.Op == OpConst && e.Value == 0 }

var opposite = map[Op]Op{OpEq: OpNe, OpNe: OpEq, OpLt: OpGe, OpGe: OpLt, OpGt: OpLe, OpLe: OpGt}

// Not returns the negation of a condition.
func Not(e *Expr) *Expr {
	if op, ok := opposite[e.Op]; ok {
		return &Expr{Op: op, Args: e.Args}
	}
	switch e.Op {
	case OpConst:
		return Bool(e.IsFalse())
	case OpNot:
		return e.Args[0]
	default:
		return &Expr{Op: OpNot, Args: []*Expr{e}}
	}
}

// And returns the conjunction, flat and without constants.
func And(conditions ...*Expr) *Expr { return junction(OpAnd, true, conditions) }

// Or returns the disjunction, flat and without constants.
func Or(conditions ...*Expr) *Expr { return junction(OpOr, false, conditions) }

func junction(op Op, neutral bool, conditions []*Expr) *Expr {
	var args []*Expr
	for _, e := range conditions {
		switch {
		case e.Op == op:
			args = append(args, e.Args...)
		case e.Op != OpConst:
			args = append(args, e)
		case e.IsTrue() != neutral:
			return e
		}
	}
	switch len(args) {
	case 0:
		return Bool(neutral)
	case 1:
		return args[0]
	}
	return &Expr{Op: op, Args: args}
}
