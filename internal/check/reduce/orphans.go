package reduce

import (
	"slices"

	"github.com/troth-verify/troth/internal/base/lists"
)

// A fault that stops a flow does not absorb a call of a composed process, since the called
// process keeps running. As with remote procedure calls, it is then an orphan. With n such
// calls in a flow, the fault may leave any of 2^n sets of orphans.
//
// Suppose that the orphans share no variable, either with each other or with the steps
// after the fault. Then each can do the same whether or not the others were called. So the
// fault has to be tried at each location of each orphan, but not at each combination of
// locations. It conflicts only with the orphan that the stubborn set's key belongs to.

// orphans has the conflicts of one fault with each of its orphans.
type orphans struct {
	of        map[*move]int // numbers them from 1
	conflicts map[int]bitset
	all       bitset
}

// excludes reports whether a move shares variables with the steps after the fault, and so
// belongs to no orphan.
func (o *orphans) excludes(m *move) bool {
	number, known := o.of[m]
	return known && number == 0
}

// separateOrphans splits the moves that conflict with a fault into those of its orphans,
// and the rest.
func (c *conflicts) separateOrphans(fault *move, found []*move) (rest []*move, separated *orphans) {
	stopsAnother := slices.ContainsFunc(fault.enters, func(l location) bool { return c.owner[l] != fault.thread && l == c.base[c.owner[l]] })
	goesOn := func(m *move) bool { return !m.visible && !c.stops(fault, m.thread) }
	if !stopsAnother || c.Keep.has(Variants|Game|Time|Divergence) || !slices.ContainsFunc(found, goesOn) {
		return found, nil
	}
	after := map[*move]bool{}
	for todo := []*move{fault}; len(todo) > 0; todo = todo[1:] {
		for _, next := range lists.FlatMap(todo[0].enters, func(l location) []*move { return c.leaving[l] }) {
			if !after[next] {
				after[next], todo = true, append(todo, next)
			}
		}
	}
	takesPart := func(m *move) bool { return after[m] || c.mayFire(&m.command, fault.from) && !c.stops(m, fault.thread) }

	// Two moves are in the same part if one writes a variable that the other uses.
	part, spread := map[*move]int{}, make([]bool, len(c.variables))
	flood := func(todo []*move, number int) {
		for ; len(todo) > 0; todo = todo[1:] {
			m := todo[0]
			if _, known := part[m]; known || !takesPart(m) {
				continue
			}
			part[m] = number
			for _, v := range append(m.inputs(), m.outputs()...) {
				if !spread[v] && slices.ContainsFunc(c.writers[v], takesPart) {
					spread[v], todo = true, slices.Concat(todo, c.readers[v], c.writers[v])
				}
			}
		}
	}
	// A process that may come to a fatal assertion ends the run for the others too, so it is no orphan.
	flood(lists.Filter(c.moves, func(m *move) bool {
		return after[m] || m.visible || writesInputOf(m, fault) || mayFlipAssertion(m, fault, true) || m.fatal != nil && !c.stops(fault, m.thread)
	}), 0)
	for i, m := range found {
		flood([]*move{m}, i+1)
	}
	separated = &orphans{part, map[int]bitset{}, c.sources(found, fault.from)}
	for _, moves := range lists.Group(found, func(m *move) int { return part[m] }) {
		if number := part[moves[0]]; number == 0 {
			rest = moves
		} else {
			separated.conflicts[number], c.merged = c.sources(moves, fault.from), true
		}
	}
	return rest, separated
}
