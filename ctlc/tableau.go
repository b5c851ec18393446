package ctlc

import (
	"fmt"
	"slices"

	"github.com/troth-verify/troth/internal/base/lists"
)

// A tableau is the generalised Büchi automaton of a path formula, built only as
// far as a graph leads it. A run is accepted if it postpones no until for ever.
type tableau struct {
	checker *Checker
	untils  []*node
	leaves  []*node // the state formulas in it
	sets    map[*node]stateSet

	states  []tableauState // the first is the initial one
	numbers lists.Numbering[string]
	letters *visited // the valuations of the leaves that have been seen
	letter  State
}

type tableauState struct {
	obligations []*node    // what the path must satisfy from here on
	postponed   []*node    // the untils among them that the last step put off
	next        [][]uint32 // by letter; nil if not yet known
}

func newTableau(c *Checker, root *node) *tableau {
	t := &tableau{checker: c, sets: map[*node]stateSet{}, numbers: lists.Numbering[string]{}}
	t.collect(root, map[*node]bool{})
	t.letter = make(State, len(t.leaves)/64+1)
	t.letters = newVisited(len(t.letter))
	t.number([]*node{root}, nil)
	return t
}

func (t *tableau) collect(n *node, seen map[*node]bool) {
	if seen[n] {
		return
	}
	seen[n] = true
	if !n.isPath {
		t.leaves, t.sets[n] = append(t.leaves, n), t.checker.eval(n)
		return
	}
	if n.kind == kindUntil {
		t.untils = append(t.untils, n)
	}
	for _, arg := range n.args {
		t.collect(arg, seen)
	}
}

// number returns the state with these obligations.
func (t *tableau) number(obligations, postponed []*node) uint32 {
	number, isNew := t.numbers.Number(fmt.Sprint(nodeIDs(obligations), nodeIDs(postponed)))
	if isNew {
		t.states = append(t.states, tableauState{obligations: slices.Clone(obligations), postponed: slices.Clone(postponed)})
	}
	return uint32(number)
}

func nodeIDs(nodes []*node) []int {
	ids := lists.Map(nodes, func(n *node) int { return n.id })
	slices.Sort(ids)
	return slices.Compact(ids)
}

// successors returns the states to which the automaton may go on reading a
// state of the graph.
func (t *tableau) successors(from uint32, at ID) []uint32 {
	clear(t.letter)
	for i, leaf := range t.leaves {
		if t.sets[leaf].has(at) {
			t.letter[i/64] |= 1 << (i % 64)
		}
	}
	letter := int(t.letters.intern(t.letter))
	if known := t.states[from].next; letter < len(known) && known[letter] != nil {
		return known[letter]
	}
	next := []uint32{}
	t.expand(branch{at: at, todo: t.states[from].obligations}, &next)
	slices.Sort(next)
	state := &t.states[from]
	state.next = append(state.next, make([][]uint32, max(0, letter+1-len(state.next)))...)
	state.next[letter] = slices.Compact(next)
	return state.next[letter]
}

// A branch is one way of meeting obligations in a state. Branches share their
// slices, so these are only ever extended by plus.
type branch struct {
	at                          ID
	todo, done, next, postponed []*node
}

func plus(nodes []*node, more ...*node) []*node { return append(slices.Clip(nodes), more...) }

func (b branch) now(obligations ...*node) branch {
	b.todo = plus(b.todo, obligations...)
	return b
}

func (b branch) later(obligation *node) branch {
	b.next = plus(b.next, obligation)
	return b
}

// expand appends the states that the ways of completing a branch lead to.
func (t *tableau) expand(b branch, out *[]uint32) {
	const stateBytes = 512
	t.checker.need(stateBytes*int64(len(t.states)) + 8*int64(len(*out)))
	if len(b.todo) == 0 {
		*out = append(*out, t.number(b.next, b.postponed))
		return
	}
	n := b.todo[len(b.todo)-1]
	b.todo = b.todo[:len(b.todo)-1]
	met := func(n *node) bool { return !n.isPath && t.sets[n].has(b.at) || slices.Contains(b.done, n) }
	if met(n) {
		t.expand(b, out)
		return
	}
	if !n.isPath {
		return
	}
	b.done = plus(b.done, n)
	// A state formula that holds here makes the other alternatives redundant.
	settled := func(n *node) bool { return !n.isPath && met(n) }
	switch n.kind {
	case kindAnd:
		t.expand(b.now(n.args...), out)
	case kindOr:
		if slices.ContainsFunc(n.args, settled) {
			t.expand(b, out)
			return
		}
		for _, arg := range n.args {
			t.expand(b.now(arg), out)
		}
	case kindNext:
		t.expand(b.later(n.args[0]), out)
	case kindUntil:
		t.expand(b.now(n.args[1]), out)
		if !settled(n.args[1]) {
			b.postponed = plus(b.postponed, n)
			t.expand(b.now(n.args[0]).later(n), out)
		}
	default: // kindRelease
		t.expand(b.now(n.args...), out)
		if !settled(n.args[0]) {
			t.expand(b.now(n.args[1]).later(n), out)
		}
	}
}
