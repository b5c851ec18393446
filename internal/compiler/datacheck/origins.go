package datacheck

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// A doubt is that one step of a path has too few nodes, or several.
type doubt struct {
	path    net.AccessPath // its names alone
	least   int            // how many it needs
	several bool
	// spelling is set if only a proof may settle the doubt. It is the path with its
	// predicates. Without it, what looks like a guard is taken for one.
	spelling string
	// stepped is the index of the path, if it is raised on the way to the need. A test that
	// comes before, such as $i <= count(item), is then about the position before the one used.
	stepped net.AccessPath
}

func (d doubt) strict() bool { return d.spelling != "" }

// settledBy reports whether a need that has been met leaves no room for the doubt.
func (d doubt) settledBy(needs []net.Need) bool {
	return slices.ContainsFunc(needs, func(n net.Need) bool {
		l, passes := routeOf(n.In, n.Path).legTo(d.path)
		switch {
		case !passes || n.After != nil:
			return false
		case d.several:
			return l.pick == pickAll && !n.SeveralAllowed
		case d.strict():
			return !n.NoneAllowed && l.spelling.String() == d.spelling
		}
		return !n.NoneAllowed && l.position >= d.least
	})
}

// A site is a need, with the moment at which it has to be met.
type site struct {
	net.Need
	edge   *net.Edge
	copies int // how many of the edge's have been made by then
}

// An origin is a message from which a path may come, with nothing on the way to settle a doubt.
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
	// positions are those of them that are a whole predicate, as $i is in item[$i].
	positions []net.AccessPath
	origins   []origin
	products  []product
	// ends counts the ways back that have ended, and steps those that have gone on.
	ends, steps int
	// open says that some way back ends with the doubt unsettled.
	open bool
}

// A point is a place on the way back.
type point struct {
	at  *net.Location
	via *net.Edge // if set, the only way there that counts
	doubt
	// later is a guard that the run still has to pass, on a flag such as $hasNote.
	later *net.Guard
}

func (ch *Checker) traceBack(s site, d doubt) *trace {
	t := &trace{Checker: ch}
	if slices.ContainsFunc(s.After, func(g net.Guard) bool { return ch.refutes(g, d) }) {
		return t
	}
	for _, predicate := range routeOf(s.In, s.Path).predicates {
		t.indexes = append(t.indexes, s.In.Reads(predicate)...)
		inner, _ := net.Unwrap(indexIn(predicate))
		if position, ok := s.In.PathOf(inner); ok {
			t.positions = append(t.positions, position)
		}
	}
	if d.strict() && slices.ContainsFunc(append(t.indexes, d.path.Root()), func(p net.AccessPath) bool { return ch.writersBeside(s.edge.Branch(), p) != nil }) {
		t.open = true
		return t
	}
	if p, ok := t.undoCopies(s.edge.Copies[:s.copies], point{at: s.edge.From[0], doubt: d}); ok {
		t.add(p)
	} else {
		t.ends++
	}
	for p := range t.all {
		if t.open = t.open || p.at.In == nil; ch.spent() {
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

// undo goes on from before an edge, unless the edge settles the doubt or is an origin.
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
	case e.Guard != nil && t.refutes(*e.Guard, p.doubt), e.Kind == net.Test && p.settledBy(e.From[0].Needs):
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
			if p.stepped = (net.AccessPath{}); raises(c) {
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
			if p.path, goesOn = t.undoWrite(c, p.doubt); !goesOn {
				return p, false
			}
		}
		if p.settledBy(c.Needs) {
			return p, false
		}
	}
	return p, true
}

// raises reports whether a copy adds a positive number to its target.
func raises(c *net.Copy) bool {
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

// undoWrite returns where the nodes of a doubt were before a copy into their variable.
// It is false if the copy has made them, or nothing is known of its source.
func (t *trace) undoWrite(c *net.Copy, d doubt) (net.AccessPath, bool) {
	to := names(c.To)
	switch {
	case !to.MayOverlap(d.path):
		return d.path, true
	case d.strict():
		made := c.Literal != nil && !c.Inside && to == c.To && t.indexes == nil && to.Contains(d.path) && d.least == 1 &&
			c.Literal.At(d.path.Steps()[to.Depth():]...) != nil
		t.open = t.open || !made
		return d.path, false
	case d.path.Contains(to) || c.Inside && !c.Optional || c.To.NamedPrefix() != c.To:
		return d.path, false
	case c.Transform != nil:
		t.products = append(t.products, product{c, d.path})
	case !c.Move.IsZero():
		return d.path.Rebase(to, names(c.Move)), c.Conversion == nil && c.Move.NamedPrefix() == c.Move
	case c.Expression != nil:
		from := routeOf(c.Expression, c.Expression.XPath)
		return d.path.Rebase(to, from.end), from.whole && !from.end.IsZero()
	}
	return d.path, false
}

// readsFlag reports whether a guard can be decided by a constant that the process copies.
func (ch *Checker) readsFlag(g *net.Guard) bool {
	return slices.ContainsFunc(g.Condition.Reads(g.Condition.XPath), func(p net.AccessPath) bool {
		return !p.IsRegister() && slices.ContainsFunc(ch.definitions[p], func(c *net.Copy) bool {
			value, known := constant(c)
			return !ch.spent() && known && blocks(g, p, value)
		})
	})
}

// before lists where a path was last written before an edge. At a join that is the
// ends of the branches that write to it, if any does.
func (ch *Checker) before(e *net.Edge, p net.AccessPath) []*net.Location {
	var ends []*net.Location
	for _, end := range e.From[1:] {
		if slices.ContainsFunc(ch.writes[p.Root()], func(w *net.Edge) bool { return !ch.spent() && w.Branch().Within(end.Branch) && ch.changes(w, p) }) {
			ends = append(ends, end)
		}
	}
	if ends == nil {
		return e.From[:1]
	}
	return ends
}

// linkSources lists the edges that make the links true for which an edge waits, if
// the way back leads through them: that is, if a parallel branch writes the path, or
// the edge's own branch has done nothing yet.
func (t *trace) linkSources(e *net.Edge, p point) (sources []*net.Edge) {
	if e.Links == nil || p.strict() || e.From[0] != e.Branch().Start && t.writersBeside(e.Branch(), p.path) == nil {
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
