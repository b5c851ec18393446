package netbuild

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/labels"
)

// A bound is a str-label or an end-label, with the location where it stands.
type bound struct {
	label *labels.Label
	at    *Location
}

func (b *builder) find(kind labels.Kind) *bound {
	for _, l := range b.net.Locations {
		for _, label := range l.Labels {
			if label.Kind == kind {
				return &bound{label, l}
			}
		}
	}
	return nil
}

func (c *bound) index() int { return slices.Index(c.at.Labels, c.label) }

// cut leaves only the part of the net that is to be verified.
func (b *builder) cut() {
	start, end := b.find(labels.Start), b.find(labels.End)
	whole := slices.Clone(b.net.Edges)
	var begin *Edge
	if start != nil {
		start.at.Labels = start.at.Labels[start.index():]
		if start.at != b.net.Root.Start {
			begin = b.beginAt(start)
		}
	}
	if end != nil {
		b.endAt(end)
	}
	b.net.prune()
	if begin != nil {
		begin.Copies = earlierValues(whole, b.net.Edges, start.label)
	}

	if start != nil || end != nil {
		b.net.leaveOutside()
	}

	kept := map[*labels.Clause]bool{}
	for _, l := range b.net.Locations {
		for _, label := range l.Labels {
			kept[label.Clause] = kept[label.Clause] || label.Kind == labels.Commitment
		}
	}
	inside := start == nil
	for _, label := range b.contract.Labels {
		switch {
		case label.Kind == labels.Start:
			inside = true
		case label.Kind == labels.End && end != nil:
			inside = false
		case label.Kind == labels.Commitment && (inside || kept[label.Clause]):
			b.net.Clauses = append(b.net.Clauses, label.Clause)
		}
	}
	const unchecked = ", and variables, requests and correlation sets are taken to be in order"
	if start != nil {
		b.assume(start.label.Pos, "only what follows this str-label is verified"+unchecked)
	}
	if end != nil {
		b.assume(end.label.Pos, "the process is taken to end at this end-label"+unchecked)
	}
}

// leaveOutside marks the activities outside the verified part as idle, since
// it is no fault that they do not run.
func (n *Net) leaveOutside() {
	inside := make([]bool, len(n.Activities))
	for _, e := range n.Edges {
		for a := e.Activity; a != annotation.None; a = n.Activities[a].Parent {
			inside[a] = true
		}
	}
	for i := range n.Activities {
		if !inside[i] {
			n.Activities[i].Part = annotation.Idle
		}
	}
}

// beginAt makes the branch of the str-label the root, and starts it there.
func (b *builder) beginAt(start *bound) *Edge {
	old, root := b.net.Root, start.at.Branch
	b.net.Root, b.branch = root, root
	for _, e := range b.net.Edges {
		if e.Stops == old && e.Finishes() {
			e.Stops, e.To[0].Branch = root, root
		}
	}
	if root != old {
		if len(b.links) > 0 || slices.ContainsFunc(b.net.Edges, func(e *Edge) bool { return e.Branch().Within(root) && e.Stops != nil && !e.Stops.Within(root) }) {
			b.errorf(start.label.Pos, "links or faults may lead out of the branch that this str-label is in; put it before the flow or the scope with event handlers")
		}
		root.Fork, b.at = nil, root.End
		b.finish(start.label.Pos)
	}

	root.Start = b.location("start")
	begin := b.connect(Act, "begin", "The verified part begins", root.Start, start.at)
	begin.Pos = start.label.Pos
	b.net.Locations = lastFirst(b.net.Locations)
	b.net.Edges = lastFirst(b.net.Edges)
	return begin
}

func lastFirst[T any](list []T) []T {
	last := len(list) - 1
	return slices.Concat(list[last:], list[:last])
}

func (b *builder) endAt(end *bound) {
	if end.at.Branch != b.net.Root {
		b.errorf(end.label.Pos, "this end-label is not in the branch in which the verified part starts; put both labels in one branch of the flow, or both outside it")
		return
	}
	end.at.Labels = end.at.Labels[:end.index()]
	b.net.Edges = slices.DeleteFunc(b.net.Edges, func(e *Edge) bool { return e.From[0] == end.at })
	b.branch, b.at, end.at.requires = b.net.Root, end.at, nil
	b.finish(end.label.Pos)
}

// earlierValues stands in for the steps before the verified part. A variable
// that they set once, to a constant, has that value. The others may have any.
func earlierValues(whole, part []*Edge, start *labels.Label) []Copy {
	kept := map[*Edge]bool{}
	for _, e := range part {
		kept[e] = true
	}
	var copies []Copy
	index := map[AccessPath]int{}
	write := func(c Copy, constant bool) {
		variable := c.To.Root()
		i, again := index[variable]
		if again || !constant {
			c = Copy{Pos: start.Pos, To: variable}
		}
		if again {
			copies[i] = c
			return
		}
		index[variable], copies = len(copies), append(copies, c)
	}
	for _, e := range whole {
		if kept[e] || e.Pos.Compare(start.Pos) > 0 {
			continue
		}
		for _, c := range e.Copies {
			if !c.To.IsRegister() {
				write(c, len(c.Reads) == 0)
			}
		}
		if e.Kind == Receive {
			for _, place := range e.Message.Variables {
				write(Copy{To: place}, false)
			}
		}
	}
	return copies
}
