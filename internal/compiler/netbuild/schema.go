package netbuild

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// A schema tells the net what the definitions say of one variable.
type schema struct {
	process  *ast.Process
	variable *ast.Variable
}

// split divides steps into a part of a message and the spelling of the others.
func (s schema) split(steps []net.Step) (part string, path []string) {
	for _, step := range steps {
		path = append(path, step.String())
	}
	if s.variable.MessageType != (ast.QName{}) && len(path) > 0 {
		return path[0], path[1:]
	}
	return "", path
}

func (s schema) Occurs(steps []net.Step) net.Occurs {
	part, path := s.split(steps)
	return net.Occurs(s.process.Occurs(s.variable, part, path))
}

// Type follows WS-BPEL, which hands XPath a variable or part of a simple type as
// a plain value, and all else as a node. Engines for BPEL4WS do either with a boolean.
func (s schema) Type(steps []net.Step) (domain.Type, net.Binding) {
	part, path := s.split(steps)
	simple := domain.Type(s.process.SimpleType(s.variable, part, path))
	if len(path) > 0 || s.variable.Element != (ast.QName{}) {
		return simple, net.AsNode
	}
	parts, _ := s.process.Parts(s.variable)
	switch i := slices.IndexFunc(parts, func(p ast.Part) bool { return p.Name == part }); {
	case i >= 0 && parts[i].Element != (ast.QName{}):
		return simple, net.AsNode
	case simple == "" || simple == "boolean" && s.process.Dialect == ast.BPEL4WS:
		return simple, net.AsEither
	}
	return simple, net.AsSimple
}
