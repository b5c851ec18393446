package ctlc

import "context"

// paths answers questions about the fair paths of one graph.
type paths struct {
	ctx   context.Context
	graph *Graph
	spare int64 // the memory left beside the graph and what is kept about it

	fair []stateSet // a fair path visits each of these infinitely often
	live stateSet   // the states that count: with fairness, those that start a fair path

	inverse *adjacency
	trail   []hop // scratch space of shortest
}

func newPaths(ctx context.Context, graph *Graph) paths {
	return paths{ctx: ctx, graph: graph, spare: graph.options.MaxMemory - graph.bytes(), live: fullSet(graph.Len())}
}

// need aborts unless there is time left, and so much memory.
func (p *paths) need(bytes int64) {
	abort(p.ctx.Err())
	if bytes > p.spare {
		abort(ErrMemoryLimit)
	}
}

func (p *paths) threads() int { return p.graph.options.Threads }

func (p *paths) predecessors() *adjacency {
	if p.inverse == nil {
		bytes := adjacencyBytes(p.graph.Len(), p.graph.steps)
		p.need(bytes)
		p.spare -= bytes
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

// mostSweeps bounds the passes from the farthest state to the nearest that a
// fixpoint is given first. Most steps lead away from the start, so a few
// usually reach it, reading memory in order and with no need for predecessors.
// The search backwards that finishes the rest keeps the time linear.
const mostSweeps = 4

// until returns E(within U target).
func (p *paths) until(within, target stateSet) stateSet {
	open := within.minus(target)
	if open.empty() || target.empty() {
		return target
	}
	reaching := target.clone()
	for range mostSweeps {
		if p.need(0); !p.sweepUntil(open, reaching) {
			return reaching
		}
	}
	return p.searchUntil(open, reaching)
}

// sweepUntil takes from open the states that their successors decide, adds
// those with a step into reaching to it, and reports whether it grew.
func (p *paths) sweepUntil(open, reaching stateSet) (grew bool) {
	for id := range open.descending() {
		successors := p.graph.Successors(id)
		open.remove(id)
		if reaching.hasAny(successors) {
			reaching.add(id)
			grew = true
		} else if open.hasAny(successors) {
			open.add(id)
		}
	}
	return grew
}

// searchUntil returns the target, with the open states from which others of them lead to it.
func (p *paths) searchUntil(open, target stateSet) stateSet {
	all, predecessors := open.or(target), p.predecessors()
	spread(target, func(id ID, found []ID) []ID {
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
	for range mostSweeps {
		if p.need(0); !p.sweepAlways(staying) {
			return staying
		}
	}
	return p.searchAlways(staying)
}

// sweepAlways strips the states that have no step into the set, and reports whether there were any.
func (p *paths) sweepAlways(staying stateSet) (shrank bool) {
	for id := range staying.descending() {
		if !staying.hasAny(p.graph.Successors(id)) {
			staying.remove(id)
			shrank = true
		}
	}
	return shrank
}

// searchAlways strips such states until none is left, by counting the steps that each has.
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
	spread(stuck, func(id ID, found []ID) []ID {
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

// spread visits the seeds, and every state that a visit appends to found.
func spread(seeds stateSet, visit func(id ID, found []ID) []ID) {
	var stack []ID
	for seed := range seeds.all() {
		for stack = append(stack, seed); len(stack) > 0; {
			last := len(stack) - 1
			stack = visit(stack[last], stack[:last])
		}
	}
}
