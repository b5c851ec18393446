package netbuild

import (
	"slices"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// raise adds an edge from the current location on which a fault is raised.
//
// A fault ends the branches beside it, but a fault handler that has begun in one
// is left to finish (section 12.6), so the fault waits. Where the moment matters,
// it is raised in a step of its own first: the engine's own faults depend on the
// state, and a handler that raises one must not be waited for in turn.
func (b *builder) raise(f *fault, text string) *net.Edge {
	name, c := b.name()+"_"+f.name.Local, b.catcher
	if b.exitOnFault && f.standard && f.name.Local != "joinFailure" {
		e := b.Stop(name, text)
		b.abandonsCaller(e)
		return e
	}
	left := slices.DeleteFunc(slices.Clone(b.handling), func(handler *frame) bool { return c != nil && handler.index < c.frame })
	if alone := c != nil && c.at.Branch == b.Branch; b.Branch.Fork == nil || len(left) == 0 && (alone || !f.standard) {
		return b.propagate(f, name, text)
	}

	from := b.At
	e := b.Step(net.Act, name, text, name+"_raised")
	e.FaultData = b.NewTemporary(name + "_data")
	for _, handler := range left {
		b.OnArrival(handler.release()...)
		b.lose(handler.leaving)
	}
	delayed := b.propagate(f, name+"_ends_branches", "The fault "+f.name.Local+" ends the branches beside it")
	carry(delayed, e.FaultData)
	// Out of a handler there are always two steps: a fault that has waited comes first.
	if b.At = from; len(left) == 0 {
		delayed.Assume("while a fault waits for a fault handler beside it, the other branches are taken to go on")
		b.delayed[e] = delayed
	}
	return e
}

// shortenDelays lets a fault take both its steps at once if no handler is running.
func (b *builder) shortenDelays() {
	var edges []*net.Edge
	for _, e := range b.Net.Edges {
		if delayed := b.delayed[e]; delayed != nil {
			whole := *e
			whole.To, whole.Stops, whole.Fault = delayed.To, delayed.Stops, delayed.Fault
			whole.Copies, whole.Assertions = slices.Concat(e.Copies, e.To[0].Arrival, delayed.Copies), slices.Clone(e.Assertions)
			if e.Kind == net.Act {
				whole.Kind = delayed.Kind
			}
			if edges = append(edges, &whole); delayed.When == nil {
				continue
			}
			whole.Vacant, whole.Occupied = slices.Clone(e.Vacant), slices.Clone(e.Occupied)
			whole.Require(delayed.When)
			e.Require(net.Not(delayed.When))
		}
		edges = append(edges, e)
	}
	b.Net.Edges = edges
}

// propagate adds the edge that takes a fault to its catcher.
func (b *builder) propagate(f *fault, name, text string) *net.Edge {
	c := b.catcher
	if c == nil {
		e := b.Stop(name, text)
		e.Fault = f.name.Local
		b.letHandlersFinish(e, 0)
		return e
	}
	e := b.Connect(net.Act, name, text, b.At, c.at)
	e.Copies, e.FaultData = []net.Copy{c.which.Set(c.add(*f, b.Hidden()))}, c.data
	if c.at.Branch != b.Branch {
		e.Stops = c.at.Branch
		b.letHandlersFinish(e, c.frame)
	}
	return e
}

// letHandlersFinish holds an edge back while it would stop a scope that is
// handling a fault. Those scopes are among the frames from the first on.
func (b *builder) letHandlersFinish(e *net.Edge, first int) {
	if b.Branch.Fork == nil {
		return
	}
	stops := e.Stops
	b.later(func() {
		for _, f := range b.frames[first:] {
			if !f.handling.IsZero() && f.branch.Beside(e.Branch()) && f.branch.Within(stops) {
				e.Require(f.handling.IsClear())
			}
		}
	})
}

// carry gives a raised fault the data at a place.
func carry(e *net.Edge, data net.AccessPath) {
	if !e.FaultData.IsZero() {
		e.Copies = append(e.Copies, net.Move(data, e.FaultData), moveInitialisation(data, e.FaultData))
	}
}

func (b *builder) throw(a *ast.Throw) {
	var place net.AccessPath
	if a.FaultVariable != nil {
		place = b.variable(a.FaultVariable, a.Pos)
		b.check(b.initialised(a.Pos, use{place, ""})...)
	}
	f := namedFault(a.FaultName, b.variables[place])
	e := b.raise(f, "The process throws "+f.name.Local)
	if !place.IsZero() {
		carry(e, place)
	}
	b.noteIfUncaught(e, f)
	b.Nowhere()
}

// rethrow passes on whichever of some faults a catcher has caught. It is written
// in the source, or else the engine's.
func (b *builder) rethrow(c *catcher, faults []fault, written bool) {
	for _, f := range faults {
		b.Only(net.Both&^c.hidden[f], func() {
			e := b.raise(&f, "The fault "+f.name.Local+" goes on outwards").Require(c.isOneOf([]fault{f}))
			if carry(e, c.data); written {
				b.noteIfUncaught(e, &f)
			}
		})
	}
	b.Nowhere()
}

func (b *builder) noteIfUncaught(e *net.Edge, f *fault) {
	exits := e.Finishes() && e.Fault == ""
	if _, caught := b.catcher.catches(f); !caught && !exits {
		e.Assert(assertion(annotation.UncaughtFault, source.Note, b.Pos(),
			"no handler catches %s, so this %s ends the process with that fault", f.name.Local, b.activityAt(b.Activity).Type), nil)
	}
}
