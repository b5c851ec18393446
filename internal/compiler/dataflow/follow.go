package dataflow

import (
	"maps"
	"slices"

	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// A Route is a search along the runs that go on from one location. It covers
// the location's branch, the forks inside it and the branches around it, but
// not its siblings.
type Route struct {
	From *net.Location
	// Known has the slots of which more is known there than in general.
	Known map[*Slot]domain.Set
	// Enter and Pass are asked once for each location and edge that a run can
	// come to, and say whether to go on.
	Enter func(*net.Location) bool
	Pass  func(*net.Edge) bool
	// OwnWrites makes the search more precise inside a fork that it enters. A branch then sees only
	// what this search writes in the other branches, and not what any run can write, so a link has
	// the status that Known leads to. Writes after the point where the search stops in a branch are
	// not seen.
	OwnWrites bool
}

// Follow searches along a route, after Solve.
func (a *Analysis) Follow(r Route) {
	if a.values[r.From.ID] == nil {
		return
	}
	var start *environment
	known := slices.DeleteFunc(slices.Collect(maps.Keys(r.Known)), func(s *Slot) bool { return s == nil })
	a.merge(&start, r.From, transfer{a.values[r.From.ID], known, func(s *Slot) domain.Set { return r.Known[s] }})
	values := map[*net.Location]*environment{r.From: start}
	aside := func(l *net.Location) bool { return l.Branch.Beside(r.From.Branch) }
	at := func(l *net.Location) *environment {
		if aside(l) || l.Encloses(r.From.Branch) {
			return a.values[l.ID]
		}
		return values[l]
	}
	enter, pass := once(r.Enter), once(r.Pass)
	own := map[*Write]domain.Set{}
	valuesOf := func(w *Write) domain.Set {
		if !r.OwnWrites || aside(w.Edge.From[0]) {
			return w.values
		}
		return own[w]
	}
	var concurrent []*net.Location // those to look at again when such a write gains a value

	for todo := []*net.Location{r.From}; len(todo) > 0; todo = todo[1:] {
		for _, e := range todo[0].Out {
			if !ready(e, at) {
				continue
			}
			t, ok := a.pass(e, at, valuesOf)
			if !ok || !pass(e) {
				continue
			}
			for _, w := range a.writes[e.ID] {
				if before := own[w]; r.OwnWrites {
					if own[w] = before.Union(t.after(w.Slot)); len(own[w]) > len(before) {
						todo = append(todo, a.readersOf(w, concurrent, todo[1:])...)
					}
				}
			}
			for _, to := range e.To {
				if aside(to) || !enter(to) {
					continue
				}
				merged := values[to]
				if merged == nil && r.OwnWrites && to.Branch.Fork != nil {
					concurrent = append(concurrent, to)
				}
				if a.merge(&merged, to, t) && !slices.Contains(todo[1:], to) {
					todo = append(todo, to)
				}
				values[to] = merged
			}
		}
	}
}

// readersOf lists the locations that can see a write from beside, and are not queued.
func (a *Analysis) readersOf(w *Write, locations, queued []*net.Location) []*net.Location {
	return slices.DeleteFunc(slices.Clone(locations), func(l *net.Location) bool {
		return !l.Branch.Beside(w.Edge.Branch()) || !a.isLive(w.Slot, l) || slices.Contains(queued, l)
	})
}

func once[K comparable](ask func(K) bool) func(K) bool {
	answers := map[K]bool{}
	return func(key K) bool {
		if _, asked := answers[key]; !asked {
			answers[key] = ask(key)
		}
		return answers[key]
	}
}
