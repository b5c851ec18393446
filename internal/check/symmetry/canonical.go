package symmetry

import (
	"cmp"
	"slices"
)

// Canonicaliser returns a function that rewrites a state to the representative
// of its orbit. It keeps scratch space, so each thread needs its own.
func (g *Group) Canonicaliser() func(state []uint64) {
	members, variables := len(g.party), len(g.variables)
	c := &canonicaliser{
		Group: g, swap: g.identity(), renumber: g.identity(), signature: make([]uint64, members),
		codes: make([]int, variables), image: make([]int, variables), best: make([]int, variables),
	}
	return c.rewrite
}

type canonicaliser struct {
	*Group
	codes, image, best []int // the bits of each variable
	found              bool  // best is set
	signature          []uint64
	swap               []Member // the identity, between uses
	renumber           []Member
	levels             []*partition // one for each depth of the search
}

// A partition is an ordered list of classes. The members of a class are tied.
type partition struct {
	order []Member
	rank  []int // of each member: the first position of its class
}

// class returns the positions of the members that have the same rank as the one at start.
func (r *partition) class(start int) span {
	end := start + 1
	for end < len(r.order) && r.rank[r.order[end]] == start {
		end++
	}
	return span{start, end}
}

func (c *canonicaliser) level(depth int) *partition {
	if depth == len(c.levels) {
		c.levels = append(c.levels, &partition{c.identity(), make([]int, len(c.party))})
	}
	return c.levels[depth]
}

func (c *canonicaliser) rewrite(state []uint64) {
	for i := range c.variables {
		c.codes[i] = c.variables[i].fields.get(state)
	}
	top := c.level(0)
	for m, party := range c.party {
		top.order[m], top.rank[m] = Member(m), party.start
	}
	c.found = false
	c.search(0)
	for i, code := range c.best {
		if code != c.codes[i] {
			c.variables[i].fields.set(state, code)
		}
	}
}

// search tries each way to break the ties that matter, and keeps the least image.
func (c *canonicaliser) search(depth int) {
	r := c.level(depth)
	for again := true; again; {
		again = c.refine(r) && c.related
	}
	tie, ok := c.targetClass(r)
	if !ok {
		c.keepIfLeast(r.order)
		return
	}
	for first := tie.start; first < tie.end; first++ {
		chosen := r.order[first]
		if slices.ContainsFunc(r.order[tie.start:first], func(m Member) bool { return c.interchangeable(m, chosen) }) {
			continue
		}
		next := c.level(depth + 1)
		copy(next.order, r.order)
		copy(next.rank, r.rank)
		next.order[tie.start], next.order[first] = chosen, r.order[tie.start]
		for _, m := range next.order[tie.start+1 : tie.end] {
			next.rank[m]++
		}
		c.search(depth + 1)
	}
}

// refine breaks ties by what the state says about each member, and reports
// whether it broke any. Signatures that collide only leave more to search.
func (c *canonicaliser) refine(r *partition) (broke bool) {
	c.sign(r.rank)
	for start := 0; start < len(r.order); {
		tie := r.class(start)
		tied := r.order[tie.start:tie.end]
		slices.SortFunc(tied, func(a, b Member) int { return cmp.Compare(c.signature[a], c.signature[b]) })
		for i := 1; i < len(tied); i++ {
			r.rank[tied[i]] = r.rank[tied[i-1]]
			if c.signature[tied[i]] != c.signature[tied[i-1]] {
				r.rank[tied[i]], broke = start+i, true
			}
		}
		start = tie.end
	}
	return broke
}

// sign hashes for each member where it occurs, and with whom. A signature
// depends on the ranks of members, and never on their numbers.
func (c *canonicaliser) sign(rank []int) {
	clear(c.signature)
	for i := range c.variables {
		v := &c.variables[i]
		content, inside := uint64(c.codes[i]), []Member(nil)
		if v.values != nil {
			value := &v.values[c.codes[i]]
			content, inside = value.family, value.members
		}
		hash := mix(mix(v.name.family) + content)
		if len(v.name.members) == 1 && inside == nil {
			c.signature[v.name.members[0]] += hash
			continue
		}
		mentions := [...][]Member{v.name.members, inside}
		for _, members := range mentions {
			for _, m := range members {
				hash = mix(hash + uint64(rank[m]))
			}
		}
		for _, members := range mentions {
			for _, m := range members {
				hash = mix(hash + 1)
				c.signature[m] += hash
			}
		}
	}
}

func mix(x uint64) uint64 {
	const odd = 0x9e3779b97f4a7c15 // 2^64 divided by the golden ratio
	x *= odd
	return (x ^ x>>32) * odd
}

// targetClass returns the first class whose order changes the image.
func (c *canonicaliser) targetClass(r *partition) (span, bool) {
	for start := 0; start < len(r.order); {
		tie := r.class(start)
		for _, m := range r.order[start+1 : tie.end] {
			if !c.interchangeable(r.order[start], m) {
				return tie, true
			}
		}
		start = tie.end
	}
	return span{}, false
}

// interchangeable reports whether swapping two members leaves the state as it is. A
// variable that is named after b alone is the image of one named after a.
func (c *canonicaliser) interchangeable(a, b Member) bool {
	c.swap[a], c.swap[b] = b, a
	same := !slices.ContainsFunc(c.affected[a], func(i int) bool {
		to, code := c.move(i, c.swap)
		return c.codes[to] != code
	})
	c.swap[a], c.swap[b] = a, b
	return same
}

// move returns the variable and the value that a renumbering makes of these.
func (c *canonicaliser) move(i int, renumber []Member) (to, code int) {
	v := &c.variables[i]
	if v.values == nil {
		return v.name.image(renumber), c.codes[i]
	}
	return v.name.image(renumber), v.values[c.codes[i]].image(renumber)
}

// keepIfLeast numbers the members in an order, and keeps the image if it is the least.
func (c *canonicaliser) keepIfLeast(order []Member) {
	for position, m := range order {
		c.renumber[m] = Member(position)
	}
	for i := range c.variables {
		to, code := c.move(i, c.renumber)
		c.image[to] = code
	}
	if !c.found || slices.Compare(c.image, c.best) < 0 {
		c.image, c.best, c.found = c.best, c.image, true
	}
}
