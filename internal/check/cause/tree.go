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
}

// index is put off until a finding needs it.
func (t *tree) index() {
	if t.end != nil {
		return
	}
	t.end, t.at = make([]int, len(t.Elements)), map[source.Pos][]int{}
	for i, e := range slices.Backward(t.Elements) {
		if t.end[i] = max(t.end[i], i+1); e.Parent != none {
			t.end[e.Parent] = max(t.end[e.Parent], t.end[i])
		}
		t.at[e.Pos] = slices.Insert(t.at[e.Pos], 0, i)
	}
	t.writesTo, t.readers = map[annotation.AccessPath][]*annotation.Assignment{}, map[annotation.AccessPath][]*annotation.Assignment{}
	for _, s := range t.Statements {
		for i := range s.Writes {
			w := &s.Writes[i]
			t.writesTo[rootOf(w.To)] = append(t.writesTo[rootOf(w.To)], w)
			for _, variable := range lists.Distinct(lists.Map(w.From, rootOf)) {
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

// declaration returns what a name stands for at an element, or none.
func (t *tree) declaration(at int, kind annotation.ElementKind, name string) int {
	for ; at != none; at = t.parent(at) {
		if found, ok := lists.Find(t.children(at, kind), func(e int) bool { return t.Elements[e].Name == name }); ok {
			return found
		}
	}
	return none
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
