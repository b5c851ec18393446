package netbuild

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/dialect"
)

// BPEL4WS has two faults that WS-BPEL 2.0 has dropped. ODE raises neither.

// hasOldFaults reports whether the engine raises forcedTermination and repeatedCompensation.
// BPEL4WS has these faults, WS-BPEL 2.0 has dropped them, and ODE raises neither.
func hasOldFaults(p *ast.Process) bool {
	return p.Dialect == dialect.BPEL4WS && ast.Lacks(p.Engine, ast.DropsOldFaults)
}

// forcedTermination is what a scope gets when it is terminated. Its fault handler
// then serves as a termination handler (section 13.4.2).
const forcedTermination = "forcedTermination"

// terminationHandlers returns the handler that each scope runs when it is terminated, or nil
// for the default.
func terminationHandlers(p *ast.Process) map[*ast.Scope]*ast.Handler {
	handlers := map[*ast.Scope]*ast.Handler{}
	var visit func(a ast.Activity, inBranch bool)
	visit = func(a ast.Activity, inBranch bool) {
		switch a := a.(type) {
		case *ast.Flow, *ast.ForEach:
			inBranch = true
		case *ast.Scope:
			if handlers[a] = a.Termination; a.Termination == nil && inBranch && hasOldFaults(p) {
				handlers[a] = forcedHandler(p, a)
			}
			inBranch = inBranch || a.Events != nil || a.Alarms != nil
		}
		for _, child := range ast.Children(a) {
			visit(child, inBranch)
		}
	}
	visit(&p.Scope, false)
	return handlers
}

// forcedHandler returns the fault handler that takes forcedTermination, or nil. A catchAll does
// not count on a vendor's engine, which is not known to run it.
func forcedHandler(p *ast.Process, s *ast.Scope) *ast.Handler {
	if i := slices.IndexFunc(s.Catches, func(c *ast.Catch) bool { return ast.StandardFault(c.FaultName) == forcedTermination }); i >= 0 {
		return &s.Catches[i].Handler
	}
	if !ast.Has(p.Engine, ast.TerminatesWithoutCatchAll) {
		return s.CatchAll
	}
	return nil
}

// handleTermination builds what a terminated scope does. For an unknown engine it builds two
// alternatives, one that runs the catchAll and one that does not.
func (b *builder) handleTermination(f *frame, faults *catcher) {
	handler := b.terminations[f.scope]
	if handler == nil || handler != f.scope.CatchAll || !ast.InDoubt(b.process.Engine, ast.TerminatesWithoutCatchAll) {
		b.inHandler(f, handler, faults)
		return
	}
	from := b.At
	var ends []*net.Location
	for _, chosen := range []*ast.Handler{handler, nil} {
		b.At = from
		text := "The engine passes over the catchAll"
		if chosen != nil {
			text = "The catchAll gets " + forcedTermination
		}
		e := b.Step(net.Merge, "force_"+b.nameOf(f.activity), text, "forced_"+b.nameOf(f.activity))
		e.Pos = handler.Pos
		e.Assume("by BPEL4WS this catchAll runs when its scope is terminated, and in ODE it does not; --engine says which")
		b.inHandler(f, chosen, faults)
		ends = append(ends, b.At)
	}
	b.merge(ends)
}

// forgetCompensations gives each child of a scope a clear register for checkRepetition. It is
// called where a handler of the scope begins.
func (b *builder) forgetCompensations(f *frame) {
	for _, child := range f.children {
		if !hasOldFaults(b.process) {
			return
		}
		child.compensated = b.NewRegister(b.nameOf(child.activity), "compensated")
		b.OnArrival(child.compensated.Clear())
	}
}

// checkRepetition raises the fault for a compensate whose handler has compensated
// one of the scopes already (section 13.3.2).
func (b *builder) checkRepetition(scopes []*frame) {
	if !hasOldFaults(b.process) || len(scopes) == 0 {
		return
	}
	var copies []net.Copy
	for _, f := range scopes {
		b.faults.check(violation(f.compensated.IsSet(), "repeatedCompensation", b.Pos(), "the %s is compensated here for the second time", b.describe(f.activity)))
		copies = append(copies, net.Move(f.installed[0].AccessPath, f.compensated.AccessPath))
	}
	b.Step(net.Merge, "enter_"+b.name(), "The "+b.description()+" begins", "in_"+b.name()).Copies = copies
}
