package ctlc

import (
	"fmt"
	"math/bits"

	"github.com/troth-verify/troth/internal/base/lists"
)

// A partition groups a graph's states by the bits that they have under a mask.
type partition struct {
	class   []ID // for each state
	classes int  // an upper bound on the class numbers, exclusive
}

// possible returns the states that are related to some state of the target.
func (c *Checker) possible(rel *relation, target stateSet) stateSet {
	if target.empty() {
		return target
	}
	if rel.transitive {
		return c.transitive(rel).possible(c.live, target, c.threads())
	}
	result := c.live
	for _, mask := range rel.masks {
		result = c.partition(mask).possible(result, target, c.threads())
	}
	return result
}

// possible returns the states of among whose class has a state of the target.
func (p *partition) possible(among, target stateSet, threads int) stateSet {
	hit := make([]uint8, p.classes) // bytes, which unlike bits can be set without being read
	for i, word := range target.bits {
		for classes := p.class[i<<6:]; word != 0; word &= word - 1 {
			hit[classes[bits.TrailingZeros64(word)]] = 1
		}
	}
	result := among.and(target)
	inParallel(threads, len(p.class), func(from, to ID) {
		for i := int(from >> 6); i < int(to+63)>>6; i++ {
			var found uint64
			for word, classes := among.bits[i]&^target.bits[i], p.class[i<<6:]; word != 0; word &= word - 1 {
				found |= word & -word & -uint64(hit[classes[bits.TrailingZeros64(word)]])
			}
			result.bits[i] |= found
		}
	})
	return result
}

// partition groups the states by a mask. A model with many agents has more
// partitions than the cache should hold, so the later ones are computed anew.
func (c *Checker) partition(mask State) *partition {
	name := fmt.Sprint(mask)
	if p, ok := c.partitions[name]; ok {
		return p
	}
	bytes := 4 * int64(c.graph.Len())
	c.need(bytes)
	p := c.group(mask)
	if c.cacheBytes+bytes <= min(maxCacheBytes, c.freeBytes)/2 {
		c.reserveCache(bytes)
		c.partitions[name] = p
	}
	return p
}

func (c *Checker) group(mask State) *partition {
	width := 0
	for _, word := range mask {
		width += bits.OnesCount64(word)
	}
	if width <= min(30, bits.Len(uint(c.graph.Len()))) {
		return c.groupByBits(mask, width)
	}
	return c.groupByHashing(mask)
}

// groupByBits takes the masked bits themselves as the number of the class.
func (c *Checker) groupByBits(mask State, width int) *partition {
	type run struct {
		word        int
		shift, bits uint
	}
	var runs []run
	for word, rest := range mask {
		for rest != 0 {
			shift := uint(bits.TrailingZeros64(rest))
			length := uint(bits.TrailingZeros64(^(rest >> shift)))
			runs = append(runs, run{word, shift, length})
			rest &^= (1<<length - 1) << shift
		}
	}
	p := &partition{class: make([]ID, c.graph.Len()), classes: 1 << width}
	words := c.graph.states.words
	c.graph.states.eachPage(c.threads(), func(first ID, states []uint64) {
		classes := p.class[first:][:len(states)/words]
		for _, r := range runs {
			shift, bits, mask := r.shift&63, r.bits&31, ID(1)<<r.bits-1
			for i := range classes {
				classes[i] = classes[i]<<bits | ID(states[i*words+r.word]>>shift)&mask
			}
		}
	})
	return p
}

func (c *Checker) groupByHashing(mask State) *partition {
	words := lists.Filter(lists.Below(len(mask)), func(word int) bool { return mask[word] != 0 })
	p := &partition{class: make([]ID, c.graph.Len())}
	keys, key := newVisited(len(words)), make(State, len(words))
	for id := range ID(len(p.class)) {
		if id%shareSize == 0 {
			c.need(2 * keys.bytes())
		}
		state := c.graph.State(id)
		for i, word := range words {
			key[i] = state[word] & mask[word]
		}
		p.class[id] = keys.intern(key)
	}
	p.classes = keys.count
	return p
}

// transitive returns the classes of a relation's transitive closure over the live states.
func (c *Checker) transitive(rel *relation) *partition {
	name := fmt.Sprint("chained", rel.masks)
	if p, ok := c.partitions[name]; ok {
		return p
	}
	c.reserveCache(4 * int64(c.graph.Len()))
	c.partitions[name] = c.joined(rel.masks, c.live)
	return c.partitions[name]
}

// joined returns the classes that chains within a set of states link, where each
// link is between states that agree under some mask. It uses union-find on the
// classes of the first mask.
func (c *Checker) joined(masks []State, within stateSet) *partition {
	base := c.partition(masks[0])
	c.need(4*int64(base.classes) + 8*int64(c.graph.Len()))
	sets := unionFind(lists.Below(ID(base.classes)))
	for _, mask := range masks[1:] {
		other := c.partition(mask)
		met := make([]ID, other.classes) // one more than a class of base that shares a state with it
		for id := range within.all() {
			if earlier := &met[other.class[id]]; *earlier == 0 {
				*earlier = base.class[id] + 1
			} else {
				sets.union(*earlier-1, base.class[id])
			}
		}
	}
	return &partition{lists.Map(base.class, sets.find), base.classes}
}

// A unionFind has disjoint sets as trees: each element points to its parent.
type unionFind []ID

func (f unionFind) find(id ID) ID {
	for f[id] != id {
		f[id] = f[f[id]]
		id = f[id]
	}
	return id
}

func (f unionFind) union(a, b ID) {
	a, b = f.find(a), f.find(b)
	f[max(a, b)] = min(a, b)
}
