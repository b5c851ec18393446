package timed

import (
	"slices"
	"time"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
)

// A Zone is the number of a set of clock values, such as 0 <= x = y <= 1s. The clocks are
// those of a state's timers, and then that of a term's observer, if it is measuring a
// deadline. The set has the values on entering the state, and after any time that can pass
// there.
type Zone int32

const (
	// None is the empty zone: the step cannot be taken.
	None     Zone = -1
	noClocks Zone = 0
)

// A Step is an edge of the state graph.
type Step struct {
	From, To ctlc.ID
	Action   ctlc.Action
}

// A Watch says what a step does to the clock of an observer.
type Watch uint8

// The three things that can happen to it.
const (
	Stop Watch = iota
	Keep
	Restart
)

// A move is all that the zone after a step depends on.
type move struct {
	zone     Zone
	from, to int32 // profiles
	action   ctlc.Action
	observed Interval
	watch    Watch
}

func (a *Automaton) number(m matrix) Zone {
	number, isNew := a.numbers.Number(m.key())
	if isNew {
		a.zones = append(a.zones, m)
	}
	return Zone(number)
}

// Initial returns the zone of the first state.
func (a *Automaton) Initial() Zone {
	p := a.profile(0)
	return a.enter(a.zones[noClocks].renamed(make([]int, 1+len(p.clocks))), p)
}

// After returns the zone after a step that is taken while the observer's clock, if it
// runs, is in an interval.
func (a *Automaton) After(z Zone, s Step, observed Interval, watch Watch) Zone {
	from, to := a.profile(s.From), a.profile(s.To)
	if z == noClocks && len(to.clocks) == 0 && watch == Stop {
		return noClocks
	}
	key := move{z, a.profileOf[s.From], a.profileOf[s.To], s.Action, observed, watch}
	after, known := a.moves[key]
	if !known {
		after = a.after(a.zones[z].clone(), key, from, to)
		a.moves[key] = after
	}
	return after
}

func (a *Automaton) after(m matrix, s move, from, to profile) Zone {
	observer, step := 1+len(from.clocks), a.steps[s.action]
	if a.isTimer(s.action) && !m.restrict(1+from.find(step.From), Interval{step.Timing.Least, Forever}) ||
		observer < m.size && !m.restrict(observer, s.observed) {
		return None
	}
	sources := []int{0}
	for _, c := range to.clocks {
		if sources = append(sources, 0); a.keeps(s.action, c.location) {
			sources[len(sources)-1] = 1 + from.find(c.location)
		}
	}
	switch s.watch {
	case Keep:
		sources = append(sources, observer)
	case Restart:
		sources = append(sources, 0)
	case Stop:
	}
	return a.enter(m.renamed(sources), to)
}

// enter lets as much time pass as a state allows.
func (a *Automaton) enter(m matrix, p profile) Zone {
	overdue := false // a timer became enabled after its time, and fires at once
	for i, c := range p.clocks {
		overdue = overdue || -m.at(0, i+1) > c.most
	}
	if !p.urgent && !overdue {
		m.delay()
		for i, c := range p.clocks {
			m.constrain(i+1, 0, c.most)
		}
	}
	return a.number(m)
}

// Observed returns what the observer's clock can show in a zone in which it runs.
func (a *Automaton) Observed(z Zone) Interval { return a.zones[z].interval(a.zones[z].size - 1) }

// ObservedAt returns what the observer's clock can show at a step from such a zone.
func (a *Automaton) ObservedAt(z Zone, s Step) Interval {
	m := a.zones[z]
	if step := a.steps[s.Action]; a.isTimer(s.Action) {
		m = m.clone()
		m.restrict(1+a.profile(s.From).find(step.From), Interval{step.Timing.Least, Forever})
	}
	return m.interval(m.size - 1)
}

// Divergence looks for a loop that lets time pass without bound, in a run on which the
// observer's clock keeps running. The loop leads back to the same state and timer values,
// takes time, and restarts every timer. It returns the indexes of the loop's first and last
// step. zones has the zone after each step.
func (a *Automaton) Divergence(run []Step, zones []Zone) (first, last int, found bool) {
	type place struct {
		state  ctlc.ID
		timers string
	}
	seen := map[place]int{}
	for j, s := range run {
		m := a.zones[zones[j]]
		here := place{s.To, m.renamed(lists.Below(m.size - 1)).key()}
		i, again := seen[here]
		if seen[here] = j; !again || a.Observed(zones[j]).Most <= a.Observed(zones[i]).Most {
			continue
		}
		if !slices.ContainsFunc(a.profile(s.To).clocks, func(c clock) bool {
			return !slices.ContainsFunc(run[i+1:j+1], func(s Step) bool { return !a.keeps(s.Action, c.location) })
		}) {
			return i + 1, j, true
		}
	}
	return 0, 0, false
}

// A Gap says how much time lies between two steps of a run. To may be the number of
// steps, which stands for a moment in the last state.
type Gap struct {
	From, To int
	Interval
}

// Schedule returns the earliest time of each step of a run, and of one moment after the
// last. It returns nil if the timers and the gaps allow none.
func (a *Automaton) Schedule(run []Step, gaps []Gap) []time.Duration {
	gaps = slices.Clone(gaps)
	started := map[int]int{} // by location, the step that started its clock
	for i := 1; i <= len(run); i++ {
		s := run[i-1]
		p, passing := a.profile(s.To), Always
		if p.urgent {
			passing.Most = 0
		}
		gaps = append(gaps, Gap{i - 1, i, passing})
		for _, c := range p.clocks {
			if a.starts(s, c) {
				started[c.location] = i - 1
			}
			if c.most != unbounded {
				gaps = append(gaps, Gap{started[c.location], i, Interval{0, time.Duration(c.most) * Tick}})
			}
		}
		if i < len(run) && a.isTimer(run[i].Action) {
			step := a.steps[run[i].Action]
			gaps = append(gaps, Gap{started[step.From], i, Interval{step.Timing.Least, Forever}})
		}
	}
	return earliest(len(run)+1, gaps)
}

// earliest solves difference constraints by the method of Bellman and Ford, with
// Yen's two directions.
func earliest(moments int, gaps []Gap) []time.Duration {
	slices.SortStableFunc(gaps, func(a, b Gap) int { return a.To - b.To })
	times := make([]bound, moments)
	for range moments + 1 {
		before := slices.Clone(times)
		for _, g := range gaps {
			times[g.To] = max(times[g.To], times[g.From]+ticks(g.Least))
		}
		for _, g := range slices.Backward(gaps) {
			if g.Most != Forever {
				times[g.From] = max(times[g.From], times[g.To]-ticks(g.Most))
			}
		}
		if slices.Equal(before, times) {
			schedule := make([]time.Duration, moments)
			for i, t := range times {
				schedule[i] = time.Duration(min(t, bound(Forever/Tick))) * Tick
			}
			return schedule
		}
	}
	return nil
}
