package net

import (
	"math"
	"slices"
)

// The paths in this file name what XPath can ask of some nodes, beside the value of
// the first. They are read, and never written: a copy carries them along with the data.

// Count returns the path of the number of nodes at p.
func (p AccessPath) Count() AccessPath { return p.Append(Step{Kind: CountStep}) }

// Length returns the path of the number of characters at p.
func (p AccessPath) Length() AccessPath { return p.Append(Step{Kind: LengthStep}) }

// IsMeasure reports whether a path is a Count or a Length.
func (p AccessPath) IsMeasure() bool {
	return p.Last().Kind == CountStep || p.Last().Kind == LengthStep
}

// List returns the path up to its first EveryStep, which is zero if it has none.
func (p AccessPath) List() AccessPath { return p.get().list }

// IsDerived reports whether a path is a measure, or leads through a list.
func (p AccessPath) IsDerived() bool { return p.IsMeasure() || !p.List().IsZero() }

// First returns the first of the nodes that a path lists or measures.
func (p AccessPath) First() AccessPath {
	switch {
	case !p.IsDerived():
		return p
	case p.IsMeasure():
		return p.Parent().First()
	case p.Last().Kind == EveryStep:
		return p.Parent().First().Child(p.Last().Name)
	}
	return p.Parent().First().Append(p.Last())
}

// MayChange reports whether a write to p can change what is at q.
func (p AccessPath) MayChange(q AccessPath) bool {
	if !q.IsDerived() || p.Root() != q.Root() {
		return p.MayOverlap(q)
	}
	written, read := p.KnownPrefix().Steps(), q.KnownPrefix().Steps()
	for i, step := range read[:min(len(read), len(written))] {
		if step.Kind == CountStep || step.Kind == LengthStep {
			return true
		}
		if step != written[i] && (step.Kind != EveryStep || step.Name != written[i].Name) {
			return false
		}
	}
	return true
}

// A Cardinality is how many nodes one step may select in one parent.
type Cardinality struct {
	Least, Most float64
	// Described says that a schema has the step, and Tied that the number depends
	// on the siblings, as in a choice.
	Described bool
	Tied      bool
}

// Cardinality returns how many nodes the last step of a path may select in one parent.
func (p AccessPath) Cardinality() Cardinality {
	if v := p.Variable(); v != nil && v.Schema != nil && p.KnownPrefix() == p {
		return v.Schema.Cardinality(p.First().Steps())
	}
	return Cardinality{Most: math.Inf(1)}
}

// AllowsChildren asks the schema what the nodes at a path can have. See Schema.
func (p AccessPath) AllowsChildren(present, absent []string, several bool) bool {
	v := p.Variable()
	return v != nil && v.Schema != nil && p.KnownPrefix() == p && v.Schema.AllowsChildren(p.First().Steps(), present, absent, several)
}

// Phrase is a path as a message to the user has it, such as count($order/item).
func (p AccessPath) Phrase() string {
	switch p.Last().Kind {
	case CountStep:
		return "count(" + p.First().display() + ")"
	case LengthStep:
		return "string-length(" + p.First().display() + ")"
	default:
		return p.First().display()
	}
}

// All returns the nodes that some steps lead to, of which none is unknown or a measure.
func (l *Literal) All(steps []Step) []*Literal {
	if len(steps) == 0 {
		return []*Literal{l}
	}
	var found []*Literal
	for _, child := range l.Children {
		if child.Step == steps[0] || steps[0].Kind == EveryStep && child.Step.Kind == ChildStep && child.Step.Name == steps[0].Name {
			found = slices.Concat(found, child.All(steps[1:]))
		}
	}
	return found
}
