package netbuild

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/xml/wsdl"
)

// A Place is a variable or something inside one: the variable's unique name,
// then a part and the steps of a path, each after a slash.
//
// A step that does not simply name a child, such as a wildcard or a property,
// is vague: it selects the same node each time, but which one is not known.
type Place string

// vague starts a vague step. No XML name holds it.
const vague = "~"

// Variable is the place of the whole variable.
func (p Place) Variable() Place {
	name, _, _ := strings.Cut(string(p), "/")
	return Place(name)
}

// Steps are the part and the steps below the variable.
func (p Place) Steps() []string { return strings.Split(string(p), "/")[1:] }

// Child returns a place one step further in.
func (p Place) Child(step string) Place { return p + "/" + Place(step) }

func (p Place) vagueChild(step string) Place {
	return p.Child(vague + strings.ReplaceAll(step, "/", `\`))
}

// Contains reports whether q is p or lies inside it.
func (p Place) Contains(q Place) bool {
	return strings.HasPrefix(string(q), string(p)) && (len(q) == len(p) || q[len(p)] == '/')
}

// Moved returns where p lies once from, which contains it, is copied to to.
func (p Place) Moved(from, to Place) Place { return to + p[len(from):] }

// Certain returns the place up to its first vague step.
func (p Place) Certain() Place {
	certain, _, _ := strings.Cut(string(p), "/"+vague)
	return Place(certain)
}

// MayOverlap reports whether a write to one place can change the other.
func (p Place) MayOverlap(q Place) bool {
	p, q = p.Certain(), q.Certain()
	return p.Contains(q) || q.Contains(p)
}

// MayRename reports whether a vague place may be another way to write a certain one.
func (p Place) MayRename(q Place) bool {
	last := string(p[strings.LastIndex(string(p), "/")+1:])
	name := string(q[strings.LastIndex(string(q), "/")+1:])
	ends := last == name || strings.HasPrefix(last, vague) && (strings.Contains(last, name) || strings.Contains(last, "*"))
	return p.Certain() != p && q.Certain() == q && p.Certain().Contains(q) && ends
}

// Binding is how XPath sees what lies at a place.
type Binding uint8

// The bindings. WS-BPEL hands XPath a variable or part of a simple type as a
// plain value, and all else as a node.
const (
	AsNode Binding = iota
	AsSimple
	// AsEither is a part whose definition was not found, or a boolean in BPEL4WS,
	// which engines hand over as a node or as a plain value.
	AsEither
)

// partOf splits the steps of a place in a variable into a part and a path.
func (p Place) partOf(variable *ast.Variable) (part string, path []string) {
	steps := p.Steps()
	if variable.MessageType != (ast.QName{}) && len(steps) > 0 {
		return steps[0], steps[1:]
	}
	return "", steps
}

// Occurs returns whether a schema lets a place be missing, or be several nodes.
func (n *Net) Occurs(p Place) wsdl.Occurs {
	variable := n.variables[string(p.Variable())]
	if variable == nil {
		return wsdl.Occurs{}
	}
	part, path := p.Certain().partOf(variable)
	occurs := n.owner(p.Variable()).Occurs(variable, part, path)
	occurs.Required = occurs.Required && p.Certain() == p
	return occurs
}

// TypeOf returns the local name of the XML Schema type at a place, which is
// empty if unknown, and how XPath sees it.
func (n *Net) TypeOf(p Place) (string, Binding) {
	variable := n.variables[string(p.Variable())]
	if variable == nil || p.Certain() != p {
		return "", AsNode
	}
	part, steps := p.partOf(variable)
	simple := n.owner(p.Variable()).SimpleType(variable, part, steps)
	if len(steps) > 0 || variable.Element != (ast.QName{}) {
		return simple, AsNode
	}
	parts, _ := n.owner(p.Variable()).Parts(variable)
	switch i := slices.IndexFunc(parts, func(p ast.Part) bool { return p.Name == part }); {
	case i >= 0 && parts[i].Element != (ast.QName{}):
		return simple, AsNode
	case simple == "boolean" && n.owner(p.Variable()).Dialect == ast.BPEL4WS:
		return simple, AsEither
	case simple != "":
		return simple, AsSimple
	}
	return "", AsEither
}
