package interpreter

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// An Instance is a process in the middle of a run: a tree of running activities.
type Instance struct {
	root *node // nil once it has ended
	// completed counts the scopes that have, each of which is a bit of a history.
	completed int
	initiated bool // the correlation set
	// Events are those of the last move.
	Events []Event
}

// EventKind is what happens in an Event.
type EventKind string

// The kinds of event. Only the first three can be seen from outside the engine.
const (
	Takes EventKind = "takes"
	Sends EventKind = "sends"
	Does  EventKind = "does" // an assign or an empty

	Begins EventKind = "begins" // any activity
	Raises EventKind = "raises" // any fault
	// Breaks is a standard fault that no handler awaits by name. For
	// missingReply, the activity is the one that took the request.
	Breaks EventKind = "breaks"
	// Abandons is an exit with a request open, and Escapes a fault that ends the process.
	Abandons EventKind = "abandons"
	Escapes  EventKind = "escapes"
	// Multiplies says that Count runs of an activity are running, or installed.
	Multiplies EventKind = "multiplies"
	// Overlaps says that a scope is compensated or terminated while another is.
	Overlaps EventKind = "overlaps"
)

// An Event is something that an activity does.
type Event struct {
	Kind EventKind
	*Activity
	Fault string
	Count int
	// Uncaught says of a Breaks that neither a catchAll nor a termination stops the fault.
	Uncaught bool
	Data     Data // that it sends
}

// An Answer is what a partner sends: data, with the name of a fault or without.
type Answer struct {
	Fault string
	Type  Type // of a fault's data, if it has any
	Data  Data
}

// A Move is a step that an instance can take.
type Move struct {
	Taker *Activity // set if a partner has a say in the step
	// Completes says that the step only ends an activity whose work is done.
	Completes bool
	do        func(Answer)
}

// A node is one run of an activity.
type node struct {
	*Activity
	instance *Instance
	up       *node
	kids     []*node
	stage    stage
	// round counts the children of a sequence or the rounds of a forEach that have
	// begun, of total. Of those, ended are over, and counted meet its condition.
	round, total, ended, counted int
	finished                     []bool // the success of each round that is yet to be counted

	linksSet int // of its Sources

	memory Data
	links  map[*Link]linkStatus
	past   history
	scopeState
}

// A stage is how far a node has come. Scopes have more.
type stage string

const (
	linking  stage = "waits for its links"
	starting stage = "starts"
	running  stage = "runs"
	leaving  stage = "sets its links"
	stopping stage = "is terminated"
)

// Start returns an instance that waits for its first message.
func Start(process *Activity) *Instance {
	in := &Instance{}
	in.root = &node{Activity: process, instance: in, stage: starting}
	return in
}

// Ended reports whether the process has come to an end of any kind.
func (in *Instance) Ended() bool { return in.root == nil }

// Stuck reports whether nothing is left to happen but for event handlers.
func (in *Instance) Stuck() bool {
	stuck := !in.Ended()
	in.root.each(func(n *node) {
		serves := false
		for a := n.Activity; a != nil && a.parent != nil; a = a.parent {
			serves = serves || slices.Contains(a.parent.Events, a)
		}
		stuck = stuck && (serves || n.moves() == nil || n.Kind == Scope && n.stage == running && n.enabled())
	})
	return stuck
}

// Moves lists what can happen next, always in the same order.
func (in *Instance) Moves() []Move {
	var moves []Move
	in.root.each(func(n *node) { moves = append(moves, n.moves()...) })
	return moves
}

// Make takes one of the instance's moves. The answer matters if it has a Taker.
func (in *Instance) Make(m Move, answer Answer) {
	in.Events = nil
	m.do(answer)
}

func step(do func()) []Move { return []Move{{do: func(Answer) { do() }}} }

func (n *node) note(e Event) { n.instance.Events = append(n.instance.Events, e) }

func (n *node) each(visit func(*node)) {
	if n == nil {
		return
	}
	visit(n)
	for _, kid := range n.kids {
		kid.each(visit)
	}
}

// of returns the run of an activity around a node.
func (n *node) of(a *Activity) *node {
	for n.Activity != a {
		n = n.up
	}
	return n
}

// spawn starts an activity within a node.
func (n *node) spawn(a *Activity) *node {
	kid := &node{Activity: a, instance: n.instance, up: n, stage: starting, past: n.past}
	if a.Links != nil {
		kid.links = map[*Link]linkStatus{}
	}
	if a.Targets != nil {
		kid.stage = linking
	}
	n.kids = append(n.kids, kid)
	return kid
}

// remove ends a node.
func (n *node) remove() {
	if n.up == nil {
		n.instance.root = nil
		return
	}
	n.up.kids = slices.DeleteFunc(slices.Clone(n.up.kids), func(kid *node) bool { return kid == n })
	n.up.past |= n.past
}

// Clone returns an instance that goes on independently.
func (in *Instance) Clone() *Instance {
	clone := &Instance{completed: in.completed, initiated: in.initiated}
	if in.root != nil {
		clone.root = in.root.clone(clone, nil)
	}
	return clone
}

func (n *node) clone(in *Instance, up *node) *node {
	c := *n
	c.instance, c.up, c.kids = in, up, make([]*node, len(n.kids))
	c.links, c.open, c.installed = maps.Clone(n.links), slices.Clone(n.open), slices.Clone(n.installed)
	for i, kid := range n.kids {
		c.kids[i] = kid.clone(in, &c)
	}
	return &c
}

// Key is the same for instances in the same state.
func (in *Instance) Key() string {
	var key strings.Builder
	fmt.Fprint(&key, in.initiated)
	in.root.each(func(n *node) { n.describe(&key) })
	return key.String()
}

func (n *node) describe(key *strings.Builder) {
	fmt.Fprint(key, n.Line, n.stage, len(n.kids), n.round, n.total, n.ended, n.counted, n.finished, n.linksSet, n.past, ";")
	for _, l := range n.Links {
		fmt.Fprint(key, n.links[l])
	}
	if n.Kind == Scope || n.Kind == Catch {
		fmt.Fprint(key, n.memory, n.open, n.fault.name, n.fault.data, n.terminationPending, n.fired, len(n.installed))
	}
	for _, done := range n.installed {
		done.describe(key)
	}
}
