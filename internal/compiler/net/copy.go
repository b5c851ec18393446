package net

import (
	"slices"

	"github.com/troth-verify/troth/internal/base/source"
)

// A Copy writes to a path. Its source is one of Move, Literal and Expression,
// or with none of them a value of which nothing is known.
type Copy struct {
	Pos source.Pos
	To  AccessPath
	// Inside says that the copy writes somewhere inside To, not all of it.
	Inside bool
	// Sole says that the target has no predicate. A copy needs exactly one target node, so each
	// list on the way to To has only one entry.
	Sole bool
	// Fill says that every path inside To gets the Literal's text too.
	Fill bool
	// Optional says that the copy writes all of To if Move exists, and nothing otherwise.
	Optional bool

	Move       AccessPath
	Literal    *Literal
	Expression *Expression
	// Conversion is set if Move is the argument of string() or number(). Such a call keeps an
	// abstract value in its class, but may change a concrete one: number('007') is 7.
	Conversion *Expression
	// Reads are the paths whose data the copy may pass on.
	Reads []AccessPath
	// Opaque says that it may also pass on data that it does not name.
	Opaque bool
	// Transform is set on the copy of a stylesheet's result, and Passing on that and on its pieces.
	Transform *Transform
	Passing   Passing

	// Target is the to-expression of a copy that stands in the source, and Needs has the paths on
	// both sides that must select one node. Replaces says that the copy always overwrites all that
	// Target selects.
	Target   *Expression
	Needs    []Need
	Replaces bool
}

// IsPiece reports whether the copy only spells out a part of a transform's result.
func (c Copy) IsPiece() bool { return c.Passing != 0 && c.Transform == nil }

// Move returns the copy of one path to another.
func Move(from, to AccessPath) Copy { return Copy{To: to, Move: from, Reads: []AccessPath{from}} }

// Converted returns the copy as it is for concrete values, which a Conversion may change.
func (c Copy) Converted() Copy {
	if c.Conversion != nil {
		c.Expression, c.Conversion, c.Move, c.Optional = c.Conversion, nil, AccessPath{}, false
	}
	return c
}

// Set returns the copy that gives the register, and all its fields, a value.
func (r Register) Set(value string) Copy {
	return Copy{To: r.AccessPath, Literal: &Literal{Text: value}, Fill: true}
}

// Clear returns the copy that leaves the path, and all inside it, without a value.
func (p AccessPath) Clear() Copy { return Copy{To: p, Literal: &Literal{}, Fill: true} }

// Uninitialises returns the variable whose Initialisation the copy clears, as a
// scope does for its own when a loop enters it again.
func (c Copy) Uninitialises() (AccessPath, bool) {
	variable := c.To.get().initialises
	return variable, !variable.IsZero() && c.To.Depth() == 0 && c.Literal != nil && c.Literal.Text == ""
}

// Empties reports whether the i-th copy of an edge uninitialises the root of a
// path, and no later one initialises it again, as for a forEach's counter.
func (e *Edge) Empties(i int, p AccessPath) bool {
	variable, cleared := e.Copies[i].Uninitialises()
	return cleared && variable == p.Root() && !slices.ContainsFunc(e.Copies[i+1:], func(c Copy) bool {
		_, again := c.Uninitialises()
		return c.To == e.Copies[i].To && !again
	})
}

// A Literal is text, an attribute or an XML element.
type Literal struct {
	Step     Step   // from its parent
	Text     string // all the text inside, as XPath's string value
	Children []*Literal
}

// NewLiteral numbers the children that have the same name.
func NewLiteral(step Step, text string, children []*Literal) *Literal {
	seen := map[Step]int{}
	for _, child := range children {
		first := child.Step
		child.Step.Skip = seen[first]
		seen[first]++
	}
	return &Literal{step, text, children}
}

// At returns the node that some steps lead to, or nil.
func (l *Literal) At(steps ...Step) *Literal {
	for _, step := range steps {
		i := slices.IndexFunc(l.Children, func(child *Literal) bool { return child.Step == step })
		if i < 0 {
			return nil
		}
		l = l.Children[i]
	}
	return l
}

// CountLists notes, for each name that repeats among the children of a node, the
// most times that it does. The literal may be nil.
func (l *Literal) CountLists(longest map[string]int) {
	if l == nil {
		return
	}
	for _, child := range l.Children {
		if child.CountLists(longest); child.Step.Skip > 0 {
			longest[child.Step.Name] = max(longest[child.Step.Name], child.Step.Skip+1)
		}
	}
}
