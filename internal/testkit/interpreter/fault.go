package interpreter

import (
	"slices"
	"strings"
)

// The standard faults that the interpreter raises.
const (
	uninitializedVariable      = "bpel:uninitializedVariable"
	selectionFailure           = "bpel:selectionFailure"
	correlationViolation       = "bpel:correlationViolation"
	scopeInitializationFailure = "bpel:scopeInitializationFailure"
	joinFailure                = "bpel:joinFailure"
	missingReply               = "bpel:missingReply"
	missingRequest             = "bpel:missingRequest"
	conflictingReceive         = "bpel:conflictingReceive"
	conflictingRequest         = "bpel:conflictingRequest"
	invalidBranchCondition     = "bpel:invalidBranchCondition"
	completionConditionFailure = "bpel:completionConditionFailure"
)

type fault struct {
	name   string
	of     Type // that of its data, if it has any
	data   Data
	origin *Activity
}

func (n *node) throw() {
	f := fault{name: n.Fault}
	if n.Variable != nil {
		if f.data = n.read(AccessPath{Variable: n.Variable}); len(f.data) == 0 {
			n.raiseStandard(uninitializedVariable, n.Activity)
			return
		}
		f.of = n.Variable.Type
	}
	n.originate(n.scope(), f, n.Activity)
}

// raiseStandard raises a standard fault, and blames an activity.
func (n *node) raiseStandard(name string, blamed *Activity) { n.breachIn(n.scope(), name, blamed) }

func (n *node) breachIn(scope *node, name string, blamed *Activity) {
	n.originate(scope, fault{name: name}, blamed)
}

// missReplies raises one fault for all the requests that a scope has left open.
func (n *node) missReplies(scope *node) {
	f := fault{name: missingReply, origin: n.unanswered()[0].by}
	for _, r := range n.unanswered() {
		n.announce(scope, f, r.by)
	}
	for i := range n.open {
		n.open[i].orphaned = true
	}
	n.raiseIn(scope, f)
}

// originate raises a new fault in a scope.
func (n *node) originate(scope *node, f fault, blamed *Activity) {
	n.announce(scope, f, blamed)
	f.origin = blamed
	n.raiseIn(scope, f)
}

func (n *node) announce(scope *node, f fault, blamed *Activity) {
	var taker *Activity
	// A termination handler passes no fault on.
	s, dropped := scope, false
	for ; s != nil && taker == nil && s.stage != terminating; s = s.scope() {
		dropped = dropped || s.terminationPending
		if s.stage == running {
			taker = s.catcher(f)
		}
	}
	n.note(Event{Kind: Raises, Activity: blamed, Fault: f.name})
	if strings.HasPrefix(f.name, "bpel:") && (taker == nil || taker.Kind == CatchAll) {
		n.note(Event{Kind: Breaks, Activity: blamed, Fault: f.name, Uncaught: taker == nil && s == nil && !dropped})
	}
}

func (n *node) raise(f fault) { n.raiseIn(n.scope(), f) }

// raiseIn stops all that runs in a scope (section 12.5).
func (n *node) raiseIn(scope *node, f fault) {
	if scope == nil {
		n.note(Event{Kind: Escapes, Activity: f.origin, Fault: f.name})
		n.instance.root = nil
		return
	}
	if scope.stage == running && scope.isPlain() {
		n.raiseIn(scope.scope(), f)
		return
	}
	switch scope.stage {
	case running:
		scope.stage, scope.fault = faulted, f
	case terminating:
		scope.stage = vanishing // a termination handler passes no fault on
	default:
		scope.stage, scope.fault = failing, f
	}
	scope.terminateKids()
}

// isPlain reports whether a scope's default fault handler has nothing to do but
// to rethrow. It then takes no time.
func (n *node) isPlain() bool {
	plain := n.Catches == nil && n.up != nil
	n.Walk(func(a *Activity) { plain = plain && a.Compensation == nil && a.Termination == nil && !a.Isolated })
	return plain
}

// catcher selects the handler for a fault, or nil for the default one.
func (a *Activity) catcher(f fault) *Activity {
	typed := func(c *Activity) bool { return c.Variable != nil && c.Variable.Type == f.of }
	for _, fits := range []func(*Activity) bool{
		func(c *Activity) bool { return c.Fault == f.name && typed(c) },
		func(c *Activity) bool { return c.Fault == f.name && c.Variable == nil },
		func(c *Activity) bool { return c.Fault == "" && typed(c) },
		func(c *Activity) bool { return c.Kind == CatchAll },
	} {
		if i := slices.IndexFunc(a.Catches, fits); i >= 0 {
			return a.Catches[i]
		}
	}
	return nil
}

func (n *node) handle() {
	n.stage = handling
	chosen := n.catcher(n.fault)
	for _, part := range n.parts() {
		if part != chosen {
			n.skip(part)
		}
	}
	if chosen == nil {
		n.spawn(compensateAndRethrow)
		return
	}
	n.spawn(chosen).write(AccessPath{Variable: chosen.Variable}, n.fault.data)
}

// recover ends a scope whose fault handler has completed.
func (n *node) recover() {
	switch {
	case n.terminationPending:
		n.vanish()
	case len(n.unanswered()) > 0:
		n.giveUpLinks()
		n.remove()
		n.missReplies(n.scope())
	default:
		n.finish(false)
	}
}

// fail passes on the fault of a handler, unless the scope around has one already.
func (n *node) fail() {
	if n.vanish(); !n.terminationPending {
		n.raise(n.fault)
	}
}

func (n *node) terminateKids() {
	// A scope that is being compensated has long given its links their status.
	revived := n.up != nil && (n.up.Kind == Compensate || n.up.Kind == CompensateScope)
	for _, child := range n.Children {
		if !revived && !slices.ContainsFunc(n.kids, func(kid *node) bool { return kid.within(child) }) {
			n.skip(child)
		}
	}
	for _, kid := range n.kids {
		kid.terminate()
	}
}

// terminate is forced termination (section 12.6). A fault handler that has
// begun is left to finish.
func (n *node) terminate() {
	if n.stage != compensating {
		for _, l := range n.Sources {
			n.determine(l, false)
		}
	}
	switch {
	case n.Kind != Scope || n.stage == linking || n.stage == starting || n.stage == leaving:
		n.stage = stopping
		if n.terminateKids(); len(n.kids) == 0 {
			n.skip(n.Activity)
			n.reveal(false)
			n.leaveRequests()
			n.remove()
		}
	case n.stage == running:
		n.stage = stopping
		for _, c := range n.Catches {
			n.skip(c)
		}
		n.terminateKids()
	case n.stage == compensating:
		n.stage = vanishing
		n.terminateKids()
	default:
		n.terminationPending = true
	}
}

func (n *node) beginTermination() {
	n.instance.root.each(func(other *node) {
		if (other.terminationPending || other.stage == terminating) && !n.under(other) {
			n.note(Event{Kind: Overlaps, Activity: n.Activity})
		}
	})
	n.stage = terminating
	n.runHandler(n.Termination)
}
