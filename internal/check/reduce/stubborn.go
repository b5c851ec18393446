package reduce

import (
	"slices"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/check/packed"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// A stubborn set is the part of a state's moves that the search takes. Here it is a set of
// threads with all their moves, such that:
//
//   - no run of the other threads reaches a move that conflicts with an enabled move of the
//     set, or enables a disabled one (conflict.go);
//   - one enabled move of the set, the key, can be put before any run of the other threads.
//
// So a run either takes a move of the set, which might as well come first, or takes none,
// and then the key can be put before it. In a flow of two calls that share nothing, the set
// is one branch, and only one order of the calls is explored.

// A phase is a class of runs, and each includes those before it. The key in a state must
// belong to the first class that reaches the state. Otherwise a run without approximations
// could be preserved only as one that has some.
type phase uint8

const (
	exactRuns    phase = iota // with no approximation and no fatal assertion
	nonFatalRuns              // with no fatal assertion
	allRuns
	phaseCount
)

// A stubbornSet is the set of the current state. It is built anew for each state, in the
// same buffers.
type stubbornSet struct {
	*conflicts
	layout *packed.Layout
	slots  []packed.Slot // by thread
	code   []compiled    // by the index of a move

	state    []uint64
	phase    phase
	timed    bool       // whether a timer that the question is about may be running
	at       []location // by thread
	occupied bitset
	// enabled has the enabled moves of each thread, once known says so. They lie in one
	// buffer.
	enabled [][]*move
	known   []bool
	buffer  []*move

	key     *move
	partial bool // of the orphans of some fault, the set has only that of the key
	members []thread
	outside bitset // the locations of the threads that are not members
	moving  int    // the members that have an enabled move
}

type compiled struct {
	guard     packed.Guard
	conjuncts []func([]uint64) bool // on first use
	fatal     func([]uint64) bool   // or nil
	update    packed.Update
	// inIgnoringLoop says that the move was the key in a loop that ignored other threads. It
	// is not made a key again.
	inIgnoringLoop bool
}

func newStubbornSet(s *slice) *stubbornSet {
	c := &stubbornSet{conflicts: newConflicts(s), layout: packed.NewLayout(lists.Map(s.variables, typeOf))}
	count := len(c.channels)
	c.slots, c.code = lists.Map(c.channels, c.layout.Slot), make([]compiled, len(c.ofMove))
	c.at, c.enabled, c.known = make([]location, count), make([][]*move, count), make([]bool, count)
	c.occupied, c.outside = newBitset(len(c.owner)), newBitset(len(c.owner))
	for _, m := range s.moves {
		c.code[m.index] = compiled{guard: c.layout.Guard(m.condition()), update: c.layout.Update(m.assignments())}
		if m.fatal != nil {
			c.code[m.index].fatal = c.layout.Condition(expr.Or(m.fatal...))
		}
	}
	return c
}

// enter makes a state the current one.
func (c *stubbornSet) enter(state []uint64, p phase) {
	c.state, c.phase, c.buffer = state, p, c.buffer[:0]
	clear(c.occupied)
	clear(c.known)
	for t, slot := range c.slots {
		c.at[t] = c.base[t] + location(slot.Get(state))
		c.occupied.add(c.at[t])
	}
	if c.timed = c.Keep.has(Time); c.region != nil {
		c.timed = slices.ContainsFunc(c.at, func(l location) bool { return c.region.has(l) && len(c.movesOf(c.owner[l])) > 0 })
	}
}

func (c *stubbornSet) movesOf(t thread) []*move {
	if !c.known[t] {
		start := len(c.buffer)
		for _, m := range c.leaving[c.at[t]] {
			if c.code[m.index].guard.Holds(c.state) {
				c.buffer = append(c.buffer, m)
			}
		}
		c.known[t], c.enabled[t] = true, c.buffer[start:len(c.buffer):len(c.buffer)]
	}
	return c.enabled[t]
}

// phaseOf returns the strictest kind of run that may take a move now.
func (c *stubbornSet) phaseOf(m *move) phase {
	switch fatal := c.code[m.index].fatal; {
	case fatal != nil && fatal(c.state):
		return allRuns
	case m.approximate:
		return nonFatalRuns
	}
	return exactRuns
}

// choose builds a stubborn set with as few moving threads as it can find. Of equal sets it
// prefers that of the thread which moved last, since the paths through one branch mostly
// join again at its end.
func (c *stubbornSet) choose(last thread) {
	count := thread(len(c.channels))
	var best *move
	fewest := int(count) + 1
	for i := thread(-1); i < count && c.concurrent() && !c.Keep.has(Interleavings); i++ {
		t := i
		if i < 0 {
			t = last
		} else if i == last {
			continue
		}
		for _, m := range c.movesOf(t) {
			if c.mayBeKey(m) && c.buildFor(m, fewest) {
				if best, fewest = m, c.moving; fewest == 1 {
					return
				}
			}
		}
	}
	if best != nil {
		c.buildFor(best, int(count)+1)
		return
	}
	c.reset()
	c.addThreadsAt(c.occupied)
}

// buildAround builds a set that has a thread. If the thread has a key, the set is stubborn.
func (c *stubbornSet) buildAround(t thread) {
	if key, found := lists.Find(c.movesOf(t), c.mayBeKey); found {
		c.buildFor(key, len(c.channels)+1)
		return
	}
	c.reset()
	c.addThread(t)
}

// mayBeKey checks what a key must satisfy, apart from its conflicts.
func (c *stubbornSet) mayBeKey(m *move) bool {
	if c.phaseOf(m) > c.phase || c.code[m.index].inIgnoringLoop {
		return false
	}
	// In the game, the opponent picks the outcome of an approximate step, so every outcome
	// must be allowed in this phase.
	if c.Keep.has(Game) && m.approximate && slices.ContainsFunc(c.movesOf(m.thread), func(other *move) bool { return c.phaseOf(other) > c.phase }) {
		return false
	}
	if c.hasEventSteps && c.pace(m) != annotation.Noting && c.eventsPending() {
		return false
	}
	// No time can pass while an instant move waits, so the runs that it is put before take none.
	return !c.timed || c.isInstant(m) && !slices.ContainsFunc(c.movesOf(m.thread), func(other *move) bool {
		return !c.isInstant(other) && c.pace(other) != annotation.Optional
	})
}

func (c *stubbornSet) isInstant(m *move) bool { return c.pace(m).IsInstant(c.Keep.has(SlowCalls)) }

// eventsPending reports whether a message has come whose events are still to be recorded.
func (c *stubbornSet) eventsPending() bool {
	return slices.ContainsFunc(c.at, func(l location) bool {
		return slices.ContainsFunc(c.leaving[l], func(m *move) bool { return c.pace(m) == annotation.Noting })
	})
}

// outcomes calls a function for the key. In the game it does so for every outcome of an
// approximate key, since the opponent picks among them.
func (c *stubbornSet) outcomes(key *move, each func(*move)) {
	if !c.Keep.has(Game) || !key.approximate {
		each(key)
		return
	}
	for _, m := range c.movesOf(key.thread) {
		each(m)
	}
}

// buildFor builds the stubborn set of a key. It gives up, and returns false, once limit
// members can move.
func (c *stubbornSet) buildFor(key *move, limit int) bool {
	c.reset()
	c.key = key
	c.addThread(key.thread)
	c.outcomes(key, func(m *move) { c.addThreadsAt(c.keySet(m)) })
	c.closeOver(limit, false)
	// A player who has a choice may want to see the other threads' approximations first.
	moves := c.movesOf(key.thread)
	if c.Keep.has(Game) && (c.moving > 1 || len(moves) > 1 && slices.ContainsFunc(moves, func(m *move) bool { return !m.approximate })) {
		c.closeOver(limit, true)
	}
	return c.moving < limit
}

// closeOver adds the threads that the members' moves conflict with, until no more are
// needed.
func (c *stubbornSet) closeOver(limit int, withApproximations bool) {
	for i := 0; i < len(c.members) && c.moving < limit; i++ {
		t := c.members[i]
		enabled := c.movesOf(t)
		if withApproximations && len(enabled) > 0 {
			c.addThreadsAt(c.approximationSet(c.at[t]))
		}
		for _, m := range c.leaving[c.at[t]] {
			if len(enabled) > 0 && enabled[0] == m {
				enabled = enabled[1:]
				c.addThreadsAt(c.orderSet(m))
				c.addOrphans(m)
			} else {
				c.addThreadsAt(c.blockers(m))
			}
		}
	}
}

// addOrphans adds the orphan of a fault that the key belongs to. If the key may keep the
// fault from happening later, or affects what follows the fault, it adds all orphans.
func (c *stubbornSet) addOrphans(fault *move) {
	switch o := c.ofMove[fault.index].orphans; {
	case o == nil:
	case c.key.thread == fault.thread || o.excludes(c.key) || mayDisable(c.key, fault) || writesInputOf(c.key, fault) || mayFlipAssertion(c.key, fault, false):
		c.addThreadsAt(o.all)
	default:
		c.addThreadsAt(o.conflicts[o.of[c.key]])
		c.partial = true
	}
}

// blockers returns the locations of the fewest threads that must join the set for a move to
// stay disabled. That is a necessary enabling set.
func (c *stubbornSet) blockers(m *move) (best bitset) {
	code := &c.code[m.index]
	if code.conjuncts == nil {
		code.conjuncts = lists.Map(m.guard, func(t *term) func([]uint64) bool { return c.layout.Condition(t.Expr) })
	}
	fewest := len(c.channels) + 1
	for i := 0; i < len(code.conjuncts) && fewest > 0; i++ {
		if !code.conjuncts[i](c.state) {
			set := c.enablerSet(m, i)
			if n := set.countIn(c.outside); n < fewest {
				best, fewest = set, n
			}
		}
	}
	return best
}

// isKey reports whether an enabled move of a member is a key of the current set.
func (c *stubbornSet) isKey(m *move) bool {
	harmless := c.mayBeKey(m) && (!c.partial || m == c.key)
	c.outcomes(m, func(outcome *move) { harmless = harmless && c.keySet(outcome).countIn(c.outside) == 0 })
	return harmless
}

func (c *stubbornSet) reset() {
	c.members, c.moving, c.partial = c.members[:0], 0, false
	copy(c.outside, c.occupied)
}

func (c *stubbornSet) addThreadsAt(set bitset) {
	for l := range set.in(c.outside) {
		c.addThread(c.owner[l])
	}
}

func (c *stubbornSet) addThread(t thread) {
	c.outside.remove(c.at[t])
	if c.members = append(c.members, t); len(c.movesOf(t)) > 0 {
		c.moving++
	}
}
