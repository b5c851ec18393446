package net

import (
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// A Need is a path that has to select one node, or else raises selectionFailure:
// a side of a copy, or a call of getVariableData.
type Need struct {
	Pos  source.Pos
	Path *xpath.Path
	In   *Expression // binds its variables
	// After has the left operands that decide whether an and or an or gets to the path.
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

// MayNameItself reports whether a step may name the very literal that was copied to a
// path, since some engines let a path begin with the element itself. It does not if the
// schema has a child of that name: the literal's content has then replaced the target's.
func (p AccessPath) MayNameItself(step Step) bool { return !p.Child(step.Name).Cardinality().Described }
