package ctlc

import "slices"

// An edge is the target of a step, with its action.
type edge struct {
	state  ID
	action Action
}

// A route is a path in a graph. The action of its first edge means nothing.
type route []edge

func (r route) end() ID { return r[len(r)-1].state }

// then continues a route with one that starts at its end.
func (r route) then(more route) route { return append(r, more[1:]...) }

// A stepFilter says whether a route may take a step.
type stepFilter func(from ID, step edge) bool

// Marks in paths.parents. Every other entry is the edge back to the state from
// which the search came.
const (
	unseen ID = -1
	origin ID = -2
)

// breadthFirst visits the states that allowed steps lead to, until
// visit returns true for a step. It returns the route that ends with that step.
// visit also sees the steps to states that were seen before.
func (p *paths) breadthFirst(sources []ID, allowed stepFilter, visit func(step edge, depth int, fresh bool) bool) route {
	if p.parents == nil {
		p.need(12 * int64(p.graph.Len()))
		p.parents = slices.Repeat([]edge{{state: unseen}}, p.graph.Len())
	}
	queue := slices.Clone(sources)
	defer func() {
		for _, id := range queue {
			p.parents[id].state = unseen
		}
	}()
	for _, id := range queue {
		p.parents[id].state = origin
	}
	for head, depth, levelEnd := 0, 1, len(queue); head < len(queue); head++ {
		if head == levelEnd {
			depth, levelEnd = depth+1, len(queue)
		}
		from := queue[head]
		actions := p.graph.Actions(from)
		for i, to := range p.graph.Successors(from) {
			step := edge{to, actions[i]}
			if !allowed(from, step) {
				continue
			}
			fresh := p.parents[to].state == unseen
			if visit(step, depth, fresh) {
				return append(p.retrace(from), step)
			}
			if fresh {
				p.parents[to] = edge{from, step.action}
				queue = append(queue, to)
			}
		}
	}
	return nil
}

func (p *paths) retrace(id ID) route {
	var r route
	for ; id != origin; id = p.parents[id].state {
		r = append(r, edge{id, p.parents[id].action})
	}
	slices.Reverse(r)
	return r
}

// shortest returns a shortest route from any source to a target, or nil.
func (p *paths) shortest(sources []ID, allowed stepFilter, target func(ID) bool) route {
	if i := slices.IndexFunc(sources, target); i >= 0 {
		return route{{state: sources[i]}}
	}
	return p.breadthFirst(sources, allowed, func(step edge, _ int, _ bool) bool { return target(step.state) })
}

// lasso returns a fair route within a set whose last state is also the one at
// index loop. Some source must start such a route.
func (p *paths) lasso(sources []ID, within stateSet) (r route, loop int) {
	cycles := p.cycles(slices.Values(sources), within)
	stays := func(_ ID, step edge) bool { return within.has(step.state) }
	entry := p.shortest(sources, stays, cycles.states.has).end()
	if len(p.fair) == 0 {
		entry = p.bestEntry(sources, stays, cycles)
	}
	r = p.shortest(sources, stays, func(id ID) bool { return id == entry })
	loop = len(r) - 1
	for _, set := range p.fair {
		if !slices.ContainsFunc(r[loop:], func(h edge) bool { return set.has(h.state) }) {
			r = r.then(p.shortest([]ID{r.end()}, cycles.inside, set.has))
		}
	}
	if len(r)-1 == loop || r.end() != entry {
		r = r.then(p.breadthFirst([]ID{r.end()}, cycles.inside, func(step edge, _ int, _ bool) bool { return step.state == entry }))
	}
	return r, loop
}

func (c cycles) inside(from ID, step edge) bool { return c.component[from] == c.component[step.state] }

// bestEntry returns the state at which the shortest lasso enters its loop.
// Finding that is quadratic, so in a large graph it tries only the nearest
// entries, for a few times the cost of one search.
func (p *paths) bestEntry(sources []ID, stays stepFilter, cycles cycles) ID {
	type entry struct {
		state ID
		depth int
	}
	const maxEntries = 1 << 12
	var entries []entry
	for _, id := range sources {
		if cycles.states.has(id) {
			entries = append(entries, entry{id, 0})
		}
	}
	p.breadthFirst(sources, stays, func(step edge, depth int, fresh bool) bool {
		if fresh && cycles.states.has(step.state) {
			entries = append(entries, entry{step.state, depth})
		}
		return len(entries) >= maxEntries
	})
	best, least, effort := entries[0].state, maxStates, 2*p.graph.steps+1<<16
	for _, e := range entries {
		if e.depth+1 >= least || effort < 0 {
			break
		}
		p.breadthFirst([]ID{e.state}, cycles.inside, func(step edge, length int, _ bool) bool {
			if effort--; step.state == e.state && e.depth+length < least {
				best, least = e.state, e.depth+length
			}
			return e.depth+length >= least
		})
	}
	return best
}

// edgeTo returns the first step from a state to one of its successors.
func (g *Graph) edgeTo(from, to ID) edge {
	return edge{to, g.Actions(from)[slices.Index(g.Successors(from), to)]}
}
