package net

import "slices"

// Unreachable is the ID of a location that is not in the net.
const Unreachable = -1

// prune drops what cannot be reached, numbers the rest, and tells each location
// its edges.
func (n *Net) prune() {
	for _, l := range n.Locations {
		l.In, l.Out, l.Cyclic = nil, nil, false
		if l.Branch.Fork != nil {
			l.Branch.Fork.Escapes = nil
		}
	}
	n.Edges = slices.DeleteFunc(n.Edges, func(e *Edge) bool { return e.Occupied != nil && len(e.Occupied) == 0 })
	out := map[*Location][]*Edge{}
	for _, e := range n.Edges {
		for _, l := range e.From {
			out[l] = append(out[l], e)
		}
	}
	reached := map[*Location]bool{n.Root.Start: true}
	arrived := map[*Edge]int{}
	for queue := []*Location{n.Root.Start}; len(queue) > 0; queue = queue[1:] {
		for _, e := range out[queue[0]] {
			if arrived[e]++; arrived[e] < len(e.From) {
				continue
			}
			for _, l := range e.To {
				if !reached[l] {
					reached[l], queue = true, append(queue, l)
				}
			}
		}
	}

	all := slices.Clone(n.Locations)
	n.Locations = slices.DeleteFunc(n.Locations, func(l *Location) bool { return !reached[l] })
	n.Edges = slices.DeleteFunc(n.Edges, func(e *Edge) bool {
		dropped := arrived[e] < len(e.From)
		if dropped && e.Kind == Join {
			for _, fork := range e.Branch().Forks {
				if fork.Join == e {
					fork.Join = nil
				}
			}
		}
		return dropped
	})
	gone := func(l *Location) bool { return !reached[l] }
	for _, e := range n.Edges {
		e.Vacant, e.Occupied = slices.DeleteFunc(e.Vacant, gone), slices.DeleteFunc(e.Occupied, gone)
	}
	for _, l := range all {
		l.ID = Unreachable
	}
	for i, l := range n.Locations {
		l.ID = i
	}
	for i, e := range n.Edges {
		e.ID, e.Copies = i, slices.Clone(e.Copies)
		for _, l := range e.From {
			if l.Out = append(l.Out, e); !slices.ContainsFunc(e.Assertions, func(a Assertion) bool { return a.Fatal }) {
				e.Copies, e.Assertions = slices.Insert(e.Copies, 0, l.repairs...), append(slices.Clip(e.Assertions), l.warnings...)
			}
		}
		for _, l := range e.To {
			l.In, e.Copies = append(l.In, e), append(e.Copies, l.Arrival...)
		}
		for b := e.Branch(); e.Stops != nil && !e.Finishes() && b != e.Stops && b.Fork != nil; b = b.Parent() {
			b.Fork.Escapes = append(b.Fork.Escapes, e)
		}
	}
	for _, l := range n.Locations {
		l.Arrival, l.repairs, l.warnings = nil, nil, nil
	}
	n.findLoops()
}

// findLoops sets Earliest and Cyclic. Walking back from each location in turn,
// the first to reach another is the earliest that the other can reach.
func (n *Net) findLoops() {
	done := make([]bool, len(n.Locations))
	for _, first := range n.Locations {
		if done[first.ID] {
			continue
		}
		done[first.ID] = true
		for queue := []*Location{first}; len(queue) > 0; queue = queue[1:] {
			queue[0].Earliest = first.ID
			for _, e := range queue[0].In {
				for _, l := range e.From {
					if !done[l.ID] {
						done[l.ID], queue = true, append(queue, l)
					}
				}
			}
		}
	}
	for _, e := range n.Edges {
		for _, from := range e.From {
			for _, to := range e.To {
				from.Cyclic = from.Cyclic || to.Earliest <= from.ID
			}
		}
	}
}
