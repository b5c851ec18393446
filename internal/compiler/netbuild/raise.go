package netbuild

import (
	"slices"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// A raiser adds the edges on which faults are raised and go to their handlers.
type raiser struct {
	*cursor
	links    *linkTable
	requests *requestTable

	delayed map[*net.Edge]*net.Edge // the second step of each two-step fault, by its first
	// held has the edges of faults that wait for a fault handler in another branch, each with the
	// scopes of those handlers.
	held map[*net.Edge][]*frame
	// waiting has the edges on which a fault that was raised earlier ends the concurrent branches.
	// overtaking has the edges on which a fault out of a handler does so, each with the enclosing
	// handlers that the fault does not leave.
	waiting    []*net.Edge
	overtaking map[*net.Edge][]*frame // with the handlers that it does not leave
	// initialising says that the variables of a scope are getting their initial values.
	initialising bool
	rules        int // how many rules on values have an ID
}

// raise adds an edge from the current location on which a fault is raised.
//
// A fault ends the concurrent branches, but a fault handler that has begun in one of them is
// left to finish (section 12.6), so the fault may have to wait. Such a fault takes two steps:
// the first raises it, and the second ends the branches. One step would be wrong in two cases.
// A standard fault depends on the state, which may change during the wait. And two handlers
// that each raise a fault would wait for each other.
func (ra *raiser) raise(f *fault, text string) (first *net.Edge) {
	defer func() { first.Raises = f.name.Local }()
	name, c := ra.name()+"_"+f.name.Local, ra.catcher
	if ra.exitOnFault && f.standard && f.name.Local != "joinFailure" {
		e := ra.Stop(name, text)
		ra.requests.abandonsCaller(e)
		return e
	}
	left := slices.DeleteFunc(slices.Clone(ra.handling), func(handler *frame) bool { return c != nil && handler.index < c.frame })
	if alone := c != nil && c.at.Branch == ra.Branch; ra.Branch.Fork == nil || len(left) == 0 && (alone || !f.standard) {
		return ra.propagate(f, name, text)
	}

	from, branch := ra.At, ra.Branch
	defer func() { ra.At, ra.Branch = from, branch }()
	e := ra.Step(net.Act, name, text, name+"_raised")
	e.FaultData = ra.NewTemporary(name + "_data")
	for _, handler := range left {
		ra.OnArrival(handler.release()...)
		ra.links.lose(handler.leaving)
	}
	text = "The fault " + f.name.Local + " ends the branches beside it"
	// The other branches of the innermost handler end with the fault itself.
	if innermost := len(left) - 1; innermost >= 0 && left[innermost].branch != branch {
		ra.Branch = left[innermost].branch
		out := ra.Step(net.Act, name+"_ends_handler", text, name+"_out_of_handler")
		out.Stops = ra.Branch
		ra.letHandlersFinish(out, left[innermost].index)
		ra.delay(e, out)
	}
	onward := ra.propagate(f, name+"_ends_branches", text)
	carry(onward, e.FaultData)
	// Out of a handler there is always a further step: a fault that has waited comes first.
	if len(left) == 0 {
		ra.delay(e, onward)
	} else {
		ra.overtaking[onward] = ra.handling[:len(ra.handling)-len(left)]
	}
	return e
}

// delay records the two steps of a fault, which shortenDelays joins where the fault need not
// wait.
func (ra *raiser) delay(first, second *net.Edge) {
	second.Assume("while a fault waits for a fault handler beside it, the other branches are taken to go on")
	ra.delayed[first], ra.waiting = second, append(ra.waiting, second)
}

// throw is raise for a fault that an activity throws. In a simulation, where time counts, the
// activity is reached in a step of its own, even while its fault has to wait for a handler.
func (ra *raiser) throw(f *fault, text string) *net.Edge {
	if ra.Branch.Fork == nil || f.standard {
		return ra.raise(f, text)
	}
	ra.Step(net.Merge, "reach_"+ra.name(), "The process is about to run the "+ra.description(), "at_"+ra.name()).Elided = net.Abstract
	e := ra.raise(f, text)
	if e.Stops != nil {
		ra.waiting = append(ra.waiting, e)
	}
	return e
}

// keepOrder makes a fault that has waited for a handler come before a fault out of that
// handler. Only a simulation needs this order, since verification lets any step be slow.
func (ra *raiser) keepOrder() {
	for late, running := range ra.overtaking {
		for _, early := range ra.waiting {
			awaited := func(f *frame) bool { return f.branch.Beside(early.Branch()) }
			if late.Branch().Beside(early.Branch()) && late.Branch().Within(early.Stops) && !slices.ContainsFunc(running, awaited) {
				late.Vacant = append(late.Vacant, early.From[0])
			}
		}
	}
}

// shortenDelays lets a fault take both its steps at once if no handler is running.
func (ra *raiser) shortenDelays() {
	var edges []*net.Edge
	for _, e := range ra.Net.Edges {
		if delayed := ra.delayed[e]; delayed != nil {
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
	ra.Net.Edges = edges
}

// propagate adds the edge that takes a fault to its catcher.
func (ra *raiser) propagate(f *fault, name, text string) *net.Edge {
	c := ra.catcher
	if c == nil {
		e := ra.Stop(name, text)
		e.Fault = f.name.Local
		ra.letHandlersFinish(e, 0)
		return e
	}
	e := ra.Connect(net.Act, name, text, ra.At, c.at)
	e.Copies, e.FaultData = []net.Copy{c.which.Set(c.add(*f, ra.Hidden()))}, c.data
	if c.at.Branch != ra.Branch {
		e.Stops = c.at.Branch
		ra.letHandlersFinish(e, c.frame)
	}
	return e
}

// letHandlersFinish blocks an edge while it would stop a scope that is handling a fault. It
// considers the frames from the index first on.
func (ra *raiser) letHandlersFinish(e *net.Edge, first int) {
	if e.Branch().Fork == nil {
		return
	}
	stops := e.Stops
	ra.later(func() {
		for _, f := range ra.frames[first:] {
			if !f.handling.IsZero() && f.branch.Beside(e.Branch()) && f.branch.Within(stops) {
				e.Require(f.handling.IsClear())
				ra.held[e] = append(ra.held[e], f)
			}
		}
	})
}

// carry gives a raised fault the data at a path.
func carry(e *net.Edge, data net.AccessPath) {
	if !e.FaultData.IsZero() {
		e.Copies = append(e.Copies, net.Move(data, e.FaultData), moveInitialisation(data, e.FaultData))
	}
}

// rethrow raises again whichever of some faults a catcher has caught. The flag written tells a
// <rethrow> in the source from the engine's default handler.
func (ra *raiser) rethrow(c *catcher, faults []fault, written bool) {
	for _, f := range faults {
		ra.Only(net.Both&^c.hidden[f], func() {
			e := ra.raise(&f, "The fault "+f.name.Local+" goes on outwards").Require(c.isOneOf([]fault{f}))
			if carry(e, c.data); written {
				ra.noteIfUncaught(e, &f)
			}
		})
	}
	ra.Nowhere()
}

func (ra *raiser) noteIfUncaught(e *net.Edge, f *fault) {
	exits := e.Finishes() && e.Fault == ""
	if _, caught := ra.catcher.catches(f); !caught && !exits {
		e.Assert(assertion(annotation.UncaughtFault, source.Note, ra.Pos(),
			"no handler catches %s, so this %s ends the process with that fault", f.name.Local, ra.activityAt(ra.Activity).Type), nil)
	}
}
