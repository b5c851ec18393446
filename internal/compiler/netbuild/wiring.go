package netbuild

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
)

// Unless the wires are stated, they are guessed from the operations. An invoke reaches the
// receives of another process that have the same operation and port type. If several processes
// fit, wiring.add narrows them down by a list of preferences, such as a process that has the
// name of the partner link. An invoke that reaches no process goes to a black box.

// A wire takes what one port invokes to the ports of one other process.
type wire struct {
	from *port
	to   []*port
	// remote says that the call may fail on its way.
	remote bool
}

func (w *wire) callee() *member { return w.to[0].member }

func (w *wire) starts() bool { return slices.ContainsFunc(w.to, isStart) }

// A wiring says which process plays which partner link.
type wiring struct {
	members []*member // the main one first
	stated  Stated
	wires   []*wire
	player  map[*ast.PartnerLink]*member
	errors  source.Diagnostics
}

// newWiring wires the members together. If that leaves nobody outside to start the main
// process, it wires them again without the calls that would start it. Such a call is meant for
// another instance, and goes to a black box.
func newWiring(members []*member, stated Stated) *wiring {
	if stated.Complete {
		w := &wiring{members: members, stated: stated}
		w.layStated()
		return w
	}
	w := connectPorts(members, stated, true)
	if !w.started()[members[0]] {
		w = connectPorts(members, stated, false)
	}
	w.checkConnected()
	return w
}

// started has the processes that the outside starts, directly or not.
func (w *wiring) started() map[*member]bool {
	started := map[*member]bool{}
	for _, m := range w.members {
		started[m] = !w.onDemand(m)
	}
	for range w.members {
		for _, x := range w.wires {
			started[x.callee()] = started[x.callee()] || x.starts() && started[x.from.member]
		}
	}
	return started
}

// withAnotherMain reports whether a call belongs to another instance of the main process: it
// would start that instance, or is that instance's callback.
func withAnotherMain(main *member, from, to *port) bool {
	if to.member == main {
		return to.starts
	}
	return slices.ContainsFunc(main.takes, func(start *port) bool {
		asks := func(p *port) bool { return p.link == to.link && p.fits(start) }
		return start.starts && start.link == from.link && slices.ContainsFunc(to.member.invokes, asks)
	})
}

func connectPorts(members []*member, stated Stated, startMain bool) *wiring {
	w := &wiring{members: members, stated: stated, player: map[*ast.PartnerLink]*member{}}
	var invokes, takes []*port
	for _, m := range members {
		invokes, takes = append(invokes, m.invokes...), append(takes, m.takes...)
	}
	reach := map[*port][]*port{}
	for _, to := range takes {
		matched := slices.ContainsFunc(invokes, func(p *port) bool { return p.matches(to) })
		for _, from := range invokes {
			guessed := w.statedPeers(from) == nil && w.statedPeers(to) == nil && (from.matches(to) || !matched && from.fits(to))
			if (guessed || w.isStated(from, to)) && (startMain || !withAnotherMain(members[0], from, to)) {
				reach[from] = append(reach[from], to)
			}
		}
	}
	// Who starts whom tells where the callbacks go.
	for _, starting := range []bool{true, false} {
		for _, from := range invokes {
			if reach[from] != nil && slices.ContainsFunc(reach[from], isStart) == starting {
				w.add(from, reach[from])
			}
		}
	}
	return w
}

// best returns the elements that pass a test, or all of them if none does.
func best[T any](list []T, test func(T) bool) []T {
	if !slices.ContainsFunc(list, test) {
		return list
	}
	return slices.DeleteFunc(slices.Clone(list), func(x T) bool { return !test(x) })
}

// add chooses among the ports that an invoke could reach.
func (w *wiring) add(from *port, to []*port) {
	to = best(to, from.matches)
	if player := w.player[from.link]; player != nil {
		to = best(to, func(p *port) bool { return p.member == player })
	}
	to = best(to, func(p *port) bool { return w.calls(p.member, from.link) })
	to = best(to, func(p *port) bool { return w.player[p.link] == from.member })
	to = best(to, func(p *port) bool { return p.member.isCalled(from.link.Name) })
	to = best(to, func(p *port) bool { return p.link.Type == from.link.Type })
	if slices.ContainsFunc(to, isStart) {
		// Links of one type go to the ports of that type in order.
		to = best(best(to, func(p *port) bool { return !w.feeds(p) }), isStart)[:1]
	}
	if i := slices.IndexFunc(to, func(p *port) bool { return p.member != to[0].member }); i >= 0 {
		w.errors.Errorf(from.member.Process.File, from.pos, "both %s and %s could take this %s, and --compose cannot tell which is meant; say which with --wire, or check it with one of them at a time",
			to[0].member.Process.Name, to[i].member.Process.Name, from.operation)
	}
	w.player[from.link] = cmp.Or(w.player[from.link], to[0].member)
	w.wires = append(w.wires, &wire{from: from, to: to})
}

func (m *member) isCalled(link string) bool { return strings.EqualFold(m.Process.Name, link) }

func (w *wiring) feeds(p *port) bool {
	return slices.ContainsFunc(w.wires, func(x *wire) bool { return slices.Contains(x.to, p) })
}

// calls reports whether a process sends to another's link.
func (w *wiring) calls(m *member, link *ast.PartnerLink) bool {
	return slices.ContainsFunc(w.wires, func(x *wire) bool {
		return x.from.member == m && slices.ContainsFunc(x.to, func(p *port) bool { return p.link == link })
	})
}

// wireFrom returns nil for an invoke that goes to a black box.
func (m *member) wireFrom(link *ast.PartnerLink, operation string) *wire {
	from := portOn(m.invokes, link, operation)
	x, _ := lists.Find(m.wiring.wires, func(x *wire) bool { return x.from == from })
	return x
}

// failsItsCaller reports whether, in a project, another process waits for the reply to each start.
func (m *member) failsItsCaller() bool {
	w := m.wiring
	return w.stated.Complete && w.onDemand(m) && !slices.ContainsFunc(m.takes, func(p *port) bool { return p.starts && w.feeds(p) && !p.defined.TwoWay })
}

// onDemand reports whether a process waits for another to start it.
func (w *wiring) onDemand(m *member) bool {
	return slices.ContainsFunc(m.takes, func(p *port) bool { return p.starts && w.feeds(p) })
}

// peer returns a process that talks to a port's link, or nil.
func (w *wiring) peer(p *port) *member {
	if i := slices.IndexFunc(w.members, func(m *member) bool { return w.calls(m, p.link) }); i >= 0 {
		return w.members[i]
	}
	return w.player[p.link]
}

// closed reports whether a port takes messages only from composed processes. Anyone may call a
// partner link with one role, but a link with two roles has a single partner.
func (w *wiring) closed(p *port) bool {
	if p == nil || w.feeds(p) {
		return p != nil // an abstract process need not declare its link
	}
	if w.stated.Complete {
		return slices.Contains(w.stated.Closed, w.address(p))
	}
	if w.statedPeers(p) != nil && !p.starts && p.link.PartnerRole != "" {
		return true
	}
	peer := w.peer(p)
	mirrors := func(link *ast.PartnerLink) bool {
		return link.Type == p.link.Type && link.PartnerRole == p.link.MyRole
	}
	return peer != nil && !p.starts && p.link.PartnerRole != "" && slices.ContainsFunc(peer.partnerLinks, mirrors)
}

func (w *wiring) checkConnected() {
	connected := map[*member]bool{w.members[0]: true}
	for range w.members {
		for _, x := range w.wires {
			if connected[x.from.member] || connected[x.callee()] {
				connected[x.from.member], connected[x.callee()] = true, true
			}
		}
	}
	for _, m := range w.members {
		if !connected[m] {
			w.errors.Errorf(m.Process.File, m.Process.Pos,
				"%s is not wired to %s: it takes %s and invokes %s, and no process that is wired has the other side, with the same port type and operation",
				m.Process.Name, w.members[0].Process.Name, listPorts(m.takes), listPorts(m.invokes))
		}
	}
}

// assumptions tell what was wired to what, and on which grounds.
func (w *wiring) assumptions() []automata.Assumption {
	if w.stated.Complete {
		return nil
	}
	var list []automata.Assumption
	assume := func(p *port, format string, args ...any) {
		list = append(list, automata.Assumption{Pos: p.member.locate(p.pos), Message: fmt.Sprintf(format, args...)})
	}
	for _, x := range w.wires {
		if w.isStated(x.from, x.to[0]) {
			continue
		}
		grounds := ""
		if !x.from.hasType() || !x.to[0].hasType() {
			grounds = "; only the name of the operation says so, since no definition of its port type was found"
		}
		assume(x.from, "%s on %s is taken to reach %s%s", x.from.operation, x.from.link.Name, x.callee().Process.Name, grounds)
	}
	for _, m := range w.members {
		for _, p := range m.invokes {
			if player := w.player[p.link]; player != nil && m.wireFrom(p.link, p.operation) == nil {
				assume(p, "%s never takes %s, so that is taken to go to a black box", player.Process.Name, p.operation)
			}
		}
		for _, p := range m.takes {
			if peer := w.peer(p); peer != nil && !p.starts && !w.closed(p) {
				assume(p, "%s never sends %s, so that is taken to come from outside", peer.Process.Name, p.operation)
			}
		}
	}
	return list
}
