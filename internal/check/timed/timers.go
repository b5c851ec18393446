// Package timed reads the state graph of a process as a timed automaton.
//
// The stored model has no clocks. Here each location that a timer of known length
// leaves has one, which starts when a branch comes there. A state is urgent, so that no
// time passes in it, if some branch has work to do. A search follows sets of clock values
// as zones (Dill, "Timing assumptions and verification of finite-state concurrent
// systems"), so its cost does not depend on the unit.
//
// Take a flow of "wait 1 second; reply" and "wait 30 days; exit". Both clocks start
// together, and the first may not pass 1 second, so the zone is 0 <= x = y <= 1s. The
// step of the second wait needs y = 30 days, which leaves nothing of the zone: no run
// exits before the reply.
//
// Every clock has an upper bound, its timer's length or a deadline, so the zones are
// finite in number with no extrapolation.
package timed

import (
	"encoding/binary"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/check/packed"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// Calls says whether a call of a partner takes time.
type Calls bool

// The two readings of a call.
const (
	InstantCalls Calls = false // as the terms of a contract have it
	SlowCalls    Calls = true  // as it may be on an engine
)

// A clock is that of a location, with the length of the shortest timer that is enabled there.
type clock struct {
	location int
	most     bound
}

// A profile has the timing of a state: its running clocks, and whether time can pass. Many
// states share one.
type profile struct {
	urgent bool
	clocks []clock // by location
}

func (p profile) find(location int) int {
	return slices.IndexFunc(p.clocks, func(c clock) bool { return c.location == location })
}

// An Automaton is a whole state graph with its clocks. It is for one goroutine at a time.
type Automaton struct {
	Graph  *ctlc.Graph
	system *automata.System
	steps  []annotation.Step
	calls  Calls
	// relaxed has the locations whose timers are taken to have any length.
	relaxed []int
	// everyRun says that other steps may come between a message and those that record its
	// events.
	everyRun bool

	profileOf []int32 // by state
	profiles  []profile
	zones     []matrix
	numbers   lists.Numbering[string] // of zones
	moves     map[move]Zone
}

// New gives a system's graph its clocks.
func New(system *automata.System, graph *ctlc.Graph, calls Calls) *Automaton {
	return newAutomaton(system, graph, calls, nil)
}

func newAutomaton(system *automata.System, graph *ctlc.Graph, calls Calls, relaxed []int) *Automaton {
	a := &Automaton{
		Graph: graph, system: system, steps: annotation.Of(system).Steps, calls: calls, relaxed: relaxed,
		profileOf: make([]int32, graph.Len()), numbers: lists.Numbering[string]{}, moves: map[move]Zone{},
	}
	a.number(matrix{1, []bound{0}}) // noClocks
	var timers []int
	for action, step := range a.steps {
		if a.isTimer(ctlc.Action(action)) {
			timers = append(timers, step.From)
		}
	}
	slices.Sort(timers)
	timers = slices.Compact(timers)
	layout, numbers := packed.NewLayout(system.Types()), lists.Numbering[string]{}
	var key []byte
	for state := range ctlc.ID(graph.Len()) {
		p := a.profileAt(state, timers, layout)
		if key = append(key[:0], 0); p.urgent {
			key[0] = 1
		}
		for _, c := range p.clocks {
			key = binary.AppendVarint(binary.AppendVarint(key, int64(c.location)), c.most)
		}
		number, isNew := numbers.Number(string(key))
		if a.profileOf[state] = int32(number); isNew {
			a.profiles = append(a.profiles, p)
		}
	}
	return a
}

func (a *Automaton) profile(state ctlc.ID) profile { return a.profiles[a.profileOf[state]] }

// isTimer reports whether a step is that of a timer with a clock.
func (a *Automaton) isTimer(action ctlc.Action) bool {
	return action != ctlc.Rest && a.steps[action].Timing.Timer != 0 && !slices.Contains(a.relaxed, a.steps[action].From)
}

// Urgent reports whether no time can pass in a state.
func (a *Automaton) Urgent(state ctlc.ID) bool { return a.profile(state).urgent }

func (a *Automaton) profileAt(state ctlc.ID, timers []int, layout *packed.Layout) profile {
	actions := a.Graph.Actions(state)
	// A branch that waits makes the state urgent if its message has come, but not just because
	// a fault may end the wait.
	p := profile{urgent: slices.ContainsFunc(actions, func(action ctlc.Action) bool {
		if action == ctlc.Rest || a.steps[action].Timing.Pace == annotation.Handover && a.calls == InstantCalls {
			return true
		}
		return a.isInstant(action) && !slices.ContainsFunc(actions, func(other ctlc.Action) bool {
			return a.steps[other].From == a.steps[action].From && !a.isInstant(other) && a.steps[other].Timing.Pace != annotation.Optional
		})
	})}
	for _, location := range timers {
		l := annotation.Of(a.system).Locations[location]
		if layout.Slot(l.Channel).Get(a.Graph.State(state)) != l.Value {
			continue
		}
		c := clock{location, unbounded}
		for _, action := range actions {
			if a.isTimer(action) && a.steps[action].From == location {
				c.most = min(c.most, ticks(a.steps[action].Timing.Most))
			}
		}
		if p.urgent {
			c.most = unbounded // the clock stands still, and goes on although its timer is not enabled now
		}
		if p.urgent || c.most != unbounded {
			p.clocks = append(p.clocks, c)
		}
	}
	return p
}

func (a *Automaton) isInstant(action ctlc.Action) bool {
	return a.steps[action].Timing.Pace.IsInstant(a.calls == SlowCalls)
}

// keeps reports whether a step leaves the clock of a location running, if that is there before and after.
func (a *Automaton) keeps(action ctlc.Action, location int) bool {
	return a.steps[action].From != location && a.steps[action].To != location
}

// starts reports whether a step sets one of the clocks of its target to zero.
func (a *Automaton) starts(s Step, c clock) bool {
	return a.profile(s.From).find(c.location) < 0 || !a.keeps(s.Action, c.location)
}

// Relaxed returns the automaton in which the timer that a run starts most often has any
// length. It has more runs, and fewer zones. The result is nil if the run starts none.
func (a *Automaton) Relaxed(run []Step) *Automaton {
	starts, most := map[int]int{}, annotation.None
	for _, s := range run {
		for _, c := range a.profile(s.To).clocks {
			if a.starts(s, c) {
				if starts[c.location]++; starts[c.location] > starts[most] {
					most = c.location
				}
			}
		}
	}
	if most == annotation.None {
		return nil
	}
	return newAutomaton(a.system, a.Graph, a.calls, append(slices.Clone(a.relaxed), most))
}

// IsExact reports whether no timer has been relaxed.
func (a *Automaton) IsExact() bool { return a.relaxed == nil }

// AnyLengths returns the automaton in which every timer has any length.
func (a *Automaton) AnyLengths() *Automaton {
	return newAutomaton(a.system, a.Graph, a.calls, lists.Below(len(annotation.Of(a.system).Locations)))
}

// WithoutTimers is AnyLengths with all the runs of the graph, even those that do
// something between a message and its events.
func (a *Automaton) WithoutTimers() *Automaton {
	all := a.AnyLengths()
	all.everyRun = true
	return all
}
