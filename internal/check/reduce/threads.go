package reduce

import (
	"context"
	"math/bits"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// A thread is a parallel branch, whose program counter is a channel. A location is one
// value of one channel, and that of a thread which is not running counts too.
type (
	thread   int32
	location int32
)

const noThread thread = -1

// threads numbers the threads and locations of a system.
type threads struct {
	channels []expr.Var
	ofVar    []thread
	base     []location // each thread's first
	initial  []location
	owner    []thread // by location
	// parallel has, for each location, those at which other threads may be meanwhile.
	parallel []bitset
}

func newThreads(system *automata.System) *threads {
	t := &threads{ofVar: slices.Repeat([]thread{noThread}, len(system.Variables))}
	for i, v := range system.Variables {
		if v.Role == annotation.Channel && v.Type.Kind == expr.Enumeration {
			t.ofVar[i] = thread(len(t.channels))
			t.channels, t.base = append(t.channels, expr.Var(i)), append(t.base, location(len(t.owner)))
			t.initial = append(t.initial, location(len(t.owner)+v.Initial))
			t.owner = append(t.owner, slices.Repeat(t.ofVar[i:i+1], v.Type.Max+1)...)
		}
	}
	return t
}

func (t *threads) concurrent() bool { return len(t.channels) > 1 }

func (t *threads) isChannel(v expr.Var) bool { return int(v) < len(t.ofVar) && t.ofVar[v] != noThread }

func (t *threads) location(channel expr.Var, value int) location {
	return t.base[t.ofVar[channel]] + location(value)
}

// mayFire reports whether a command of another thread may fire while one is at a location.
func (t *threads) mayFire(c *command, while location) bool {
	return t.parallel != nil && t.owner[while] != c.thread &&
		!slices.ContainsFunc(c.needs, func(l location) bool { return l != while && !t.parallel[while].has(l) })
}

// findConcurrency finds the pairs of locations that may be occupied at once. It looks at
// control flow only: if a command may fire while some location is occupied, then that
// location is concurrent with every location that the command enters. See Kovalyov and
// Esparza, "A polynomial algorithm to compute the concurrency relation of free-choice
// signal transition graphs".
func (t *threads) findConcurrency(ctx context.Context, commands []*command) {
	if !t.concurrent() {
		return
	}
	size := len(t.owner)
	t.parallel = make([]bitset, size)
	changed := true
	pair := func(entered []location, beside bitset) {
		for _, l := range entered {
			beside.add(l)
		}
		for _, l := range entered {
			if t.parallel[l] == nil {
				t.parallel[l] = newBitset(size)
			}
		}
		for _, l := range entered {
			for i, word := range beside {
				for word &^= t.parallel[l][i]; word != 0; word &= word - 1 {
					other := location(i*64 + bits.TrailingZeros64(word))
					t.parallel[l].add(other)
					t.parallel[other].add(l)
					changed = true
				}
			}
		}
	}
	beside := newBitset(size)
	pair(t.initial, beside)
	for changed && ctx.Err() == nil {
		changed = false
		for i, c := range commands {
			if t.concurrentWithAll(c.needs, beside) && (i%64 != 0 || ctx.Err() == nil) {
				for _, l := range c.enters {
					t.removeThread(beside, t.owner[l])
				}
				pair(c.enters, beside)
			}
		}
	}
}

// concurrentWithAll sets beside to the locations that are concurrent with all the needed
// ones. It reports whether the needed ones can be occupied at once. A location that can be
// reached counts as concurrent with itself.
func (t *threads) concurrentWithAll(needed []location, beside bitset) bool {
	for i, l := range needed {
		if t.parallel[l] == nil {
			return false
		} else if i == 0 {
			copy(beside, t.parallel[l])
		}
		for w := range beside {
			beside[w] &= t.parallel[l][w]
		}
	}
	return !slices.ContainsFunc(needed, func(l location) bool { return !beside.has(l) })
}

func (t *threads) removeThread(set bitset, of thread) {
	l, end := t.base[of], location(len(t.owner))
	if int(of)+1 < len(t.base) {
		end = t.base[of+1]
	}
	for l < end {
		if l&63 == 0 && l+64 <= end {
			set[l>>6], l = 0, l+64
		} else {
			set.remove(l)
			l++
		}
	}
}
