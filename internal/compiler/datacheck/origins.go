package datacheck

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// This file has the backward walk for selection-failure. The walk starts with a hypothesis
// about one step of a path, such as "$in.p/note has no node", and follows it back through the
// copies that move the data. A way back ends in one of three cases:
//
//   - something refutes the hypothesis, such as a condition that would fail, or an earlier copy
//     that needed the same node;
//   - a write creates the node, or takes it from an unknown source;
//   - the data comes from a received message or a transform. The caller then asks the schema or
//     the stylesheet whether the hypothesis can hold there.

// A hypothesis is that one step of a path selects too few nodes, or several.
type hypothesis struct {
	path    net.AccessPath // the path up to that step, without predicates
	least   int            // how many nodes the step needs
	several bool
	// spelling is the path with its predicates. It is set for a strict hypothesis, which only a
	// proof refutes. Without it, any condition that looks like a guard is taken to be one.
	spelling string
	// stepped is the path's index variable, if that is incremented between here and the need. An
	// earlier test, such as $i <= count(item), is then about the position before the one that is
	// used.
	stepped net.AccessPath
}

func (h hypothesis) strict() bool { return h.spelling != "" }

// refutedBy reports whether one of some needs, which a run has already met, rules the
// hypothesis out.
func (h hypothesis) refutedBy(needs []net.Need) bool {
	return slices.ContainsFunc(needs, func(n net.Need) bool {
		l, passes := routeOf(n.In, n.Path).legTo(h.path)
		switch {
		case !passes || n.After != nil:
			return false
		case h.several:
			return l.pick == pickAll && !n.SeveralAllowed
		case h.strict():
			return !n.NoneAllowed && l.spelling.String() == h.spelling
		}
		return !n.NoneAllowed && l.position >= h.least
	})
}

// A site is a need, with the point in an edge at which it must be met.
type site struct {
	net.Need
	edge   *net.Edge
	copies int // how many of the edge's copies come before
}

// An origin is a received message that a path's data may come from, with nothing on the way
// that refutes the hypothesis.
type origin struct {
	edge *net.Edge
	path net.AccessPath
}

// A trace is a walk back from a site.
type trace struct {
	*Checker
	worklist[point]
	// indexes are what the predicates of the site's path read.
	indexes []net.AccessPath
	// positions are the indexes that are a whole predicate, as $i is in item[$i].
	positions []net.AccessPath
	origins   []origin
	outputs   []transformOutput
	// ends counts the ways back that have ended, and steps those that have gone on.
	ends, steps int
	// open says that some way back ends without refuting the hypothesis.
	open bool
}

// A point is a state of the backward walk.
type point struct {
	at  *net.Location
	via *net.Edge // if set, the only way there that counts
	hypothesis
	// later is a guard that the run still has to pass, on a flag such as $hasNote.
	later *net.Guard
}

func (ch *Checker) traceBack(s site, h hypothesis) *trace {
	t := &trace{Checker: ch}
	if slices.ContainsFunc(s.After, func(g net.Guard) bool { return ch.refutes(g, h) }) {
		return t
	}
	for _, predicate := range routeOf(s.In, s.Path).predicates {
		t.indexes = append(t.indexes, s.In.Reads(predicate)...)
		inner, _ := net.Unwrap(indexIn(predicate))
		if position, ok := s.In.PathOf(inner); ok {
			t.positions = append(t.positions, position)
		}
	}
	if h.strict() && slices.ContainsFunc(append(t.indexes, h.path.Root()), func(p net.AccessPath) bool { return ch.concurrentWriters(s.edge.Branch(), p) != nil }) {
		t.open = true
		return t
	}
	if p, ok := t.undoCopies(s.edge.Copies[:s.copies], point{at: s.edge.From[0], hypothesis: h}); ok {
		t.add(p)
	} else {
		t.ends++
	}
	for p := range t.all {
		if t.open = t.open || p.at.In == nil; ch.overBudget() {
			t.open = true
			break
		}
		for _, e := range p.at.In {
			if before := t.steps; p.via == nil || p.via == e {
				if t.undo(e, p); t.steps == before {
					t.ends++
				}
			}
		}
	}
	return t
}

func (t *trace) add(p point) {
	t.steps++
	t.worklist.add(p)
}

// undo follows a point back over an edge, unless the edge refutes the hypothesis or is an
// origin.
func (t *trace) undo(e *net.Edge, p point) {
	p, ok := t.undoCopies(e.Copies, p)
	switch {
	case !ok:
		return
	case e.Kind == net.Receive && e.Message != nil && slices.Contains(e.Message.Variables, p.path.Root()):
		t.origins, t.open = append(t.origins, origin{e, p.path}), true
		return
	case p.strict() && slices.ContainsFunc(t.indexes, func(index net.AccessPath) bool { return t.changes(e, index) }):
		t.open = true
		return
	case e.Guard != nil && t.refutes(*e.Guard, p.hypothesis), e.Kind == net.Test && p.refutedBy(e.From[0].Needs):
		return
	case e.Guard != nil && p.later == nil && !p.strict() && t.readsFlag(e.Guard):
		p.later = e.Guard
	}
	if sources := t.linkSources(e, p); sources != nil {
		for _, p.via = range sources {
			p.at = p.via.To[0]
			t.add(p)
		}
		return
	}
	p.via = nil
	for _, p.at = range t.before(e, p.path) {
		t.add(p)
	}
}

// undoCopies returns the point before some copies, or false if they end the way back.
func (t *trace) undoCopies(copies []net.Copy, p point) (point, bool) {
	for i := range slices.Backward(copies) {
		c := &copies[i]
		if c.IsPiece() {
			continue
		}
		if variable, cleared := c.Uninitialises(); cleared && variable == p.path.Root() {
			t.open = true
			return p, false
		}
		if p.strict() && slices.ContainsFunc(t.indexes, c.To.MayOverlap) {
			t.open = true
			return p, false
		}
		if slices.Contains(t.positions, c.To) {
			if p.stepped = (net.AccessPath{}); increments(c) {
				p.stepped = c.To
			}
		}
		if p.later != nil && slices.Contains(p.later.Condition.Reads(p.later.Condition.XPath), c.To) {
			if value, known := constant(c); known && blocks(p.later, c.To, value) {
				return p, false
			}
			p.later = nil
		}
		if c.To.Root() == p.path.Root() {
			var goesOn bool
			if p.path, goesOn = t.undoWrite(c, p.hypothesis); !goesOn {
				return p, false
			}
		}
		if p.refutedBy(c.Needs) {
			return p, false
		}
	}
	return p, true
}

// increments reports whether a copy adds a positive number to its target.
func increments(c *net.Copy) bool {
	if c.Expression == nil {
		return false
	}
	e, _ := net.Unwrap(c.Expression.XPath)
	sum, ok := e.(*xpath.Binary)
	if !ok || sum.Op != xpath.Add {
		return false
	}
	adds := func(target, amount xpath.Expr) bool {
		by, known := xpath.Constant(amount)
		return known && by.AsNumber() > 0 && isValueOf(c.Expression, target, c.To)
	}
	return adds(sum.X, sum.Y) || adds(sum.Y, sum.X)
}

func isValueOf(x *net.Expression, e xpath.Expr, p net.AccessPath) bool {
	inner, _ := net.Unwrap(e)
	read, ok := x.PathOf(inner)
	return ok && read == p
}

// undoWrite returns the path at which the nodes of a hypothesis were before a copy into their
// variable. It returns false if the copy has created them, or if nothing is known of its
// source.
func (t *trace) undoWrite(c *net.Copy, h hypothesis) (net.AccessPath, bool) {
	to := names(c.To)
	switch {
	case !to.MayOverlap(h.path):
		return h.path, true
	case h.strict():
		made := c.Literal != nil && !c.Inside && to == c.To && t.indexes == nil && to.Contains(h.path) && h.least == 1 &&
			c.Literal.At(h.path.Steps()[to.Depth():]...) != nil
		t.open = t.open || !made
		return h.path, false
	case h.path.Contains(to) || c.Inside && !c.Optional || c.To.NamedPrefix() != c.To:
		return h.path, false
	case c.Transform != nil:
		t.outputs = append(t.outputs, transformOutput{c, h.path})
	case !c.Move.IsZero():
		return h.path.Rebase(to, names(c.Move)), c.Conversion == nil && c.Move.NamedPrefix() == c.Move
	case c.Expression != nil:
		from := routeOf(c.Expression, c.Expression.XPath)
		return h.path.Rebase(to, from.end), from.whole && !from.end.IsZero()
	}
	return h.path, false
}

// readsFlag reports whether a guard can be decided by a constant that the process copies.
func (ch *Checker) readsFlag(g *net.Guard) bool {
	return slices.ContainsFunc(g.Condition.Reads(g.Condition.XPath), func(p net.AccessPath) bool {
		return !p.IsRegister() && slices.ContainsFunc(ch.definitions[p], func(c *net.Copy) bool {
			value, known := constant(c)
			return !ch.overBudget() && known && blocks(g, p, value)
		})
	})
}

// before lists the locations from which a walk for a path goes on, back over an edge. At a
// join, they are the ends of the branches that write to the path, if any does.
func (ch *Checker) before(e *net.Edge, p net.AccessPath) []*net.Location {
	var ends []*net.Location
	for _, end := range e.From[1:] {
		if slices.ContainsFunc(ch.writes[p.Root()], func(w *net.Edge) bool { return !ch.overBudget() && w.Branch().Within(end.Branch) && ch.changes(w, p) }) {
			ends = append(ends, end)
		}
	}
	if ends == nil {
		return e.From[:1]
	}
	return ends
}

// linkSources lists the edges that set an edge's incoming links to true, if the walk is to go
// on from those. That is so if a parallel branch writes the path, or if the edge is the first
// of its branch.
func (t *trace) linkSources(e *net.Edge, p point) (sources []*net.Edge) {
	if e.Links == nil || p.strict() || e.From[0] != e.Branch().Start && t.concurrentWriters(e.Branch(), p.path) == nil {
		return nil
	}
	for _, link := range e.Links {
		for _, w := range t.writes[link.AccessPath] {
			isTrue := func(c net.Copy) bool {
				value, known := constant(&c)
				return c.To == link.AccessPath && (!known || value == xpath.StringValue("true"))
			}
			if slices.ContainsFunc(w.Copies, isTrue) {
				sources = append(sources, w)
			}
		}
	}
	return sources
}
