package project

import (
	"slices"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/compiler"
	"github.com/troth-verify/troth/internal/compiler/netbuild"
	"github.com/troth-verify/troth/internal/xml/descriptor"
)

// receiver returns the member that gets a call, or nil for a black box. A message for
// a running instance goes to the nearest: one that the sender has started, then one
// that has started it, then any.
func (u *Unit) receiver(from *Member, c *call) *Member {
	if c.to.Starts {
		started, _ := lists.Find(u.Members, func(m *Member) bool { return m == from.starts[c] })
		return started
	}
	copies := lists.Filter(u.Members, func(m *Member) bool { return m.Process == c.to.process && m != from })
	for _, near := range []func(*Member) bool{
		func(m *Member) bool { return m.parent == from && m.startedBy.Link.Name == c.Link.Name },
		func(m *Member) bool { return m.within(from.Process) == from },
		func(m *Member) bool { return from.within(m.Process) == m },
		func(*Member) bool { return true },
	} {
		if m, found := lists.Find(copies, near); found && u.isInternal(m, c.to) {
			return m
		} else if found {
			break
		}
	}
	return nil
}

// isInternal reports whether a running instance takes the messages on an endpoint only from
// within the unit. That holds for the link on which a member has started it, whoever else may
// call there.
func (u *Unit) isInternal(m *Member, in *endpoint) bool {
	if m.parent != nil && m.startedBy.to.Link.Name == in.Link.Name && slices.ContainsFunc(in.callers, func(c *call) bool { return c.from == m.parent.Process }) {
		return true
	}
	return !in.exposed && !u.hasOtherCallers(in)
}

// hasOtherCallers reports whether something outside the unit may send to a running instance.
// A process that starts instances of its own is taken to send to those.
func (u *Unit) hasOtherCallers(in *endpoint) bool {
	return slices.ContainsFunc(in.callers, func(c *call) bool {
		startsOwn := slices.ContainsFunc(c.from.calls, func(other *call) bool { return other.to.Starts && other.to.process == in.process })
		return !u.has(c.from) && !startsOwn || c.from.isPublicRelay()
	})
}

// isPublicRelay reports whether a relay passes on what anyone may send.
func (p *Process) isPublicRelay() bool {
	return p.Source.IsRelay() && slices.ContainsFunc(p.takes, func(in *endpoint) bool { return in.Starts && in.exposed })
}

// Composition returns the processes of a unit and their wiring, with one member as the main process.
func (u *Unit) Composition(main *Member) ([]*compiler.Source, netbuild.Stated) {
	members := append([]*Member{main}, lists.Filter(u.Members, func(m *Member) bool { return m != main })...)
	at := func(m *Member, port netbuild.Port) netbuild.Address {
		return netbuild.Address{Member: slices.Index(members, m), Link: port.Link.Name, Operation: port.Operation}
	}
	stated := netbuild.Stated{Complete: true}
	wire := func(w netbuild.Wire) {
		if !slices.ContainsFunc(stated.Wires, func(other netbuild.Wire) bool { return other.From == w.From }) {
			stated.Wires = append(stated.Wires, w)
		}
	}
	for _, m := range members {
		for _, c := range m.calls {
			if to := u.receiver(m, c); to != nil {
				wire(netbuild.Wire{From: at(m, c.Port), To: at(to, c.to.Port), Remote: c.remote || to.callsOut()})
			}
		}
		for _, in := range m.takes {
			if u.isClosed(m, in) {
				stated.Closed = append(stated.Closed, at(m, in.Port))
			}
		}
		if m.parent == nil || m.home.Format != descriptor.Composite {
			continue
		}
		for _, port := range lists.Filter(m.invokes, func(port netbuild.Port) bool { return port.Link.Name == m.startedBy.to.Link.Name }) {
			for _, in := range m.parent.takes {
				if in.Link.Name == m.startedBy.Link.Name && in.Operation == port.Operation && !in.Starts && in.Link.Event.Local == "" {
					wire(netbuild.Wire{From: at(m, port), To: at(m.parent, in.Port)})
				}
			}
		}
	}
	return lists.Map(members, func(m *Member) *compiler.Source { return m.Source }), stated
}

// callsOut reports whether a relay passes a call on to a black box or over the network, where it may fail.
func (m *Member) callsOut() bool {
	return m.Source.IsRelay() && m.component != nil && slices.ContainsFunc(m.invokes, func(port netbuild.Port) bool {
		c, wired := lists.Find(m.calls, func(c *call) bool { return c.Port == port })
		return port.Link.Name != m.takes[0].Link.Name && port.Link.Event.Local == "" && (!wired || c.remote || m.starts[c] != nil && m.starts[c].callsOut())
	})
}

// isClosed reports whether the outside sends nothing to an endpoint of a member.
func (u *Unit) isClosed(m *Member, in *endpoint) bool {
	if in.Starts {
		// The unit of its caller has that start.
		return m.parent == nil && !u.open && in.Alternative && !in.isEntry() && slices.ContainsFunc(m.takes, func(other *endpoint) bool { return other.Starts && other.isEntry() })
	}
	if in.Link.PartnerRole == "" || in.Link.Implied || u.hasOtherCallers(in) {
		return false
	}
	// A link with two roles has a single partner. It is here if it was started on that link, or has started the member on it.
	if m.home.Format != descriptor.Composite {
		return slices.ContainsFunc(u.Members, func(child *Member) bool {
			return child.parent == m && child.startedBy.Link == in.Link && slices.ContainsFunc(child.home.Wires, func(w descriptor.Wire) bool {
				return w.From.Component == child.component && w.To == descriptor.End{Component: m.component, Link: in.Link.Name}
			})
		})
	}
	var started []*call
	for _, port := range lists.Filter(m.invokes, func(port netbuild.Port) bool { return port.Link == in.Link }) {
		c, wired := lists.Find(m.calls, func(c *call) bool { return c.Port == port })
		if !wired || u.receiver(m, c) == nil {
			return false
		}
		started = append(started, c)
	}
	return slices.ContainsFunc(started, func(c *call) bool { return c.to.Starts }) ||
		m.parent != nil && m.startedBy.to.Link == in.Link && !m.parent.Source.IsRelay()
}
