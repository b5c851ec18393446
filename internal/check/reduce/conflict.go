package reduce

import (
	"slices"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// This file has the static dependency relation from which stubborn.go builds its sets.
//
// A fault that leaves a flow stops all its branches in one step, so by the usual rules it
// would depend on every step of every branch. But if the fault overwrites all that such a
// step wrote, the state after the fault is the same with or without the step. The fault is
// then said to absorb the step.
//
// There are two relations:
//
//   - A move m in a stubborn set is taken before the moves of the threads outside it. That
//     loses nothing if m commutes with each of them, absorbs it, or is stopped by it. Any
//     other move conflicts with m (orderSet).
//   - The key of a stubborn set must also be harmless before a run that never takes it. So
//     a move that stops the key's thread must absorb the key (keySet).
//
// Each relation is given as a set of locations. From any of them a thread may reach a
// conflicting move while m's thread stays where it is, so that thread has to be in the
// stubborn set too.

// conflicts computes those sets for a slice, each when it is first needed.
type conflicts struct {
	*slice
	*threads
	leaving, entering       [][]*move // by location
	readers, writers        [][]*move // by variable
	visible, approximations []*move
	// loops has a move of each cycle of the control flow, if divergence is preserved.
	loops  []*move
	inLoop map[*move]bool
	// hasEventSteps says that the question has NotesFirst, and that some move records an
	// event.
	hasEventSteps bool

	ofMove            []moveConflicts     // by index
	approximationSets map[location]bitset // the cache of approximationSet
	visits            int
}

type moveConflicts struct {
	order, key lazySet
	orphans    *orphans  // nil unless the move is a fault with orphans; order leaves them out
	enablers   []lazySet // by conjunct
	visit      int       // the latest call of neighbours that has met the move
}

type lazySet struct {
	bitset
	known bool
}

func newConflicts(s *slice) *conflicts {
	t := s.reducer.threads
	c := &conflicts{
		slice: s, threads: t, leaving: make([][]*move, len(t.owner)), entering: make([][]*move, len(t.owner)),
		readers: make([][]*move, len(s.variables)), writers: make([][]*move, len(s.variables)),
		ofMove: make([]moveConflicts, len(s.reducer.commands)+len(s.choices)), approximationSets: map[location]bitset{},
	}
	for _, m := range s.moves {
		if c.leaving[m.from] = append(c.leaving[m.from], m); !t.concurrent() {
			continue
		}
		for _, l := range m.enters {
			c.entering[l] = append(c.entering[l], m)
		}
		for _, v := range m.inputs() {
			c.readers[v] = append(c.readers[v], m)
		}
		for _, w := range m.writes {
			c.writers[w.variable] = append(c.writers[w.variable], m)
		}
		c.hasEventSteps = c.hasEventSteps || s.NotesFirst && c.pace(m) == annotation.Noting
		if m.visible {
			c.visible = append(c.visible, m)
		}
		if m.approximate {
			c.approximations = append(c.approximations, m)
		}
	}
	if s.Keep.has(Divergence) && t.concurrent() {
		c.findLoops()
	}
	return c
}

// findLoops takes the back edges of a depth-first search through the control flow.
func (c *conflicts) findLoops() {
	const onPath, done = 1, 2
	type frame struct {
		at         location
		move, next int
	}
	c.inLoop = map[*move]bool{}
	marks := make([]uint8, len(c.owner))
	for _, start := range c.initial {
		marks[start] = max(marks[start], onPath)
		for path := []frame{{at: start}}; len(path) > 0; {
			top := &path[len(path)-1]
			if top.move == len(c.leaving[top.at]) {
				marks[top.at], path = done, path[:len(path)-1]
				continue
			}
			m := c.leaving[top.at][top.move]
			if top.next == len(m.enters) {
				c.inLoop[m] = c.inLoop[m] || m.deferredBy == nil && !c.stops(m, m.thread)
				top.move, top.next = top.move+1, 0
				continue
			}
			to := m.enters[top.next]
			if top.next++; marks[to] == 0 {
				marks[to], path = onPath, append(path, frame{at: to})
			} else if marks[to] == onPath {
				c.inLoop[m] = true
			}
		}
	}
	c.loops = lists.Filter(c.moves, func(m *move) bool { return c.inLoop[m] })
}

// stops reports whether a move writes a thread's program counter. For another thread than
// the move's own, that starts or stops it.
func (c *conflicts) stops(m *move, t thread) bool {
	_, writes := m.written(c.channels[t])
	return writes
}

// neighbours lists the moves that may be concurrent with one and share a variable with it.
// Visible moves count as sharing one, with each other and with loops.
func (c *conflicts) neighbours(m *move) (found []*move) {
	c.visits++
	add := func(moves []*move) {
		for _, other := range moves {
			if seen := &c.ofMove[other.index].visit; *seen != c.visits {
				if *seen = c.visits; c.mayFire(&other.command, m.from) {
					found = append(found, other)
				}
			}
		}
	}
	for _, w := range m.writes {
		add(c.readers[w.variable])
		add(c.writers[w.variable])
	}
	for _, v := range m.inputs() {
		add(c.writers[v])
	}
	if m.visible {
		add(c.visible)
		add(c.loops)
	} else if c.inLoop[m] {
		add(c.visible)
	}
	return found
}

// mayDisable reports whether a move may make the guard of another false.
func mayDisable(m, other *move) bool {
	return slices.ContainsFunc(other.guard, func(conjunct *term) bool { return m.mayMake(conjunct.Expr, false) })
}

// mayFlipAssertion reports whether a move may make an assertion of another move fail, or,
// if fail is false, make it pass.
func mayFlipAssertion(m, other *move, fail bool) bool {
	return slices.ContainsFunc(other.checks, func(check *expr.Expr) bool { return m.mayMake(check, fail) })
}

// writesInputOf reports whether a move writes a variable that another reads in an assigned
// value or a fatal assertion.
func writesInputOf(m, other *move) bool {
	return slices.ContainsFunc(other.reads, func(v expr.Var) bool {
		_, writes := m.written(v)
		return writes
	})
}

// canGoFirst reports whether "other, m" can be replaced by "m, other" wherever m is enabled before both.
func (c *conflicts) canGoFirst(m, other *move) bool {
	clashes := func(w write) bool {
		theirs, writes := other.written(w.variable)
		return writes && (!w.value.isConstant() || !theirs.value.isConstant() || w.value.Value != theirs.value.Value)
	}
	ordered := other.visible && (m.visible && c.labels[m.index] != c.labels[other.index] || c.inLoop[m])
	return !ordered && !mayDisable(m, other) && !writesInputOf(m, other) && !writesInputOf(other, m) &&
		!mayFlipAssertion(m, other, false) && !mayFlipAssertion(other, m, true) && !slices.ContainsFunc(m.writes, clashes)
}

// absorbs reports whether "other, m" ends in the same state as m alone, and the question
// sees nothing of other.
func (c *conflicts) absorbs(m, other *move) bool {
	return !other.visible && c.stops(m, other.thread) && !writesInputOf(other, m) && !mayFlipAssertion(other, m, true) && !slices.ContainsFunc(other.writes, func(w write) bool {
		_, overwrites := m.written(w.variable)
		return !overwrites
	})
}

// orderSet returns the locations from which a thread may reach a move that m cannot be put
// before.
func (c *conflicts) orderSet(m *move) bitset {
	set := &c.ofMove[m.index].order
	if !set.known {
		var found []*move
		for _, part := range c.withEventSteps(m) {
			found = append(found, lists.Filter(c.neighbours(part), func(other *move) bool {
				return !c.stops(other, m.thread) && !c.canGoFirst(part, other) && !c.absorbs(part, other)
			})...)
		}
		found, c.ofMove[m.index].orphans = c.separateOrphans(m, found)
		*set = lazySet{c.sources(found, m.from), true}
	}
	return set.bitset
}

// keySet returns the further locations that conflict with a move if it is the key.
func (c *conflicts) keySet(m *move) bitset {
	set := &c.ofMove[m.index].key
	if !set.known {
		found := lists.FlatMap(c.withEventSteps(m), func(part *move) []*move {
			return lists.Filter(c.neighbours(part), func(other *move) bool {
				if c.stops(other, m.thread) {
					return !c.absorbs(other, part) || mayDisable(part, other) || mayFlipAssertion(part, other, false)
				}
				return !c.canGoFirst(part, other) || mayDisable(other, part) || part.visible && c.inLoop[other]
			})
		})
		*set = lazySet{c.sources(found, m.from), true}
	}
	return set.bitset
}

// withEventSteps returns a move with those after it that record which events it was. To a
// term, they are all one step.
func (c *conflicts) withEventSteps(m *move) []*move {
	parts := []*move{m}
	for i := 0; i < len(parts) && c.hasEventSteps; i++ {
		for _, l := range parts[i].enters {
			parts = append(parts, lists.Filter(c.leaving[l], func(next *move) bool {
				return c.pace(next) == annotation.Noting && !slices.Contains(parts, next)
			})...)
		}
	}
	return parts
}

func (c *conflicts) pace(m *move) annotation.Pace {
	if m.deferredBy != nil || m.madeInstant {
		return annotation.Immediate
	}
	return c.step(m.index).Timing.Pace
}

// enablerSet has the locations from which a false conjunct of a move's guard may be made true.
func (c *conflicts) enablerSet(m *move, conjunct int) bitset {
	of := &c.ofMove[m.index]
	if of.enablers == nil {
		of.enablers = make([]lazySet, len(m.guard))
	}
	if set := &of.enablers[conjunct]; !set.known {
		var found []*move
		for _, v := range m.guard[conjunct].reads {
			found = append(found, lists.Filter(c.writers[v], func(other *move) bool {
				return c.mayFire(&other.command, m.from) && !c.stops(other, m.thread) && other.mayMake(m.guard[conjunct].Expr, true)
			})...)
		}
		*set = lazySet{c.sources(found, m.from), true}
	}
	return of.enablers[conjunct].bitset
}

// approximationSet returns the locations from which another thread may reach an approximate
// step, while one thread stays at a location.
func (c *conflicts) approximationSet(while location) bitset {
	set, known := c.approximationSets[while]
	if !known {
		set = c.sources(lists.Filter(c.approximations, func(m *move) bool { return c.mayFire(&m.command, while) }), while)
		c.approximationSets[while] = set
	}
	return set
}

// sources returns the locations from which one of some moves can be reached, while a thread stays at a location.
func (c *conflicts) sources(moves []*move, while location) bitset {
	if moves == nil {
		return nil
	}
	set := newBitset(len(c.owner))
	for ; len(moves) > 0; moves = moves[1:] {
		if from := moves[0].from; !set.has(from) {
			set.add(from)
			for _, earlier := range c.entering[from] {
				if !set.has(earlier.from) && c.mayFire(&earlier.command, while) && !c.stops(earlier, c.owner[while]) {
					moves = append(moves, earlier)
				}
			}
		}
	}
	return set
}
