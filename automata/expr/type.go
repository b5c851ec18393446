// Package expr has the finite types and the expression trees that an automaton's
// guards and assignments are made of. Every value is an integer: false is 0, true
// is 1, and a value of an enumeration is its index. A variable is its index too.
//
// If x is variable 0 and paid is variable 1, then "x < 3 and not paid" is
//
//	And(Binary(OpLt, Ref(0), Const(3)), Not(Ref(1)))
//
// The constructors fold constant conditions, so And(Bool(true), e) is e. They
// check nothing, and take no nil operand: automata.Validate checks the result.
package expr

import "strconv"

// Kind is the sort of values that a variable takes.
type Kind uint8

// The kinds of variable.
const (
	Boolean Kind = iota
	Integer
	Enumeration
)

// A Type is a finite range of integers. False is 0 and true is 1, and the
// value of an enumeration is its index in Names.
type Type struct {
	Kind     Kind
	Min, Max int
	Names    []string
}

// BooleanType returns the type of truth values.
func BooleanType() Type { return Type{Kind: Boolean, Max: 1} }

// RangeType returns the integers from lo to hi, both included.
func RangeType(lo, hi int) Type { return Type{Kind: Integer, Min: lo, Max: hi} }

// EnumerationType returns the type with these values.
func EnumerationType(names ...string) Type {
	return Type{Kind: Enumeration, Max: len(names) - 1, Names: names}
}

// Contains reports whether a value belongs to the type.
func (t Type) Contains(value int) bool { return t.Min <= value && value <= t.Max }

// Format returns a value as a model's text spells it.
func (t Type) Format(value int) string {
	switch {
	case t.Kind == Boolean:
		return strconv.FormatBool(value != 0)
	case t.Kind == Enumeration && t.Contains(value):
		return t.Names[value]
	}
	return strconv.Itoa(value)
}
