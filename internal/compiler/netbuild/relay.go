package netbuild

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// A message between two composed processes goes through registers, called an inbox. This file
// rewrites the edges that send and take such a message. For a one-way operation,
//
//	a -> b: send Bank.pay $order
//
// becomes one edge for each slot of the inbox, which copies $order there if that is the first
// free slot, and one edge that drops the message if the bank has ended. The bank's receive then
// requires a full first slot, and copies from it.

// rewrites maps each edge that sends or takes a wired message to the edges that replace it.
type rewrites map[*net.Edge][]*net.Edge

// addCase adds a replacement for an edge: a copy with a further condition and further copies.
func (r rewrites) addCase(e *net.Edge, when *net.Expression, copies ...net.Copy) *net.Edge {
	replacement := *e
	replacement.Copies = slices.Concat(e.Copies, copies)
	r[e] = append(r[e], replacement.Require(when))
	return &replacement
}

// setPeerText sets the text that a trace shows for an edge that takes a wired message.
func setPeerText(e *net.Edge, text string) {
	message := *e.Message
	message.PeerText, e.Message, e.Handover = text, &message, true
}

func layWires(w *wiring) {
	r, boxes := rewrites{}, map[*net.Edge]*inbox{}
	for _, m := range w.members {
		m.ended = m.NewRegister("gone")
		shared := map[*wire]*inbox{}
		for _, c := range m.messages.calls {
			switch x := m.wireFrom(c.link.PartnerLink, c.edge.Message.Operation); {
			case x == nil || dropped(c.edge):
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
		for _, c := range m.messages.calls {
			if box := boxes[c.edge]; box != nil {
				r.send(c.edge, box)
				r.awaitAnswer(c.edge, box)
			}
		}
		r.serve(m)
	}
	for _, m := range w.members {
		var edges []*net.Edge
		for _, e := range m.Net.Edges {
			if ways, replaced := r[e]; replaced {
				edges = append(edges, ways...)
			} else {
				edges = append(edges, e)
			}
		}
		m.Net.Edges = edges
		m.endRuns()
	}
}

// send puts an invoke's message into its inbox.
func (r rewrites) send(e *net.Edge, box *inbox) {
	caller, callee := box.from.member, box.callee()
	put := func(s slot) []net.Copy {
		return slices.Concat(caller.pack(e.Message, s.data, box.from.defined.Input), box.forget(), []net.Copy{s.full.Set(yes)})
	}
	e.From[0].Held = box.answer.IsZero() || box.starts()
	if !box.starts() && callee.idle != nil && caller.hasSeveralStarts() {
		// Another instance of the caller may have started the one that is meant.
		e.Require(net.AnyOf(callee.messages.started().IsSet(), callee.startPending())).From[0].Held = true
	}
	switch {
	case box.starts():
		create := r.addCase(e, net.Not(callee.startPending()), append(put(box.slots[0]), callee.ended.Clear())...)
		create.Occupied = []*net.Location{callee.idle}
		// A running instance takes it only if it is waiting for just this.
		joins := r.addCase(e, net.AllOf(callee.messages.started().IsSet(), net.Not(box.pending())), put(box.slots[0])...)
		joins.Occupied = append([]*net.Location{}, callee.waitsFor(box.wire)...)
	case !box.answer.IsZero():
		r.addCase(e, nil, put(box.slots[0])...)
	default:
		e.From[0].Arrival, e.Copies = append(e.From[0].Arrival, box.due.Set(yes)), append(e.Copies, box.due.Clear())
		box.sends = r.addCase(e, callee.ended.IsSet())
		box.sends.Text += ", which has ended"
		before := callee.ended.IsClear()
		for _, s := range box.slots {
			r.addCase(e, net.AllOf(before, s.full.IsClear()), put(s)...)
			before = net.AllOf(before, s.full.IsSet())
		}
	}
}

// awaitAnswer lets a two-way invoke take only what its partner gives.
func (r rewrites) awaitAnswer(call *net.Edge, box *inbox) {
	if box.answer.IsZero() {
		return
	}
	caller, callee := box.from.member, box.callee()
	gets := caller.Process.Name + " gets " + callee.Process.Name + "'s answer to " + box.from.operation
	for _, e := range call.To[0].Out[0].To[0].Out {
		fault := e.Message.Fault
		if fault == "" || e.Text != "" { // the reply, also if it breaks a rule
			setPeerText(r.addCase(e, box.answer.Is(replied), append(caller.unpack(box.data, e.Message, box.from.defined.Output), box.forget()...)...), gets+raising(e))
			continue
		}
		var data []net.Copy
		for _, path := range e.Message.Variables {
			data = append(data, net.Move(box.data.AccessPath, path))
		}
		setPeerText(r.addCase(e, box.answer.Is(fault), append(data, box.forget()...)...), gets+", the fault "+fault)
		unanswered := net.AllOf(net.Not(box.pending()), box.answer.IsClear(), box.failure.Is(fault))
		if fault == transportFault.name.Local && !box.starts() {
			unanswered = net.AnyOf(unanswered, net.AllOf(box.pending(), callee.ended.IsSet()))
		}
		setPeerText(r.addCase(e, unanswered, append(box.clear(), box.forget()...)...), caller.Process.Name+"'s call of "+box.from.operation+" fails with "+fault+", since "+callee.Process.Name+" has ended")
	}
}

func raising(e *net.Edge) string {
	if e.Message.Fault == "" {
		return ""
	}
	return ", on which the engine raises " + e.Message.Fault
}

// serve lets a process take only what is in its inboxes, and sends each reply
// to the invoke that asked.
func (r rewrites) serve(m *member) {
	callers := map[net.Register]net.Register{} // by request: which inbox it came from
	served := map[net.Register][]int{}
	for _, in := range m.messages.inbounds {
		p := m.portOf(in)
		if dropped(in.edge) || !m.wiring.closed(p) && !m.isStartedOtherwise(in) {
			continue
		}
		if !in.Request.IsZero() && callers[in.Request].IsZero() {
			callers[in.Request] = m.NewRegister(in.Party, in.Operation, "caller")
		}
		for _, e := range in.edge.From[0].Out {
			if e != in.edge && (e.Kind != net.Receive || e.Pos != in.pos) {
				continue
			}
			for i, box := range m.inboxes {
				if slices.Contains(box.to, p) {
					replacement := r.take(e, box, p)
					if !in.Request.IsZero() && e == in.edge {
						replacement.Copies = append(replacement.Copies, callers[in.Request].Set(callerName(i)))
						served[in.Request] = append(served[in.Request], i)
					}
				}
			}
			// A message that never comes is still what the branch waits for.
			if r[e] == nil {
				r.addCase(e, net.Not(nil))
			}
		}
	}
	for _, e := range m.Net.Edges {
		if e.Kind == net.Send && served[e.Message.Request] != nil {
			r.reply(e, m, callers[e.Message.Request], served[e.Message.Request])
		}
	}
}

func callerName(inbox int) string { return "caller" + strconv.Itoa(inbox+1) }

// isStartedOtherwise reports whether an inbound is a starting branch of a pick that a composed
// process starts, through this branch or another. A message from outside would create an
// instance other than the one that this process talks to.
func (m *member) isStartedOtherwise(in *inbound) bool {
	return in.Start && slices.ContainsFunc(m.messages.inbounds, func(other *inbound) bool {
		return other.edge.From[0] == in.edge.From[0] && m.wiring.feeds(m.portOf(other))
	})
}

func (r rewrites) take(e *net.Edge, box *inbox, p *port) *net.Edge {
	copies := slices.Concat(p.member.unpack(box.slots[0].data, e.Message, p.defined.Input), box.shift(), box.forget())
	if e.Message.Fault != "" && !box.answer.IsZero() {
		copies = append(copies, box.failure.Set(transportFault.name.Local))
	}
	replacement := r.addCase(e, box.pending(), copies...)
	box.takes = append(box.takes, replacement)
	setPeerText(replacement, p.member.Process.Name+" takes "+p.operation+" from "+box.from.member.Process.Name+raising(e))
	return replacement
}

func (r rewrites) reply(e *net.Edge, m *member, caller net.Register, inboxes []int) {
	// A process with hidden parts may reply with no request.
	if m.incomplete {
		r.addCase(e, caller.IsClear())
	}
	for _, i := range slices.Compact(slices.Sorted(slices.Values(inboxes))) {
		copies := []net.Copy{caller.Clear()}
		if box := m.inboxes[i]; !box.answer.IsZero() {
			of := box.to[0].defined.Output
			if e.Message.Fault != "" {
				of = ast.QName{}
			}
			copies = slices.Concat(copies, m.pack(e.Message, box.data, of), []net.Copy{box.answer.Set(cmp.Or(e.Message.Fault, replied))})
		}
		r.addCase(e, caller.Is(callerName(i)), copies...)
	}
}

// dropped reports whether an edge that was built is not in its process's net.
func dropped(e *net.Edge) bool { return !slices.Contains(e.From[0].Out, e) }
