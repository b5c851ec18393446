package dataflow

import "github.com/troth-verify/troth/internal/compiler/net"

// Need records that a step from a location reads a slot, and with it every
// write whose value can arrive there.
func (a *Analysis) Need(s *Slot, at *net.Location) {
	var todo []locationSlot
	var read func(*Slot, *net.Location)
	write := func(e *net.Edge, s *Slot) bool {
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
			read(operand, e.From[0])
		}
		return true
	}
	read = func(s *Slot, at *net.Location) {
		a.reads, todo = append(a.reads, locationSlot{at, s}), append(todo, locationSlot{at, s})
		for _, e := range s.concurrentWriters(at.Branch) {
			write(e, s)
		}
	}

	for read(s, at); len(todo) > 0; {
		next := todo[len(todo)-1]
		if todo = todo[:len(todo)-1]; next.slot.live.has(next.at) {
			continue
		}
		a.Poll()
		next.slot.live.add(next.at)
		a.live[next.at.ID] = append(a.live[next.at.ID], next.slot)
		next.slot.branches[next.at.Branch] = true
		surelyUnset := next.slot.Sparse && !a.mayBeSet(next.slot, next.at) && len(next.slot.concurrentWriters(next.at.Branch)) == 0
		for _, e := range next.at.In {
			switch {
			case write(e, next.slot), surelyUnset:
			case e.Stops != nil:
				// The stopped branches may have written last.
				read(next.slot, e.From[0])
			default:
				for _, from := range next.slot.sources(e) {
					todo = append(todo, locationSlot{from, next.slot})
				}
			}
		}
	}
}

// Observe records that a property may read a slot in any state.
func (a *Analysis) Observe(s *Slot) {
	s.Observed = true
	for _, l := range a.net.Locations {
		a.Need(s, l)
	}
}

// Live lists the slots that a branch at a location may still read. It needs no Solve.
func (a *Analysis) Live(l *net.Location) []*Slot { return a.live[l.ID] }
