package netbuild

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// A fault is a name with the type of its data. Both are known where it is
// raised, so its way to a handler is laid out when the net is built.
type fault struct {
	name     ast.QName
	standard bool
	byEngine bool         // an assertion raises it, under a name that the process gives
	data     ast.Variable // only its type is set, or nothing
}

func (f fault) hasData() bool { return f.data != ast.Variable{} }

func namedFault(name ast.QName, data *ast.Variable) *fault {
	f := &fault{name: faultName(name), standard: ast.StandardFault(name) != ""}
	if data != nil {
		f.data = ast.Variable{MessageType: data.MessageType, Type: data.Type, Element: data.Element}
	}
	return f
}

// faultName is the same for a standard fault in every dialect.
func faultName(written ast.QName) ast.QName {
	if standard := ast.StandardFault(written); standard != "" {
		return standardFault(standard).name
	}
	return written
}

// A catcher is where the faults inside a scope go. Each edge that raises a fault leads to the
// location at, and stores the fault's name in which and its data in data. From there,
// handleFaults dispatches to the scope's handlers.
type catcher struct {
	outer   *catcher // nil where a fault ends the process
	process *ast.Process
	scope   *ast.Scope // nil for a termination handler, whose faults go no further
	frame   int        // the first of the builder's frames that lies inside it

	at     *net.Location
	faults []fault
	// hidden has, for each fault, the semantics under which nothing raises it.
	hidden map[fault]net.Semantics
	// which is the register that says which fault was raised, and values has its value for each
	// fault.
	which  net.Register
	data   net.AccessPath
	values map[fault]string
}

func (cu *cursor) newCatcher(s *ast.Scope) *catcher {
	return &catcher{
		outer: cu.catcher, process: cu.process, scope: s, frame: len(cu.frames),
		at: cu.Reserve(cu.name() + "_faulted"), hidden: map[fault]net.Semantics{}, values: map[fault]string{},
		which: cu.NewRegister(cu.name(), "fault"), data: cu.NewTemporary(cu.name() + "_fault_data"),
	}
}

// add notes that a fault is raised, and returns its value in the register. The
// faults are in the order in which verification first meets them.
func (c *catcher) add(f fault, hidden net.Semantics) string {
	before, known := c.hidden[f]
	if !known {
		before = net.Both
		value := f.name.Local
		for slices.ContainsFunc(c.faults, func(other fault) bool { return c.values[other] == value }) {
			value += "_"
		}
		c.values[f] = value
	}
	if !known || before&^hidden&net.Abstract != 0 {
		c.faults = append(slices.DeleteFunc(c.faults, func(other fault) bool { return other == f }), f)
	}
	c.hidden[f] = before & hidden
	return c.values[f]
}

func (c *catcher) isOneOf(faults []fault) *net.Expression {
	var raised []*net.Expression
	for _, f := range faults {
		raised = append(raised, c.which.Is(c.values[f]))
	}
	return net.AnyOf(raised...)
}

// catches tells whether a fault meets a handler on its way out, and whether
// that one has its name.
func (c *catcher) catches(f *fault) (byName, atAll bool) {
	for ; c != nil; c = c.outer {
		if c.scope == nil {
			return false, true
		}
		if catch, _ := c.selectCatch(*f); catch != nil {
			return catch.FaultName != ast.QName{}, true
		}
		if c.scope.CatchAll != nil {
			return false, true
		}
	}
	return false, false
}
