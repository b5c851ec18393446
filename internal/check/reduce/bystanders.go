package reduce

import (
	"slices"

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
	answered := map[location]bool{}
	for _, m := range c.moves {
		if !endless && !bounded && !matters[m] && c.pace(m) == annotation.Outside && len(m.guard) == 1 {
			answered[m.from] = true
		}
	}
	c.moves = slices.DeleteFunc(c.moves, func(m *move) bool {
		m.hastened = answered[m.from] && c.pace(m) == annotation.Outside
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
