package netbuild

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// An instance is the state of a composed process as a whole. The model runs one instance of
// each process at a time.
type instance struct {
	// idle is where the process waits to be started by another. It is nil for
	// one that is started from outside, and so runs once.
	idle *net.Location
	// ended is set from the end of a run until a message asks for the next.
	ended net.Register
	// inboxes are all that are addressed to the process.
	inboxes []*inbox
}

// startPending is the condition that a message is about to create an instance.
func (m *member) startPending() *net.Expression {
	var pending []*net.Expression
	for _, box := range m.inboxes {
		if box.starts() {
			pending = append(pending, box.pending())
		}
	}
	return net.AnyOf(pending...)
}

func (m *member) hasSeveralStarts() bool {
	first := slices.IndexFunc(m.takes, isStart)
	return slices.ContainsFunc(m.takes[first+1:], isStart)
}

// awaitStart puts the idle location before the process.
func (m *member) awaitStart() {
	root := m.Net.Root
	m.idle = &net.Location{Name: "not_running", Branch: root, Activity: annotation.None, Idle: true}
	create := &net.Edge{
		Kind: net.Merge, Name: "create", Text: "An instance of " + m.Process.Name + " is created", Pos: m.Process.Pos, Activity: annotation.None,
		From: []*net.Location{m.idle}, To: []*net.Location{root.Start},
	}
	create.Require(m.startPending())
	seen := map[net.AccessPath]bool{}
	for _, e := range m.Net.Edges {
		var written []net.AccessPath
		for _, c := range e.Copies {
			written = append(written, c.To)
		}
		if e.Kind == net.Receive {
			written = append(written, e.Message.Variables...)
		}
		for _, path := range written {
			if variable := path.Root(); !seen[variable] && m.restarts() {
				seen[variable], create.Copies = true, append(create.Copies, variable.Clear())
			}
		}
	}
	create.Copies = append(create.Copies, m.ended.Clear())
	root.Start = m.idle
	m.Net.Locations, m.Net.Edges = slices.Insert(m.Net.Locations, 0, m.idle), slices.Insert(m.Net.Edges, 0, create)
	if m.restarts() {
		m.Assume(m.Process.Pos, "%s is taken to run one instance at a time: a call that needs another waits until that one has ended", m.Process.Name)
	} else {
		m.Assume(m.Process.Pos, "%s is taken to run once, since its contract speaks of one run", m.Process.Name)
	}
}

func (m *member) restarts() bool {
	return m.idle != nil && (!m.isMain() || len(m.Contract.Labels)+len(m.Contract.Terms) == 0)
}

// endRuns tells the other processes of each end of this one. Messages for the
// instance are lost, and calls that it has not answered fail.
func (m *member) endRuns() {
	for _, e := range m.Net.Edges {
		if !e.Finishes() {
			continue
		}
		e.Copies = append(e.Copies, m.ended.Set(yes))
		for _, box := range m.inboxes {
			if box.answer.IsZero() && !box.starts() {
				e.Copies = append(e.Copies, box.clear()...)
			}
			if !box.answer.IsZero() && e.Stops != nil {
				e.Copies = append(e.Copies, box.failure.Set(m.faultForCaller(e)))
			}
		}
		if m.restarts() {
			e.To = []*net.Location{m.idle}
		}
	}
}

// faultForCaller is what a caller gets if an edge ends the process unanswered.
func (m *member) faultForCaller(e *net.Edge) string {
	if slices.ContainsFunc(m.throws, func(f *fault) bool { return f.name.Local == e.Fault }) {
		return e.Fault
	}
	return transportFault.name.Local
}

// waitsFor lists the locations at which the process can take a wire's message.
func (m *member) waitsFor(x *wire) []*net.Location {
	var waits []*net.Location
	for _, in := range m.messages.inbounds {
		if slices.Contains(x.to, m.portOf(in)) && !dropped(in.edge) {
			waits = append(waits, in.edge.From[0])
		}
	}
	return waits
}
