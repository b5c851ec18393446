package ctlc

import (
	"slices"
	"sync/atomic"

	"github.com/troth-verify/troth/internal/base/crash"
)

// A game has the choices of one group in every live state, and the live states
// to which each may lead. Choices are numbered like states.
type game struct {
	threads     int
	movers      stateSet  // the states in which the group has a choice
	first       []ID      // for each state its first choice, and then their number
	owner       []ID      // for each choice, its state
	outcomes    adjacency // of each choice
	choicesInto *adjacency

	opponentFair stateSet // where the others can keep the path fair; computed on first use
}

// A gamePart is the game in one range of states.
type gamePart struct {
	owner, ids []ID
	ends       []int
}

// partSize is small, since a model may take long over the choices in a state.
const partSize = 256

func (c *Checker) game(n *node) *game {
	if g, ok := c.games[n.name]; ok {
		return g
	}
	states := c.graph.Len()
	parts := make([]gamePart, (states+partSize-1)/partSize)
	var bytes atomic.Int64
	movers := make(chan func(State, *Steps) int, c.threads()) // those that no thread is using
	eachInParallel(c.threads(), len(parts), func(i int) {
		var move func(State, *Steps) int
		select {
		case move = <-movers:
		default:
			move = c.graph.model.(Game).Mover(n.group)
		}
		parts[i] = c.collectChoices(move, ID(i*partSize), ID(min((i+1)*partSize, states)))
		c.need(2 * bytes.Add(adjacencyBytes(len(parts[i].owner), len(parts[i].ids))))
		movers <- move
	})
	choices, outcomes := 0, 0
	for _, part := range parts {
		choices, outcomes = choices+len(part.owner), outcomes+len(part.ids)
	}
	if choices > maxStates {
		crash.Abort(ErrMemoryLimit)
	}
	c.reserveCache(adjacencyBytes(2*(states+choices), 2*outcomes))
	g := joinParts(parts, states, choices, outcomes)
	g.threads = c.threads()
	g.movers = c.live.filter(g.threads, func(id ID) bool { return g.first[id] < g.first[id+1] })
	c.games[n.name] = g
	return g
}

// collectChoices asks the model for the choices in a range of states.
func (c *Checker) collectChoices(move func(State, *Steps) int, from, to ID) gamePart {
	var part gamePart
	var outcomes [][]ID // by choice
	steps := newSteps(c.graph.states.words, c.need)
	for id := from; id < to; id++ {
		if !c.live.has(id) {
			continue
		}
		steps.Reset()
		choices := move(c.graph.State(id), &steps)
		outcomes = slices.Grow(outcomes[:0], choices)[:choices]
		for i := range outcomes {
			outcomes[i] = outcomes[i][:0]
		}
		for i := range steps.Len() {
			choice, state := steps.At(i)
			target, reached := c.graph.Find(state)
			if !reached || choice < 0 || int(choice) >= choices {
				misbehaves("has a move that is none of its steps, or belongs to no choice")
			}
			if c.live.has(target) {
				outcomes[choice] = append(outcomes[choice], target)
			}
		}
		for _, targets := range outcomes {
			slices.Sort(targets)
			part.ids = append(part.ids, slices.Compact(targets)...)
			part.owner, part.ends = append(part.owner, id), append(part.ends, len(part.ids))
		}
	}
	return part
}

func joinParts(parts []gamePart, states, choices, outcomes int) *game {
	g := &game{first: make([]ID, states+1), owner: make([]ID, 0, choices)}
	g.outcomes = adjacency{first: make([]int, 1, choices+1), ids: make([]ID, 0, outcomes)}
	for _, part := range parts {
		for _, end := range part.ends {
			g.outcomes.first = append(g.outcomes.first, len(g.outcomes.ids)+end)
		}
		g.owner, g.outcomes.ids = append(g.owner, part.owner...), append(g.outcomes.ids, part.ids...)
	}
	for _, id := range g.owner {
		g.first[id+1]++
	}
	for id := range states {
		g.first[id+1] += g.first[id]
	}
	g.choicesInto = invert(choices, states, g.outcomes.of)
	return g
}

// opponentNext returns the states in which the group has choices, and each of
// them may lead into the target.
func (g *game) opponentNext(target stateSet) stateSet {
	return g.movers.filter(g.threads, func(id ID) bool {
		for choice := g.first[id]; choice < g.first[id+1]; choice++ {
			if !target.hasAny(g.outcomes.of(choice)) {
				return false
			}
		}
		return true
	})
}

// opponentUntil returns the opponents' attractor: the states from which they can
// lead the path through a set into the target, whatever the group chooses.
func (g *game) opponentUntil(within, target stateSet) stateSet {
	result, lost := target.clone(), newSet(len(g.owner))
	count := make([]ID, len(g.first)) // of each state's lost choices
	propagate(target, func(id ID, found []ID) []ID {
		for _, choice := range g.choicesInto.of(id) {
			owner := g.owner[choice]
			if lost.has(choice) || result.has(owner) || !within.has(owner) {
				continue
			}
			lost.add(choice)
			if count[owner]++; count[owner] == g.first[owner+1]-g.first[owner] {
				result.add(owner)
				found = append(found, owner)
			}
		}
		return found
	})
	return result
}

// forcesUntil returns the group's attractor: the states from which it can lead
// the path through a set into the target, whatever the opponents choose. An empty
// target is never reached, even by a choice that has no outcome.
func (g *game) forcesUntil(within, target stateSet) stateSet {
	if target.empty() {
		return target
	}
	result := target.clone()
	open := make([]int32, len(g.owner)) // each choice's outcomes that are not yet won
	for choice, owner := range g.owner {
		if open[choice] = int32(len(g.outcomes.of(ID(choice)))); open[choice] == 0 && within.has(owner) {
			result.add(owner)
		}
	}
	propagate(result.clone(), func(id ID, found []ID) []ID {
		for _, choice := range g.choicesInto.of(id) {
			owner := g.owner[choice]
			if open[choice]--; open[choice] == 0 && within.has(owner) && !result.has(owner) {
				result.add(owner)
				found = append(found, owner)
			}
		}
		return found
	})
	return result
}
