package netbuild

import (
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// withEvents builds a scope's body with a branch beside it for each instance
// of an event handler. A handler takes no event once the body has ended, and the
// scope ends when all are waiting again.
func (b *builder) withEvents(s *ast.Scope) {
	if s.Events == nil && s.Alarms == nil {
		b.activity(s.Body)
		return
	}
	var enabled xpath.Expr
	if startsInstance(s.Body) {
		enabled = isSet(b.started())
	}

	var body *Branch
	branches := []func(){func() {
		around := b.context
		body, b.alarmed = b.branch, b.alarmed || s.Alarms != nil
		b.activity(s.Body)
		b.context = around
	}}
	handler := func(name string, serve func()) func() {
		return func() {
			waiting, first := b.at, len(b.net.Edges)
			b.branch.Handler, waiting.Name, waiting.requires = true, name, enabled
			b.repeatedly(s, serve)
			b.connect(Await, "again_"+name, "The event handler is done", b.at, waiting)
			for _, e := range b.net.Edges[first:] {
				if e.From[0] == waiting {
					e.Vacant = append(e.Vacant, body.End)
				}
			}
			b.at = waiting
		}
	}
	for i := range s.Events {
		event := &s.Events[i]
		var earlier []*Location
		for range b.eventInstances(event) {
			branches = append(branches, handler("awaiting_"+event.PartnerLink, func() {
				waiting := b.at
				b.onEvent(event, earlier)
				earlier = append(earlier, waiting)
			}))
		}
	}
	for _, alarm := range s.Alarms {
		fired := b.register(b.name(), "alarm_fired")
		b.onArrival(reset(fired))
		branches = append(branches, handler(b.name()+"_timing", func() { b.onAlarm(alarm, fired) }))
	}
	b.fork(branches).Text = "The event handlers of the " + b.description() + " are set up"
}

func startsInstance(activity ast.Activity) bool {
	for a := range ast.Preorder(activity) {
		receive, isReceive := a.(*ast.Receive)
		if pick, isPick := a.(*ast.Pick); isReceive && receive.CreateInstance || isPick && pick.CreateInstance {
			return true
		}
	}
	return false
}

// eventInstances is more than one only where runs of the handler could get in
// each other's way: by waiting for messages, or in a shared message exchange.
func (b *builder) eventInstances(event *ast.OnMessage) int {
	_, scoped := event.Body.(*ast.Scope)
	if scoped && b.options.Concrete {
		return b.options.Events
	}
	conflicts := event.MessageExchange != ""
	for a := range ast.Preorder(event.Body) {
		switch a.(type) {
		case *ast.Receive, *ast.Pick:
			conflicts = true
		}
	}
	b.net.Partial = true
	if !conflicts || !scoped {
		b.assume(event.Pos, "this event handler is taken to serve one message at a time")
		return 1
	}
	b.assume(event.Pos, "this event handler is taken to serve at most %d messages at a time", b.options.Instances)
	return b.options.Instances
}

// onEvent takes a message only while the earlier instances are busy, since
// they are all alike.
func (b *builder) onEvent(event *ast.OnMessage, earlier []*Location) {
	outer, first := b.current, len(b.net.Edges)
	var f *frame
	if s, ok := event.Body.(*ast.Scope); ok {
		b.current = b.index[s]
		f = b.open(s, b.net.Process.Dialect != ast.BPEL4WS)
	}
	in := b.inbound(event.Message, event.Payload, event.Correlations, event.Pos)
	in.event, in.NoTimeout = event, true
	b.checkConflictingReceive(in)
	b.take(in)
	in.ask = in.edge
	for _, e := range b.net.Edges[first:] {
		e.Vacant = append(e.Vacant, earlier...)
	}
	if f != nil {
		b.run(f, nil)
	} else {
		b.activity(event.Body)
	}
	b.current = outer
}

func (b *builder) onAlarm(alarm ast.OnAlarm, fired AccessPath) {
	if b.options.Concrete {
		b.timedAlarm(alarm, fired)
		return
	}
	for _, timer := range []ast.Timer{alarm.Timer, {For: alarm.RepeatEvery}} {
		if expressionOf(timer) != nil {
			b.startTimer(timer)
		}
	}
	e := b.step(Alarm, b.name()+"_alarm", "The alarm of the "+b.description()+" fires", b.name()+"_timed_out")
	e.Pos = alarm.Pos
	if alarm.RepeatEvery == nil {
		e.require(isClear(fired)).Copies = []Copy{set(fired, yes)}
	} else {
		b.net.Partial = true
		b.assume(alarm.Pos, "this event handler is taken to serve one alarm at a time")
	}
	b.activity(alarm.Body)
}
