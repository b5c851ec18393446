package cause

import (
	"slices"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// This file explains the findings about requests, replies and waits.

var inbound = []annotation.ElementKind{annotation.Receive, annotation.OnMessage}

func (r *run) missingReply() Cause {
	request, end := r.own(inbound...), len(r.steps)-1
	if request == none || end < 0 {
		return Cause{}
	}
	// A fault policy that aborts the instance, of which the message tells.
	if s := r.steps[end]; r.is(s.Element, annotation.Invoke) && s.Outcome == annotation.Runs {
		c := r.blame(s.Element, end, "the fault policy aborts the instance at %s", r.name(s.Element))
		c.Known = true
		return c
	}
	// The last step is only the engine noticing.
	rest := r
	if r.steps[end].Fault == "missingReply" {
		rest = r.upTo(end)
	}
	t := task{doers: r.sameExchange(request, annotation.Reply), verb: "reply", from: r.lastOf(end, request)}
	// A request that comes in a branch or a round is answered there, unless some reply lies outside.
	t.region = r.around(request, annotation.OnMessage, annotation.Case, annotation.Else, annotation.Loop, annotation.Process)
	if slices.ContainsFunc(t.doers, func(e int) bool { return !r.contains(t.region, e) && r.around(e, annotation.Catch) == none }) {
		t.region = r.processOf(request)
	}
	return rest.leftOut(t)
}

func (r *run) missingCallback() Cause {
	start := r.own(inbound...)
	if start == none {
		return Cause{}
	}
	link := r.Elements[start].PartnerLink
	calls := r.find(r.processOf(start), func(e *annotation.Element) bool { return e.Kind == annotation.Invoke && e.PartnerLink == link })
	return r.leftOut(task{doers: calls, verb: "call " + link + " back", from: r.lastOf(len(r.steps), start), region: r.processOf(start)})
}

func (r *run) missingRequest() Cause {
	reply, end := r.own(annotation.Reply), len(r.steps)-1
	if reply == none || end < 0 {
		return Cause{}
	}
	requests := r.sameOperation(reply, inbound...)
	taken := r.lastOf(end, r.sameExchange(reply, inbound...)...)
	if taken == none {
		taken = r.lastOf(end, requests...)
	}
	switch answered := r.lastOf(end, r.sameExchange(reply, annotation.Reply)...); {
	case requests == nil:
		return r.here(end, "no activity takes %s from that partner link", r.Elements[reply].Operation)
	case taken == none:
		return r.undone(task{doers: requests, verb: "take the request", needed: reply})
	case answered > taken:
		return r.repeated(answered, end, "answered the request")
	}
	request := r.steps[taken].Element
	if own, other := r.Elements[reply].Exchange, r.Elements[request].Exchange; own != other {
		return r.here(end, "%s names %s and this reply names %s", r.name(request), exchange(other), exchange(own))
	}
	if around := r.around(request, annotation.Scope, annotation.OnMessage); around != none && !r.contains(around, reply) {
		return r.here(end, "the request is taken inside %s, and this reply is outside it", r.name(around))
	}
	return Cause{}
}

func exchange(name string) string {
	if name == "" {
		return "no message exchange"
	}
	return "the message exchange " + name
}

func (r *run) conflictingRequest() Cause {
	second, end := r.own(inbound...), len(r.steps)-1
	if second == none || end < 0 {
		return Cause{}
	}
	first := r.lastOf(end, r.sameExchange(second, inbound...)...)
	if first == none {
		return Cause{}
	}
	if c := r.undone(task{doers: r.sameExchange(second, annotation.Reply), verb: "reply to the first", from: first, needed: second}); c.Text != "" {
		return c
	}
	if e := r.steps[first].Element; e != second {
		return r.blame(e, first, "nothing replies after %s has taken the first", r.name(e))
	}
	return r.repeated(first, end, "taken one")
}

func (r *run) conflictingReceive() Cause {
	wait, end := r.own(inbound...), len(r.steps)-1
	if wait == none || end < 0 {
		return Cause{}
	}
	others := lists.Filter(r.sameOperation(wait, inbound...), func(e int) bool {
		return r.areParallel(e, wait)
	})
	// The run shows which of them is waiting, but for an event handler, which takes no step to wait.
	step := r.lastStep(end, func(s *annotation.Statement) bool {
		return slices.ContainsFunc(others, func(e int) bool {
			return e == s.Element || r.is(s.Element, annotation.Pick) && r.parent(e) == s.Element
		})
	})
	rounds := r.around(wait, annotation.Parallel)
	switch {
	case step != none:
		other, _ := lists.Find(others, func(e int) bool { return e == r.steps[step].Element || r.parent(e) == r.steps[step].Element })
		return r.blame(other, step, "%s waits for the same message in parallel", r.name(other))
	case rounds != none:
		return r.blame(rounds, r.lastOf(end, rounds), "%s runs its rounds in parallel", r.name(rounds))
	case len(others) == 1:
		return r.blame(others[0], none, "%s waits for the same message in parallel", r.name(others[0]))
	}
	return Cause{}
}

// deadlock looks, among composed processes, for the branch on which the awaited message is not sent.
func (r *run) deadlock() Cause {
	wait := r.own(annotation.Receive, annotation.OnMessage, annotation.Pick, annotation.Invoke)
	if r.is(wait, annotation.Pick) {
		wait = append(r.children(wait, annotation.OnMessage), none)[0]
	}
	if wait == none {
		return Cause{}
	}
	sender, operation := annotation.Invoke, r.Elements[wait].Operation
	if r.is(wait, annotation.Invoke) {
		sender = annotation.Reply
	}
	senders := lists.Filter(lists.Below(len(r.Elements)), func(e int) bool {
		return r.is(e, sender) && r.Elements[e].Operation == operation && !r.contains(r.processOf(wait), e)
	})
	if senders == nil {
		return Cause{}
	}
	return r.undone(task{doers: senders, verb: "send " + operation, needed: none, region: r.processOf(senders[0])})
}
