package ctlc

import (
	"context"
	"iter"

	"github.com/troth-verify/troth/internal/base/crash"
)

// paths answers questions about the fair paths of one graph.
type paths struct {
	ctx       context.Context
	graph     *Graph
	freeBytes int64 // the memory limit, less the graph and the caches

	fair []stateSet // a fair path visits each of these infinitely often
	live stateSet   // the states that count: with fairness, those that start a fair path

	inverse *adjacency
	parents []edge // the search tree of breadthFirst, reused between calls
}

func newPaths(ctx context.Context, graph *Graph) paths {
	return paths{ctx: ctx, graph: graph, freeBytes: graph.options.MaxMemory - graph.bytes(), live: fullSet(graph.Len())}
}

// need aborts if the context has ended, or if fewer bytes are free.
func (p *paths) need(bytes int64) {
	crash.Abort(p.ctx.Err())
	if bytes > p.freeBytes {
		crash.Abort(ErrMemoryLimit)
	}
}

func (p *paths) threads() int { return p.graph.options.Threads }

func (p *paths) predecessors() *adjacency {
	if p.inverse == nil {
		bytes := adjacencyBytes(p.graph.Len(), p.graph.steps)
		p.need(bytes)
		p.freeBytes -= bytes
		p.inverse = p.graph.inverse()
	}
	return p.inverse
}

// assume makes only those paths count that visit each set infinitely often.
func (p *paths) assume(fair []stateSet) {
	if len(fair) > 0 {
		p.fair = fair
		p.live = p.always(p.live)
	}
}

// next returns the states that have a step into a set, with an action that
// matches unless that test is nil.
func (p *paths) next(target stateSet, matches func(Action) bool) stateSet {
	return p.live.filter(p.threads(), func(id ID) bool {
		for i, successor := range p.graph.Successors(id) {
			if target.has(successor) && (matches == nil || matches(p.graph.Actions(id)[i])) {
				return true
			}
		}
		return false
	})
}

// maxSweeps bounds the passes over all states with which EU and EG begin. Most steps
// lead away from the start, so a few passes from the farthest state usually reach
// the fixpoint, reading memory in order and with no need for predecessors. If
// they do not, a backward search finishes it in linear time.
const maxSweeps = 4

// until returns E(within U target). Its passes go in both directions by turns, and
// one that has few states left to look at counts for less.
func (p *paths) until(within, target stateSet) stateSet {
	open := within.minus(target)
	if open.empty() || target.empty() {
		return target
	}
	reaching := target.clone()
	budget := maxSweeps * (p.graph.Len() + p.graph.steps)
	if p.inverse != nil { // then the search costs no more than a pass
		budget = 1
	}
	for pass := 0; budget > 0; pass++ {
		p.need(0)
		order := open.descending()
		if pass%2 == 1 {
			order = open.all()
		}
		work, grew := p.sweepUntil(order, open, reaching)
		if !grew {
			return reaching
		}
		budget -= work + len(open.bits)
	}
	return p.searchUntil(open, reaching)
}

// sweepUntil makes one pass over the undecided states, open. A state with a
// successor in reaching moves there, and one with no successor in either set is
// dropped. It counts the states and steps that it met, and reports whether reaching grew.
func (p *paths) sweepUntil(order iter.Seq[ID], open, reaching stateSet) (work int, grew bool) {
	for id := range order {
		successors := p.graph.Successors(id)
		open.remove(id)
		if work += 1 + len(successors); reaching.hasAny(successors) {
			reaching.add(id)
			grew = true
		} else if open.hasAny(successors) {
			open.add(id)
		}
	}
	return work, grew
}

// searchUntil returns E(open U target), by a backward search from the target.
func (p *paths) searchUntil(open, target stateSet) stateSet {
	all, predecessors := open.or(target), p.predecessors()
	propagate(target, func(id ID, found []ID) []ID {
		for _, source := range predecessors.of(id) {
			if open.has(source) {
				open.remove(source)
				found = append(found, source)
			}
		}
		return found
	})
	return all.minus(open)
}

// always returns EG within.
func (p *paths) always(within stateSet) stateSet {
	if within.empty() {
		return within
	}
	if len(p.fair) > 0 {
		return p.until(within, p.cycles(within.all(), within).states)
	}
	staying := within.clone()
	for range maxSweeps {
		if p.need(0); !p.sweepAlways(staying) {
			return staying
		}
	}
	return p.searchAlways(staying)
}

// sweepAlways makes one pass that removes the states with no successor in the
// set, and reports whether there were any.
func (p *paths) sweepAlways(staying stateSet) (shrank bool) {
	for id := range staying.descending() {
		if !staying.hasAny(p.graph.Successors(id)) {
			staying.remove(id)
			shrank = true
		}
	}
	return shrank
}

// searchAlways returns EG within. It counts each state's successors in the set,
// and removes a state when its count falls to zero.
func (p *paths) searchAlways(within stateSet) stateSet {
	predecessors := p.predecessors()
	p.need(4 * int64(p.graph.Len()))
	exits := make([]int32, p.graph.Len())
	stuck := within.filter(p.threads(), func(id ID) bool {
		for _, successor := range p.graph.Successors(id) {
			if within.has(successor) {
				exits[id]++
			}
		}
		return exits[id] == 0
	})
	result := within.minus(stuck)
	propagate(stuck, func(id ID, found []ID) []ID {
		for _, source := range predecessors.of(id) {
			if !result.has(source) {
				continue
			}
			if exits[source]--; exits[source] == 0 {
				result.remove(source)
				found = append(found, source)
			}
		}
		return found
	})
	return result
}

// propagate is a worklist: it visits the seeds, and every state that a visit
// appends to found.
func propagate(seeds stateSet, visit func(id ID, found []ID) []ID) {
	var stack []ID
	for seed := range seeds.all() {
		for stack = append(stack, seed); len(stack) > 0; {
			last := len(stack) - 1
			stack = visit(stack[last], stack[:last])
		}
	}
}
