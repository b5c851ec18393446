package netbuild

import (
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// copyFrom gives a copy its source, and returns the expression that it is, if any.
func (st *symbolTable) copyFrom(from ast.From, c net.Copy) (net.Copy, *net.Expression) {
	if from.Selection == nil && from.Expression == nil {
		c.Literal = literal(from.Literal)
		return c, nil
	}
	x := st.reference(from.Selection, from.Expression, from.Pos)
	c.Reads = x.Reads(x.XPath)
	inner, numeric := net.Unwrap(x.XPath)
	// As text, a number need not be what it was made of.
	target, _ := c.To.Type()
	respells := numeric && target != "" && !target.Numeric()
	if path, ok := x.PathOf(inner); ok && !respells {
		if c.Move = path; inner != x.XPath {
			c.Conversion = x
		}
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
func (st *symbolTable) reference(s *ast.Selection, e *ast.Expression, pos source.Pos) *net.Expression {
	if s == nil {
		return st.expression(e)
	}
	variable := st.need(st.process.Info.References[s.Variable], s.Variable.Name, pos)
	if s.Property != (ast.QName{}) {
		return boundTo(variable, pos, &xpath.Call{Prefix: "bpel", Name: "getVariableProperty", Args: []xpath.Expr{
			&xpath.Literal{Value: s.Variable.Name}, &xpath.Literal{Value: s.Property.Local},
		}}, s.Variable.Name)
	}
	selected := s.Expr()
	if _, isQuery := selected.(*xpath.Call); isQuery {
		return st.expression(&ast.Expression{XPath: selected, Text: s.Query.String(), Pos: pos})
	}
	return st.expression(&ast.Expression{XPath: selected, Text: selected.String(), Pos: pos})
}

// boundTo binds the one variable of some XPath that the process does not have as such.
func boundTo(variable net.AccessPath, pos source.Pos, e xpath.Expr, name string) *net.Expression {
	x, _ := net.Bind(e, e.String(), pos, func(other string) (net.AccessPath, bool) { return variable, other == name })
	return x
}

// literal returns the net's form of a literal, or nil for nil.
func literal(l *ast.Literal) *net.Literal {
	if l == nil {
		return nil
	}
	children := make([]*net.Literal, len(l.Children))
	for i, child := range l.Children {
		children[i] = literal(child)
	}
	return net.NewLiteral(net.StepTo(l.Name), l.Text, children)
}
