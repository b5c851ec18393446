package netbuild

import (
	"maps"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

func (b *builder) expression(e *ast.Expression) *Expression {
	x, unknown := bind(e, b.lookup)
	for _, name := range unknown {
		b.variable(name, e.Pos)
	}
	return x
}

// bind also returns the variables that the expression needs and lookup lacks.
func bind(e *ast.Expression, lookup func(string) (AccessPath, bool)) (x *Expression, unknown []string) {
	x = &Expression{XPath: e.XPath, Text: e.Text, Pos: e.Pos, variables: map[string]AccessPath{}}
	try := func(name string) bool {
		place, ok := lookup(name)
		if ok {
			x.variables[name] = place
		}
		return ok
	}
	// Another language has variables of its own, which no scope declares.
	foreign := map[*xpath.Variable]bool{}
	for node := range xpath.Preorder(e.XPath) {
		switch node := node.(type) {
		case *xpath.Opaque:
			for _, variable := range node.Reads {
				foreign[variable] = true
				try(variable.Name)
			}
		case *xpath.Variable:
			// One with a prefix is the engine's, such as $ode:pid.
			if !foreign[node] && !try(node.Name) && !try(node.Name+"."+node.Part) && !strings.Contains(node.Name, ":") {
				unknown = append(unknown, node.Name)
			}
		case *xpath.Call:
			for _, name := range namedArguments(node) {
				try(name)
			}
		}
	}
	return x, unknown
}

// Parse reads an expression from another file, in which a name stands for the
// process's variable of that name, or for the only scope's that has one.
func (n *Net) Parse(text, file string, pos source.Pos) (*Expression, error) {
	parsed, err := xpath.Parse(text, pos, file)
	if err != nil {
		return nil, err
	}
	e := &ast.Expression{XPath: parsed, Text: text, Pos: pos}
	var errs source.Diagnostics
	x, unknown := bind(e, func(name string) (AccessPath, bool) {
		variable := n.variables[name]
		if n.variables[name+"#2"] != nil && !slices.Contains(n.Process.Variables, variable) {
			errs.Errorf(file, e.Pos, "several scopes declare a variable %q; rename the one that is meant", name)
		}
		return AccessPath(name), variable != nil
	})
	for _, name := range unknown {
		errs.Errorf(file, e.Pos, "the process has no variable %q%s", name, source.Suggest(name, slices.Sorted(maps.Keys(n.variables))))
	}
	return x, errs.Err()
}
