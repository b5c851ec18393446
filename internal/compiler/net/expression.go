package net

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// An Expression is XPath whose variables are bound to their declarations.
type Expression struct {
	XPath xpath.Expr
	Text  string
	Pos   source.Pos

	variables map[string]AccessPath
	// One that is composed takes its variables from these, when it first needs them.
	register Register
	operands []*Expression
}

// PathOf returns the path that a part of the expression stands for, if it is
// a mere reference to one.
func (x *Expression) PathOf(e xpath.Expr) (AccessPath, bool) {
	path, exact := x.Locate(e)
	return path, exact && !path.IsZero()
}

// Locate returns a path that contains whatever a reference selects, and
// whether it is just that. The path is zero if e is no reference.
func (x *Expression) Locate(e xpath.Expr) (path AccessPath, exact bool) {
	switch e := e.(type) {
	case *xpath.Variable:
		if path = x.Lookup(e.Name); path.IsRegister() {
			return path, true
		}
		if dotted := x.Lookup(e.Name + "." + e.Part); !dotted.IsZero() {
			return dotted, true
		}
		if e.Part != "" {
			path = path.Child(e.Part)
		}
		return path, true
	case *xpath.Filter:
		path, exact = x.Locate(e.X)
		return path, exact && position(e.Predicates) == 1
	case *xpath.Path:
		if e.Start != nil {
			path, exact = x.Locate(e.Start)
			return follow(path, exact, e.Steps)
		}
	case *xpath.Call:
		if name, property, ok := PropertyCall(e); ok {
			return x.Lookup(name).Append(Step{Kind: UnknownStep, xpath: property}), true
		}
	}
	return AccessPath{}, false
}

var downwards = []xpath.Axis{xpath.Child, xpath.Attribute, xpath.Self, xpath.DescendantOrSelf, "descendant"}

func follow(path AccessPath, exact bool, steps []xpath.Step) (AccessPath, bool) {
	if path.IsZero() {
		return AccessPath{}, false
	}
	for _, step := range steps {
		if !slices.Contains(downwards, step.Axis) {
			return path.Root(), false
		}
		if exact {
			path, exact = descend(path, step)
		}
	}
	return path, exact
}

func descend(path AccessPath, step xpath.Step) (AccessPath, bool) {
	named := step.IsNamed()
	switch nth := position(step.Predicates); {
	case nth == 1 && (step.Axis == xpath.Self || step.Axis == xpath.Child && step.Name == "text()"):
		return path, true
	case nth == 1 && named && step.Axis == xpath.Attribute:
		return path.Append(Step{Kind: AttributeStep, Name: step.Name}), true
	case nth == 1 && named && step.Axis == xpath.Child:
		return path.Child(step.Name), true
	case nth > 1 && named && step.Axis == xpath.Child:
		return path.Append(Step{Name: step.Name, Skip: nth - 1}), true
	case slices.ContainsFunc(step.Predicates, changeable):
		return path, false
	}
	unknown := Step{Kind: UnknownStep, xpath: (&xpath.Path{Steps: []xpath.Step{step}}).String(), Key: keyOf(step)}
	if unknown.Key != "" {
		unknown.Name = step.Name
	}
	return path.Append(unknown), true
}

// keyOf returns "@id" for a step such as item[@id = 'a'], and else "".
func keyOf(step xpath.Step) string {
	if step.Axis != xpath.Child || !step.IsNamed() || len(step.Predicates) != 1 {
		return ""
	}
	if b, ok := step.Predicates[0].(*xpath.Binary); ok && b.Op == xpath.Eq {
		if _, literal := b.Y.(*xpath.Literal); literal && !strings.ContainsAny(b.X.String(), " \t\r\n[]().") {
			return b.X.String()
		}
	}
	return ""
}

// position returns the child that predicates select by number, or 0. With no
// predicate that is the first: a path is taken to select one node.
func position(predicates []xpath.Expr) int {
	if len(predicates) == 0 {
		return 1
	}
	if n, ok := predicates[0].(*xpath.Number); ok && len(predicates) == 1 && n.Value == float64(int(n.Value)) {
		return int(n.Value)
	}
	return 0
}

func changeable(predicate xpath.Expr) bool {
	for e := range xpath.Preorder(predicate) {
		switch e := e.(type) {
		case *xpath.Variable:
			return true
		case *xpath.Call:
			if e.Prefix != "" {
				return true
			}
		}
	}
	return false
}

// PropertyCall returns the arguments of a call of getVariableProperty, the property
// by its local name.
func PropertyCall(call *xpath.Call) (variable, property string, ok bool) {
	if call.Name != "getVariableProperty" || len(call.Args) != 2 {
		return "", "", false
	}
	name, isName := call.Args[0].(*xpath.Literal)
	qualified, isProperty := call.Args[1].(*xpath.Literal)
	if !isName || !isProperty {
		return "", "", false
	}
	return name.Value, qualified.Value[strings.LastIndex(qualified.Value, ":")+1:], true
}

// Reads lists the paths that a part of the expression may read.
func (x *Expression) Reads(e xpath.Expr) []AccessPath {
	var paths []AccessPath
	add := func(path AccessPath) {
		if !path.IsZero() && !slices.Contains(paths, path) {
			paths = append(paths, path)
		}
	}
	// The start of a path is read only as far as the path goes.
	covered := map[xpath.Expr]bool{}
	for node := range xpath.Preorder(e) {
		if !covered[node] {
			path, _ := x.Locate(node)
			add(path)
		}
		switch node := node.(type) {
		case *xpath.Path:
			covered[node.Start] = true
		case *xpath.Filter:
			covered[node.X] = true
		case *xpath.Opaque:
			for _, variable := range node.Reads {
				path, _ := x.Locate(variable)
				add(path)
			}
		case *xpath.Call:
			if _, _, isProperty := PropertyCall(node); !isProperty {
				for _, name := range namedArguments(node) {
					add(x.Lookup(name))
				}
			}
		}
	}
	return paths
}

// namedArguments are the strings given to a vendor's function, many of which
// take a variable by its name.
func namedArguments(call *xpath.Call) []string {
	var names []string
	for _, argument := range call.Args {
		if literal, ok := argument.(*xpath.Literal); ok && call.Prefix != "" {
			names = append(names, literal.Value)
		}
	}
	return names
}

var coreFunctions = strings.Fields(`last position count id local-name namespace-uri name
	string concat starts-with contains substring-before substring-after substring string-length
	normalize-space translate boolean not true false lang number sum floor ceiling round`)

// Volatile reports whether an expression may give another value although no
// variable has changed, as a clock or a vendor's function does.
func Volatile(e xpath.Expr) bool {
	for node := range xpath.Preorder(e) {
		switch node := node.(type) {
		case *xpath.Opaque:
			return true
		case *xpath.Call:
			_, _, isProperty := PropertyCall(node)
			if !isProperty && (node.Prefix != "" || !slices.Contains(coreFunctions, node.Name)) {
				return true
			}
		}
	}
	return false
}

// Unwrap returns the argument of string() or number(), which pass a value on
// as it is, and whether one of them was number().
func Unwrap(e xpath.Expr) (inner xpath.Expr, numeric bool) {
	for {
		call, ok := e.(*xpath.Call)
		if !ok || call.Prefix != "" || len(call.Args) != 1 || call.Name != "string" && call.Name != "number" {
			return e, numeric
		}
		e, numeric = call.Args[0], numeric || call.Name == "number"
	}
}

// HasPredicate reports whether some step of an expression has one.
func HasPredicate(e xpath.Expr) bool {
	for node := range xpath.Preorder(e) {
		_, filtered := node.(*xpath.Filter)
		if path, ok := node.(*xpath.Path); filtered || ok && slices.ContainsFunc(path.Steps, func(step xpath.Step) bool { return step.Predicates != nil }) {
			return true
		}
	}
	return false
}
