package interpreter

import (
	"fmt"
	"slices"
	"strings"
)

// A request is a message that awaits its reply.
type request struct {
	by *Activity
	// orphaned says that missingReply has been raised for it (section 12.2).
	orphaned bool
	// inherited says that the scope of its message exchange has ended.
	inherited bool
}

func (r request) String() string { return fmt.Sprint(r.by.Line, r.orphaned, r.inherited) }

func (r request) isFor(a *Activity) bool {
	return !r.inherited && r.by.Operation == a.Operation && r.by.Exchange == a.Exchange
}

func twoWay(operation string) bool { return strings.HasPrefix(operation, "ask") }

// waits lists the activities through which a node is ready for a message.
func (n *node) waits() []*Activity {
	var all []*Activity
	switch {
	case n.stage != running:
	case n.Kind == Receive:
		all = []*Activity{n.Activity}
	case n.Kind == Pick && n.total == 0:
		all = n.Children
	case n.Kind == Scope && n.enabled():
		all = n.Events
	}
	return slices.DeleteFunc(slices.Clone(all), func(a *Activity) bool { return a.Kind == OnAlarm })
}

// listen begins to wait. It raises conflictingReceive if another wait is for the
// same operation, also in the same pick (section 10.4).
func (n *node) listen() {
	if i := slices.IndexFunc(n.waits(), n.instance.lacksSet); i >= 0 && n.Kind == Scope {
		n.breachIn(n, correlationViolation, n.waits()[i])
		return
	} else if i >= 0 {
		n.raiseStandard(correlationViolation, n.Activity)
		return
	}
	var conflict *Activity
	n.instance.root.each(func(other *node) {
		for _, theirs := range other.waits() {
			for _, ours := range n.waits() {
				if (other != n || ours != theirs) && ours.Operation == theirs.Operation {
					conflict = ours
				}
			}
		}
	})
	switch {
	case conflict == nil:
	case n.Kind == Scope:
		n.breachIn(n, conflictingReceive, conflict)
	default:
		n.raiseStandard(conflictingReceive, conflict)
	}
}

// exchange returns the scope that has the message exchange of an activity. The
// process, an event's scope and that of a parallel forEach have a default one
// (section 10.4.1).
func (n *node) exchange(a *Activity) *node {
	if a.Exchange != nil {
		return n.of(a.Exchange)
	}
	for n.up != nil && (n.Kind != Scope || n.parent.Kind != OnEvent && !n.parent.Parallel) {
		n = n.up
	}
	return n
}

func (n *node) openRequest(a *Activity) int {
	return slices.IndexFunc(n.open, func(r request) bool { return r.isFor(a) })
}

func (n *node) unanswered() []request {
	return slices.DeleteFunc(slices.Clone(n.open), func(r request) bool { return r.orphaned })
}

// take is the move in which a message arrives at the node that a function gives.
func (n *node) take(a *Activity, at func() *node, then func()) Move {
	return Move{Taker: a, do: func(answer Answer) {
		n := at()
		if exchange := n.exchange(a); twoWay(a.Operation) {
			exchange.open = slices.DeleteFunc(exchange.open, func(r request) bool { return r.orphaned && r.isFor(a) })
			if exchange.openRequest(a) >= 0 {
				n.raiseStandard(conflictingRequest, a)
				return
			}
			exchange.open = append(exchange.open, request{by: a})
		}
		// The request stays open, so that a handler can answer it.
		if !n.correlate(a) {
			return
		}
		n.note(Event{Kind: Takes, Activity: a})
		n.write(AccessPath{Variable: a.Variable}, answer.Data)
		then()
	}}
}

// send is for a reply or an invoke. A one-way call may fail as it is made.
func (n *node) send(answer Answer) {
	data, set := n.readAll(AccessPath{Variable: n.Variable})
	exchange := n.exchange(n.Activity)
	i := exchange.openRequest(n.Activity)
	switch {
	case n.Kind == Reply && i < 0:
		n.raiseStandard(missingRequest, n.Activity)
		return
	case !set:
		n.raiseStandard(uninitializedVariable, n.Activity)
		return
	case !n.correlate(n.Activity):
		return
	case n.Kind == Reply:
		exchange.open = slices.Delete(exchange.open, i, i+1)
	}
	if n.Output != nil {
		n.note(Event{Kind: Sends, Activity: n.Activity, Data: data})
		return
	}
	n.note(Event{Kind: Sends, Activity: n.Activity, Fault: answer.Fault, Data: data})
	if answer.Fault != "" {
		n.originate(n.scope(), fault{name: answer.Fault}, n.Activity)
		return
	}
	n.complete()
}

// answer takes what a partner answers to an invoke.
func (n *node) answer(answer Answer) {
	n.note(Event{Kind: Takes, Activity: n.Activity, Fault: answer.Fault})
	if answer.Fault != "" {
		n.originate(n.scope(), fault{name: answer.Fault, of: answer.Type, data: answer.Data}, n.Activity)
		return
	}
	n.write(AccessPath{Variable: n.Output}, answer.Data)
	n.complete()
}

func (n *node) exit() {
	n.instance.root.each(func(other *node) {
		for _, r := range other.unanswered() {
			n.note(Event{Kind: Abandons, Activity: r.by})
		}
	})
	n.instance.root = nil
}
