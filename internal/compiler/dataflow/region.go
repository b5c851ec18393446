package dataflow

import (
	"container/heap"
	"slices"
	"strconv"

	"github.com/troth-verify/troth/internal/compiler/net"
)

// A region is the set of locations at which a sparse slot may be set: those that a run can
// reach from a write without passing a write that clears the slot. Outside its region the slot
// is surely unset, so liveness need not follow it there. For example, the register of a request
// is set only between the receive and the reply.
//
// A region is explored lazily, only as far as the questions need. Most regions reach to the end
// of the net, but their slots are read near their writes.
type region struct {
	inside  locationSet
	writers []*net.Edge
	escaped map[*net.Fork]bool
	// queue has the locations to explore next. A location moves to the frontier if no run from it
	// can reach the location that is being asked about.
	queue    []int32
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

func (r *region) enter(id int32) {
	if !r.inside.has(id) {
		r.inside.add(id)
		r.queue = append(r.queue, id)
	}
}

func (r *region) pass(e *net.Edge) {
	for _, l := range e.To {
		r.enter(int32(l.ID))
	}
}

// regionOf is the same for slots that the same edges set and clear, as do the parts of a message.
func (a *Analysis) regionOf(s *Slot) *region {
	if s.region == nil {
		s.region = a.findRegion(s)
	}
	return s.region
}

func (a *Analysis) findRegion(s *Slot) *region {
	if a.earliest == nil {
		a.earliest, a.escapes, a.regions = earliestWithEscapes(a.net), map[*net.Fork]int{}, map[string]*region{}
	}
	var key []byte
	var setting []*net.Edge
	for _, e := range s.allWriters() {
		sets := s.Define(e) != (Constant{})
		if key = strconv.AppendBool(strconv.AppendInt(key, int64(e.ID), 10), sets); sets {
			setting = append(setting, e)
		}
	}
	r := a.regions[string(key)]
	if r == nil {
		r = &region{writers: s.allWriters(), escaped: map[*net.Fork]bool{}, frontier: frontier{earliest: a.earliest}}
		for _, e := range setting {
			r.pass(e)
		}
		a.regions[string(key)] = r
	}
	return r
}

// mayBeSet reports whether a location is in a slot's region. Without it, each
// of a process's requests would be live from start to end.
func (a *Analysis) mayBeSet(s *Slot, at int32) bool {
	r := a.regionOf(s)
	return r.inside.has(at) || a.explore(r, at)
}

// explore extends a region until it contains a location, or until no unexplored location can
// lead there. It reports whether the region contains the location.
func (a *Analysis) explore(r *region, at int32) bool {
	horizon, done := a.earliest[at], 0
	defer func() { r.queue = append(r.queue[:0], r.queue[done:]...) }()
	for !r.inside.has(at) {
		if done == len(r.queue) {
			if r.queue, done = r.queue[:0], 0; !a.resume(r, horizon) {
				return false
			}
			continue
		}
		id := r.queue[done]
		if done++; a.earliest[id] > horizon {
			heap.Push(&r.frontier, a.net.Locations[id])
			continue
		}
		for b := a.branchOf[id]; b.Fork != nil && !r.escaped[b.Fork]; b = b.Parent() {
			if r.escaped[b.Fork] = true; b.Fork.Escapes != nil {
				r.unescaped = append(r.unescaped, b.Fork)
			}
		}
		if done > len(r.queue)/2 && done > 64 {
			r.queue, done = append(r.queue[:0], r.queue[done:]...), 0
		}
		for _, out := range a.out[id] {
			switch {
			case isAmong(out.edge, r.writers):
			case out.plain:
				r.enter(out.other)
			default:
				r.pass(a.net.Edges[out.edge])
			}
		}
	}
	return true
}

// resume queues one postponed location or escape from which a run can get back to the horizon.
// It returns false if there is none.
func (a *Analysis) resume(r *region, horizon int) bool {
	if i := slices.IndexFunc(r.unescaped, func(f *net.Fork) bool { return a.earliestEscape(f) <= horizon }); i >= 0 {
		for _, e := range r.unescaped[i].Escapes {
			if !isAmong(int32(e.ID), r.writers) {
				r.pass(e)
			}
		}
		r.unescaped = slices.Delete(r.unescaped, i, i+1)
		return true
	}
	if r.frontier.Len() == 0 || a.earliest[r.frontier.locations[0].ID] > horizon {
		return false
	}
	r.queue = append(r.queue, int32(heap.Pop(&r.frontier).(*net.Location).ID))
	return true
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

// earliestWithEscapes is Location.Earliest for runs in which any branch of a fork may go on at
// the target of another branch's escape. It never decreases along a run.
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
