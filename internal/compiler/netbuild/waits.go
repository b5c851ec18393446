package netbuild

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/dialect"
)

// checkConflictingReceive adds the edge for a wait that begins while another for the
// same message goes on. Which those are is known once the net is whole.
func (ms *messenger) checkConflictingReceive(in *inbound) {
	if ms.Branch.Fork == nil || in.Start || in.Operation == dialect.Opaque {
		return
	}
	in.conflict = ms.faults.fail(check{broken: nil, fault: "conflictingReceive", Assertion: assertion(annotation.ConflictingReceive, source.Error, in.pos,
		"the process can wait for %s from %s here and in another branch at once, so the engine cannot tell which gets the message; let the waits take turns, or give each its own correlation set",
		in.Operation, in.Party)})
	in.conflict.Pos, in.conflict.Occupied = in.pos, []*net.Location{}
}

// checkEqualBranches raises the fault for a pick that has two branches for one message.
func (ms *messenger) checkEqualBranches(in *inbound, earlier []*inbound) {
	i := slices.IndexFunc(earlier, func(other *inbound) bool {
		return other.link == in.link && other.Operation == in.Operation && in.hasSetsOf(other)
	})
	if i >= 0 && in.Operation != dialect.Opaque {
		ms.faults.check(check{fault: "conflictingReceive", Assertion: assertion(annotation.ConflictingReceive, source.Error, ms.Pos(),
			"this pick waits for %s from %s both on line %d and on line %d, so the engine cannot tell which branch gets the message; merge the branches, or give each its own correlation set",
			in.Operation, in.Party, earlier[i].pos.Line, in.pos.Line)})
	}
}

func (in *inbound) hasSetsOf(other *inbound) bool {
	return len(in.sets) == len(other.sets) && !slices.ContainsFunc(in.sets, func(s *correlationSet) bool { return !slices.Contains(other.sets, s) })
}

func (in *inbound) conflictsWith(other *inbound) bool {
	if in.event != nil && in.event == other.event && in.edge.Branch().Fork == other.edge.Branch().Fork {
		return false // instances of one handler
	}
	ours, theirs := in.edge.Branch(), other.edge.Branch()
	return !other.Start && (ours.Beside(theirs) || other.event != nil && in != other && ours.Within(theirs)) && in.hasSetsOf(other)
}

func (ms *messenger) findConflictingReceives() {
	byOperation := map[operation][]*inbound{}
	for _, in := range ms.inbounds {
		if key := (operation{in.link, in.Operation}); in.edge.Branch().Fork != nil {
			byOperation[key] = append(byOperation[key], in)
		}
	}
	for _, in := range ms.inbounds {
		for _, other := range byOperation[operation{in.link, in.Operation}] {
			if in.conflict != nil && in.conflictsWith(other) {
				waiting := ms.waitsOf(other)
				in.conflict.Occupied, in.ask.Vacant = append(in.conflict.Occupied, waiting...), append(in.ask.Vacant, waiting...)
			}
		}
	}
}

// waitDespiteEndedWaits removes a false conflictingReceive. Suppose a fault handler waits for a
// message, while a fault in a concurrent branch waits for that handler to finish. A real engine
// has already ended the other waits for the message, but the model keeps them until the handler
// is done. So the handler gets a further edge that ignores them.
func (ms *messenger) waitDespiteEndedWaits() {
	for _, in := range ms.inbounds {
		if in.conflict == nil || len(in.handling) == 0 {
			continue
		}
		var faulted []*net.Location
		for _, e := range ms.Net.Edges {
			awaited := func(f *frame) bool { return slices.Contains(in.handling, f) }
			ended := func(other *inbound) bool {
				return other.link == in.link && other.Operation == in.Operation && in.conflictsWith(other) && other.edge.Branch().Within(e.Stops)
			}
			if slices.ContainsFunc(ms.faults.held[e], awaited) && slices.ContainsFunc(ms.inbounds, ended) {
				faulted = append(faulted, e.From[0])
			}
		}
		if faulted != nil {
			ask := *in.ask
			ask.Occupied, ask.Vacant, ask.Copies = faulted, slices.Clone(ask.Vacant), slices.Clone(ask.Copies)
			ask.Assume("a fault beside this handler is taken to have ended the other wait for %s", in.Operation)
			ms.Net.Edges = append(ms.Net.Edges, &ask)
		}
	}
}

// waitsOf lists the locations at which the process is ready for an inbound. For an event
// handler, those are all locations of the scope's body, whether the handler is busy or not.
func (ms *messenger) waitsOf(in *inbound) []*net.Location {
	if in.event == nil {
		return in.edge.From[:1]
	}
	body := in.edge.Branch().Fork.Branches[0]
	return slices.DeleteFunc(slices.Clone(ms.Net.Locations), func(l *net.Location) bool { return l.Branch != body || l == body.End })
}

// warnOfWaits adds the findings that break no rule of the language, but leave a
// caller or a message waiting.
func (ms *messenger) warnOfWaits() {
	if ms.incomplete {
		return
	}
	replies := map[net.Register][]*net.Edge{}
	for _, e := range ms.Net.Edges {
		if e.Kind == net.Send && !e.Message.Request.IsZero() {
			replies[e.Message.Request] = append(replies[e.Message.Request], e)
		}
	}
	callbacks := ms.findCallbacks()
	for _, c := range callbacks {
		ms.warnOfCallback(c)
	}
	ms.warnOfSwallowedFaults(callbacks)
	for _, in := range ms.inbounds {
		switch {
		case ms.ctx.Err() != nil:
			return
		case in.edge.From[0].ID == net.Unreachable:
		case !in.Start:
			ms.warnOfInbound(in, replies, callbacks)
		}
	}
	for _, c := range ms.calls {
		if !c.unguarded {
			continue
		}
		note := assertion(annotation.TransportFault, source.Note, c.edge.Pos, "%s", c.edge.Message.Party)
		if open := ms.requests.anyOpen(func(r *request) bool { return r.Start }); open != nil {
			c.edge.Assert(note, open)
		}
		for _, back := range callbacks {
			if c.link != back.start.link {
				c.edge.Assert(note, back.awaited)
			}
		}
	}
}

// isTaskService reports whether a link is to Oracle's service for human tasks. A task's
// deadline is in its own definition, and the service calls back when that has passed.
func isTaskService(link *partnerLink) bool {
	return strings.Contains(link.Type.Space, ".oracle.com/") && slices.Contains([]string{"TaskService", "TaskManager"}, link.Type.Local)
}

func (ms *messenger) warnOfInbound(in *inbound, replies map[net.Register][]*net.Edge, callbacks []*callback) {
	// A process that no message starts has a finding for that, and no instances to tell apart.
	if len(in.correlations) == 0 && slices.ContainsFunc(ms.inbounds, func(other *inbound) bool { return other.Start }) {
		in.edge.Assert(assertion(annotation.UncorrelatedReceive, source.Warning, in.pos,
			"nothing tells the engine which instance the %q message from %s is for: it has no correlation set, and the instance has not called %s; add a correlation",
			in.Operation, ms.partner(in.link), in.link.Name), in.link.invoked.IsClear())
	}
	if in.event != nil || in.edge.From[0].HasAlarm() {
		return
	}
	// A caller whom another branch may answer is not held by this wait. Nor is
	// one whose reply has been passed, which keeps the condition short.
	held := ms.requests.anyOpen(func(r *request) bool {
		answers := replies[r.Request]
		beside := slices.ContainsFunc(answers, func(e *net.Edge) bool { return e.Branch().Beside(in.edge.Branch()) })
		ahead := slices.ContainsFunc(answers, func(e *net.Edge) bool { return e.From[0].ID > in.edge.From[0].Earliest })
		return !beside && ahead && r.edge.From[0].Earliest < in.edge.From[0].ID && r.inbound != in
	})
	if held != nil {
		in.edge.Assert(assertion(annotation.UnboundedWait, source.Warning, ms.activityAt(in.edge.Activity).Pos,
			"the process waits here with no alarm while a caller waits for its reply; use a pick with an onAlarm, or reply first"), held)
	}
	for _, c := range callbacks {
		if c.followsOnly(in.edge, in.link) {
			severity := source.Warning
			if isTaskService(in.link) {
				severity = source.Note
			}
			in.edge.Assert(assertion(annotation.UnboundedWait, severity, ms.activityAt(in.edge.Activity).Pos,
				"the process waits here with no alarm while %s waits for its callback; use a pick with an onAlarm that calls back too", c.start.Party), c.awaited)
		}
	}
}
