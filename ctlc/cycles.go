package ctlc

import (
	"iter"
	"math"
	"slices"
)

// cycles are the strongly connected components in which a fair path can stay.
type cycles struct {
	states stateSet
	// component is equal for the states of one component, and differs from that
	// of every other state.
	component []int32
}

// tarjan is the state of Tarjan's algorithm, with its recursion in a slice.
type tarjan struct {
	*paths
	cycles
	within stateSet
	// While a state is on the stack its entry in component is the least index
	// that it is known to reach. Before that it is 0, and afterwards negative.
	stack []ID
	calls []call
}

type call struct {
	state       ID
	edge, index int32
}

// cycles finds the fair cycles that lie within a set, and that paths within it
// reach from the roots.
func (p *paths) cycles(roots iter.Seq[ID], within stateSet) cycles {
	p.need(20 * int64(p.graph.Len()))
	t := tarjan{paths: p, within: within, cycles: cycles{newSet(p.graph.Len()), make([]int32, p.graph.Len())}}
	for root := range roots {
		if t.component[root] == 0 && within.has(root) {
			t.search(root)
		}
	}
	return t.cycles
}

func (t *tarjan) enter(id ID) {
	t.stack = append(t.stack, id)
	t.component[id] = int32(len(t.stack))
	t.calls = append(t.calls, call{state: id, index: int32(len(t.stack))})
}

func (t *tarjan) search(root ID) {
	low := t.component
	for t.enter(root); len(t.calls) > 0; {
		top := &t.calls[len(t.calls)-1]
		successors := t.graph.Successors(top.state)
		for ; int(top.edge) < len(successors); top.edge++ {
			next := successors[top.edge]
			if low[next] == 0 && t.within.has(next) {
				break // the edge is looked at again when that call returns
			}
			if low[next] > 0 {
				low[top.state] = min(low[top.state], low[next])
			}
		}
		if int(top.edge) < len(successors) {
			t.enter(successors[top.edge])
			continue
		}
		if low[top.state] == top.index {
			t.close(t.stack[top.index-1:])
			t.stack = t.stack[:top.index-1]
		}
		t.calls = t.calls[:len(t.calls)-1]
	}
}

// close finishes a component, and keeps it if it has a fair cycle.
func (t *tarjan) close(members []ID) {
	root := members[0]
	fair := len(members) > 1 || slices.Contains(t.graph.Successors(root), root)
	for _, set := range t.fair {
		fair = fair && slices.ContainsFunc(members, set.has)
	}
	for _, id := range members {
		t.component[id] = math.MinInt32 + int32(root)
		if fair {
			t.states.add(id)
		}
	}
}
