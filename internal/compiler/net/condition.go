package net

import "github.com/troth-verify/troth/internal/xml/xpath"

// The functions in this file compose expressions, mostly over registers. As a
// condition, nil is true.

// Compose returns an expression whose XPath is made from that of some others.
func Compose(e xpath.Expr, from ...*Expression) *Expression {
	return &Expression{XPath: e, operands: from}
}

// Text returns a string literal.
func Text(s string) *Expression { return Compose(&xpath.Literal{Value: s}) }

// Number returns a numeral.
func Number(n float64) *Expression { return Compose(&xpath.Number{Value: n}) }

// Binary applies an operator.
func Binary(op xpath.Op, x, y *Expression) *Expression {
	return Compose(&xpath.Binary{Op: op, X: x.XPath, Y: y.XPath}, x, y)
}

// Call applies one of XPath's own functions.
func Call(name string, args ...*Expression) *Expression {
	call := &xpath.Call{Name: name}
	for _, x := range args {
		call.Args = append(call.Args, x.XPath)
	}
	return Compose(call, args...)
}

// Value returns the expression that reads the register.
func (r Register) Value() *Expression {
	return &Expression{XPath: &xpath.Variable{Name: r.String()}, register: r}
}

// Is returns the condition that the register has a value.
func (r Register) Is(value string) *Expression { return Binary(xpath.Eq, r.Value(), Text(value)) }

// IsClear returns the condition that the register has no value.
func (r Register) IsClear() *Expression { return r.Is("") }

// IsSet returns the condition that the register has some value.
func (r Register) IsSet() *Expression { return Not(r.IsClear()) }

// Not negates a condition.
func Not(x *Expression) *Expression {
	if x == nil {
		return Call("false")
	}
	return Call("not", x)
}

// AllOf returns a conjunction, as a balanced tree, since a list would nest as
// deep as it is long.
func AllOf(conditions ...*Expression) *Expression {
	switch len(conditions) {
	case 0:
		return nil
	case 1:
		return conditions[0]
	}
	x, y := AllOf(conditions[:len(conditions)/2]...), AllOf(conditions[len(conditions)/2:]...)
	switch {
	case x == nil:
		return y
	case y == nil:
		return x
	}
	return Binary(xpath.And, x, y)
}

// AnyOf returns a disjunction.
func AnyOf(conditions ...*Expression) *Expression {
	negated := make([]*Expression, len(conditions))
	for i, condition := range conditions {
		negated[i] = Not(condition)
	}
	return Not(AllOf(negated...))
}
