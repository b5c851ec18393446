package dataflow

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/troth-verify/troth/internal/compiler/net"
)

// Resets returns, for each edge, the stored slots that nothing can read after
// it. A slot that another branch may still want is left to the join.
func (a *Analysis) Resets() [][]*Slot {
	resets := make([][]*Slot, len(a.net.Edges))
	deferred := map[*net.Edge][]*Slot{} // by join
	used := map[*net.Branch][]*Slot{}
	a.stored = make([]uint64, len(a.live))
	for _, s := range a.Slots {
		if s.Stored {
			a.stored[s.group()] |= s.bit()
		}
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

	late := map[*net.Location][]uint64{} // by group
	// A join comes after the edges of its branches.
	for _, e := range a.net.Edges {
		if !a.passed[e.ID] {
			continue
		}
		a.Poll()
		dying := deferred[e]
		if !a.putOff(e, late) {
			dying = slices.Concat(dying, a.dying(e))
		}
		for _, w := range a.writes[e.ID] {
			dying = append(dying, w.Slot)
		}
		for _, b := range e.Stopped() {
			if dying = append(dying, used[b]...); b.Fork.Wait.ID != net.Unreachable && b == b.Fork.Branches[0] {
				dying = append(dying, a.Live(b.Fork.Wait, 0)...)
			}
		}
		slices.SortFunc(dying, func(s, t *Slot) int { return cmp.Compare(s.id, t.id) })
		for _, s := range slices.Compact(dying) {
			switch branch := e.To[0].Branch; {
			case !s.Stored || a.liveAfter(e, s.group())&s.bit() != 0:
			case a.liveConcurrently(s, branch):
				deferred[branch.Fork.Join] = append(deferred[branch.Fork.Join], s)
			default:
				resets[e.ID] = append(resets[e.ID], s)
			}
		}
	}
	for l, groups := range late {
		for _, e := range l.Out {
			for group, word := range groups {
				for s := range a.members(group, word) {
					if a.Write(e, s) == nil {
						resets[e.ID] = append(resets[e.ID], s)
					}
				}
			}
		}
	}
	return resets
}

func (a *Analysis) liveAfter(e *net.Edge, group int) (word uint64) {
	for _, l := range e.To {
		word |= a.live[group].at(l.ID)
	}
	return word
}

// maxResets bounds the resets on an edge outside all forks. If each of n activities can fail
// while n slots are in use, that would make n² resets. Instead, the step from the handler's
// location resets the slots once for all of them.
const maxResets = 256

// putOff leaves the resets of an edge to the steps after it, if there are too many.
func (a *Analysis) putOff(e *net.Edge, late map[*net.Location][]uint64) bool {
	to, count := e.To[0], 0
	if len(e.From) > 1 || len(e.To) > 1 || e.Branch().Fork != nil || len(to.Out) > 0 && len(to.In) == 1 {
		return false
	}
	entries := a.values[e.From[0].ID].entries
	dying := func(held entry) uint64 {
		return held.block.filled() & a.stored[held.group] &^ a.liveAfter(e, held.group)
	}
	for _, held := range entries {
		count += bits.OnesCount64(dying(held))
	}
	if count <= maxResets {
		return false
	} else if len(to.Out) == 0 {
		return true
	} else if late[to] == nil {
		late[to] = make([]uint64, len(a.live))
	}
	for _, held := range entries {
		late[to][held.group] |= dying(held)
	}
	return true
}

// dying lists the stored slots that may have a value before an edge, and are not live after it.
func (a *Analysis) dying(e *net.Edge) (slots []*Slot) {
	for _, l := range e.From {
		view := a.At(l)
		for group, stored := range a.stored {
			word := a.live[group].at(l.ID) & stored
			if word == 0 {
				continue
			}
			for s := range a.members(group, word&^a.liveAfter(e, group)) {
				if !view(s).Equal(unset) {
					slots = append(slots, s)
				}
			}
		}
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
		if a.isLive(s, b.Fork.Wait) {
			return true
		}
	}
	return false
}
