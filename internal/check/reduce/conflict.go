package reduce

import (
	"slices"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// A fault that leaves a flow stops all its branches in one step, so by the usual rules it
// would depend on every step of each. But if it overwrites all that such a step wrote, the
// state after it is the same with or without the step: it absorbs the step.
//
// A move has to be tried before the moves of other threads unless it commutes with them,
// absorbs them, or is stopped by them. A key move is one that can be put before any run
// of the others without harm, so those that stop it must absorb it.
//
// Each analysis here gives a set of locations: a thread that is at one of them may come to
// a conflicting move while the first thread stays where it is, and so has to be held.

// conflicts computes those sets for a slice, each when it is first needed.
type conflicts struct {
	*slice
	*threads
	leaving, entering [][]*move // by location
	readers, writers  [][]*move // by variable
	visible, guesses  []*move
	// loops has a move of each cycle of the control flow, if divergence is preserved.
	loops  []*move
	inLoop map[*move]bool
	// hasNotes says that some move has the pace Noting.
	hasNotes bool

	ofMove   []moveConflicts // by index
	guessing map[location]bitset
	visits   int
}

type moveConflicts struct {
	order, key lazySet
	orphans    *orphans  // nil if it has none; order leaves them out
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
		ofMove: make([]moveConflicts, len(s.reducer.commands)+len(s.choices)), guessing: map[location]bitset{},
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
		c.hasNotes = c.hasNotes || s.NotesFirst && c.pace(m) == annotation.Noting
		if m.visible {
			c.visible = append(c.visible, m)
		}
		if m.approximate {
			c.guesses = append(c.guesses, m)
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
				c.inLoop[m] = c.inLoop[m] || m.deferrer == nil && !c.stops(m, m.thread)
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

// stops reports whether a move takes a thread from where it is.
func (c *conflicts) stops(m *move, t thread) bool {
	_, writes := m.written(c.channels[t])
	return writes
}

// neighbours lists the moves that may fire beside one, and share a variable with it.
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

// mayTip reports whether a move may make an assertion of another fail, or else keep it from failing.
func mayTip(m, other *move, fail bool) bool {
	return slices.ContainsFunc(other.checks, func(check *expr.Expr) bool { return m.mayMake(check, fail) })
}

// feeds reports whether a move writes what the values or assertions of another read.
func feeds(m, other *move) bool {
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
	return !ordered && !mayDisable(m, other) && !feeds(m, other) && !feeds(other, m) &&
		!mayTip(m, other, false) && !mayTip(other, m, true) && !slices.ContainsFunc(m.writes, clashes)
}

// absorbs reports whether "other, m" ends in the same state as m alone, and shows no more.
func (c *conflicts) absorbs(m, other *move) bool {
	return !other.visible && c.stops(m, other.thread) && !feeds(other, m) && !mayTip(other, m, true) && !slices.ContainsFunc(other.writes, func(w write) bool {
		_, overwrites := m.written(w.variable)
		return !overwrites
	})
}

// orderSet has the locations that conflict with trying a move first.
func (c *conflicts) orderSet(m *move) bitset {
	set := &c.ofMove[m.index].order
	if !set.known {
		var found []*move
		for _, part := range c.withNotes(m) {
			found = append(found, lists.Filter(c.neighbours(part), func(other *move) bool {
				return !c.stops(other, m.thread) && !c.canGoFirst(part, other) && !c.absorbs(part, other)
			})...)
		}
		found, c.ofMove[m.index].orphans = c.separateOrphans(m, found)
		*set = lazySet{c.sources(found, m.from), true}
	}
	return set.bitset
}

// keySet has the further locations that conflict with a move as the key.
func (c *conflicts) keySet(m *move) bitset {
	set := &c.ofMove[m.index].key
	if !set.known {
		found := lists.FlatMap(c.withNotes(m), func(part *move) []*move {
			return lists.Filter(c.neighbours(part), func(other *move) bool {
				if c.stops(other, m.thread) {
					return !c.absorbs(other, part) || mayDisable(part, other) || mayTip(part, other, false)
				}
				return !c.canGoFirst(part, other) || mayDisable(other, part) || part.visible && c.inLoop[other]
			})
		})
		*set = lazySet{c.sources(found, m.from), true}
	}
	return set.bitset
}

// withNotes returns a move with those that tell which events it was, which terms take for one step.
func (c *conflicts) withNotes(m *move) []*move {
	parts := []*move{m}
	for i := 0; i < len(parts) && c.hasNotes; i++ {
		for _, l := range parts[i].enters {
			parts = append(parts, lists.Filter(c.leaving[l], func(next *move) bool {
				return c.pace(next) == annotation.Noting && !slices.Contains(parts, next)
			})...)
		}
	}
	return parts
}

func (c *conflicts) pace(m *move) annotation.Pace {
	if m.deferrer != nil || m.hastened {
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

// guessSet has the locations from which another thread may come to an approximation.
func (c *conflicts) guessSet(while location) bitset {
	set, known := c.guessing[while]
	if !known {
		set = c.sources(lists.Filter(c.guesses, func(m *move) bool { return c.mayFire(&m.command, while) }), while)
		c.guessing[while] = set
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
