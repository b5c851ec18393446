package reduce

import (
	"slices"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// While time passes, stubborn sets cannot put off any branch, so n branches that each wait
// for a message make 2^n states. But a branch that no visible step depends on is a bystander:
// when its messages come changes nothing that the question sees, except when the process
// ends. So they may as well come at once.

// hastenBystanders makes the messages of bystanders instant, and drops the timers that those
// forestall. It returns false, and changes nothing, if there is no such message, or if a
// bystander could then keep time from passing.
func (c *conflicts) hastenBystanders() bool {
	matters := map[*move]bool{}
	for todo := slices.Clone(c.visible); len(todo) > 0; todo = todo[1:] {
		m := todo[0]
		if matters[m] {
			continue
		}
		matters[m], todo = true, append(todo, c.leaving[m.from]...)
		for _, l := range m.needs {
			todo = append(todo, lists.Filter(c.entering[l], func(before *move) bool { return c.owner[l] == before.thread || l != c.base[c.owner[l]] })...)
		}
		for _, v := range m.inputs() {
			todo = append(todo, lists.Filter(c.writers[v], func(writer *move) bool {
				return !matters[writer] && (c.mayFire(&writer.command, m.from) || !c.isChannel(v) && !writer.resets(v, c.variables[v].Initial))
			})...)
		}
		for _, w := range m.writes {
			todo = append(todo, lists.Filter(c.writers[w.variable], func(writer *move) bool { return !matters[writer] && c.mayFire(&writer.command, m.from) })...)
		}
	}
	c.findLoops()
	endless := slices.ContainsFunc(c.loops, func(m *move) bool { return !matters[m] })
	bounded := slices.ContainsFunc(c.moves, func(m *move) bool {
		return !matters[m] && m.deferrer == nil && (c.assertions(m.index) != nil || annotation.Of(c.reducer.system).Locations[c.step(m.index).From].Held)
	})
	return !endless && !bounded && c.hasten(func(m *move) bool { return !matters[m] })
}

// keepRunsLike applies Question.Like.
func (c *conflicts) keepRunsLike() {
	isOneOf := func(m *move, actions []ctlc.Action) bool {
		return slices.ContainsFunc(m.variants, func(t int) bool { return slices.Contains(actions, ctlc.Action(t)) })
	}
	slow := newBitset(len(c.owner))
	for _, m := range c.moves {
		if isOneOf(m, c.Timers) {
			slow.add(m.from)
			// A fault that stops the timer's branch is a choice, which the run need not make.
			disablers := lists.Filter(c.neighbours(m), func(other *move) bool { return !c.stops(other, m.thread) && mayDisable(other, m) })
			for i, word := range c.sources(disablers, m.from) {
				slow[i] |= word
			}
		}
	}
	c.hasten(func(m *move) bool { return !slow.has(m.from) })
	taken := map[int]bool{} // by kind, since one move may stand for several answers
	for _, action := range c.Like {
		taken[c.reducer.commands[action].kind] = true
	}
	c.moves = slices.DeleteFunc(c.moves, func(m *move) bool {
		if !slow.has(m.from) || c.pace(m).IsInstant(true) || taken[m.kind] {
			return false
		}
		m.boundsOnly = c.step(m.index).Timing.Timer != 0
		return !m.boundsOnly
	})
}

// hasten makes some messages and calls instant, and drops the timers that they forestall.
func (c *conflicts) hasten(may func(*move) bool) bool {
	waits := func(m *move) bool {
		return c.pace(m) == annotation.Outside || c.pace(m) == annotation.Call && c.Keep.has(SlowCalls)
	}
	answered := map[location]bool{}
	for _, m := range c.moves {
		if waits(m) && len(m.guard) == 1 && may(m) {
			answered[m.from] = true
		}
	}
	c.moves = slices.DeleteFunc(c.moves, func(m *move) bool {
		m.hastened = answered[m.from] && waits(m)
		return answered[m.from] && !c.pace(m).IsInstant(false)
	})
	return len(answered) > 0
}

// timedRegion returns the locations of a question's timers and those beside them, or nil for all.
func (s *slice) timedRegion() bitset {
	threads := s.reducer.threads
	if s.Timers == nil || !threads.concurrent() {
		return nil
	}
	region := newBitset(len(threads.owner))
	for _, timer := range s.Timers {
		for i, word := range threads.parallel[s.reducer.commands[timer].from] {
			region[i] |= word
		}
	}
	return region
}
