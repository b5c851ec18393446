package netbuild

import (
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/contract/terms"
	"github.com/troth-verify/troth/internal/xml/dialect"
)

// withEvents builds a scope's body, with a concurrent branch for each instance of an event
// handler. A handler takes no event once the body has ended, and the scope ends when all
// handlers are waiting again. The scope counts as running from the step that enables the
// handlers.
func (b *builder) withEvents(f *frame) {
	s := f.scope
	if s.Events == nil && s.Alarms == nil {
		b.OnArrival(f.running.Set(yes))
		b.activity(s.Body)
		return
	}
	var enabled *net.Expression
	if startsInstance(s.Body) {
		enabled = b.messages.started().IsSet()
	}
	for _, event := range s.Events {
		if enabled == nil {
			b.messages.correlator.checkInitiated(event.Correlations, event.Pos)
		}
	}
	var timers []alarmTimers
	for _, alarm := range s.Alarms {
		timers = append(timers, b.timers.startAlarm(alarm, enabled != nil))
	}

	var body *net.Branch
	branches := []func(){func() {
		around := b.enclosing
		body, b.alarmed = b.Branch, b.alarmed || s.Alarms != nil
		b.OnArrival(f.running.Set(yes))
		b.activity(s.Body)
		b.enclosing = around
	}}
	handler := func(name string, overlap annotation.Overlap, serve func()) func() {
		return func() {
			waiting, first := b.At, len(b.Net.Edges)
			b.Branch.Handler, waiting.Name = true, name
			b.Require(enabled)
			b.repeatedly(s, serve)
			b.Connect(net.Await, "again_"+name, "The event handler is done", b.At, waiting)
			for _, e := range b.Net.Edges[first:] {
				if e.Overlap = max(e.Overlap, overlap); e.From[0] == waiting {
					e.Vacant = append(e.Vacant, body.End)
				}
			}
			b.At = waiting
		}
	}
	for i := range s.Events {
		event := &s.Events[i]
		var earlier []*net.Location
		instances := b.eventInstances(event)
		for range instances {
			branches = append(branches, handler("awaiting_"+event.PartnerLink.Name, b.overlapOf(event.Body, annotation.InEvent), func() {
				waiting := b.At
				if earlier == nil {
					b.noteHandler(eventHandler{pos: event.Pos, body: event.Body, instances: instances})
				}
				b.onEvent(event, earlier)
				earlier = append(earlier, waiting)
			}))
		}
	}
	for i, alarm := range s.Alarms {
		fired := b.NewRegister(b.name(), "alarm_fired")
		b.OnArrival(fired.Clear())
		overlap := annotation.NoOverlap
		if alarm.RepeatEvery != nil {
			overlap = b.overlapOf(alarm.Body, annotation.InAlarm)
		}
		branches = append(branches, handler(b.name()+"_timing", overlap, func() { b.onAlarm(alarm, timers[i], fired) }))
	}
	b.fork(branches).Text = "The event handlers of the " + b.description() + " are set up"
}

// overlapOf returns kind if the body of a handler may take time, so that its runs may overlap.
// A two-way call takes time in a composition, where the partner can wait before it answers.
func (b *builder) overlapOf(body ast.Activity, kind annotation.Overlap) annotation.Overlap {
	for a := range ast.Preorder(body) {
		_, waits := a.(*ast.Wait)
		if call, calls := a.(*ast.Invoke); waits || ast.Inbound(a) != nil || calls && call.Output != nil && b.messages.member != nil {
			return kind
		}
	}
	return annotation.NoOverlap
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

// eventInstances returns the number of branches for an onEvent. It is more than one only where
// runs of the handler could interfere: by waiting for messages, or by sharing a message
// exchange.
func (b *builder) eventInstances(event *ast.OnMessage) int {
	_, scoped := event.Body.(*ast.Scope)
	if scoped && b.options.Events > 0 {
		return b.options.Events
	}
	conflicts := event.MessageExchange != nil || waitsForMessages(event.Body)
	b.Net.Partial = true
	if !conflicts || !scoped {
		b.Assume(event.Pos, "this event handler is taken to serve one message at a time")
		return 1
	}
	b.Assume(event.Pos, "this event handler is taken to serve at most %d messages at a time", b.options.Instances)
	return b.options.Instances
}

func waitsForMessages(activity ast.Activity) bool {
	for a := range ast.Preorder(activity) {
		switch a.(type) {
		case *ast.Receive, *ast.Pick:
			return true
		}
	}
	return false
}

func (b *builder) noteHandler(h eventHandler) {
	h.branch = b.Branch
	b.options.bounds.handlers = append(b.options.bounds.handlers, &h)
}

// onEvent builds one instance of an event handler. The instances are symmetric, so this one
// takes a message only while all earlier ones are busy.
func (b *builder) onEvent(event *ast.OnMessage, earlier []*net.Location) {
	outer, first := b.Activity, len(b.Net.Edges)
	var f *frame
	if s, ok := event.Body.(*ast.Scope); ok {
		b.Activity = b.index[s]
		f = b.open(s, b.process.Dialect != dialect.BPEL4WS)
	}
	in := b.messages.inbound(event.Message, event.Payload, event.Correlations, event.Pos)
	in.event, in.NoTimeout = event, true
	b.messages.checkConflictingReceive(in)
	b.messages.take(in)
	in.ask = in.edge
	for _, e := range b.Net.Edges[first:] {
		e.Vacant = append(e.Vacant, earlier...)
	}
	b.messages.events.after(in.edge, terms.Takes)
	b.messages.assert(event.Payload.Assertions...)
	if f != nil {
		b.run(f, nil)
	} else {
		b.activity(event.Body)
	}
	b.Activity = outer
}

// onAlarm builds an alarm handler. With concrete values its timers are started
// and then run down. With abstract ones it may fire at any time.
func (b *builder) onAlarm(alarm ast.OnAlarm, timers alarmTimers, state net.Register) {
	waiting, fired := b.At, b.Reserve(b.name()+"_timed_out")
	fire := func(again string, when *net.Expression) *net.Edge {
		e := b.Connect(net.Alarm, b.name()+"_alarm", "The alarm of the "+b.description()+" fires"+again, waiting, fired).Require(when)
		e.Pos = alarm.Pos
		return e
	}
	b.Only(net.Concrete, func() {
		const running = "running"
		start := b.Connect(net.Merge, b.name()+"_timer", "The timer of the "+b.description()+" starts", waiting, waiting)
		start.Require(state.IsClear()).Copies = []net.Copy{state.Set(running)}
		if timers.first == nil {
			timers = b.timers.evaluateAlarm(alarm, start)
		}
		e := fire("", state.Is(running))
		if e.Copies, e.Timer = []net.Copy{state.Set(yes)}, timers.first; timers.again != nil {
			fire(" again", state.Is(yes)).Timer = timers.again
		}
	})
	b.Only(net.Abstract, func() {
		for _, timer := range []ast.Timer{alarm.Timer, {For: alarm.RepeatEvery}} {
			if expressionOf(timer) != nil {
				b.timers.checkTimerReads(timer)
				b.faults.mayFail(invalidExpressionValue)
			}
		}
		if alarm.RepeatEvery == nil {
			e := fire("", state.IsClear())
			e.Copies, e.Delay = []net.Copy{state.Set(yes)}, b.timers.delayOf(alarm.Timer)
			return
		}
		b.repeatAlarm(alarm, state, fire)
		b.noteHandler(eventHandler{pos: alarm.Pos, body: alarm.Body, instances: 1, alarm: true})
		b.Net.Partial = true
		b.Assume(alarm.Pos, "this event handler is taken to serve one alarm at a time")
	})
	b.Enter(fired)
	b.activity(alarm.Body)
}

// repeatAlarm adds the abstract edges of an alarm with a repeatEvery. The first
// firing has an edge of its own only where a term can tell it from the others.
func (b *builder) repeatAlarm(alarm ast.OnAlarm, state net.Register, fire func(string, *net.Expression) *net.Edge) {
	again := b.timers.delayOf(ast.Timer{For: alarm.RepeatEvery})
	first := again
	if expressionOf(alarm.Timer) != nil {
		first = b.timers.delayOf(alarm.Timer)
	}
	// The model starts the next period when the handler ends, which is right only if that takes no time.
	overlap := annotation.NoOverlap
	if again.Known && b.overlapOf(alarm.Body, annotation.Refires) != annotation.NoOverlap {
		again, overlap = &net.Delay{}, annotation.Refires
	}
	switch {
	case *first == *again && overlap == annotation.NoOverlap:
		fire("", nil).Delay = again
	case b.messages.events.terms == nil:
		fire("", nil).Delay = &net.Delay{}
	default:
		e := fire("", state.IsClear())
		e.Copies, e.Delay = []net.Copy{state.Set(yes)}, first
		e = fire(" again", state.IsSet())
		e.Delay, e.Overlap = again, overlap
	}
}
