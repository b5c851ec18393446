package translate

import (
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// mapSource describes each edge of the net as a statement, whose index is the edge's ID.
func (t *translator) mapSource() {
	elements := newElementIndex(t.net)
	statements := make([]annotation.Statement, len(t.net.Edges))
	for _, e := range t.net.Edges {
		s := annotation.Statement{Element: elements.ofEdge(e), Fault: e.Raises}
		var reads []net.AccessPath
		switch {
		case e.Raises != "":
			s.Outcome = annotation.Raises
		case e.Kind == net.Await:
			s.Outcome = annotation.Awaits
		case e.Skips:
			s.Outcome = annotation.Skipped
		case e.Kind == net.Test && e.Guard != nil:
			s.Outcome, reads = annotation.IsFalse, e.Guard.Condition.Reads(e.Guard.Condition.XPath)
			if e.Guard.Want {
				s.Outcome = annotation.IsTrue
			}
		case e.Kind == net.Send:
			reads = e.Message.Variables
		}
		for _, p := range reads {
			s.Reads = append(s.Reads, pathOf(p))
		}
		for _, transfer := range received(e) {
			s.Writes = append(s.Writes, annotation.Assignment{Transfer: transfer, Element: s.Element})
		}
		for _, c := range e.Copies {
			if !c.To.IsRegister() || len(c.Reads) > 0 {
				s.Writes = append(s.Writes, annotation.Assignment{Transfer: transferOf(c), Element: elements.inside(s.Element, c.Pos)})
			}
		}
		s.Events = lists.Map(e.Occurrences, func(o net.Occurrence) int { return o.Event })
		statements[e.ID] = s
	}
	annotation.Of(t.system).Source = annotation.SourceMap{Elements: t.net.Elements, Statements: statements}
}

// An elementIndex finds the element of an edge from its activity and its position.
type elementIndex struct {
	elements   []annotation.Element
	ofActivity []int
	at         map[source.Pos][]int // by their own position, and by that of their text
}

func newElementIndex(n *net.Net) elementIndex {
	x := elementIndex{n.Elements, make([]int, len(n.Activities)), make(map[source.Pos][]int, len(n.Elements))}
	for i, e := range n.Elements {
		if e.Activity != annotation.None {
			x.ofActivity[e.Activity] = i
		}
		if x.at[e.Pos] = append(x.at[e.Pos], i); e.TextPos.Line > 0 && e.TextPos != e.Pos {
			x.at[e.TextPos] = append(x.at[e.TextPos], i)
		}
	}
	return x
}

func (x elementIndex) ofEdge(e *net.Edge) int {
	around := annotation.None
	if e.Activity != annotation.None {
		around = x.ofActivity[e.Activity]
	}
	// The message of an onEvent arrives in the handler's scope, which declares its variable.
	if around != annotation.None && x.elements[around].Kind == annotation.Scope {
		if handler := x.elements[around].Parent; x.elements[handler].Kind == annotation.OnMessage && x.elements[handler].Pos == e.Pos {
			return handler
		}
	}
	for _, i := range x.at[e.Pos] {
		// An if and its first branch have one position, and so may a condition that is an attribute.
		if (e.Kind == net.Test) == (x.elements[i].TextPos == e.Pos) && x.contains(around, i) {
			return i
		}
	}
	if found := x.inside(around, e.Pos); found != around || len(e.Occurrences) == 0 || around == annotation.None {
		return max(found, 0)
	}
	return x.branchAt(around, e.Pos)
}

// branchAt returns the branch of an if or a pick in which a position lies, such as that of the
// event "after Check". For any other element it returns the element.
func (x elementIndex) branchAt(choice int, pos source.Pos) int {
	found := choice
	if kind := x.elements[choice].Kind; kind != annotation.If && kind != annotation.Pick {
		return found
	}
	for i := choice + 1; i < len(x.elements) && x.elements[i].Parent >= choice; i++ {
		if e := x.elements[i]; e.Parent == choice && e.Kind != annotation.Link && e.Pos.Compare(pos) <= 0 {
			found = i
		}
	}
	return found
}

// inside returns the element at a position in another element, or else that other one.
func (x elementIndex) inside(around int, pos source.Pos) int {
	for _, i := range x.at[pos] {
		if x.contains(around, i) {
			return i
		}
	}
	return around
}

func (x elementIndex) contains(outer, inner int) bool {
	for inner > outer {
		inner = x.elements[inner].Parent
	}
	return inner == outer
}
