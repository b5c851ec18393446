package netbuild

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// A relay replaces each edge that sends or takes a wired message by one for
// each way in which that can happen.
type relay map[*Edge][]*Edge

// way adds a copy of an edge, with a further condition and further copies.
func (r relay) way(e *Edge, when xpath.Expr, copies ...Copy) *Edge {
	way := *e
	way.Copies = slices.Concat(e.Copies, copies)
	r[e] = append(r[e], way.require(when))
	return &way
}

// told gives an edge that takes a wired message its words in a trace.
func (e *Edge) told(text string) {
	message := *e.Message
	message.PeerText, e.Message = text, &message
}

func layWires(w *wiring) {
	r, boxes := relay{}, map[*Edge]*inbox{}
	for _, m := range w.members {
		m.gone = m.register("gone")
		shared := map[*wire]*inbox{}
		for _, c := range m.calls {
			switch x := w.wireFrom(c.link.PartnerLink, c.edge.Message.Operation); {
			case x == nil || c.edge.dropped():
			case m.twoWay[c.edge.Activity]:
				boxes[c.edge] = newInbox(x, true)
			case shared[x] == nil:
				shared[x] = newInbox(x, false)
				fallthrough
			default:
				boxes[c.edge] = shared[x]
			}
		}
	}
	for _, m := range w.members {
		if w.onDemand(m) {
			m.awaitStart()
		}
	}
	for _, m := range w.members {
		for _, c := range m.calls {
			if box := boxes[c.edge]; box != nil {
				r.send(c.edge, box)
				r.awaitAnswer(c.edge, box)
			}
		}
		r.serve(m)
	}
	for _, m := range w.members {
		var edges []*Edge
		for _, e := range m.net.Edges {
			if ways, replaced := r[e]; replaced {
				edges = append(edges, ways...)
			} else {
				edges = append(edges, e)
			}
		}
		m.net.Edges = edges
		m.endRuns()
	}
}

// send puts an invoke's message into its inbox.
func (r relay) send(e *Edge, box *inbox) {
	caller, callee := box.from.member, box.callee()
	put := func(s slot) []Copy {
		return slices.Concat(caller.pack(e.Message, s.data, box.from.defined.Input), box.forget(), []Copy{set(s.full, yes)})
	}
	e.From[0].Held = box.answer == "" || box.starts()
	if !box.starts() && callee.idle != nil && caller.hasSeveralStarts() {
		// Another instance of the caller may have started the one that is meant.
		e.require(anyOf(isSet(callee.started()), callee.startPending())).From[0].Held = true
	}
	switch {
	case box.starts():
		create := r.way(e, not(callee.startPending()), append(put(box.slots[0]), reset(callee.gone))...)
		create.Occupied = []*Location{callee.idle}
		// A running instance takes it only if it is waiting for just this.
		joins := r.way(e, allOf(isSet(callee.started()), not(box.pending())), put(box.slots[0])...)
		joins.Occupied = append([]*Location{}, callee.waitsFor(box.wire)...)
	case box.answer != "":
		r.way(e, nil, put(box.slots[0])...)
	default:
		r.way(e, isSet(callee.gone)).Text += ", which has ended"
		before := isClear(callee.gone)
		for _, s := range box.slots {
			r.way(e, allOf(before, isClear(s.full)), put(s)...)
			before = allOf(before, isSet(s.full))
		}
	}
}

// awaitAnswer lets a two-way invoke take only what its partner gives.
func (r relay) awaitAnswer(call *Edge, box *inbox) {
	if box.answer == "" {
		return
	}
	caller, callee := box.from.member, box.callee()
	gets := caller.Process.Name + " gets " + callee.Process.Name + "'s answer to " + box.from.operation
	for _, e := range call.To[0].Out[0].To[0].Out {
		fault := e.Message.Fault
		if fault == "" || e.Text != "" { // the reply, also if it breaks a rule
			r.way(e, is(box.answer, replied), append(caller.unpack(box.data, e.Message, box.from.defined.Output), box.forget()...)...).told(gets + raising(e))
			continue
		}
		var data []Copy
		for _, place := range e.Message.Variables {
			data = append(data, move(box.data, place))
		}
		r.way(e, is(box.answer, fault), append(data, box.forget()...)...).told(gets + ", the fault " + fault)
		unanswered := allOf(not(box.pending()), isClear(box.answer), is(box.failure, fault))
		if fault == transportFault.name.Local && !box.starts() {
			unanswered = anyOf(unanswered, allOf(box.pending(), isSet(callee.gone)))
		}
		r.way(e, unanswered, append(box.clear(), box.forget()...)...).
			told(caller.Process.Name + "'s call of " + box.from.operation + " fails with " + fault + ", since " + callee.Process.Name + " has ended")
	}
}

func raising(e *Edge) string {
	if e.Message.Fault == "" {
		return ""
	}
	return ", on which the engine raises " + e.Message.Fault
}

// serve lets a process take only what is in its inboxes, and sends each reply
// to the invoke that asked.
func (r relay) serve(m *member) {
	callers := map[AccessPath]AccessPath{} // by request: which inbox it came from
	served := map[AccessPath][]int{}
	for _, in := range m.inbounds {
		p := m.portOf(in)
		if in.edge.dropped() || !m.wiring.closed(p) && !m.outranked(in) {
			continue
		}
		if in.Request != "" && callers[in.Request] == "" {
			callers[in.Request] = m.register(in.Party, in.Operation, "caller")
		}
		for _, e := range in.edge.From[0].Out {
			if e != in.edge && (e.Kind != Receive || e.Pos != in.pos) {
				continue
			}
			for i, box := range m.inboxes {
				if slices.Contains(box.to, p) {
					way := r.take(e, box, p)
					if in.Request != "" && e == in.edge {
						way.Copies = append(way.Copies, set(callers[in.Request], callerName(i)))
						served[in.Request] = append(served[in.Request], i)
					}
				}
			}
			// A message that never comes is still what the branch waits for.
			if r[e] == nil {
				r.way(e, not(nil))
			}
		}
	}
	for _, e := range m.net.Edges {
		if e.Kind == Send && served[e.Message.Request] != nil {
			r.reply(e, m, callers[e.Message.Request], served[e.Message.Request])
		}
	}
}

func callerName(inbox int) string { return "caller" + strconv.Itoa(inbox+1) }

// outranked reports whether a start is an arm of a pick that another process
// starts through another arm. An instance from outside is not the one it meant.
func (m *member) outranked(in *inbound) bool {
	return in.Start && slices.ContainsFunc(m.inbounds, func(other *inbound) bool {
		return other.edge.From[0] == in.edge.From[0] && m.wiring.feeds(m.portOf(other))
	})
}

func (r relay) take(e *Edge, box *inbox, p *port) *Edge {
	copies := slices.Concat(p.member.unpack(box.slots[0].data, e.Message, p.defined.Input), box.shift(), box.forget())
	if e.Message.Fault != "" && box.answer != "" {
		copies = append(copies, set(box.failure, transportFault.name.Local))
	}
	way := r.way(e, box.pending(), copies...)
	way.told(p.member.Process.Name + " takes " + p.operation + " from " + box.from.member.Process.Name + raising(e))
	return way
}

func (r relay) reply(e *Edge, m *member, caller AccessPath, inboxes []int) {
	// A process with hidden parts may reply with no request.
	if m.lenient {
		r.way(e, isClear(caller))
	}
	for _, i := range slices.Compact(slices.Sorted(slices.Values(inboxes))) {
		copies := []Copy{reset(caller)}
		if box := m.inboxes[i]; box.answer != "" {
			of := box.to[0].defined.Output
			if e.Message.Fault != "" {
				of = ast.QName{}
			}
			copies = slices.Concat(copies, m.pack(e.Message, box.data, of), []Copy{set(box.answer, cmp.Or(e.Message.Fault, replied))})
		}
		r.way(e, is(caller, callerName(i)), copies...)
	}
}

// dropped reports whether an edge that was built is not in its process's net.
func (e *Edge) dropped() bool { return !slices.Contains(e.From[0].Out, e) }
