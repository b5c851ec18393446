package reduce

import (
	"slices"
	"time"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// A run of a reduced graph takes one branch to its end before the next has begun. So it may
// wait a day in the first branch while the second has work that is due at once, which no
// engine would do. The same steps in another order may fit the timers, perhaps with some
// steps added that the run has left out and that do not change its outcome.

// A scheduler looks for that order greedily, on a clock that is only put forward when it must be.
type scheduler struct {
	*stubbornSet
	pending []*move
	after   map[int][]int // by step of the run, those that must come before it
	taken   []bool
	run     []ctlc.Action
	now     time.Duration
	arrived []time.Duration // by thread
}

func (s *Space) newScheduler(actions []ctlc.Action) *scheduler {
	c := &scheduler{stubbornSet: newStubbornSet(s.slice), pending: lists.Map(actions, s.slice.move), after: map[int][]int{}, taken: make([]bool, len(actions))}
	c.arrived = make([]time.Duration, len(c.channels))
	for i, m := range c.pending {
		for j, earlier := range c.pending[:i] {
			if earlier.thread == m.thread || i == len(actions)-1 || !c.canGoFirst(m, earlier) || !c.canGoFirst(earlier, m) {
				c.after[i] = append(c.after[i], j)
			}
		}
	}
	c.enter(c.layout.Pack(initialValues(c.variables)), allRuns)
	return c
}

// isReady reports whether a step of the run can come next.
func (c *scheduler) isReady(i int) bool {
	m := c.pending[i]
	return !c.taken[i] && slices.Contains(c.movesOf(m.thread), m) && !slices.ContainsFunc(c.after[i], func(j int) bool { return !c.taken[j] })
}

// Nearest returns the index of the run that a full search would most likely have met first:
// the shortest, and of those the one whose steps can come in the lowest order.
func (s *Space) Nearest(runs [][]ctlc.Action) int {
	if s == nil || len(runs) == 1 {
		return 0
	}
	runs = lists.Map(runs, func(run []ctlc.Action) []ctlc.Action { return s.Shorten(run) })
	length := func(run []ctlc.Action) int { return len(lists.Filter(run, s.IsStep)) }
	shortest, best := slices.Min(lists.Map(runs, length)), -1
	for i, run := range runs {
		if length(run) > shortest {
			continue
		}
		c := s.newScheduler(run)
		for ready := []int{0}; ready != nil; ready = lists.Filter(lists.Below(len(run)), c.isReady) {
			next := slices.MinFunc(ready, func(a, b int) int { return c.pending[a].index - c.pending[b].index })
			c.taken[next] = true
			c.take(c.pending[next], 0)
		}
		if runs[i] = lists.Filter(c.run, s.IsStep); best < 0 || slices.Compare(runs[i], runs[best]) < 0 {
			best = i
		}
	}
	return best
}

// Schedule reorders a run so that each timer fires on time, given that calls may take any
// time. The new run has the same visible steps and the same last step. The search is
// greedy, and may miss an order that exists.
func (s *Space) Schedule(actions []ctlc.Action) (run []ctlc.Action, found bool) {
	c := s.newScheduler(actions)
	for limit := len(actions) + 2*len(c.moves); !c.taken[len(actions)-1]; {
		if len(c.run) > limit || !c.advance() {
			return nil, false
		}
	}
	return c.run, true
}

// timer returns when a move's timer is due and overdue, if it has one of known length.
func (c *scheduler) timer(m *move) (due, overdue time.Duration, has bool) {
	if m.deferredBy != nil || c.step(m.index).Timing.Timer == 0 {
		return 0, 0, false
	}
	timing := c.step(m.index).Timing
	return c.arrived[m.thread] + timing.Least, c.arrived[m.thread] + min(timing.Most, maxWait), true
}

// maxWait keeps sums of times from overflowing.
const maxWait = 100 * 365 * 24 * time.Hour

// advance takes one step, and reports whether it could.
func (c *scheduler) advance() bool {
	next, until := -1, 2*maxWait
	for i, m := range c.pending {
		if !c.isReady(i) {
			continue
		}
		if due, _, _ := c.timer(m); due < until {
			if next, until = i, due; due <= c.now {
				break
			}
		}
	}
	if next < 0 {
		return false
	}
	// Before time can pass, each other branch must come to a wait that lasts long enough.
	hurried, by := noThread, until
	for t := thread(0); until > c.now && int(t) < len(c.channels); t++ {
		if latest := c.latestStep(t); latest < by {
			hurried, by = t, latest
		}
	}
	if hurried == noThread {
		c.taken[next] = true
		return c.take(c.pending[next], until)
	}
	extras := lists.Filter(c.movesOf(hurried), func(m *move) bool {
		due, _, _ := c.timer(m)
		return due <= max(by, c.now) && c.isHarmless(m)
	})
	if extras == nil {
		return false
	}
	extra, exact := lists.Find(extras, func(m *move) bool { return !m.approximate })
	if !exact {
		extra = extras[0]
	}
	due, _, _ := c.timer(extra)
	return c.take(extra, due)
}

// latestStep returns the time by which a thread must move.
func (c *scheduler) latestStep(t thread) time.Duration {
	latest, works, waits := 2*maxWait, false, false
	for _, m := range c.movesOf(t) {
		instant := c.pace(m).IsInstant(true)
		works, waits = works || instant, waits || !instant && c.pace(m) != annotation.Optional
		if _, overdue, has := c.timer(m); has {
			latest = min(latest, overdue)
		}
	}
	if works && !waits {
		return c.now
	}
	return latest
}

// isHarmless reports whether a move can be put before the steps that are left.
func (c *scheduler) isHarmless(extra *move) bool {
	if extra.visible || c.phaseOf(extra) == allRuns {
		return false
	}
	for i, m := range c.pending {
		switch {
		case c.taken[i]:
		case m.thread != extra.thread && c.stops(m, extra.thread):
			return c.absorbs(m, extra) && !mayDisable(extra, m) && !mayFlipAssertion(extra, m, false)
		case m.thread == extra.thread || !c.canGoFirst(extra, m):
			return false
		}
	}
	return true
}

func (c *scheduler) take(m *move, at time.Duration) bool {
	next := slices.Clone(c.state)
	if c.now = max(c.now, at); c.now >= maxWait || !c.code[m.index].update.Apply(c.state, next) {
		return false
	}
	for _, l := range m.enters {
		c.arrived[c.owner[l]] = c.now
	}
	c.run = append(c.run, ctlc.Action(m.index))
	c.enter(next, allRuns)
	return true
}
