package netbuild

import (
	"slices"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/dialect"
)

// A schema tells the net what the definitions say of one variable.
type schema struct {
	process  *ast.Process
	variable *ast.Variable
}

// split divides steps into a part of a message and the spelling of the others.
func (s schema) split(steps []net.Step) (part string, path []string) {
	for _, step := range steps {
		step.Skip = 0 // all the children of a name have one declaration
		path = append(path, step.String())
	}
	if s.variable.MessageType != (ast.QName{}) && len(path) > 0 {
		return path[0], path[1:]
	}
	return "", path
}

func (s schema) Occurs(steps []net.Step) net.Occurs {
	part, path := s.split(steps)
	occurs := net.Occurs(s.process.Occurs(s.variable, part, path))
	for i, step := range steps {
		if step.Skip > 0 && float64(step.Skip) >= s.Cardinality(steps[:i+1]).Least {
			occurs.Optional, occurs.Required = occurs.Optional || occurs.Required, false
		}
	}
	return occurs
}

func (s schema) Restriction(steps []net.Step) domain.Restriction {
	part, path := s.split(steps)
	facets := s.process.Definitions.Facets(s.process.TypeOfPart(s.variable, part), path)
	return domain.Restriction{Type: domain.Type(s.process.SimpleType(s.variable, part, path)), Facets: domain.Facets(facets), Matches: facets.Matches}
}

// Cardinality is one for the variable itself, and for a part.
func (s schema) Cardinality(steps []net.Step) net.Cardinality {
	part, path := s.split(steps)
	if len(path) == 0 {
		return net.Cardinality{Least: 1, Most: 1, Described: true}
	}
	return net.Cardinality(s.process.Definitions.Cardinality(s.process.TypeOfPart(s.variable, part), path))
}

func (s schema) AllowsChildren(steps []net.Step, present, absent []string, several bool) bool {
	part, path := s.split(steps)
	return s.process.Definitions.AllowsChildren(s.process.TypeOfPart(s.variable, part), path, present, absent, several)
}

func (s schema) Children(steps []net.Step) (children []net.Step, known bool) {
	if s.variable.MessageType != (ast.QName{}) && len(steps) == 0 {
		parts, known := s.process.Parts(s.variable)
		for _, part := range parts {
			children = append(children, net.Step{Name: part.Name})
		}
		return children, known
	}
	firsts := slices.Clone(steps)
	for i := range firsts {
		firsts[i].Skip = 0
	}
	part, path := s.split(firsts)
	names, known := s.process.Definitions.Contents().Children(s.process.TypeOfPart(s.variable, part), path)
	return lists.Map(names, net.StepTo), known
}

// Type follows WS-BPEL, which hands XPath a variable or part of a simple type as
// a plain value, and all else as a node. Engines for BPEL4WS do either with a boolean,
// and OpenESB takes a condition that is a path to have the value of its node.
func (s schema) Type(steps []net.Step) (domain.Type, net.Binding) {
	part, path := s.split(steps)
	simple := domain.Type(s.process.SimpleType(s.variable, part, path))
	if simple == "boolean" && len(path) > 0 && ast.Has(s.process.Engine, ast.TestsBooleanNodeByValue) {
		return simple, net.AsEither
	}
	if len(path) > 0 || s.variable.Element != (ast.QName{}) {
		return simple, net.AsNode
	}
	parts, _ := s.process.Parts(s.variable)
	switch i := slices.IndexFunc(parts, func(p ast.Part) bool { return p.Name == part }); {
	case i >= 0 && parts[i].Element != (ast.QName{}):
		return simple, net.AsNode
	case simple == "" || simple == "boolean" && s.process.Dialect == dialect.BPEL4WS:
		return simple, net.AsEither
	}
	return simple, net.AsSimple
}

// elementAt returns the element that a variable or a part is declared as, if any.
func (st *symbolTable) elementAt(p net.AccessPath) ast.QName {
	parts, _ := st.process.Parts(st.declaration(p))
	for _, part := range parts {
		if p == p.Root().Child(part.Name) {
			return part.Element
		}
	}
	if p == p.Root() {
		return st.declaration(p).Element
	}
	return ast.QName{}
}

func (st *symbolTable) isOtherElement(from, to net.AccessPath) bool {
	element, wanted := st.elementAt(from), st.elementAt(to)
	return wanted != ast.QName{} && element != wanted && !st.process.MaySubstitute(element)
}
