package lint

import (
	"slices"

	"github.com/troth-verify/troth/internal/xml/dialect"
)

// An order is a happens-before graph. Its nodes are the beginnings and ends of activities.
type order struct {
	activities []*element
	begin, end map[*element]int
	next       [][]int

	collapsed        map[*element]bool // activities that are one node, with all inside them
	sources, targets []*element
}

// orderIn builds the order of the activities in an element.
func (c *checker) orderIn(root *element, whole []*element) *order {
	o := &order{begin: map[*element]int{}, end: map[*element]int{}, collapsed: map[*element]bool{}}
	for _, e := range whole {
		o.collapsed[e] = true
	}
	o.add(c, root, o.node(), o.node())
	sources := map[*element][]int{}
	for _, source := range o.sources {
		link := c.linkOf(source)
		sources[link] = append(sources[link], o.end[activityOf(source)])
	}
	for _, target := range o.targets {
		// A link with several sources is reported as such; the first stands for them.
		if link := c.linkOf(target); link != nil && sources[link] != nil {
			o.edge(sources[link][0], o.begin[activityOf(target)])
		}
	}
	return o
}

func (o *order) node() int {
	o.next = append(o.next, nil)
	return len(o.next) - 1
}

func (o *order) edge(from, to int) { o.next[from] = append(o.next[from], to) }

// add puts an element between two nodes, which are the same node inside a collapsed activity.
// It returns the node at which the element has ended.
func (o *order) add(c *checker, e *element, after, before int) int {
	switch {
	case c.is(e, "source"):
		o.sources = append(o.sources, e)
	case c.is(e, "target"):
		o.targets = append(o.targets, e)
	case e.Local == "literal" || e.Local == "documentation" || e.Local == "from":
		return after
	}
	begin, end := after, before
	activity := c.own(e) && (dialect.IsActivity(e.Local) || e.Local == "process") || hasEnds(c, e)
	if activity {
		if after != before {
			begin = o.node()
			if end = begin; !o.collapsed[e] {
				end = o.node()
			}
			o.edge(after, begin)
			o.edge(begin, end)
			o.edge(end, before)
		}
		o.activities = append(o.activities, e)
		o.begin[e], o.end[e] = begin, end
	}
	last := begin
	for _, child := range e.Children {
		if over := o.add(c, child, last, end); c.is(e, "sequence") {
			last = over
		}
	}
	if activity {
		return end
	}
	return after
}

// hasEnds reports whether an element has links, as a vendor's activity may.
func hasEnds(c *checker, e *element) bool {
	for _, child := range e.Children {
		if c.is(child, "sources", "targets") || c.is(child, "source", "target") && e.Local != child.Local+"s" {
			return true
		}
	}
	return false
}

// flood gives a mark to each node that has none and is reachable from the stack.
func flood(next [][]int, marks []int, mark int, stack ...int) {
	for len(stack) > 0 {
		node := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; marks[node] == 0 {
			marks[node] = mark
			stack = append(stack, next[node]...)
		}
	}
}

// components numbers the strongly connected components, by Kosaraju's
// algorithm. It uses no recursion, since a sequence is as deep as it is long.
func (o *order) components() []int {
	previous := make([][]int, len(o.next))
	for from, targets := range o.next {
		for _, to := range targets {
			previous[to] = append(previous[to], from)
		}
	}
	component := make([]int, len(o.next))
	for i, node := range slices.Backward(o.postorder()) {
		flood(previous, component, i+1, node)
	}
	return component
}

func (o *order) postorder() (finished []int) {
	seen, followed := make([]bool, len(o.next)), make([]int, len(o.next))
	for root := range o.next {
		if seen[root] {
			continue
		}
		seen[root] = true
		for stack := []int{root}; len(stack) > 0; {
			node := stack[len(stack)-1]
			if followed[node] == len(o.next[node]) {
				finished, stack = append(finished, node), stack[:len(stack)-1]
				continue
			}
			next := o.next[node][followed[node]]
			if followed[node]++; !seen[next] {
				seen[next] = true
				stack = append(stack, next)
			}
		}
	}
	return finished
}
