package dataflow

import (
	"cmp"
	"slices"

	"github.com/troth-verify/troth/internal/compiler/net"
)

// Resets returns, for each edge, the stored slots that nothing can read after
// it. A slot that another branch may still want is left to the join.
func (a *Analysis) Resets() [][]*Slot {
	resets := make([][]*Slot, len(a.net.Edges))
	deferred := map[*net.Edge][]*Slot{} // by join
	used := map[*net.Branch][]*Slot{}
	for _, s := range a.Slots {
		for b := range s.branches {
			used[b] = append(used[b], s)
		}
	}
	for _, e := range a.net.Edges {
		for _, w := range a.writes[e.ID] {
			if e.Branch().Fork != nil {
				used[e.Branch()] = append(used[e.Branch()], w.Slot)
			}
		}
	}

	outlived := make([]*net.Edge, len(a.Slots)) // the latest edge after which each slot is live
	// A join comes after the edges of its branches.
	for _, e := range a.net.Edges {
		if !a.passed[e.ID] {
			continue
		}
		a.Poll()
		dying := slices.Concat(deferred[e], a.held(e))
		for _, b := range e.Stopped() {
			if wait := b.Fork.Wait.ID; wait != net.Unreachable {
				dying = slices.Concat(dying, used[b], a.live[wait])
			}
		}
		slices.SortFunc(dying, func(s, t *Slot) int { return cmp.Compare(s.id, t.id) })
		for _, l := range e.To {
			for _, s := range a.live[l.ID] {
				outlived[s.id] = e
			}
		}
		for _, s := range slices.Compact(dying) {
			switch branch := e.To[0].Branch; {
			case !s.Stored || outlived[s.id] == e:
			case a.liveConcurrently(s, branch):
				deferred[branch.Fork.Join] = append(deferred[branch.Fork.Join], s)
			default:
				resets[e.ID] = append(resets[e.ID], s)
			}
		}
	}
	return resets
}

// held lists at least the stored slots that may have a value as an edge is taken.
func (a *Analysis) held(e *net.Edge) []*Slot {
	var slots []*Slot
	for _, l := range e.From {
		view := a.At(l)
		for _, s := range a.live[l.ID] {
			if s.Stored && !view(s).Equal(unset) {
				slots = append(slots, s)
			}
		}
	}
	for _, w := range a.writes[e.ID] {
		slots = append(slots, w.Slot)
	}
	return slots
}

func (a *Analysis) liveConcurrently(s *Slot, b *net.Branch) bool {
	if b.Fork == nil {
		return false
	}
	for other := range s.branches {
		if other.Beside(b) {
			return true
		}
	}
	for ; b.Fork != nil; b = b.Parent() {
		if s.live.has(b.Fork.Wait) {
			return true
		}
	}
	return false
}
