package interpreter

import "slices"

// The further stages of a scope.
const (
	faulted      stage = "stops its activities for a fault"
	handling     stage = "handles a fault"
	failing      stage = "stops its handler for a fault"
	passing      stage = "passes on the fault of its handler"
	terminating  stage = "runs its termination handler"
	compensating stage = "runs its compensation handler"
	vanishing    stage = "stops its last handler"
)

type scopeState struct {
	open  []request
	fault fault
	// doomed says that the scope was to be terminated while it handled a fault.
	terminationPending bool
	fired              uint // a bit for each alarm
	// installed are the scopes directly within that have completed. They never change.
	installed []*node
	// entry is the past of its event handlers, and own has the bits of the scope
	// and of those within it.
	entry, own history
}

// maxEvents keeps the runs of a scope's event handlers few.
const maxEvents = 3

func (n *node) scopeMoves() []Move {
	switch n.stage {
	case starting:
		if n.excluded() {
			return nil
		}
		return step(n.enter)
	case running:
		if n.enabled() {
			return n.events()
		}
		return n.completion(n.succeed)
	case faulted:
		return n.whenAlone(n.handle)
	case handling:
		return n.completion(n.recover)
	case failing:
		return n.whenAlone(func() { n.giveUpLinks(); n.stage = passing })
	case passing:
		return step(n.fail)
	case stopping:
		return n.whenAlone(n.beginTermination)
	default:
		return n.whenAlone(n.vanish)
	}
}

func (n *node) isolating() bool {
	return n.Isolated && n.stage != linking && n.stage != starting && n.stage != leaving && n.stage != passing
}

// excluded reports whether an isolated scope must wait for another that uses
// one of its variables (section 12.8).
func (n *node) excluded() bool {
	var excluded bool
	if n.Isolated {
		n.instance.root.each(func(other *node) {
			shared := func(v *Variable) bool { return !v.owner.within(n.Activity) && slices.Contains(other.uses(), v) }
			excluded = excluded || other.isolating() && !n.under(other) && slices.ContainsFunc(n.uses(), shared)
		})
	}
	return excluded
}

// uses leaves out the compensation handler of a scope, until that is called.
func (n *node) uses() []*Variable {
	own := *n.Activity
	if n.stage != compensating {
		own.Compensation = nil
	}
	return own.touches()
}

func (n *node) under(outer *node) bool { return n != nil && (n == outer || n.up.under(outer)) }

func (n *node) enter() {
	n.note(Event{Kind: Begins, Activity: n.Activity})
	for _, v := range n.Variables {
		if v.Initial != nil && n.copy(Copy{v.Initial, AccessPath{Variable: v}}) != "" {
			// The fault goes to the scope around (section 12.1).
			n.raiseStandard(scopeInitializationFailure, n.Activity)
			return
		}
	}
	n.stage, n.entry = running, n.past
	n.spawn(n.Children[0])
	n.listen()
}

// enabled reports whether the event handlers are: while the body runs (section 12.7).
func (n *node) enabled() bool { return len(n.kids) > 0 && n.kids[0].Activity == n.Children[0] }

func (n *node) events() []Move {
	var moves []Move
	for i, event := range n.Events {
		serve := func() *node {
			kid := n.spawn(event.Children[0])
			kid.past = n.entry
			runs := slices.DeleteFunc(slices.Clone(n.kids), func(other *node) bool { return other.Activity != kid.Activity })
			n.note(Event{Kind: Multiplies, Activity: event, Count: len(runs)})
			return kid
		}
		switch {
		case len(n.kids) > maxEvents:
		case event.Kind == OnEvent:
			moves = append(moves, n.take(event, serve, func() {}))
		case event.Repeats || n.fired&(1<<i) == 0:
			moves = append(moves, step(func() { n.fired |= 1 << i; serve() })...)
		}
	}
	return moves
}

// succeed installs the compensation handler, with the scope's variables as
// they are now. A handler's outermost scopes have none (section 12.4).
func (n *node) succeed() {
	if len(n.unanswered()) > 0 {
		n.missReplies(n)
		return
	}
	n.own |= 1 << (n.instance.completed % 64)
	n.past |= n.own
	n.instance.completed++
	if outer := n.scope(); outer != nil && outer.stage == running {
		outer.own |= n.own
		outer.installed = append(outer.installed, n.clone(nil, nil))
		runs := slices.DeleteFunc(slices.Clone(outer.installed), func(other *node) bool { return other.Activity != n.Activity })
		n.note(Event{Kind: Multiplies, Activity: n.Activity, Count: len(runs)})
	}
	n.finish(true)
}

// finish ends a scope after which the process goes on.
func (n *node) finish(successful bool) {
	for _, part := range n.parts() {
		n.skip(part)
	}
	n.reveal(successful)
	n.complete()
	if n.up != nil && n.up.Kind == ForEach && n.up.stage == running {
		n.up.finished = append(slices.Clip(n.up.finished), successful)
	}
}

// vanish ends a scope after which nothing goes on.
func (n *node) vanish() {
	n.leaveRequests()
	n.giveUpLinks()
	n.remove()
}

// leaveRequests lets the scope around find those that are still open (section 12.2).
func (n *node) leaveRequests() {
	if outer := n.scope(); outer != nil {
		for _, r := range n.unanswered() {
			outer.open = append(slices.Clip(outer.open), request{by: r.by, inherited: true})
		}
	}
}

func (n *node) giveUpLinks() {
	if n.up != nil && n.up.Kind != Compensate && n.up.Kind != CompensateScope {
		n.skip(n.Activity)
		n.reveal(false)
	}
}

// scope returns the nearest scope around a node, or nil.
func (n *node) scope() *node {
	for n = n.up; n != nil && n.Kind != Scope; {
		n = n.up
	}
	return n
}

// handlerScope returns the scope in whose handler a node lies.
func (n *node) handlerScope() *node {
	for n = n.scope(); n.stage == running; {
		n = n.scope()
	}
	return n
}

// compensate starts the handler of any installed scope on which no other has a
// control dependency (section 12.5.2).
func (n *node) compensate() []Move {
	owner := n.handlerScope()
	chosen := func(done *node) bool { return n.Kind == Compensate || done.Activity == n.Target }
	var moves []Move
	for i, done := range owner.installed {
		later := func(other *node) bool { return other != done && chosen(other) && other.past&done.own != 0 }
		if !chosen(done) || slices.ContainsFunc(owner.installed, later) || slices.ContainsFunc(n.kids, later) || done.excludedAt(n) {
			continue
		}
		moves = append(moves, step(func() {
			owner.installed = slices.Delete(owner.installed, i, i+1)
			revived := done.clone(n.instance, n)
			revived.stage, n.kids = compensating, append(n.kids, revived)
			revived.runHandler(done.Compensation)
			if len(n.kids) > 1 {
				n.note(Event{Kind: Overlaps, Activity: done.Activity})
			}
		})...)
	}
	if !slices.ContainsFunc(owner.installed, chosen) {
		return n.completion(n.complete)
	}
	return moves
}

// excludedAt is excluded for the compensation handler of a scope.
func (n *node) excludedAt(caller *node) bool {
	return (&node{Activity: n.Activity, instance: caller.instance, up: caller, stage: compensating}).excluded()
}

// The default handlers (section 12.5.1).
var (
	compensateAll        = &Activity{Kind: Compensate}
	compensateAndRethrow = &Activity{Kind: Sequence, Children: []*Activity{compensateAll, {Kind: Rethrow}}}
)

func (n *node) runHandler(handler *Activity) {
	if handler == nil {
		handler = compensateAll
	}
	n.spawn(handler)
}
