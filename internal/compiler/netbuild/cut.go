package netbuild

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/labels"
)

// A boundary is a str-label or an end-label, with its location.
type boundary struct {
	label *net.Label
	at    *net.Location
}

func (lb *labeller) findBoundary(kind net.LabelKind) *boundary {
	for _, l := range lb.Net.Locations {
		for _, label := range l.Labels {
			if label.Kind == kind {
				return &boundary{label, l}
			}
		}
	}
	return nil
}

func (c *boundary) index() int { return slices.Index(c.at.Labels, c.label) }

// cut leaves only the part of the net that is to be verified.
func (lb *labeller) cut() {
	start, end := lb.findBoundary(net.StartLabel), lb.findBoundary(net.EndLabel)
	whole := slices.Clone(lb.Net.Edges)
	var begin *net.Edge
	if start != nil {
		start.at.Labels = start.at.Labels[start.index():]
		if start.at != lb.Net.Root.Start {
			begin = lb.beginAt(start)
		}
	}
	if end != nil {
		lb.endAt(end)
	}
	lb.Finish()
	if begin != nil {
		begin.Copies = earlierValues(whole, lb.Net.Edges, start.label)
	}

	if start != nil || end != nil {
		leaveOutside(lb.Net)
	}

	kept := map[*net.Clause]bool{}
	for _, l := range lb.Net.Locations {
		for _, label := range l.Labels {
			kept[label.Clause] = kept[label.Clause] || label.Kind == net.CommitmentLabel
		}
	}
	inside := start == nil
	for _, label := range lb.contract.Labels {
		switch {
		case label.Kind == labels.Start:
			inside = true
		case label.Kind == labels.End && end != nil:
			inside = false
		case label.Kind == labels.Commitment && (inside || kept[lb.clause(label.Clause)]):
			lb.Net.Clauses = append(lb.Net.Clauses, lb.clause(label.Clause))
		}
	}
	const unchecked = ", and variables, requests and correlation sets are taken to be in order"
	if start != nil {
		lb.Assume(start.label.Pos, "only what follows this str-label is verified"+unchecked)
	}
	if end != nil {
		lb.Assume(end.label.Pos, "the process is taken to end at this end-label"+unchecked)
	}
}

// leaveOutside marks the activities outside the verified part as idle, since
// it is no fault that they do not run.
func leaveOutside(n *net.Net) {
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
func (lb *labeller) beginAt(start *boundary) *net.Edge {
	old, root := lb.Net.Root, start.at.Branch
	lb.Net.Root, lb.Branch = root, root
	for _, e := range lb.Net.Edges {
		if e.Stops == old && e.Finishes() {
			e.Stops, e.To[0].Branch = root, root
		}
	}
	if root != old {
		if len(lb.links.active) > 0 || slices.ContainsFunc(lb.Net.Edges, func(e *net.Edge) bool { return e.Branch().Within(root) && e.Stops != nil && !e.Stops.Within(root) }) {
			lb.errorf(start.label.Pos, "links or faults may lead out of the branch that this str-label is in; put it before the flow or the scope with event handlers")
		}
		root.Fork, lb.At = nil, root.End
		lb.End(start.label.Pos)
	}

	lb.Enter(lb.Reserve("start"))
	root.Start = lb.At
	begin := lb.Connect(net.Act, "begin", "The verified part begins", root.Start, start.at)
	begin.Pos = start.label.Pos
	lb.Net.Locations = lastFirst(lb.Net.Locations)
	lb.Net.Edges = lastFirst(lb.Net.Edges)
	return begin
}

func lastFirst[T any](list []T) []T {
	last := len(list) - 1
	return slices.Concat(list[last:], list[:last])
}

func (lb *labeller) endAt(end *boundary) {
	if end.at.Branch != lb.Net.Root {
		lb.errorf(end.label.Pos, "this end-label is not in the branch in which the verified part starts; put both labels in one branch of the flow, or both outside it")
		return
	}
	end.at.Labels = end.at.Labels[:end.index()]
	lb.EndAt(end.at, end.label.Pos)
}

// earlierValues returns copies that summarise the steps before the verified part. A variable
// that those steps set once, to a constant, has that value. Any other that they set is unknown.
func earlierValues(whole, part []*net.Edge, start *net.Label) []net.Copy {
	kept := map[*net.Edge]bool{}
	for _, e := range part {
		kept[e] = true
	}
	var copies []net.Copy
	index := map[net.AccessPath]int{}
	write := func(c net.Copy, constant bool) {
		variable := c.To.Root()
		i, again := index[variable]
		if again || !constant {
			c = net.Copy{Pos: start.Pos, To: variable}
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
		if e.Kind == net.Receive {
			for _, path := range e.Message.Variables {
				write(net.Copy{To: path}, false)
			}
		}
	}
	return copies
}
