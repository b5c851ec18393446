package net

import (
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// A Need is a path that must select exactly one node, or else the engine raises
// selectionFailure. It is one side of a copy, or a call of getVariableData.
type Need struct {
	Pos  source.Pos
	Path *xpath.Path
	In   *Expression // binds its variables
	// After has the guards under which the path is evaluated at all: the left operands of the "and"
	// and "or" around it.
	After []Guard
	// NoneAllowed says that a missing node is ignored or made, so that only several are a fault.
	NoneAllowed bool
	// SeveralAllowed says that a vendor's function gets the nodes, and may want a list.
	SeveralAllowed bool
	// Excusable says that a missing node may do no harm: the engine may make it, or the copy may be skipped.
	Excusable bool
	// Caught says that a handler takes the fault.
	Caught bool
	// Trusted says that the engine itself fills the message, whatever its schema allows.
	Trusted bool
}

// MayNameItself reports whether a step may name the root element of a literal that was copied
// to the path, as in $v/order for the literal <order/>. Some engines allow that. It is false if
// the schema has a child of that name, since the literal's content has then replaced the
// target's.
func (p AccessPath) MayNameItself(step Step) bool { return !p.Child(step.Name).Cardinality().Described }
