package reduce

import (
	"slices"

	"github.com/troth-verify/troth/internal/base/lists"
)

// Stubborn sets alone may ignore a thread for ever: if one branch is a loop with no way
// out, each state of the loop has a key, and the other branches never move. This is the
// ignoring problem. The proviso against it is that, in each bottom strongly connected
// component of the key edges, every thread that can move has an edge.

// applyProviso checks the proviso for some nodes. Where a thread is ignored, it adds that
// thread's edges to one node. It returns the nodes that must then be checked again.
func (e *explorer) applyProviso(unchecked []int32) []int32 {
	if unchecked == nil {
		return nil
	}
	// This is Tarjan's algorithm, which finishes a component after those that it leads to.
	type frame struct{ id, edge, low int32 }
	const finished = -1
	order := make([]int32, len(e.nodes))
	var stack, ignoring []int32
	var path []frame
	var count int32
	push := func(id int32) {
		count++
		order[id], stack, path = count, append(stack, id), append(path, frame{id: id, low: count})
	}
	var ignored []thread
	for _, root := range unchecked {
		if order[root] == 0 {
			push(root)
		}
		for len(path) > 0 {
			top := &path[len(path)-1]
			if edges := e.edgesOf(top.id); int(top.edge) < len(edges) {
				next := edges[top.edge]
				switch top.edge++; {
				case !next.key || e.nodes[next.to].provisoHolds || order[next.to] == finished:
				case order[next.to] == 0:
					push(next.to)
				default:
					top.low = min(top.low, order[next.to])
				}
				continue
			}
			id, low := top.id, top.low
			if path = path[:len(path)-1]; low < order[id] {
				path[len(path)-1].low = min(path[len(path)-1].low, low)
				continue
			}
			start := len(stack) - 1
			for stack[start] != id {
				start--
			}
			if t := e.checkComponent(stack[start:], func(to int32) bool { return order[to] == finished }); t != noThread {
				ignoring, ignored = append(ignoring, id), append(ignored, t)
			}
			for _, member := range stack[start:] {
				order[member] = finished
			}
			stack = stack[:start]
		}
	}
	for i, id := range ignoring {
		e.enter(e.stateOf(id), e.nodes[id].phase)
		for _, next := range e.edgesOf(id) {
			e.code[next.action].inIgnoringLoop = e.code[next.action].inIgnoringLoop || next.key
		}
		e.buildAround(ignored[i])
		e.follow(id, slices.ContainsFunc(e.movesOf(ignored[i]), e.mayBeKey))
	}
	return lists.Filter(unchecked, func(id int32) bool { return !e.nodes[id].provisoHolds })
}

// checkComponent marks the nodes of a component if the proviso holds for them. For a bottom
// component that ignores a thread, it returns that thread.
func (e *explorer) checkComponent(component []int32, isOutside func(int32) bool) thread {
	settled, bottom := false, true
	for _, id := range component {
		for _, next := range e.edgesOf(id) {
			settled = settled || next.key && e.nodes[next.to].provisoHolds
			bottom = bottom && (!next.key || !isOutside(next.to))
		}
	}
	if !settled && bottom {
		moves := make([]bool, len(e.channels))
		for _, id := range component {
			for _, next := range e.edgesOf(id) {
				moves[next.thread] = true
			}
		}
		e.enter(e.stateOf(component[0]), allRuns)
		for t := range thread(len(moves)) {
			if !moves[t] && len(e.movesOf(t)) > 0 {
				return t
			}
		}
		settled = true
	}
	for _, id := range component {
		e.nodes[id].provisoHolds = settled
	}
	return noThread
}
