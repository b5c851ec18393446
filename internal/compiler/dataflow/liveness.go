package dataflow

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/net"
)

// A demand is an item of the worklist of liveness: some slots of one group are live at the
// location with the ID at.
type demand struct {
	slot  *Slot
	batch uint64 // the bits of slot and of those that share its walk
	at    int32
}

// shareWalk reports whether two slots take the same way back through the net, so that one walk
// does for both.
func (a *Analysis) shareWalk(s, t *Slot) bool {
	return s.Sparse && t.Sparse && s.group() == t.group() && a.regionOf(s) == a.regionOf(t)
}

func (a *Analysis) demand(s *Slot, at *net.Location) {
	if last := len(a.todo) - 1; last >= 0 && a.todo[last].at == int32(at.ID) && a.shareWalk(a.todo[last].slot, s) {
		a.todo[last].batch |= s.bit()
	} else {
		a.todo = append(a.todo, demand{s, s.bit(), int32(at.ID)})
	}
}

// Need records that a step from a location reads a slot, and with it every
// write whose value can arrive there.
func (a *Analysis) Need(s *Slot, at *net.Location) {
	a.read(s, at)
	a.walk()
}

// NeedAll is Need for each of some slots.
func (a *Analysis) NeedAll(slots []*Slot, at *net.Location) {
	for i, s := range slots {
		if a.read(s, at); i+1 == len(slots) || !a.shareWalk(s, slots[i+1]) {
			a.walk()
		}
	}
}

// walk follows all demands back to the writes that meet them.
func (a *Analysis) walk() {
	for steps := 0; len(a.todo) > 0; steps++ {
		d := a.todo[len(a.todo)-1]
		if a.todo = a.todo[:len(a.todo)-1]; steps%1024 == 0 {
			a.Poll()
		}
		s, word := d.slot, a.live[d.slot.group()].cell(d.at)
		if d.batch &^= *word; d.batch == 0 {
			continue
		}
		*word |= d.batch
		branch := a.branchOf[d.at]
		if branch.Fork != nil {
			for member := range a.members(s.group(), d.batch) {
				member.branches[branch] = true
			}
		}
		surelyUnset := s.Sparse && !a.mayBeSet(s, d.at) && !s.IsShared(branch)
		for _, in := range a.in[d.at] {
			switch {
			case isAmong(in.edge, s.candidates()) && a.needWrites(a.net.Edges[in.edge], d), surelyUnset:
			case in.plain:
				a.todo = append(a.todo, demand{s, d.batch, in.other})
			default:
				for member := range a.members(s.group(), d.batch) {
					a.needAcross(a.net.Edges[in.edge], member)
				}
			}
		}
	}
}

// needWrites reports whether an edge writes the slots of a demand.
func (a *Analysis) needWrites(e *net.Edge, d demand) (written bool) {
	for member := range a.members(d.slot.group(), d.batch) {
		written = a.needWrite(e, member)
	}
	return written
}

func (a *Analysis) read(s *Slot, at *net.Location) {
	a.reads = append(a.reads, locationSlot{at, s})
	a.demand(s, at)
	for _, e := range s.concurrentWriters(at.Branch) {
		a.needWrite(e, s)
	}
}

// needWrite reports whether an edge writes a slot.
func (a *Analysis) needWrite(e *net.Edge, s *Slot) bool {
	if a.Write(e, s) != nil {
		return true
	}
	term := s.Define(e)
	if term == nil {
		return false
	}
	w := &Write{Edge: e, Slot: s, Term: term}
	a.written[edgeSlot{e, s}], a.writes[e.ID] = w, append(a.writes[e.ID], w)
	for _, operand := range term.Operands() {
		a.read(operand, e.From[0])
	}
	return true
}

// needAcross follows a slot back over an edge that starts, joins or stops branches.
func (a *Analysis) needAcross(e *net.Edge, s *Slot) {
	if e.Stops != nil {
		// The stopped branches may have written last.
		if a.read(s, e.From[0]); s.concurrentWriters(e.Branch()) != nil {
			a.gathered[e.ID] = append(a.gathered[e.ID], s)
		}
		return
	}
	sources := s.sources(e)
	if sources[0] != e.From[0] {
		a.gathered[e.ID] = append(a.gathered[e.ID], s)
	}
	for _, from := range sources {
		a.demand(s, from)
	}
}

// Observe records that a property may read a slot in any state.
func (a *Analysis) Observe(s *Slot) {
	s.Observed = true
	for _, l := range a.net.Locations {
		a.Need(s, l)
	}
}

func (a *Analysis) isLive(s *Slot, l *net.Location) bool {
	return l.ID != net.Unreachable && a.live[s.group()].at(l.ID)&s.bit() != 0
}

// Live lists the slots, from one index on, that a branch at a location may still read. It needs no Solve.
func (a *Analysis) Live(l *net.Location, first int) (slots []*Slot) {
	for group := first >> 6; group < len(a.live); group++ {
		word := a.live[group].at(l.ID)
		if group == first>>6 {
			word &^= 1<<(first&63) - 1
		}
		if word != 0 {
			slots = slices.AppendSeq(slots, a.members(group, word))
		}
	}
	return slots
}
