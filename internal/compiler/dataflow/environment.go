package dataflow

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// An environment maps each slot that is live at a location to the values that the branch's own
// earlier steps can leave in it. Slots that are surely unset are left out. It is a persistent
// structure: an edge changes few slots, so the locations before and after it share the blocks
// of all other groups.
type environment struct {
	at      *net.Location
	entries []entry // in the order of their groups
}

type entry struct {
	group int
	block *block
	// merged is the block that was merged in last, which need not be merged again. A handler's
	// location is reached from each activity of its scope, mostly with the same blocks.
	merged *block
}

// A block has the values of the slots of one group that may be set. It is immutable, and nil is
// the empty block.
type block struct {
	slots  uint64
	values []domain.Set
}

var unset = domain.Set{{}}

func (b *block) filled() uint64 {
	if b == nil {
		return 0
	}
	return b.slots
}

func (b *block) of(bit uint64) domain.Set {
	if b.filled()&bit == 0 {
		return unset
	}
	return b.values[bits.OnesCount64(b.slots&(bit-1))]
}

// rebuilt returns the block of some slots, which is b itself if that is no different.
func (b *block) rebuilt(slots uint64, valuesOf func(bit uint64) domain.Set) *block {
	var buffer [64]domain.Set
	values, filled := buffer[:0], uint64(0)
	for ; slots != 0; slots &= slots - 1 {
		bit := slots & -slots
		if set := valuesOf(bit); len(set) > 1 || len(set) == 1 && set[0] != (domain.Value{}) {
			values, filled = append(values, set), filled|bit
		}
	}
	switch {
	case filled == 0:
		return nil
	case filled == b.filled() && slices.EqualFunc(values, b.values, domain.Set.Equal):
		return b
	}
	return &block{filled, slices.Clone(values)}
}

func find(entries []entry, group int) (int, bool) {
	return slices.BinarySearchFunc(entries, group, func(e entry, group int) int { return cmp.Compare(e.group, group) })
}

// valuesIn returns the values of a slot in an environment. If the slot is not live there, the
// result is unset for a sparse slot, and empty for any other.
func (a *Analysis) valuesIn(env *environment, s *Slot) domain.Set {
	if env != nil {
		if i, found := find(env.entries, s.group()); found && env.entries[i].block.filled()&s.bit() != 0 {
			return env.entries[i].block.of(s.bit())
		}
	}
	if s.Sparse || env != nil && a.isLive(s, env.at) {
		return unset
	}
	return nil
}

// A transfer is the state after an edge: the environment before the edge, except that the
// changed slots have the values that after gives.
type transfer struct {
	before  *environment
	changed []*Slot
	after   View
}

// arrive returns the entries that a transfer gives a location, without the slots that are dead
// there.
func (a *Analysis) arrive(t transfer, at *net.Location) []entry {
	entries := append(a.arriving[:0], t.before.entries...)
	changed := map[int]uint64{}
	for _, s := range t.changed {
		if i, found := find(entries, s.group()); !found {
			entries = slices.Insert(entries, i, entry{group: s.group()})
		}
		changed[s.group()] |= s.bit()
	}
	a.arriving = entries
	kept := entries[:0]
	for _, e := range entries {
		live, changes := a.live[e.group].at(at.ID), changed[e.group]
		if old := e.block; (old.filled()|changes)&live == 0 {
			continue
		} else if changes&live != 0 || old.filled()&^live != 0 {
			e.block = old.rebuilt((old.filled()|changes)&live, func(bit uint64) domain.Set {
				if changes&bit == 0 {
					return old.of(bit)
				}
				return t.after(a.Slots[e.group<<6+bits.TrailingZeros64(bit)])
			})
		}
		if e.block != nil {
			kept = append(kept, entry{e.group, e.block, e.block})
		}
	}
	return kept
}

// merge reports whether it added anything to a location's environment.
func (a *Analysis) merge(into **environment, at *net.Location, t transfer) (grew bool) {
	arriving := a.arrive(t, at)
	if *into == nil {
		*into = &environment{at, slices.Clone(arriving)}
		return true
	}
	env := *into
	for _, e := range arriving {
		if i, found := find(env.entries, e.group); !found {
			env.entries = slices.Insert(env.entries, i, entry{group: e.group})
		}
	}
	for i, e := range env.entries {
		var next *block
		if len(arriving) > 0 && arriving[0].group == e.group {
			next, arriving = arriving[0].block, arriving[1:]
		}
		if next == e.merged || next == e.block {
			continue
		}
		joined := e.block.rebuilt(e.block.filled()|next.filled(), func(bit uint64) domain.Set { return e.block.of(bit).Union(next.of(bit)) })
		env.entries[i], grew = entry{e.group, joined, next}, grew || joined != e.block
	}
	return grew
}
