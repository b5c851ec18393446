package ast

import (
	"slices"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// ParseQuery parses the query in the element at pos. A text that is not XPath 1.0 is taken to
// be in another language, and gives an opaque expression. The only error is for a query that
// exceeds a limit.
func ParseQuery(text, file string, pos source.Pos) (query xpath.Expr, refusal error) {
	query, err := xpath.Parse(text, source.Pos{Line: 1, Column: 1}, file)
	if err == nil {
		return query, nil
	}
	if source.IsPastLimit(err) {
		refusal = source.PastLimit(file, pos, "in this query, %s", source.DiagnosticsOf(err)[0].Message)
	}
	return xpath.NewOpaque(text), refusal
}

// Expr returns the expression that selects the same nodes.
func (s *Selection) Expr() xpath.Expr {
	variable := s.Variable
	if s.Query == nil {
		return variable
	}
	if path, ok := s.Query.(*xpath.Path); ok && path.Start == nil {
		return &xpath.Path{Start: variable, Steps: path.Steps}
	}
	return &xpath.Call{Prefix: "bpel", Name: "query", Args: []xpath.Expr{variable, s.Query}}
}

// Relative drops the root element from an absolute query. It returns nil for a
// query that selects the root itself.
func Relative(query xpath.Expr) xpath.Expr {
	path, ok := query.(*xpath.Path)
	if !ok || path.Start != nil {
		return query
	}
	steps := slices.Clone(path.Steps)
	if path.Absolute && len(steps) > 0 && steps[0].Axis == xpath.Child {
		steps[0] = xpath.Step{Axis: xpath.Self, Name: "node()", Predicates: steps[0].Predicates}
	}
	if len(steps) > 0 && steps[0].Axis == xpath.Self && steps[0].Name == "node()" && steps[0].Predicates == nil {
		steps = steps[1:]
	}
	if len(steps) == 0 {
		return nil
	}
	return &xpath.Path{Steps: steps}
}
