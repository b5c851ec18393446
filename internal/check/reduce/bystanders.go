package reduce

import (
	"slices"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// While time can pass, stubborn sets cannot postpone any branch, so n branches that each
// wait for a message make 2^n states. But take a term about the reply to a client, beside a
// branch that only waits for an audit record. No visible step depends on that branch, which
// makes it a bystander. The time at which its message comes changes nothing that the
// question sees, except when the process ends. So the message may as well come at once.

// makeBystandersInstant makes the messages of bystanders take no time, and drops the timers
// that could then never fire first. It returns false, and changes nothing, if there is no
// such message, or if a bystander could then keep time from passing.
func (c *conflicts) makeBystandersInstant() bool {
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
		return !matters[m] && m.deferredBy == nil && (c.assertions(m.index) != nil || annotation.Of(c.reducer.system).Locations[c.step(m.index).From].Held)
	})
	answered := map[location]bool{}
	for _, m := range c.moves {
		if !endless && !bounded && !matters[m] && c.pace(m) == annotation.Outside && len(m.guard) == 1 {
			answered[m.from] = true
		}
	}
	c.moves = slices.DeleteFunc(c.moves, func(m *move) bool {
		m.madeInstant = answered[m.from] && c.pace(m) == annotation.Outside
		return answered[m.from] && !c.pace(m).IsInstant(false)
	})
	return len(answered) > 0
}

// timedRegion returns the locations of a question's timers, and those that are concurrent
// with them. It returns nil if all timers count.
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
