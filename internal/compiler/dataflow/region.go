package dataflow

import (
	"container/heap"
	"slices"

	"github.com/troth-verify/troth/internal/compiler/net"
)

// A region holds the locations at which a branch's own past can leave a value
// in a slot. It is explored only as far as the questions need, since for most
// slots it reaches to the end of the net, and they are read near their writes.
type region struct {
	inside   locations
	writes   map[*net.Edge]bool
	escaped  map[*net.Fork]bool
	frontier frontier
	// unescaped are the forks whose escapes are still to be followed. A fork may
	// have one for each of its links, and most questions are about its inside.
	unescaped []*net.Fork
}

// A frontier is a heap of the locations to go on from, the earliest first.
type frontier struct {
	earliest  []int
	locations []*net.Location
}

func (f *frontier) Len() int      { return len(f.locations) }
func (f *frontier) Swap(i, j int) { f.locations[i], f.locations[j] = f.locations[j], f.locations[i] }
func (f *frontier) Push(l any)    { f.locations = append(f.locations, l.(*net.Location)) }

func (f *frontier) Less(i, j int) bool {
	a, b := f.locations[i].ID, f.locations[j].ID
	return f.earliest[a] < f.earliest[b] || f.earliest[a] == f.earliest[b] && a < b
}

func (f *frontier) Pop() any {
	last := f.locations[len(f.locations)-1]
	f.locations = f.locations[:len(f.locations)-1]
	return last
}

func (r *region) enter(e *net.Edge) {
	for _, l := range e.To {
		if !r.inside.has(l) {
			r.inside.add(l)
			heap.Push(&r.frontier, l)
		}
	}
}

func (a *Analysis) newRegion(s *Slot) *region {
	if a.earliest == nil {
		a.earliest, a.escapes = earliestWithEscapes(a.net), map[*net.Fork]int{}
	}
	r := &region{locations{}, map[*net.Edge]bool{}, map[*net.Fork]bool{}, frontier{earliest: a.earliest}, nil}
	for _, e := range s.allWriters() {
		if r.writes[e] = true; s.Define(e) != (Constant{}) {
			r.enter(e)
		}
	}
	return r
}

// mayBeSet reports whether a location is in a slot's region. Without it, each
// of a process's requests would be live from start to end.
func (a *Analysis) mayBeSet(s *Slot, at *net.Location) bool {
	if s.region == nil {
		s.region = a.newRegion(s)
	}
	r := s.region
	horizon := a.earliest[at.ID]
	for !r.inside.has(at) {
		if i := slices.IndexFunc(r.unescaped, func(f *net.Fork) bool { return a.earliestEscape(f) <= horizon }); i >= 0 {
			r.follow(r.unescaped[i].Escapes)
			r.unescaped = slices.Delete(r.unescaped, i, i+1)
			continue
		}
		if r.frontier.Len() == 0 || a.earliest[r.frontier.locations[0].ID] > horizon {
			return false
		}
		l := heap.Pop(&r.frontier).(*net.Location)
		for b := l.Branch; b.Fork != nil && !r.escaped[b.Fork]; b = b.Parent() {
			if r.escaped[b.Fork] = true; b.Fork.Escapes != nil {
				r.unescaped = append(r.unescaped, b.Fork)
			}
		}
		r.follow(l.Out)
	}
	return true
}

func (r *region) follow(edges []*net.Edge) {
	for _, e := range edges {
		if !r.writes[e] {
			r.enter(e)
		}
	}
}

// earliestEscape is the least of earliest where a fork's escapes lead.
func (a *Analysis) earliestEscape(f *net.Fork) int {
	least, known := a.escapes[f]
	if !known {
		least = len(a.earliest)
		for _, e := range f.Escapes {
			for _, l := range e.To {
				least = min(least, a.earliest[l.ID])
			}
		}
		a.escapes[f] = least
	}
	return least
}

// earliestWithEscapes is Location.Earliest where any branch of a fork may go on
// by another's escape. It never falls along a run.
func earliestWithEscapes(n *net.Net) []int {
	within, leftBy := map[*net.Fork][]*net.Location{}, map[*net.Edge][]*net.Fork{}
	for _, l := range n.Locations {
		for b := l.Branch; b.Fork != nil; b = b.Parent() {
			if within[b.Fork] == nil {
				for _, e := range b.Fork.Escapes {
					leftBy[e] = append(leftBy[e], b.Fork)
				}
			}
			within[b.Fork] = append(within[b.Fork], l)
		}
	}
	earliest, done := make([]int, len(n.Locations)), make([]bool, len(n.Locations))
	for _, first := range n.Locations {
		for todo := []*net.Location{first}; len(todo) > 0; todo = todo[1:] {
			l := todo[0]
			if done[l.ID] {
				continue
			}
			done[l.ID], earliest[l.ID] = true, first.ID
			for _, e := range l.In {
				todo = append(todo, e.From...)
				for _, fork := range leftBy[e] {
					todo, within[fork] = append(todo, within[fork]...), nil
				}
			}
		}
	}
	return earliest
}
