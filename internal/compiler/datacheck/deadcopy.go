package datacheck

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// A write is an effect that writes, with its edge and its index among that edge's effects.
type write struct {
	effect
	edge  *net.Edge
	index int
}

func (w write) pos() source.Pos {
	if w.copy != nil && w.copy.Pos.Line > 0 {
		return w.copy.Pos
	}
	return w.edge.Pos
}

// checkDeadCopies finds the copies whose result is overwritten on every run before it is read.
// A copy in a handler that is inlined several times must be dead in each.
func (ch *Checker) checkDeadCopies(external map[string]bool) {
	type deadCopy struct{ write, by write }
	var dead []deadCopy
	live := map[source.Pos]bool{}
	for _, e := range ch.net.Edges {
		for i, f := range ch.effects[e.ID] {
			if !f.write || f.copy == nil || f.copy.Target == nil || live[f.copy.Pos] || external[f.path.Name()] || onlyPrepares(f.copy) {
				continue
			}
			w := write{f, e, i}
			if by, ok := ch.overwriter(w); ok {
				dead = append(dead, deadCopy{w, by})
			} else {
				live[f.copy.Pos] = true
			}
		}
	}
	// Several copies that one write undoes have one cause, and so have those that one assign repeats.
	first := map[source.Pos]net.Assertion{}
	for _, d := range dead {
		if live[d.write.pos()] {
			continue
		}
		cause, from := d.by.pos(), ""
		if d.by.copy != nil && sameValue(d.write.copy, d.by.copy) {
			cause = d.by.edge.Pos
		}
		if n, ok := sourceOf(d.write.copy); ok {
			from = " from " + n.Path.String()
		}
		if _, known := first[cause]; !known {
			first[cause] = warning(annotation.DeadCopy, d.write.pos(),
				"what this copy writes to %s%s is overwritten on line %d before anything reads it; remove the copy, or correct the target of one of the two",
				d.write.copy.Target.XPath, from, d.by.pos().Line)
		}
		d.write.edge.Assertions = append(slices.Clip(d.write.edge.Assertions), first[cause])
	}
}

// onlyPrepares reports whether a copy is there to give a variable its structure, or a blank value.
func onlyPrepares(c *net.Copy) bool {
	if c.Literal != nil {
		return isBlank(c.Literal)
	}
	// OpenESB's designer copies a variable to itself, to create it.
	if c.Move == c.To {
		return true
	}
	if c.Expression != nil {
		if call, ok := c.Expression.XPath.(*xpath.Call); ok && call.Name == "opaque" {
			return true
		}
	}
	value, known := constant(c)
	return known && slices.Contains(blanks, strings.TrimSpace(value.AsString()))
}

var blanks = []string{"", "0", "0.0", "false"}

// samples are what Eclipse's designer puts in the structures that it writes, beside each element's own name.
var samples = []string{"true", "2001-01-01", "2001-12-31T12:00:00", "12:00:00", "http://tempuri.org"}

func isBlank(l *net.Literal) bool {
	hasElements := false
	for _, child := range l.Children {
		if child.Step.Kind == net.AttributeStep {
			continue
		}
		if hasElements = true; !isBlank(child) {
			return false
		}
	}
	text := strings.TrimSpace(l.Text)
	return hasElements || slices.Contains(blanks, text) || l.Step.Name != "" && (slices.Contains(samples, text) || strings.HasSuffix(text, l.Step.Name))
}

// overwriter reports whether a write is dead, and returns a write that replaces it. It is dead
// if no run reads the path before replacing it, and every run without a fault does replace it.
func (ch *Checker) overwriter(w write) (by write, dead bool) {
	if len(ch.writes[w.path.Root()]) == 1 && !slices.ContainsFunc(ch.effects[w.edge.ID][w.index+1:], w.isOverwrittenBy) {
		return by, false
	}
	type place struct {
		at      *net.Location
		faulted bool
	}
	var places worklist[place]
	// cross follows an edge from one of its effects on, and is false if the value is used.
	cross := func(e *net.Edge, from int, faulted bool) bool {
		if readsAnything(e) && e != w.edge {
			return false
		}
		for i, f := range ch.effects[e.ID][from:] {
			switch {
			case f.readsFrom(w.path), w.partial && f.write && slices.ContainsFunc(indexesOf(w.copy), f.path.MayOverlap), w.isStructureFor(f):
				return false
			case w.isOverwrittenBy(f):
				if !dead && !faulted && f.copy != w.copy {
					by, dead = write{f, e, from + i}, true
				}
				return true
			}
		}
		faulted = faulted || e.Fault != "" || !e.FaultData.IsZero()
		for _, l := range e.To {
			places.add(place{l, faulted})
		}
		return faulted || !e.Finishes()
	}
	if !cross(w.edge, w.index+1, false) {
		return by, false
	}
	for p := range places.all {
		for _, e := range p.at.Out {
			// A join passes the value on only if no branch has replaced it.
			waits := slices.ContainsFunc(e.From[1:], func(end *net.Location) bool {
				return places.seen[place{end.Branch.Start, p.faulted}] && !places.seen[place{end, false}] && !places.seen[place{end, p.faulted}]
			})
			if ch.overBudget() || !waits && !cross(e, 0, p.faulted) {
				return by, false
			}
		}
	}
	return by, dead && (by.edge == w.edge || !ch.isReadConcurrently(w))
}

// isOverwrittenBy reports whether an effect replaces what a write has left. Two targets with a
// variable index, such as line[$i], count as the same if they are spelled alike.
func (w write) isOverwrittenBy(f effect) bool {
	if f.replaces(w.path) {
		return true
	}
	if !f.write || !w.partial || f.path != w.path || f.copy == nil || f.copy.Target == nil || !f.copy.Replaces || f.copy == w.copy {
		return false
	}
	isVariable := func(e xpath.Expr) bool {
		inner, _ := net.Unwrap(indexIn(e))
		_, ok := inner.(*xpath.Variable)
		return ok
	}
	predicates := routeOf(w.copy.Target, w.copy.Target.XPath).predicates
	return len(predicates) == 1 && isVariable(predicates[0]) && slices.Equal(indexesOf(w.copy), indexesOf(f.copy)) &&
		f.copy.Target.XPath.String() == w.copy.Target.XPath.String()
}

// isStructureFor reports whether a later write goes through nodes that this one has made.
func (w write) isStructureFor(f effect) bool {
	return f.write && w.path.Contains(f.path) && f.path != w.path
}

// isReadConcurrently reports whether a parallel branch, or the handler of its fault, may read what is written.
func (ch *Checker) isReadConcurrently(w write) bool {
	b := w.edge.Branch()
	if b.Fork == nil {
		return false
	}
	reads := func(e *net.Edge) bool {
		return slices.ContainsFunc(ch.effects[e.ID], func(f effect) bool { return f.readsFrom(w.path) })
	}
	if slices.ContainsFunc(ch.reads[w.path.Root()], func(e *net.Edge) bool { return ch.overBudget() || e.Branch().Beside(b) && reads(e) }) {
		return true
	}
	var places worklist[*net.Location]
	places.add(b.Detours()...)
	for l := range places.all {
		for _, e := range l.Out {
			if ch.overBudget() || reads(e) {
				return true
			}
			places.add(e.To...)
		}
	}
	return false
}
