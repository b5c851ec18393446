package netbuild

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/xml/wsdl"
)

// A AccessPath is a variable or something inside one: the variable's unique name,
// then a part and the steps of a path, each after a slash.
//
// A step that does not simply name a child, such as a wildcard or a property,
// is vague: it selects the same node each time, but which one is not known.
type AccessPath string

// vague starts a vague step. No XML name holds it.
const vague = "~"

// Root is the place of the whole variable.
func (p AccessPath) Root() AccessPath {
	name, _, _ := strings.Cut(string(p), "/")
	return AccessPath(name)
}

func (p AccessPath) String() string { return string(p) }

// Steps are the part and the steps below the variable.
func (p AccessPath) Steps() []string { return strings.Split(string(p), "/")[1:] }

// Child returns a place one step further in.
func (p AccessPath) Child(step string) AccessPath { return p + "/" + AccessPath(step) }

func (p AccessPath) vagueChild(step string) AccessPath {
	return p.Child(vague + strings.ReplaceAll(step, "/", `\`))
}

// Contains reports whether q is p or lies inside it.
func (p AccessPath) Contains(q AccessPath) bool {
	return strings.HasPrefix(string(q), string(p)) && (len(q) == len(p) || q[len(p)] == '/')
}

// Rebase returns where p lies once from, which contains it, is copied to to.
func (p AccessPath) Rebase(from, to AccessPath) AccessPath { return to + p[len(from):] }

// KnownPrefix returns the place up to its first vague step.
func (p AccessPath) KnownPrefix() AccessPath {
	certain, _, _ := strings.Cut(string(p), "/"+vague)
	return AccessPath(certain)
}

// MayOverlap reports whether a write to one place can change the other.
func (p AccessPath) MayOverlap(q AccessPath) bool {
	p, q = p.KnownPrefix(), q.KnownPrefix()
	return p.Contains(q) || q.Contains(p)
}

// MayAlias reports whether a vague place may be another way to write a certain one.
func (p AccessPath) MayAlias(q AccessPath) bool {
	last := string(p[strings.LastIndex(string(p), "/")+1:])
	name := string(q[strings.LastIndex(string(q), "/")+1:])
	ends := last == name || strings.HasPrefix(last, vague) && (strings.Contains(last, name) || strings.Contains(last, "*"))
	return p.KnownPrefix() != p && q.KnownPrefix() == q && p.KnownPrefix().Contains(q) && ends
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
func (p AccessPath) partOf(variable *ast.Variable) (part string, path []string) {
	steps := p.Steps()
	if variable.MessageType != (ast.QName{}) && len(steps) > 0 {
		return steps[0], steps[1:]
	}
	return "", steps
}

// Occurs returns whether a schema lets a place be missing, or be several nodes.
func (n *Net) Occurs(p AccessPath) wsdl.Occurs {
	variable := n.variables[string(p.Root())]
	if variable == nil {
		return wsdl.Occurs{}
	}
	part, path := p.KnownPrefix().partOf(variable)
	occurs := n.owner(p.Root()).Occurs(variable, part, path)
	occurs.Required = occurs.Required && p.KnownPrefix() == p
	return occurs
}

// TypeOf returns the local name of the XML Schema type at a place, which is
// empty if unknown, and how XPath sees it.
func (n *Net) TypeOf(p AccessPath) (string, Binding) {
	variable := n.variables[string(p.Root())]
	if variable == nil || p.KnownPrefix() != p {
		return "", AsNode
	}
	part, steps := p.partOf(variable)
	simple := n.owner(p.Root()).SimpleType(variable, part, steps)
	if len(steps) > 0 || variable.Element != (ast.QName{}) {
		return simple, AsNode
	}
	parts, _ := n.owner(p.Root()).Parts(variable)
	switch i := slices.IndexFunc(parts, func(p ast.Part) bool { return p.Name == part }); {
	case i >= 0 && parts[i].Element != (ast.QName{}):
		return simple, AsNode
	case simple == "boolean" && n.owner(p.Root()).Dialect == ast.BPEL4WS:
		return simple, AsEither
	case simple != "":
		return simple, AsSimple
	}
	return "", AsEither
}
