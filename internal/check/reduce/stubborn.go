package reduce

import (
	"slices"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/check/packed"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// A stubborn set is here a set of held threads, with all their moves. It has a key move, and
// no run of the other threads can come to a conflict with one of its enabled moves, or enable
// another of them. So a run either takes one of those moves, which might as well come
// first, or takes none, and then the key can be put before it.

// A phase is a kind of run. The key in a state must be of the strictest kind that reaches
// the state, so that those runs are preserved on their own.
type phase uint8

const (
	exactRuns phase = iota // with no approximation and no fatal assertion
	soundRuns              // with no fatal assertion
	allRuns
	phaseCount
)

// A chooser picks the stubborn set of one state after another.
type chooser struct {
	*conflicts
	layout *packed.Layout
	slots  []packed.Slot // by thread
	code   []compiled    // by the index of a move

	state    []uint64
	phase    phase
	timed    bool       // whether a clock that counts may be running
	at       []location // by thread
	occupied bitset
	// enabled has the moves of each thread that is known, in one buffer.
	enabled [][]*move
	known   []bool
	buffer  []*move

	key     *move
	partial bool // the set holds only the orphans that this key belongs to
	held    []thread
	free    bitset // where the other threads are
	moving  int    // the held threads that have an enabled move
}

type compiled struct {
	guard     packed.Guard
	conjuncts []func([]uint64) bool // on first use
	fatal     func([]uint64) bool   // or nil
	update    packed.Update
	// spins says that the move was seen in a loop that kept the other threads waiting. It is
	// a poor key, so its thread now waits there for them.
	spins bool
}

func newChooser(s *slice) *chooser {
	c := &chooser{conflicts: newConflicts(s), layout: packed.NewLayout(lists.Map(s.variables, typeOf))}
	count := len(c.channels)
	c.slots, c.code = lists.Map(c.channels, c.layout.Slot), make([]compiled, len(c.ofMove))
	c.at, c.enabled, c.known = make([]location, count), make([][]*move, count), make([]bool, count)
	c.occupied, c.free = newBitset(len(c.owner)), newBitset(len(c.owner))
	for _, m := range s.moves {
		c.code[m.index] = compiled{guard: c.layout.Guard(m.condition()), update: c.layout.Update(m.assignments())}
		if m.fatal != nil {
			c.code[m.index].fatal = c.layout.Condition(expr.Or(m.fatal...))
		}
	}
	return c
}

// enter makes a state the current one.
func (c *chooser) enter(state []uint64, p phase) {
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

func (c *chooser) movesOf(t thread) []*move {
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
func (c *chooser) phaseOf(m *move) phase {
	switch fatal := c.code[m.index].fatal; {
	case fatal != nil && fatal(c.state):
		return allRuns
	case m.approximate:
		return soundRuns
	}
	return exactRuns
}

// choose holds a stubborn set with as few moving threads as it can find. Of equal ones it
// prefers that of the thread which moved last, since the outcomes of a branch that is
// followed to its end mostly come together again.
func (c *chooser) choose(last thread) {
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
			if c.mayBeKey(m) && c.holdFor(m, fewest) {
				if best, fewest = m, c.moving; fewest == 1 {
					return
				}
			}
		}
	}
	if best != nil {
		c.holdFor(best, int(count)+1)
		return
	}
	c.release()
	c.hold(c.occupied)
}

// include holds a thread, with a stubborn set around it if it has a key.
func (c *chooser) include(t thread) {
	if key, found := lists.Find(c.movesOf(t), c.mayBeKey); found {
		c.holdFor(key, len(c.channels)+1)
		return
	}
	c.release()
	c.holdThread(t)
}

// mayBeKey checks all but the conflicts of a key.
func (c *chooser) mayBeKey(m *move) bool {
	if c.phaseOf(m) > c.phase || c.code[m.index].spins {
		return false
	}
	// An approximation is the opponent's move, which must be harmless however it turns out.
	if c.Keep.has(Game) && m.approximate && slices.ContainsFunc(c.movesOf(m.thread), func(other *move) bool { return c.phaseOf(other) > c.phase }) {
		return false
	}
	if c.hasNotes && c.pace(m) != annotation.Noting && c.isNoting() {
		return false
	}
	// No time can pass while an instant move waits, so the runs that it is put before take none.
	return !c.timed || c.isInstant(m) && !slices.ContainsFunc(c.movesOf(m.thread), func(other *move) bool {
		return !c.isInstant(other) && c.pace(other) != annotation.Optional
	})
}

func (c *chooser) isInstant(m *move) bool { return c.pace(m).IsInstant(c.Keep.has(SlowCalls)) }

// isNoting reports whether a message has come whose events are still to be told.
func (c *chooser) isNoting() bool {
	return slices.ContainsFunc(c.at, func(l location) bool {
		return slices.ContainsFunc(c.leaving[l], func(m *move) bool { return c.pace(m) == annotation.Noting })
	})
}

// outcomes returns the moves that stand or fall with a key.
func (c *chooser) outcomes(key *move, each func(*move)) {
	if !c.Keep.has(Game) || !key.approximate {
		each(key)
		return
	}
	for _, m := range c.movesOf(key.thread) {
		each(m)
	}
}

// holdFor holds the stubborn set of a key. It gives up once some number of threads move.
func (c *chooser) holdFor(key *move, limit int) bool {
	c.release()
	c.key = key
	c.holdThread(key.thread)
	c.outcomes(key, func(m *move) { c.hold(c.keySet(m)) })
	c.closeOver(limit, false)
	// A player who has a choice may want to see the other threads' approximations first.
	moves := c.movesOf(key.thread)
	if c.Keep.has(Game) && (c.moving > 1 || len(moves) > 1 && slices.ContainsFunc(moves, func(m *move) bool { return !m.approximate })) {
		c.closeOver(limit, true)
	}
	return c.moving < limit
}

func (c *chooser) closeOver(limit int, withGuesses bool) {
	for i := 0; i < len(c.held) && c.moving < limit; i++ {
		t := c.held[i]
		enabled := c.movesOf(t)
		if withGuesses && len(enabled) > 0 {
			c.hold(c.guessSet(c.at[t]))
		}
		for _, m := range c.leaving[c.at[t]] {
			if len(enabled) > 0 && enabled[0] == m {
				enabled = enabled[1:]
				c.hold(c.orderSet(m))
				c.holdOrphans(m)
			} else {
				c.hold(c.blockers(m))
			}
		}
	}
}

// holdOrphans holds the orphan of a fault that the key belongs to. If the key may keep the
// fault from happening later, or affects what follows it, it holds all.
func (c *chooser) holdOrphans(fault *move) {
	switch o := c.ofMove[fault.index].orphans; {
	case o == nil:
	case c.key.thread == fault.thread || o.excludes(c.key) || mayDisable(c.key, fault) || feeds(c.key, fault) || mayTip(c.key, fault, false):
		c.hold(o.all)
	default:
		c.hold(o.conflicts[o.of[c.key]])
		c.partial = true
	}
}

// blockers returns a set whose threads, once held, keep a move disabled.
func (c *chooser) blockers(m *move) (best bitset) {
	code := &c.code[m.index]
	if code.conjuncts == nil {
		code.conjuncts = lists.Map(m.guard, func(t *term) func([]uint64) bool { return c.layout.Condition(t.Expr) })
	}
	fewest := len(c.channels) + 1
	for i := 0; i < len(code.conjuncts) && fewest > 0; i++ {
		if !code.conjuncts[i](c.state) {
			set := c.enablerSet(m, i)
			if n := set.countIn(c.free); n < fewest {
				best, fewest = set, n
			}
		}
	}
	return best
}

// isKey reports whether an enabled move of a held thread is a key of the held set.
func (c *chooser) isKey(m *move) bool {
	harmless := c.mayBeKey(m) && (!c.partial || m == c.key)
	c.outcomes(m, func(outcome *move) { harmless = harmless && c.keySet(outcome).countIn(c.free) == 0 })
	return harmless
}

func (c *chooser) release() {
	c.held, c.moving, c.partial = c.held[:0], 0, false
	copy(c.free, c.occupied)
}

func (c *chooser) hold(set bitset) {
	for l := range set.in(c.free) {
		c.holdThread(c.owner[l])
	}
}

func (c *chooser) holdThread(t thread) {
	c.free.remove(c.at[t])
	if c.held = append(c.held, t); len(c.movesOf(t)) > 0 {
		c.moving++
	}
}
