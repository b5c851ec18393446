package dataflow

import "github.com/troth-verify/troth/internal/compiler/net"

// ReachingWrites lists the writes whose value a needed slot can have at a location, or
// anywhere if that is nil. It may list one several times.
func (a *Analysis) ReachingWrites(s *Slot, at *net.Location) []*Write {
	if at == nil {
		var found []*Write
		for _, e := range s.allWriters() {
			if w := a.Write(e, s); w != nil {
				found = append(found, w)
			}
		}
		return found
	}
	// Each of a chain of tests has the origins of the one before.
	found, known := a.reaching[locationSlot{at, s}]
	for l := at; !known && a.passesOn(s, l); {
		l = l.In[0].From[0]
		found, known = a.reaching[locationSlot{l, s}]
	}
	if !known {
		found = a.walkBack(s, at)
	}
	a.reaching[locationSlot{at, s}] = found
	return found
}

// passesOn reports whether the only way to a location is a step forwards in its
// branch that leaves a slot alone.
func (a *Analysis) passesOn(s *Slot, l *net.Location) bool {
	if len(l.In) != 1 {
		return false
	}
	e := l.In[0]
	return len(e.From) == 1 && e.From[0].ID < l.ID && e.Branch() == l.Branch && e.Stops == nil && a.Write(e, s) == nil
}

func (a *Analysis) walkBack(s *Slot, at *net.Location) (found []*Write) {
	a.Poll()
	a.walks++
	var todo []*net.Location
	read := func(l *net.Location) {
		todo = append(todo, l)
		for _, e := range s.concurrentWriters(l.Branch) {
			found = append(found, a.Write(e, s))
		}
	}
	for read(at); len(todo) > 0; {
		l := todo[len(todo)-1]
		if todo = todo[:len(todo)-1]; a.walked[l.ID] == a.walks {
			continue
		}
		a.walked[l.ID] = a.walks
		for _, e := range l.In {
			switch w := a.Write(e, s); {
			case w != nil:
				found = append(found, w)
			case e.Stops != nil:
				read(e.From[0])
			default:
				todo = append(todo, s.sources(e)...)
			}
		}
	}
	return found
}
