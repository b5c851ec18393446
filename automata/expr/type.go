// Package expr has the typed finite expressions that every model is made of,
// the packing of their variables into machine words, and the one compiler from
// expressions to functions on packed states.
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
