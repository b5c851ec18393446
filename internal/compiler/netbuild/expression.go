package netbuild

import (
	"slices"
	"strconv"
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
	registers bool // its variables are registers, by their places
}

// PathOf returns the place that a part of the expression stands for, if it is
// a mere reference to one.
func (x *Expression) PathOf(e xpath.Expr) (AccessPath, bool) {
	place, exact := x.locate(e)
	return place, exact && place != ""
}

// locate returns a place that contains whatever a reference selects, and
// whether it is just that. The place is empty if e is no reference.
func (x *Expression) locate(e xpath.Expr) (place AccessPath, exact bool) {
	switch e := e.(type) {
	case *xpath.Variable:
		if x.registers {
			return AccessPath(e.Name), true
		}
		if dotted, ok := x.variables[e.Name+"."+e.Part]; ok {
			return dotted, true
		}
		if place = x.variables[e.Name]; place != "" && e.Part != "" {
			place = place.Child(e.Part)
		}
		return place, true
	case *xpath.Filter:
		place, exact = x.locate(e.X)
		return place, exact && position(e.Predicates) == 1
	case *xpath.Path:
		if e.Start != nil {
			place, exact = x.locate(e.Start)
			return follow(place, exact, e.Steps)
		}
	case *xpath.Call:
		if name, property, ok := propertyCall(e); ok && x.variables[name] != "" {
			return x.variables[name].vagueChild(property), true
		}
	}
	return "", false
}

var downwards = []xpath.Axis{xpath.Child, xpath.Attribute, xpath.Self, xpath.DescendantOrSelf, "descendant"}

func follow(place AccessPath, exact bool, steps []xpath.Step) (AccessPath, bool) {
	if place == "" {
		return "", false
	}
	for _, step := range steps {
		if !slices.Contains(downwards, step.Axis) {
			return place.Root(), false
		}
		if exact {
			place, exact = descend(place, step)
		}
	}
	return place, exact
}

func descend(place AccessPath, step xpath.Step) (AccessPath, bool) {
	named := step.IsNamed()
	switch nth := position(step.Predicates); {
	case nth == 1 && (step.Axis == xpath.Self || step.Axis == xpath.Child && step.Name == "text()"):
		return place, true
	case nth == 1 && named && step.Axis == xpath.Attribute:
		return place.Child("@" + step.Name), true
	case nth == 1 && named && step.Axis == xpath.Child:
		return place.Child(step.Name), true
	case nth > 1 && named && step.Axis == xpath.Child:
		return place.Child(NthChild(step.Name, nth)), true
	case slices.ContainsFunc(step.Predicates, changeable):
		return place, false
	}
	return place.vagueChild((&xpath.Path{Steps: []xpath.Step{step}}).String()), true
}

// NthChild is the step to a child among those of its name, counted from 1.
func NthChild(name string, nth int) string {
	if nth == 1 {
		return name
	}
	return name + "[" + strconv.Itoa(nth) + "]"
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

func propertyCall(call *xpath.Call) (variable, property string, ok bool) {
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

// Reads lists the places that a part of the expression may read.
func (x *Expression) Reads(e xpath.Expr) []AccessPath {
	var places []AccessPath
	add := func(place AccessPath) {
		if place != "" && !slices.Contains(places, place) {
			places = append(places, place)
		}
	}
	// The start of a path is read only as far as the path goes.
	covered := map[xpath.Expr]bool{}
	for node := range xpath.Preorder(e) {
		if !covered[node] {
			place, _ := x.locate(node)
			add(place)
		}
		switch node := node.(type) {
		case *xpath.Path:
			covered[node.Start] = true
		case *xpath.Filter:
			covered[node.X] = true
		case *xpath.Opaque:
			for _, variable := range node.Reads {
				place, _ := x.locate(variable)
				add(place)
			}
		case *xpath.Call:
			if _, _, isProperty := propertyCall(node); !isProperty {
				for _, name := range namedArguments(node) {
					add(x.variables[name])
				}
			}
		}
	}
	return places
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
			_, _, isProperty := propertyCall(node)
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
