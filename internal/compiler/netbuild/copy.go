package netbuild

import (
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// A Copy writes to a place. Its source is one of Move, Literal and Expression,
// or with none of them a value of which nothing is known.
type Copy struct {
	Pos source.Pos
	To  AccessPath
	// Inside says that the copy writes somewhere inside To, not all of it.
	Inside bool
	// Fill says that every place inside To gets the Literal's text too.
	Fill bool
	// Optional says that it writes all of To if Move is there, and else nothing.
	Optional bool

	Move       AccessPath
	Literal    *ast.Literal
	Expression *Expression
	// Reads are the places whose data the copy may pass on.
	Reads []AccessPath
	// Opaque says that it may also pass on data that it does not name.
	Opaque bool
}

// copyFrom gives a copy its source, and returns the expression that it is, if any.
func (b *builder) copyFrom(from ast.From, c Copy) (Copy, *Expression) {
	if from.Selection == nil && from.Expression == nil {
		c.Literal = from.Literal
		return c, nil
	}
	x := b.reference(from.Selection, from.Expression, from.Pos)
	c.Reads = x.Reads(x.XPath)
	inner, numeric := Unwrap(x.XPath)
	// As text, a number need not be what it was made of.
	target, _ := b.net.TypeOf(c.To)
	respells := numeric && target != "" && !domain.Type(target).Numeric()
	if place, ok := x.PathOf(inner); ok && (inner == x.XPath || !b.options.Concrete && !respells) {
		c.Move = place
	} else {
		c.Expression, c.Opaque = x, len(c.Reads) == 0 && transforms(x.XPath)
	}
	return c, x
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
func (b *builder) reference(s *ast.Selection, e *ast.Expression, pos source.Pos) *Expression {
	if s == nil {
		return b.expression(e)
	}
	b.variable(s.Variable, pos)
	variable := &xpath.Variable{Name: s.Variable, Part: s.Part}
	var selected xpath.Expr = variable
	switch query, isPath := s.Query.(*xpath.Path); {
	case s.Property != (ast.QName{}):
		selected = &xpath.Call{Prefix: "bpel", Name: "getVariableProperty", Args: []xpath.Expr{
			&xpath.Literal{Value: s.Variable}, &xpath.Literal{Value: s.Property.Local},
		}}
	case isPath && query.Start == nil && !query.Absolute:
		selected = &xpath.Path{Start: variable, Steps: query.Steps}
	case s.Query != nil:
		return b.expression(&ast.Expression{XPath: s.Expr(), Text: s.Query.String(), Pos: pos})
	}
	return b.expression(&ast.Expression{XPath: selected, Text: selected.String(), Pos: pos})
}
