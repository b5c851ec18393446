package netbuild

import (
	"cmp"
	"slices"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/dialect"
)

// handleFaults builds a scope's fault handlers, and returns where they end.
func (b *builder) handleFaults(f *frame, c *catcher) []*net.Location {
	b.handling, f.leaving = append(slices.Clip(b.handling), f), slices.Concat(b.links.leaving(f.scope), f.withheld)
	b.Enter(c.at)
	b.OnArrival(f.running.Clear())
	if !f.handling.IsZero() {
		b.OnArrival(f.handling.Set(yes))
	}
	b.terminate(b.frames[c.frame:], f.scope.Body)
	if b.catcher == nil && b.hasTerminationInHandlers(f.scope) {
		b.catcher = b.newCatcher(&ast.Scope{})
		defer b.endAfterTermination(b.catcher)
	}

	// Faults that no catch takes go to the catchAll, or else to the default.
	taken := map[*ast.Catch][]fault{}
	for _, raised := range c.faults {
		catch, _ := c.selectCatch(raised)
		taken[catch] = append(taken[catch], raised)
		if catch != nil && catch.FaultVariable == nil && raised.hasData() && b.process.Dialect == dialect.BPEL4WS && ast.InDoubt(b.process.Engine, ast.CatchesDataByName) {
			b.Assume(catch.Pos, "this catch has no variable, and is taken to get %s with its data, as in ODE and Oracle; by BPEL4WS itself it does not", raised.name.Local)
		}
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
	if len(f.children) > 0 || b.links.leaving(f.scope) != nil {
		b.Step(net.Merge, b.name()+"_default_handler", "No handler of the "+b.description()+" takes the fault", b.name()+"_undoing").Require(c.isOneOf(taken[nil]))
		b.links.loseOtherHandlers(f.scope, nil)
	}
	if len(f.children) > 0 {
		b.compensateAll(f.children)
	}
	b.faults.rethrow(c, taken[nil], false)
	return ends
}

// hasTerminationInHandlers reports whether a fault in one of a scope's fault
// handlers may leave something to be done.
func (o *outline) hasTerminationInHandlers(s *ast.Scope) bool {
	return slices.ContainsFunc(ast.Children(s), func(child ast.Activity) bool { return child != s.Body && o.hasCleanup(child) })
}

// endAfterTermination is for the faults in the process's own handlers.
func (b *builder) endAfterTermination(c *catcher) {
	b.Enter(c.at)
	b.catcher = nil
	b.terminate(b.frames[c.frame:], nil)
	b.faults.rethrow(c, c.faults, false)
}

func (b *builder) handle(f *frame, c *catcher, catch *ast.Catch, faults []fault) *net.Location {
	around, dispatch := b.enclosing, b.At
	b.declared = &instances{outer: b.declared}
	b.owner, b.parent, b.caught, b.rethrown = f, nil, c, faults

	var variable net.AccessPath
	if v := catch.FaultVariable; v != nil && catch.Outer {
		variable = b.symbols.need(v, v.Name, catch.Pos)
	} else if v != nil {
		variable = b.symbols.declare(b.declared, v)
	}
	b.Enter(b.Reserve("catch_" + cmp.Or(catch.FaultName.Local, "all")))
	for _, raised := range faults {
		var e *net.Edge
		b.Only(net.Both&^c.hidden[raised], func() {
			e = b.Connect(net.Merge, "catch_"+raised.name.Local, "A handler catches "+raised.name.Local, dispatch, b.At)
		})
		e.Require(c.isOneOf([]fault{raised})).Pos = catch.Pos
		// An engine may give its own faults data, but a throw has only what it names.
		switch bare := !raised.hasData() && !raised.standard; {
		case variable.IsZero():
		case c.withEngineData(raised) != raised:
			e.Copies = append(b.init.initialise(use{variable, ""}), net.Copy{Pos: catch.Pos, To: variable, Inside: true, Opaque: true})
		case !catch.Outer || !bare:
			data := c.data
			if _, part := c.selectCatch(raised); part != "" {
				data = data.Child(part)
			}
			e.Copies = append(b.init.initialise(use{variable, ""}), net.Move(data, variable))
			if b.symbols.isMessage(variable) && !catch.Outer {
				// A message that is thrown is as incomplete as it was.
				e.Copies = append(e.Copies, moveInitialisation(data, variable))
			}
		}
	}
	b.links.loseOtherHandlers(f.scope, catch.Body)
	b.forgetCompensations(f)
	b.activity(catch.Body)
	b.enclosing = around
	b.closeExchanges(f, b.requests.within(f))
	return b.At
}
