package cause

import (
	"slices"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// A tree answers questions about the elements of a source map, which it names by their indexes.
type tree struct {
	*annotation.SourceMap
	end []int // the element after the last one inside each
	at  map[source.Pos][]int
	// writesTo and readers have the assignments by the variable that they write, and by those that they read.
	writesTo, readers map[annotation.AccessPath][]*annotation.Assignment
	declared          map[declared]int
	linkSources       map[string][]int // by the link's name
}

// A declared is a variable or a correlation set of one scope.
type declared struct {
	scope int
	kind  annotation.ElementKind
	name  string
}

// index is put off until a finding needs it.
func (t *tree) index() {
	if t.end != nil {
		return
	}
	t.end, t.at = make([]int, len(t.Elements)), map[source.Pos][]int{}
	t.declared, t.linkSources = map[declared]int{}, map[string][]int{}
	for i, e := range slices.Backward(t.Elements) {
		if t.end[i] = max(t.end[i], i+1); e.Parent != none {
			t.end[e.Parent] = max(t.end[e.Parent], t.end[i])
		}
		t.at[e.Pos] = slices.Insert(t.at[e.Pos], 0, i)
		switch {
		case t.is(i, annotation.Variable, annotation.CorrelationSet):
			t.declared[declared{e.Parent, e.Kind, e.Name}] = i
		case e.Kind == annotation.Link && e.Tag == "source":
			t.linkSources[e.Name] = append(t.linkSources[e.Name], i)
		}
	}
	t.writesTo, t.readers = map[annotation.AccessPath][]*annotation.Assignment{}, map[annotation.AccessPath][]*annotation.Assignment{}
	for _, s := range t.Statements {
		for i := range s.Writes {
			w := &s.Writes[i]
			t.writesTo[w.To.Root()] = append(t.writesTo[w.To.Root()], w)
			for _, variable := range lists.Distinct(lists.Map(w.From, annotation.AccessPath.Root)) {
				t.readers[variable] = append(t.readers[variable], w)
			}
		}
	}
}

func (t *tree) is(e int, kinds ...annotation.ElementKind) bool {
	return e != none && slices.Contains(kinds, t.Elements[e].Kind)
}

func (t *tree) parent(e int) int { return t.Elements[e].Parent }

// contains also holds if the two are the same.
func (t *tree) contains(outer, inner int) bool {
	return outer != none && outer <= inner && inner < t.end[outer]
}

// around returns the innermost element of some kinds that contains one, or none.
func (t *tree) around(e int, kinds ...annotation.ElementKind) int {
	for e != none && !t.is(e, kinds...) {
		e = t.parent(e)
	}
	return e
}

// common returns the innermost element that contains two, or none if they are in different processes.
func (t *tree) common(a, b int) int {
	for a != none && !t.contains(a, b) {
		a = t.parent(a)
	}
	return a
}

func (t *tree) children(e int, kinds ...annotation.ElementKind) (list []int) {
	for child := e + 1; child < t.end[e]; child = t.end[child] {
		if kinds == nil || t.is(child, kinds...) {
			list = append(list, child)
		}
	}
	return list
}

// activities lists the children that are activities.
func (t *tree) activities(e int) []int {
	return lists.Filter(t.children(e), func(child int) bool { return t.Elements[child].Activity != none })
}

// find lists the elements inside one that pass a test.
func (t *tree) find(inside int, test func(*annotation.Element) bool) (list []int) {
	for e := inside; e < t.end[inside]; e++ {
		if test(&t.Elements[e]) {
			list = append(list, e)
		}
	}
	return list
}

func (t *tree) processOf(e int) int { return t.around(e, annotation.Process) }

// sameOperation lists the elements of some kinds with the partner link and operation of another.
func (t *tree) sameOperation(like int, kinds ...annotation.ElementKind) []int {
	m := t.Elements[like]
	return t.find(t.processOf(like), func(e *annotation.Element) bool {
		return slices.Contains(kinds, e.Kind) && e.PartnerLink == m.PartnerLink && e.Operation == m.Operation
	})
}

// sameExchange is sameOperation for the elements that also name the same message exchange.
func (t *tree) sameExchange(like int, kinds ...annotation.ElementKind) []int {
	return lists.Filter(t.sameOperation(like, kinds...), func(e int) bool { return t.Elements[e].Exchange == t.Elements[like].Exchange })
}

// declaration returns the element that declares a name, as another element sees it, or none.
func (t *tree) declaration(at int, kind annotation.ElementKind, name string) int {
	if t.isEventHandler(at) { // it sees what its scope declares
		at = append(t.children(at, annotation.Scope), at)[0]
	}
	for scope := at; scope != none; scope = t.parent(scope) {
		found, ok := t.declared[declared{scope, kind, name}]
		// An inline sub-process is written before the scopes that call it, and does not see their variables.
		if ok && !t.isWrittenBefore(at, scope) {
			return found
		}
	}
	return none
}

func (t *tree) isWrittenBefore(a, b int) bool {
	p, q := t.Elements[a].Pos, t.Elements[b].Pos
	return p.Composed == q.Composed && p.Compare(q) < 0
}

// branchAround returns the innermost branch or handler that contains an element, or none.
func (t *tree) branchAround(e int) int {
	return t.around(e, annotation.Case, annotation.Else, annotation.Catch, annotation.OnAlarm, annotation.OnMessage)
}

func (t *tree) isEventHandler(e int) bool {
	return t.is(e, annotation.OnMessage, annotation.OnAlarm) && !t.is(t.parent(e), annotation.Pick)
}

// areParallel reports whether two elements are in two branches of a flow, or one is in an
// event handler of a scope that has the other.
func (t *tree) areParallel(a, b int) bool {
	around := t.common(a, b)
	if around == none || around == a || around == b {
		return false
	}
	return t.is(around, annotation.Flow) || t.isEventHandler(t.childWith(around, a)) || t.isEventHandler(t.childWith(around, b))
}

// childWith returns the child of an element that contains another, which lies inside it.
func (t *tree) childWith(outer, inner int) int {
	for t.parent(inner) != outer {
		inner = t.parent(inner)
	}
	return inner
}

// neverCompletes reports whether an element is plainly left only by an exit or a fault.
func (t *tree) neverCompletes(e int) bool {
	if t.is(e, annotation.Case, annotation.Else, annotation.Sequence) {
		return slices.ContainsFunc(t.activities(e), t.neverCompletes)
	}
	return t.is(e, annotation.Exit, annotation.Throw)
}

// elementsWith lists the elements of the statements that pass a test.
func (t *tree) elementsWith(test func(*annotation.Statement) bool) (list []int) {
	for i := range t.Statements {
		if test(&t.Statements[i]) {
			list = append(list, t.Statements[i].Element)
		}
	}
	return lists.Distinct(list)
}
