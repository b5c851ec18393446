package netbuild

import (
	"cmp"
	"slices"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// A fault is a name with the type of its data. Both are known where it is
// raised, so its way to a handler is laid out when the net is built.
type fault struct {
	name     ast.QName
	standard bool
	data     ast.Variable // only its type is set, or nothing
}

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

// A catcher is where the faults inside a scope go.
type catcher struct {
	outer   *catcher // nil where a fault ends the process
	process *ast.Process
	scope   *ast.Scope // nil for a termination handler, whose faults go no further
	frame   int        // the first of the builder's frames that lies inside it

	at     *net.Location
	faults []fault
	// hidden has, for each of those, the semantics under which nothing raises it.
	hidden map[fault]net.Semantics
	// which holds the name in values of the fault that was raised.
	which  net.Register
	data   net.AccessPath
	values map[fault]string
}

func (b *builder) newCatcher(s *ast.Scope) *catcher {
	return &catcher{
		outer: b.catcher, process: b.process, scope: s, frame: len(b.frames),
		at: b.Reserve(b.name() + "_faulted"), hidden: map[fault]net.Semantics{}, values: map[fault]string{},
		which: b.NewRegister(b.name(), "fault"), data: b.NewTemporary(b.name() + "_fault_data"),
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

// selectCatch follows section 12.5 of WS-BPEL 2.0. If the catch takes the only
// part of the fault's message, it returns that part too.
func (c *catcher) selectCatch(f fault) (catch *ast.Catch, part string) {
	parts, known := c.process.Parts(&f.data)
	hasData := f.data != ast.Variable{}
	sameType := func(v *ast.Variable) bool { return v != nil && hasData && namedFault(f.name, v).data == f.data }
	sameElement := func(v *ast.Variable) bool {
		if v == nil || v.Element == (ast.QName{}) || f.data.MessageType == (ast.QName{}) {
			return false
		}
		return !known || len(parts) == 1 && parts[0].Element == v.Element
	}
	// BPEL4WS only says that such a variable gets the data, if there is any.
	noType := func(catch *ast.Catch) bool { return catch.FaultVariable == nil || catch.Outer && !hasData }

	for _, named := range []bool{true, false} {
		for rank := range 3 {
			for _, catch := range c.scope.Catches {
				hasName := catch.FaultName != ast.QName{}
				if hasName != named || named && faultName(catch.FaultName) != f.name {
					continue
				}
				switch {
				case rank == 0 && sameType(catch.FaultVariable), rank == 2 && named && noType(catch):
					return catch, ""
				case rank == 1 && sameElement(catch.FaultVariable) && known:
					return catch, parts[0].Name
				case rank == 1 && sameElement(catch.FaultVariable):
					return catch, ""
				}
			}
		}
	}
	return nil, ""
}

// handleFaults builds a scope's fault handlers, and returns where they end.
func (b *builder) handleFaults(f *frame, c *catcher) []*net.Location {
	b.handling, f.leaving = append(slices.Clip(b.handling), f), slices.Concat(b.leaving(f.scope), f.hidden)
	b.Enter(c.at)
	b.OnArrival(f.running.Clear())
	if !f.handling.IsZero() {
		b.OnArrival(f.handling.Set(yes))
	}
	b.terminate(b.frames[c.frame:], f.scope.Body)
	if b.catcher == nil && hasTerminationInHandlers(f.scope) {
		b.catcher = b.newCatcher(&ast.Scope{})
		defer b.endAfterTermination(b.catcher)
	}

	// Faults that no catch takes go to the catchAll, or else to the default.
	taken := map[*ast.Catch][]fault{}
	for _, raised := range c.faults {
		catch, _ := c.selectCatch(raised)
		taken[catch] = append(taken[catch], raised)
	}
	dispatch := b.At
	var ends []*net.Location
	for _, catch := range f.scope.Catches {
		b.At = dispatch
		ends = append(ends, b.handle(f, c, catch, taken[catch]))
	}
	b.At = dispatch
	if all := f.scope.CatchAll; all != nil {
		return append(ends, b.handle(f, c, &ast.Catch{Handler: *all}, taken[nil]))
	}
	if len(f.children) > 0 || b.leaving(f.scope) != nil {
		b.Step(net.Merge, b.name()+"_default_handler", "No handler of the "+b.description()+" takes the fault", b.name()+"_undoing").Require(c.isOneOf(taken[nil]))
		b.loseOtherHandlers(f.scope, nil)
	}
	if len(f.children) > 0 {
		b.compensateAll(f.children)
	}
	b.rethrow(c, taken[nil], false)
	return ends
}

// hasTerminationInHandlers reports whether a fault in one of a scope's fault
// handlers may leave something to be done.
func hasTerminationInHandlers(s *ast.Scope) bool {
	return slices.ContainsFunc(ast.Children(s), func(child ast.Activity) bool { return child != s.Body && hasEndings(child) })
}

// endAfterTermination is for the faults in the process's own handlers.
func (b *builder) endAfterTermination(c *catcher) {
	b.Enter(c.at)
	b.catcher = nil
	b.terminate(b.frames[c.frame:], nil)
	b.rethrow(c, c.faults, false)
}

// loseOtherHandlers eliminates the dead paths from all of a scope but one handler.
func (b *builder) loseOtherHandlers(s *ast.Scope, chosen ast.Activity) {
	b.loseLinks(slices.DeleteFunc(ast.Children(s), func(child ast.Activity) bool { return child == chosen })...)
}

func (b *builder) handle(f *frame, c *catcher, catch *ast.Catch, faults []fault) *net.Location {
	around, dispatch := b.enclosing, b.At
	b.declared = &instances{outer: b.declared}
	b.owner, b.parent, b.caught, b.rethrown = f, nil, c, faults

	var variable net.AccessPath
	if v := catch.FaultVariable; v != nil && catch.Outer {
		variable = b.need(v, v.Name, catch.Pos)
	} else if v != nil {
		variable = b.declare(b.declared, v)
	}
	b.Enter(b.Reserve("catch_" + cmp.Or(catch.FaultName.Local, "all")))
	for _, raised := range faults {
		var e *net.Edge
		b.Only(net.Both&^c.hidden[raised], func() {
			e = b.Connect(net.Merge, "catch_"+raised.name.Local, "A handler catches "+raised.name.Local, dispatch, b.At)
		})
		e.Require(c.isOneOf([]fault{raised})).Pos = catch.Pos
		// An engine may give its own faults data, but a throw has only what it names.
		if bare := raised.data == (ast.Variable{}) && !raised.standard; !variable.IsZero() && (!catch.Outer || !bare) {
			data := c.data
			if _, part := c.selectCatch(raised); part != "" {
				data = data.Child(part)
			}
			e.Copies = append(b.initialise(use{variable, ""}), net.Move(data, variable))
			if b.isMessage(variable) && !catch.Outer {
				// A message that is thrown is as incomplete as it was.
				e.Copies = append(e.Copies, moveInitialisation(data, variable))
			}
		}
	}
	b.loseOtherHandlers(f.scope, catch.Body)
	b.activity(catch.Body)
	b.enclosing = around
	b.closeExchanges(f)
	return b.At
}
