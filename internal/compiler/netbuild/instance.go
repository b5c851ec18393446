package netbuild

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// An instance is the one run at a time that a composed process has.
type instance struct {
	// idle is where the process waits to be started by another. It is nil for
	// one that is started from outside, and so runs once.
	idle *Location
	// gone is set from the end of a run until the next is asked for.
	gone AccessPath
	// inboxes are all that are addressed to the process.
	inboxes []*inbox
}

// startPending is the condition that a message is about to create an instance.
func (m *member) startPending() xpath.Expr {
	var pending []xpath.Expr
	for _, box := range m.inboxes {
		if box.starts() {
			pending = append(pending, box.pending())
		}
	}
	return anyOf(pending...)
}

func (m *member) hasSeveralStarts() bool {
	first := slices.IndexFunc(m.takes, isStart)
	return slices.ContainsFunc(m.takes[first+1:], isStart)
}

// awaitStart puts the idle location before the process.
func (m *member) awaitStart() {
	root := m.net.Root
	m.idle = &Location{Name: "not_running", Branch: root, Activity: annotation.None, idle: true}
	create := &Edge{
		Kind: Merge, Name: "create", Text: "An instance of " + m.Process.Name + " is created", Pos: m.Process.Pos, Activity: annotation.None,
		From: []*Location{m.idle}, To: []*Location{root.Start},
	}
	create.require(m.startPending())
	seen := map[AccessPath]bool{}
	for _, e := range m.net.Edges {
		var written []AccessPath
		for _, c := range e.Copies {
			written = append(written, c.To)
		}
		if e.Kind == Receive {
			written = append(written, e.Message.Variables...)
		}
		for _, place := range written {
			if variable := place.Root(); !seen[variable] && m.restarts() {
				seen[variable], create.Copies = true, append(create.Copies, reset(variable))
			}
		}
	}
	create.Copies = append(create.Copies, reset(m.gone))
	root.Start = m.idle
	m.net.Locations, m.net.Edges = slices.Insert(m.net.Locations, 0, m.idle), slices.Insert(m.net.Edges, 0, create)
	if m.restarts() {
		m.assume(m.Process.Pos, "%s is taken to run one instance at a time: a call that needs another waits until that one has ended", m.Process.Name)
	} else {
		m.assume(m.Process.Pos, "%s is taken to run once, since its labels speak of one run", m.Process.Name)
	}
}

func (m *member) restarts() bool {
	return m.idle != nil && (!m.isMain() || len(m.Contract.Labels) == 0)
}

// endRuns tells the other processes of each end of this one. Messages for the
// instance are lost, and calls that it has not answered fail.
func (m *member) endRuns() {
	for _, e := range m.net.Edges {
		if !e.Finishes() {
			continue
		}
		e.Copies = append(e.Copies, set(m.gone, yes))
		for _, box := range m.inboxes {
			if box.answer == "" && !box.starts() {
				e.Copies = append(e.Copies, box.clear()...)
			}
			if box.answer != "" && e.Stops != nil {
				e.Copies = append(e.Copies, set(box.failure, m.faultForCaller(e)))
			}
		}
		if m.restarts() {
			e.To = []*Location{m.idle}
		}
	}
}

// faultForCaller is what a caller gets if an edge ends the process unanswered.
func (m *member) faultForCaller(e *Edge) string {
	if slices.ContainsFunc(m.throws, func(f *fault) bool { return f.name.Local == e.Fault }) {
		return e.Fault
	}
	return transportFault.name.Local
}

// waitsFor lists the locations at which the process can take a wire's message.
func (m *member) waitsFor(x *wire) []*Location {
	var waits []*Location
	for _, in := range m.inbounds {
		if slices.Contains(x.to, m.portOf(in)) && !in.edge.dropped() {
			waits = append(waits, in.edge.From[0])
		}
	}
	return waits
}
