package project

import (
	"slices"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/compiler"
	"github.com/troth-verify/troth/internal/compiler/netbuild"
	"github.com/troth-verify/troth/internal/xml/descriptor"
)

// mostMembers bounds a unit. A process that finds no room becomes an entry of its own.
const mostMembers = 24

// A Unit is some processes that are checked as one composition.
type Unit struct {
	// Members has an entry first.
	Members []*Member
	// open lets the outside start the entry in every way, also in those that only wires lead to.
	open bool
}

// A Member is one copy of a process in a unit.
type Member struct {
	*Process
	// parent starts it, by a call on the link of startedBy. Both are nil for an entry.
	parent    *Member
	startedBy *call
	// starts has the member that each of its calls creates.
	starts map[*call]*Member
}

// isEntry reports whether the outside sends to an inlet. Nothing else can if it has no wire.
func (in *inlet) isEntry() bool { return in.exposed || in.callers == nil }

// Units returns the compositions that together cover all runs of the project's processes.
func (p *Project) Units() []*Unit {
	var units []*Unit
	var todo []*Process
	queued, reached := map[*Process]bool{}, map[*Process]bool{}
	enter := func(process *Process) {
		if !queued[process] {
			queued[process], todo = true, append(todo, process)
		}
	}
	cut := func(c *call) {
		c.to.exposed = true
		enter(c.to.process)
	}
	drain := func() {
		for ; len(todo) > 0; todo = todo[1:] {
			u := p.unfold(todo[0], cut)
			for _, m := range u.Members {
				reached[m.Process] = true
			}
			units = append(units, u)
		}
	}
	for _, process := range p.all {
		starts := lists.Filter(process.takes, func(in *inlet) bool { return in.Starts })
		// A Mediator that no wire leads to never runs.
		idle := func(in *inlet) bool { return process.Source.IsRelay() && !in.exposed && in.Link.Event.Local == "" }
		if starts == nil || slices.ContainsFunc(starts, func(in *inlet) bool { return in.isEntry() && !idle(in) }) {
			enter(process)
		}
	}
	drain()
	for _, process := range p.Processes { // those that only start each other
		if process.Runnable() && !reached[process] {
			for _, in := range process.takes {
				in.exposed = in.exposed || in.Starts
			}
			enter(process)
			drain()
		}
	}
	p.noteAssumptions()
	return lists.Filter(joinConversations(units), p.concerns)
}

// noteAssumptions tells of the black boxes, and of the starts that the engine offers to anyone
// although the model has only the callers in the project.
func (p *Project) noteAssumptions() {
	for _, c := range p.Components {
		if c.SubProcess && c.Links != nil {
			p.assumef(p.File, c.Pos, "the calls that the sub-process %s makes are taken to go to black boxes", c.Name)
		} else if c.Kind == descriptor.BlackBox && !c.SubProcess {
			p.assumef(p.File, c.Pos, "%s is taken to be a black box, which may send and answer anything that is valid", c.Name)
		}
		for _, in := range lists.FlatMap(p.loaded[c], func(process *Process) []*inlet { return process.takes }) {
			if in.Starts && !in.isEntry() && (p.Format == descriptor.Deploy || in.Link.Event.Local != "") {
				p.assumef(in.process.Path, in.Pos, "%s is taken to come only from the processes that are wired to it; verify %s alone for any sender", in.Operation, c.Name)
			}
		}
	}
}

// concerns reports whether a unit tells something about the project's own processes. An
// entry of another composite does so only through an event, since a service is open to anyone.
func (p *Project) concerns(u *Unit) bool {
	return slices.ContainsFunc(u.Members, func(m *Member) bool {
		for up := m; up.parent != nil && !p.IsOwn(u.Members[0].Process); up = up.parent {
			if up.startedBy.remote && p.IsOwn(up.Process) {
				return false
			}
		}
		return !m.Source.IsRelay() && (p.IsOwn(m.Process) || p.IsOwn(u.Members[0].Process))
	})
}

// Alone returns a process with those that it starts, for any message that may start it.
func (p *Project) Alone(process *Process) *Unit {
	u := p.unfold(process, func(*call) {})
	u.open = true
	return u
}

// unfold returns an entry with what it starts. Cut is told of each call that is left to a black box.
func (p *Project) unfold(entry *Process, cut func(*call)) *Unit {
	u := &Unit{Members: []*Member{{Process: entry}}}
	for i := 0; i < len(u.Members); i++ {
		m := u.Members[i]
		m.starts = map[*call]*Member{}
		for _, c := range lists.Filter(m.calls, func(c *call) bool { return c.to.Starts && !p.isForgotten(c) }) {
			callee := c.to.process
			child, found := lists.Find(u.Members, func(other *Member) bool {
				return other.parent == m && other.Process == callee && other.startedBy.Link.Name == c.Link.Name
			})
			switch {
			case found:
				m.starts[c] = child
			case m.within(callee) != nil:
				p.assumef(m.home.File, c.pos, "%s would start %s again, so that call is taken to go to a black box; %s is checked for any such message", m.Name, callee.Name, callee.Name)
				cut(c)
			case len(u.Members) >= mostMembers:
				p.assumef(m.home.File, c.pos, "%s's call of %s is taken to go to a black box, since at most %d processes are checked together", m.Name, callee.Name, mostMembers)
				cut(c)
			default:
				m.starts[c] = &Member{Process: callee, parent: m, startedBy: c}
				u.Members = append(u.Members, m.starts[c])
			}
		}
	}
	return u
}

// isForgotten reports whether a call to a composite's service has no effect on its sender: it is
// one-way, and nothing comes back. The service is an entry of that composite, and is checked there.
func (p *Project) isForgotten(c *call) bool {
	waits := func(in *inlet) bool {
		return !in.Starts && (in.callers != nil || in.process == c.from && in.Link == c.Link)
	}
	return c.remote && !c.TwoWay && !c.Detail && !slices.ContainsFunc(p.all, func(process *Process) bool { return slices.ContainsFunc(process.takes, waits) })
}

// within returns the nearest copy of a process among a member and those that have started it, or nil.
func (m *Member) within(process *Process) *Member {
	for m != nil && m.Process != process {
		m = m.parent
	}
	return m
}

// Has reports whether a process is among the members.
func (u *Unit) Has(process *Process) bool {
	return slices.ContainsFunc(u.Members, func(m *Member) bool { return m.Process == process })
}

// joinConversations makes one unit of two whose running instances send to each other. Where
// only one sends, any number of its instances may, so the other takes that as from outside.
func joinConversations(units []*Unit) (joined []*Unit) {
	sends := func(from, to *Unit) bool {
		return slices.ContainsFunc(from.Members, func(m *Member) bool {
			return slices.ContainsFunc(m.calls, func(c *call) bool {
				served := slices.ContainsFunc(c.to.callers, func(other *call) bool { return to.Has(other.from) })
				return !c.to.Starts && !c.to.exposed && !served && !from.Has(c.to.process) && to.Has(c.to.process)
			})
		})
	}
	for _, u := range units {
		if other, found := lists.Find(joined, func(other *Unit) bool {
			return len(u.Members)+len(other.Members) <= mostMembers && sends(u, other) && sends(other, u)
		}); found {
			other.Members = append(other.Members, u.Members...)
		} else {
			joined = append(joined, u)
		}
	}
	return joined
}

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
		if m, found := lists.Find(copies, near); found && u.isPrivate(m, c.to) {
			return m
		} else if found {
			break
		}
	}
	return nil
}

// isPrivate reports whether a running instance takes messages on an inlet only from within
// the unit. That holds for the link on which a member has started it, whoever else may call there.
func (u *Unit) isPrivate(m *Member, in *inlet) bool {
	if m.parent != nil && m.startedBy.to.Link.Name == in.Link.Name && slices.ContainsFunc(in.callers, func(c *call) bool { return c.from == m.parent.Process }) {
		return true
	}
	return !in.exposed && !u.hasOtherCallers(in)
}

// hasOtherCallers reports whether something outside the unit may send to a running instance.
// A process that starts instances of its own is taken to send to those.
func (u *Unit) hasOtherCallers(in *inlet) bool {
	return slices.ContainsFunc(in.callers, func(c *call) bool {
		startsOwn := slices.ContainsFunc(c.from.calls, func(other *call) bool { return other.to.Starts && other.to.process == in.process })
		return !u.Has(c.from) && !startsOwn || c.from.isPublicRelay()
	})
}

// isPublicRelay reports whether a relay passes on what anyone may send.
func (p *Process) isPublicRelay() bool {
	return p.Source.IsRelay() && slices.ContainsFunc(p.takes, func(in *inlet) bool { return in.Starts && in.exposed })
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

// isClosed reports whether the outside sends nothing to an inlet of a member.
func (u *Unit) isClosed(m *Member, in *inlet) bool {
	if in.Starts {
		// The unit of its caller has that start.
		return m.parent == nil && !u.open && in.Alternative && !in.isEntry() && slices.ContainsFunc(m.takes, func(other *inlet) bool { return other.Starts && other.isEntry() })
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
