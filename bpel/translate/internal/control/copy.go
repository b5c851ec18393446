package control

import (
	"strings"

	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/bpel/xpath"
	"github.com/troth-verify/troth/internal/source"
)

// A Copy writes to a place. Its source is one of Move, Literal and Expression,
// or with none of them a value of which nothing is known.
type Copy struct {
	Pos source.Pos
	To  Place
	// Inside says that the copy writes somewhere inside To, not all of it.
	Inside bool

	Move       Place
	Literal    *bpel.Literal
	Expression *Expression
	// Reads are the places whose data the copy may pass on.
	Reads []Place
	// Blind says that it may also pass on data that it does not name.
	Blind bool
}

func (b *builder) assign(a *bpel.Assign) {
	var copies []Copy
	for _, c := range a.Copies {
		if c.To.PartnerLink != "" {
			b.assume(c.Pos, "%s is taken to be the same party after it gets a new address", b.party(c.To.PartnerLink, c.To.Pos))
			continue
		}
		copies = append(copies, b.copyFrom(c.From, b.copyTo(c)))
	}
	b.step(Act, b.name(), "The process assigns "+targets(copies), "after_"+b.name()).Copies = copies
}

func targets(copies []Copy) string {
	var names []string
	seen := map[Place]bool{}
	for _, c := range copies {
		if variable := c.To.Variable(); !seen[variable] {
			seen[variable] = true
			name, _, _ := strings.Cut(string(variable), "#")
			names = append(names, "$"+name)
		}
	}
	if len(names) == 0 {
		return "an address"
	}
	return strings.Join(names, ", ")
}

func (b *builder) copyTo(c bpel.Copy) Copy {
	x := b.reference(c.To.Selection, c.To.Expression, c.To.Pos)
	place, exact := x.locate(x.XPath)
	if place == "" {
		reads := x.Reads(x.XPath)
		if len(reads) == 0 {
			if len(b.errors) == 0 {
				b.errorf(c.To.Pos, "the target of this copy, %s, names no variable", x.Text)
			}
			return Copy{Pos: c.Pos}
		}
		place = reads[0]
	}
	return Copy{Pos: c.Pos, To: place, Inside: !exact}
}

func (b *builder) copyFrom(from bpel.From, c Copy) Copy {
	if from.Selection == nil && from.Expression == nil {
		c.Literal = from.Literal
		return c
	}
	x := b.reference(from.Selection, from.Expression, from.Pos)
	c.Reads = x.Reads(x.XPath)
	inner, _ := Unwrap(x.XPath)
	if place, ok := x.PlaceOf(inner); ok {
		c.Move = place
	} else {
		c.Expression, c.Blind = x, len(c.Reads) == 0 && transforms(x.XPath)
	}
	return c
}

// transforms reports whether an expression runs a program that lies elsewhere.
func transforms(e xpath.Expr) bool {
	for node := range xpath.Preorder(e) {
		if call, ok := node.(*xpath.Call); ok {
			name := strings.ToLower(call.Name)
			if strings.Contains(name, "xsl") || strings.Contains(name, "xquery") || strings.Contains(name, "transform") {
				return true
			}
		}
	}
	return false
}

// reference writes either form of a from or a to as an expression.
func (b *builder) reference(s *bpel.Selection, e *bpel.Expression, pos source.Pos) *Expression {
	if s == nil {
		return b.expression(e)
	}
	b.variable(s.Variable, pos)
	variable := &xpath.Variable{Name: s.Variable, Part: s.Part}
	var selected xpath.Expr = variable
	switch query, isPath := s.Query.(*xpath.Path); {
	case s.Property != (bpel.QName{}):
		selected = &xpath.Call{Prefix: "bpel", Name: "getVariableProperty", Args: []xpath.Expr{
			&xpath.Literal{Value: s.Variable}, &xpath.Literal{Value: s.Property.Local},
		}}
	case isPath && query.Start == nil && !query.Absolute:
		selected = &xpath.Path{Start: variable, Steps: query.Steps}
	case s.Query != nil:
		selected = &xpath.Opaque{Text: s.Query.String(), Reads: []*xpath.Variable{variable}}
	}
	return b.expression(&bpel.Expression{XPath: selected, Text: selected.String(), Pos: pos})
}
