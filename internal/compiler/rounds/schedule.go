package rounds

import (
	"maps"
	"math"
	"slices"

	"github.com/troth-verify/troth/internal/compiler/net"
)

// A schedule is a static partial-order and symmetry reduction of the rounds of a parallel loop.
// It adds guards to the net that leave out interleavings which show nothing new.
//
// A step is visible if its order against a step of another branch can matter. By Lipton's
// reduction, a round needs to pause only between two visible steps, and takes the steps between
// two pauses in one turn. So rounds with at most one visible step run one after another.
//
// Rounds that have no data of their own are symmetric: those that pause at the same place can
// swap names. So the first of them goes on first, and states differ only in the number of
// rounds at each pause.
type schedule struct {
	*Effects
	rounds  []Round
	regions []Region
	visible map[*net.Edge]bool
	pauses  map[*net.Location]bool
	// nested says that a round would have to pause in a fork of its own.
	nested bool
}

const (
	// These bound the ways in which the rounds can be spread over their pauses. Symmetric rounds
	// get the higher bound, since they seldom use all ways and have no data to multiply them by.
	maxSymmetricSpreads = 1 << 16
	maxSpreads          = 1 << 12
	// Overlap is how many rounds are in progress at once where not all orders are tried.
	Overlap = 2
)

// Schedule restricts the order of some parallel rounds, using new registers. It reports whether
// the restriction preserves every verdict. Even if it does not, each run that remains is a real
// one. The flag observed says that properties can see the order of any two steps.
func (x *Effects) Schedule(rounds []Round, observed bool, register func(string) net.Register) (exact bool) {
	s := &schedule{Effects: x, rounds: rounds, visible: map[*net.Edge]bool{}, pauses: map[*net.Location]bool{}}
	for _, r := range rounds {
		s.regions = append(s.regions, x.RegionOf(r.Branch))
	}
	s.findVisible()
	s.findPauses()
	_, handlersDiffer := x.statesLeftBy(rounds[0])
	symmetric, places := s.symmetricAt(), s.pausesOf(0)
	differ := x.differ(rounds[0])
	switch {
	case observed || s.nested:
		s.limitOverlap()
		return false
	case len(s.visible) == 0 && differ:
		s.letAnyBeFirst(register)
	case s.spreads(differ, symmetric, places) > 1:
		s.limitOverlap()
		s.takeTurns(register("turn"))
		return false
	case !differ:
		s.keepOrder(symmetric)
	}
	s.takeTurns(register("turn"))
	return !handlersDiffer || len(x.handlersOf(rounds[0])) == 0
}

func (s *schedule) edgesOf(round int) []*net.Edge {
	var edges []*net.Edge
	for _, l := range s.regions[round].Locations {
		for _, e := range l.Out {
			if e.From[0] == l {
				edges = append(edges, e)
			}
		}
	}
	return edges
}

func (r Round) has(l *net.Location) bool { return l.Branch.Within(r.Branch) }

// stops reports whether an edge ends the round from within or from beside it.
func (r Round) stops(e *net.Edge) bool {
	return e.Stops != nil && slices.Contains(e.Stopped(), r.Branch)
}

func (s *schedule) findVisible() {
	// After a fault, the rest of the process can see how far each round had come.
	interrupted := false
	observers := map[*net.Location][]*net.Edge{}
	for _, e := range s.net.Edges {
		interrupted = interrupted || searchContinuesAfter(e) && s.rounds[0].stops(e)
		for _, l := range observedBy(e) {
			observers[l] = append(observers[l], e)
		}
	}
	var stopping []*net.Edge
	for i, r := range s.rounds {
		foreign := func(e *net.Edge) bool { return !r.has(e.From[0]) }
		observed := func(l *net.Location) bool { return r.has(l) && slices.ContainsFunc(observers[l], foreign) }
		shared := func(a access) bool {
			seen := interrupted && !r.isInevitable(a)
			return s.anyOverlapping(a, func(b access) bool {
				return foreign(b.edge) && a.conflicts(b) && (b.edge.Branch().Beside(r.Branch) || seen && b.kind == read)
			})
		}
		for _, e := range s.edgesOf(i) {
			if r.stops(e) && searchContinuesAfter(e) {
				stopping = append(stopping, e)
			}
			// No other round sees what the last step of all of them writes.
			counts := func(a access) bool { return (a.reads() || !r.stops(e)) && shared(a) }
			if r.observesOthers(e) || slices.ContainsFunc(slices.Concat(e.From, e.To), observed) || slices.ContainsFunc(s.of[e], counts) {
				s.visible[e] = true
			}
		}
	}
	for _, e := range stopping {
		if len(s.visible) > 0 {
			s.visible[e] = true
		}
	}
}

// isInevitable reports whether an access has the same effect even if the round is stopped
// before it. That is so for compensation on a fault's way out, which termination would perform
// as well.
func (r Round) isInevitable(a access) bool {
	if a.kind == constant && a.text == "" && slices.Contains(r.Completed, a.path) {
		return true
	}
	within := func(e *net.Edge) bool { return r.has(e.To[0]) }
	return slices.Contains(r.Compensating, a.edge.From[0]) && !reaches(a.edge, within, func(e *net.Edge) bool { return e.To[0] == r.End })
}

// searchContinuesAfter reports whether the search goes on after an edge.
func searchContinuesAfter(e *net.Edge) bool {
	return !e.Finishes() && !slices.ContainsFunc(e.Assertions, func(a net.Assertion) bool { return a.Fatal && a.When == nil })
}

// observesOthers reports whether an edge tests the location of a branch outside the round.
func (r Round) observesOthers(e *net.Edge) bool {
	return slices.ContainsFunc(observedBy(e), func(l *net.Location) bool { return !r.has(l) })
}

// observedBy lists the locations that an edge asks about, in its guard or to find a data race.
func observedBy(e *net.Edge) []*net.Location {
	locations := slices.Concat(e.Vacant, e.Occupied)
	for _, a := range e.Assertions {
		if a.While != nil {
			locations = append(locations, a.While)
		}
	}
	return locations
}

func (s *schedule) findPauses() {
	for i, r := range s.rounds {
		s.pauses[r.Start], s.pauses[r.End] = true, true
		pause := func(l *net.Location) { s.pauses[l], s.nested = true, s.nested || l.Branch != r.Branch }
		within := func(e *net.Edge) bool { return r.has(e.To[0]) }
		edges := s.edgesOf(i)
		for _, e := range edges {
			if !s.visible[e] || !within(e) {
				continue
			}
			if next := e.To[0].Out; len(next) == 1 && next[0].Name == Settle {
				e = next[0]
			}
			if e.Branch() != r.Branch || reaches(e, within, func(next *net.Edge) bool { return s.visible[next] }) {
				pause(e.To[0])
			}
		}
		// A round must not keep its turn while it waits for another.
		delays := slices.ContainsFunc(edges, func(e *net.Edge) bool { return s.pausesInHandler(e, r) })
		for _, e := range edges {
			if s.visible[e] && (r.observesOthers(e) || s.waitsForOthers(e, r)) || delays && r.stops(e) && e.When != nil {
				pause(e.From[0])
			}
		}
	}
}

// pausesInHandler reports whether an edge begins a fault handler in which the round can pause.
// A fault in another round has to wait for that handler.
func (s *schedule) pausesInHandler(e *net.Edge, r Round) bool {
	return slices.ContainsFunc(e.Copies, func(set net.Copy) bool {
		if !slices.Contains(r.Handling, set.To) || set.Literal.Text == "" {
			return false
		}
		stays := func(next *net.Edge) bool {
			return next == e || r.has(next.To[0]) && !slices.ContainsFunc(next.Copies, func(c net.Copy) bool { return c.To == set.To })
		}
		return s.pauses[e.To[0]] || reaches(e, stays, func(next *net.Edge) bool { return stays(next) && s.pauses[next.To[0]] })
	})
}

// waitsForOthers reports whether an edge asks for a register that a branch beside writes.
func (s *schedule) waitsForOthers(e *net.Edge, r Round) bool {
	return e.When != nil && slices.ContainsFunc(valueReads(e.When, e.When.XPath), func(p net.AccessPath) bool {
		return s.anyOverlapping(access{path: p}, func(b access) bool { return b.kind != read && b.edge.Branch().Beside(r.Branch) })
	})
}

// pausesOf lists where a round can pause before its end.
func (s *schedule) pausesOf(round int) []*net.Location {
	return slices.DeleteFunc(slices.Clone(s.regions[round].Locations), func(l *net.Location) bool { return !s.pauses[l] || l == s.rounds[round].End })
}

// symmetricAt reports, for each pause, whether the rounds that are there have no data of their
// own.
func (s *schedule) symmetricAt() []bool {
	r, live := s.rounds[0], s.live(s.regions[0])
	kept, _ := s.statesLeftBy(r)
	own := func(p net.AccessPath) bool {
		if kept == 1 && slices.Contains(r.Completed, p) {
			return false // the pause tells which scopes have completed
		}
		writes := func(b *net.Branch) bool {
			return s.anyOverlapping(access{path: p}, func(a access) bool { return a.kind != read && a.edge.Branch().Within(b) })
		}
		return writes(r.Branch) && !writes(s.rounds[1].Branch)
	}
	var symmetric []bool
	for _, l := range s.pausesOf(0) {
		symmetric = append(symmetric, l == r.Start || !slices.ContainsFunc(slices.Collect(maps.Keys(live[l])), own))
	}
	return symmetric
}

// spreads estimates the ways in which the rounds can be spread over their pauses, as a fraction
// of the bound.
func (s *schedule) spreads(differ bool, symmetric []bool, pauses []*net.Location) float64 {
	count, places := float64(len(s.rounds)), float64(len(pauses))
	switch {
	case differ:
		return math.Pow(places+1, count) / maxSpreads
	case slices.Contains(symmetric, false):
		return math.Pow(places+Classes-1, count) / maxSpreads
	case slices.ContainsFunc(pauses, s.branchesAt):
		return math.Pow(places, count) / maxSymmetricSpreads
	}
	// No round overtakes another, so this is a number of combinations with repetition.
	ways := 1.0
	for k := 1.0; k <= places; k++ {
		ways *= (count + k) / k
	}
	return ways / maxSymmetricSpreads
}

// branchesAt reports whether a turn of the first round can end at more than one pause.
func (s *schedule) branchesAt(pause *net.Location) bool {
	r, next := s.rounds[0], map[*net.Location]bool{}
	note := func(e *net.Edge) bool {
		if s.pauses[e.To[0]] && r.has(e.To[0]) {
			next[e.To[0]] = true
		}
		return false
	}
	for _, e := range pause.Out {
		if pause != r.Start || begins(e) {
			note(e)
			reaches(e, func(e *net.Edge) bool { return r.has(e.To[0]) && !s.pauses[e.To[0]] }, note)
		}
	}
	return len(next) > 1
}

// keepOrder lets a round leave a pause only if no earlier one is there.
func (s *schedule) keepOrder(symmetric []bool) {
	earlier := make([][]*net.Location, len(symmetric))
	for i := range s.rounds {
		pauses := s.pausesOf(i)
		for k, l := range pauses {
			if len(pauses) == len(symmetric) && symmetric[k] {
				for _, e := range l.Out {
					e.Vacant = slices.Concat(e.Vacant, earlier[k])
				}
				earlier[k] = append(earlier[k], l)
			}
		}
	}
}

// letAnyBeFirst is for rounds that differ but cannot affect each other. One of them, which
// may be the only one to fail, comes first, and the rest follow in order.
func (s *schedule) letAnyBeFirst(register func(string) net.Register) {
	var begun []net.Register
	var set, unset []*net.Expression
	for range s.rounds {
		r := register("begun")
		s.clearAtFork(r)
		begun, set, unset = append(begun, r), append(set, r.IsSet()), append(unset, r.IsClear())
	}
	for i, r := range s.rounds {
		for _, e := range r.Start.Out {
			e.Require(net.AnyOf(net.AllOf(set[:i]...), net.AllOf(unset...)))
			e.Copies = append(e.Copies, begun[i].Set("yes"))
		}
	}
}

// limitOverlap lets the rounds begin in order, each once all but the last few have ended.
func (s *schedule) limitOverlap() {
	for i, r := range s.rounds[1:] {
		for _, e := range r.Start.Out {
			e.Vacant = append(slices.Clip(e.Vacant), s.rounds[i].Start)
			if ended := i + 1 - Overlap; ended >= 0 {
				e.Occupied = []*net.Location{s.rounds[ended].End}
			}
		}
	}
}

// takeTurns lets a round leave a pause only while all others are at one.
func (s *schedule) takeTurns(turn net.Register) {
	s.clearAtFork(turn)
	for i := range s.rounds {
		for _, e := range s.edgesOf(i) {
			from, to := s.pauses[e.From[0]], s.pauses[e.To[0]]
			if from {
				e.Require(turn.IsClear())
			}
			if from && !to {
				e.Copies = append(e.Copies, turn.Set("taken"))
			} else if to && !from {
				e.Copies = append(e.Copies, turn.Clear())
			}
		}
	}
}

func (s *schedule) clearAtFork(r net.Register) {
	for _, split := range s.rounds[0].Start.In {
		split.Copies = append(split.Copies, r.Clear())
	}
}
