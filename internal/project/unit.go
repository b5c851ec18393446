package project

import (
	"slices"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/xml/descriptor"
)

// maxMembers bounds the processes of a unit. A further process becomes the entry of a unit of
// its own.
const maxMembers = 24

// A Unit is some processes that are checked as one composition.
type Unit struct {
	// Members has the entry first.
	Members []*Member
	// open lets the outside start the entry on every operation, including those that only wires
	// lead to.
	open bool
}

// A Member is one copy of a process in a unit.
type Member struct {
	*Process
	// parent is the member that starts this one, with the call startedBy. Both are nil for an
	// entry.
	parent    *Member
	startedBy *call
	// starts has the member that each of its calls creates.
	starts map[*call]*Member
}

// isEntry reports whether the outside sends to an endpoint. One with no wire counts too, since
// nothing else could.
func (in *endpoint) isEntry() bool { return in.exposed || in.callers == nil }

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
		starts := lists.Filter(process.takes, func(in *endpoint) bool { return in.Starts })
		// A Mediator that no wire leads to never runs.
		idle := func(in *endpoint) bool { return process.Source.IsRelay() && !in.exposed && in.Link.Event.Local == "" }
		if starts == nil || slices.ContainsFunc(starts, func(in *endpoint) bool { return in.isEntry() && !idle(in) }) {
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

// noteAssumptions records the black boxes. It also records each start that the engine offers to
// anyone, although the model has only its callers in the project.
func (p *Project) noteAssumptions() {
	for _, c := range p.Components {
		if c.SubProcess && c.Links != nil {
			p.assumef(p.File, c.Pos, "the calls that the sub-process %s makes are taken to go to black boxes", c.Name)
		} else if c.Kind == descriptor.BlackBox && !c.SubProcess {
			p.assumef(p.File, c.Pos, "%s is taken to be a black box, which may send and answer anything that is valid", c.Name)
		}
		for _, in := range lists.FlatMap(p.loaded[c], func(process *Process) []*endpoint { return process.takes }) {
			if in.Starts && !in.isEntry() && (p.Format == descriptor.Deploy || in.Link.Event.Local != "") {
				p.assumef(in.process.Path, in.Pos, "%s is taken to come only from the processes that are wired to it; verify %s alone for any sender", in.Operation, c.Name)
			}
		}
	}
}

// concerns reports whether a unit needs to be checked for the project's own processes. A unit
// whose entry is in another composite does only if it reaches them through an event. A call of
// a service adds nothing, since the service is checked for any caller.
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

// unfold returns the unit of an entry and of all that it starts. The function cut is called for
// each call that is left to a black box.
func (p *Project) unfold(entry *Process, cut func(*call)) *Unit {
	u := &Unit{Members: []*Member{{Process: entry}}}
	for i := 0; i < len(u.Members); i++ {
		m := u.Members[i]
		m.starts = map[*call]*Member{}
		for _, c := range lists.Filter(m.calls, func(c *call) bool { return c.to.Starts && !p.isFireAndForget(c) }) {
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
			case len(u.Members) >= maxMembers:
				p.assumef(m.home.File, c.pos, "%s's call of %s is taken to go to a black box, since at most %d processes are checked together", m.Name, callee.Name, maxMembers)
				cut(c)
			default:
				m.starts[c] = &Member{Process: callee, parent: m, startedBy: c}
				u.Members = append(u.Members, m.starts[c])
			}
		}
	}
	return u
}

// isFireAndForget reports whether a call to a composite's service has no effect on its sender:
// it is one-way, and nothing comes back. The service is an entry of that composite, and is
// checked there.
func (p *Project) isFireAndForget(c *call) bool {
	waits := func(in *endpoint) bool {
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

// has reports whether a process is among the members.
func (u *Unit) has(process *Process) bool {
	return slices.ContainsFunc(u.Members, func(m *Member) bool { return m.Process == process })
}

// joinConversations merges two units whose running instances send to each other. If only one
// sends, any number of its instances may, so the other unit takes those messages as coming from
// outside.
func joinConversations(units []*Unit) (joined []*Unit) {
	sends := func(from, to *Unit) bool {
		return slices.ContainsFunc(from.Members, func(m *Member) bool {
			return slices.ContainsFunc(m.calls, func(c *call) bool {
				served := slices.ContainsFunc(c.to.callers, func(other *call) bool { return to.has(other.from) })
				return !c.to.Starts && !c.to.exposed && !served && !from.has(c.to.process) && to.has(c.to.process)
			})
		})
	}
	for _, u := range units {
		if other, found := lists.Find(joined, func(other *Unit) bool {
			return len(u.Members)+len(other.Members) <= maxMembers && sends(u, other) && sends(other, u)
		}); found {
			other.Members = append(other.Members, u.Members...)
		} else {
			joined = append(joined, u)
		}
	}
	return joined
}
