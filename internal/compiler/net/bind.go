package net

import (
	"maps"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// Bind ties the variables of some XPath to the paths that lookup gives. It also
// returns the names that the XPath needs and lookup lacks.
func Bind(e xpath.Expr, text string, pos source.Pos, lookup func(string) (AccessPath, bool)) (x *Expression, unknown []string) {
	x = &Expression{XPath: e, Text: text, Pos: pos, variables: map[string]AccessPath{}}
	try := func(name string) bool {
		p, ok := lookup(name)
		if ok {
			x.variables[name] = p
		}
		return ok
	}
	// Another language has variables of its own, which no scope declares.
	foreign := map[*xpath.Variable]bool{}
	for node := range xpath.Preorder(e) {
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
	var errs source.Diagnostics
	x, unknown := Bind(parsed, text, pos, func(name string) (AccessPath, bool) {
		declared := n.variables[name]
		if declared == nil {
			return AccessPath{}, false
		}
		if len(declared) > 1 && !declared[0].Variable().Global {
			errs.Errorf(file, pos, "several scopes declare a variable %q; rename the one that is meant", name)
		}
		return declared[0], true
	})
	for _, name := range unknown {
		errs.Errorf(file, pos, "the process has no variable %q%s", name, source.Suggest(name, slices.Sorted(maps.Keys(n.variables))))
	}
	return x, errs.Err()
}

// Lookup returns the path that a name in the expression stands for, or zero.
func (x *Expression) Lookup(name string) AccessPath {
	if x.variables == nil {
		variables := map[string]AccessPath{}
		x.collect(variables)
		x.variables = variables
	}
	return x.variables[name]
}

// collect gathers the variables of a composed expression from its operands.
func (x *Expression) collect(variables map[string]AccessPath) {
	switch {
	case x.variables != nil:
		maps.Copy(variables, x.variables)
	case !x.register.IsZero():
		variables[x.register.String()] = x.register.AccessPath
	default:
		for _, operand := range x.operands {
			operand.collect(variables)
		}
	}
}
