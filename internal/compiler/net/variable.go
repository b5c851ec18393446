package net

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/domain"
)

// A Variable is what the net knows of one that the process declares.
type Variable struct {
	Name string
	// Global says that the process itself declares it, and no scope inside.
	Global bool
	// Message says that the first step into it selects a part of a message.
	Message bool
	Schema  Schema // may be nil
}

// A Schema describes the nodes of one variable. The steps that it is asked about are only
// children and attributes.
type Schema interface {
	Type(steps []Step) (domain.Type, Binding)
	Occurs(steps []Step) Occurs
	// Children lists the parts, elements and attributes of a node, if all are known.
	Children(steps []Step) (children []Step, known bool)
	Restriction(steps []Step) domain.Restriction
	Cardinality(steps []Step) Cardinality
	// AllowsChildren reports whether a node, or several such nodes together, can surely have
	// children of some names and none of some others.
	AllowsChildren(steps []Step, present, absent []string, several bool) bool
}

// Binding is how XPath sees the data at a path.
type Binding uint8

// The bindings.
const (
	AsNode   Binding = iota
	AsSimple         // a string, a number or a boolean
	AsEither         // engines differ, or the definition was not found
)

// Occurs says whether a schema lets a path select no node, or more than one.
type Occurs struct {
	Optional, Repeated bool
	// Required says that a schema describes the path, and that it is not optional.
	Required bool
	// Alternative says that the path leads through a choice.
	Alternative bool
}

// Variable returns the declaration of the path's root, or nil.
func (p AccessPath) Variable() *Variable { return p.get().variable }

// Type returns the XML Schema type at the path, which is empty if it is not
// known, and how XPath sees it.
func (p AccessPath) Type() (domain.Type, Binding) {
	if p.IsMeasure() {
		return "nonNegativeInteger", AsSimple
	}
	if v := p.Variable(); v != nil && v.Schema != nil && p.KnownPrefix() == p {
		return v.Schema.Type(p.First().Steps())
	}
	return "", AsNode
}

// Occurs returns what a schema says of the number of nodes at the path.
func (p AccessPath) Occurs() Occurs {
	v := p.Variable()
	if v == nil || v.Schema == nil {
		return Occurs{}
	}
	occurs := v.Schema.Occurs(p.KnownPrefix().First().Steps())
	occurs.Required = occurs.Required && p.KnownPrefix() == p
	return occurs
}

// Children returns the paths of all that a schema allows directly inside the path,
// and whether that is known.
func (p AccessPath) Children() (children []AccessPath, known bool) {
	v := p.Variable()
	if v == nil || v.Schema == nil || p.KnownPrefix() != p {
		return nil, false
	}
	steps, known := v.Schema.Children(p.Steps())
	for _, step := range steps {
		children = append(children, p.Append(step))
	}
	return children, known
}

// Undeclared returns the outermost node on the path that its schema does not allow,
// if any, with those that it allows there. An attribute may come from a wildcard.
func (p AccessPath) Undeclared() (node AccessPath, siblings []AccessPath, found bool) {
	at := p.Root()
	for _, step := range p.KnownPrefix().Steps() {
		children, known := at.Children()
		first := at.Child(step.Name)
		if known && step.Kind == ChildStep && !slices.Contains(children, first) {
			return first, children, true
		}
		at = at.Append(step)
	}
	return AccessPath{}, nil, false
}

// Restriction returns the values that are valid at the path.
func (p AccessPath) Restriction() domain.Restriction {
	simple, _ := p.Type()
	if simple == "" || p.IsMeasure() {
		return domain.Any(simple)
	}
	return p.Variable().Schema.Restriction(p.First().Steps())
}
