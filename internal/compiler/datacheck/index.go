package datacheck

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// checkIndexes finds each item[$i] that a run can reach with $i still 0, as in a
// loop that counts like Java's.
func (ch *Checker) checkIndexes() {
	type counted struct {
		index net.AccessPath
		start *net.Copy
	}
	reported := map[counted]bool{}
	for s := range ch.sites {
		for _, predicate := range routeOf(s.In, s.Path).predicates {
			inner, _ := net.Unwrap(indexIn(predicate))
			index, ok := s.In.PathOf(inner)
			if !ok || s.Caught || s.NoneAllowed || s.After != nil {
				continue
			}
			if start := ch.zeroBefore(s, index); start != nil && !reported[counted{index, start}] {
				reported[counted{index, start}] = true
				for _, e := range s.edges() {
					e.Assertions = append(slices.Clip(e.Assertions), warning(annotation.SelectionFailure, s.Pos,
						"%s selects nothing while %s is 0, as it is from line %d, and nothing catches the selectionFailure that follows; XPath counts from 1",
						s.Path, inner, start.Pos.Line))
				}
			}
		}
	}
}

// zeroBefore returns a copy of 0 that can reach an index at a site, or nil.
func (ch *Checker) zeroBefore(s site, index net.AccessPath) *net.Copy {
	type place struct {
		at    *net.Location
		index net.AccessPath
	}
	var places worklist[place]
	var found *net.Copy
	undo := func(e *net.Edge, copies int, index net.AccessPath) {
		for i := copies - 1; i >= 0; i-- {
			c := &e.Copies[i]
			if c.To.Root() != index.Root() || !c.To.MayOverlap(index) {
				continue
			}
			if value, known := constant(c); known && c.To == index && value.AsNumber() == 0 {
				found = c
			}
			if c.To != index || c.Move.IsZero() {
				return
			}
			index = c.Move
		}
		received := e.Kind == net.Receive && ch.changes(e, index)
		if !received && !ch.mayExcludeZero(e, index) && ch.concurrentWriters(e.Branch(), index) == nil {
			for _, l := range ch.before(e, index) {
				places.add(place{l, index})
			}
		}
	}
	undo(s.edge, s.copies, index)
	for p := range places.all {
		if found != nil || ch.overBudget() {
			break
		}
		for _, e := range p.at.In {
			undo(e, len(e.Copies), p.index)
		}
	}
	return found
}

// mayExcludeZero reports whether an edge may be closed while an index is 0. That
// includes the way around a loop or a branch that sets the index.
func (ch *Checker) mayExcludeZero(e *net.Edge, index net.AccessPath) bool {
	if e.Guard == nil {
		return false
	}
	x := e.Guard.Condition
	if slices.Contains(x.Reads(x.XPath), index) {
		return blocks(e.Guard, index, xpath.NumberValue(0)) || !e.Guard.Want
	}
	return !e.Guard.Want
}
