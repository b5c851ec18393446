package datacheck

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// An effect is a read or a write by an edge.
type effect struct {
	path  net.AccessPath
	write bool
	// partial says that a write may leave some or all of the path as it was.
	partial bool
	copy    *net.Copy // nil for a message or a condition
}

func (f effect) touches(p net.AccessPath) bool {
	return f.path.Root() == p.Root() && f.path.MayOverlap(p)
}

func (f effect) readsFrom(p net.AccessPath) bool { return !f.write && f.touches(p) }

// replaces reports whether nothing of what was at a path is left after the effect.
// An unknown step, such as item[last() + 1], may select another node each time.
func (f effect) replaces(p net.AccessPath) bool {
	return f.write && !f.partial && f.path.NamedPrefix() == f.path && f.path.Contains(p)
}

// index lists the effects of an edge, in the order in which they happen.
func (ch *Checker) index(e *net.Edge) {
	note := func(f effect) {
		if f.path.IsZero() {
			return
		}
		if !f.path.IsRegister() {
			ch.effects[e.ID] = append(ch.effects[e.ID], f)
		}
		table := ch.reads
		if f.write {
			table = ch.writes
		}
		if edges := table[f.path.Root()]; len(edges) == 0 || edges[len(edges)-1] != e {
			table[f.path.Root()] = append(edges, e)
		}
	}
	read := func(c *net.Copy, paths []net.AccessPath) {
		for _, p := range paths {
			note(effect{path: p, copy: c})
		}
	}
	read(nil, e.From[0].Reads)
	read(nil, e.Reads)
	if e.Guard != nil {
		read(nil, e.Guard.Condition.Reads(e.Guard.Condition.XPath))
	}
	if e.Message != nil {
		for _, p := range e.Message.Variables {
			note(effect{path: p, write: e.Kind == net.Receive})
		}
	}
	for i := range e.Copies {
		c := &e.Copies[i]
		if c.IsPiece() {
			continue
		}
		if read(c, c.Reads); c.Transform != nil {
			read(c, c.Transform.Reads)
			ch.transforms[c] = site{edge: e, copies: i}
		}
		read(c, indexesOf(c))
		// A vendor's function such as ode:delete returns the document that its argument lies in.
		if c.Opaque && c.Inside || c.Expression != nil && accumulates(c) && net.Volatile(c.Expression.XPath) {
			read(c, []net.AccessPath{c.To})
		}
		note(effect{path: c.To, write: true, partial: c.Inside || c.Optional, copy: c})
		ch.definitions[c.To] = append(ch.definitions[c.To], c)
	}
}

// indexesOf lists what the predicates in the target of a copy read.
func indexesOf(c *net.Copy) (paths []net.AccessPath) {
	if c.Target == nil {
		return nil
	}
	if _, isPath := c.Target.XPath.(*xpath.Path); !isPath && c.Inside {
		return c.Target.Reads(c.Target.XPath)
	}
	for _, s := range routeOf(c.Target, c.Target.XPath).predicates {
		paths = append(paths, c.Target.Reads(s)...)
	}
	return paths
}

// readsAnything reports whether an edge runs code that can get at variables that it does not name.
func readsAnything(e *net.Edge) bool {
	return slices.ContainsFunc(e.Copies, func(c net.Copy) bool {
		if c.Expression == nil {
			return c.Opaque
		}
		call, isCall := c.Expression.XPath.(*xpath.Call)
		return c.Opaque || isCall && call.Name == "opaque"
	})
}

// concurrentWriters lists the edges of parallel branches that may change a path.
func (ch *Checker) concurrentWriters(b *net.Branch, p net.AccessPath) (edges []*net.Edge) {
	if b.Fork == nil {
		return nil
	}
	for _, e := range ch.writes[p.Root()] {
		if !ch.overBudget() && e.Branch().Beside(b) && ch.changes(e, p) {
			edges = append(edges, e)
		}
	}
	return edges
}

func (ch *Checker) changes(e *net.Edge, p net.AccessPath) bool {
	return slices.ContainsFunc(ch.effects[e.ID], func(f effect) bool { return f.write && f.touches(p) })
}

// constant returns the value that a copy always writes, if there is one.
func constant(c *net.Copy) (xpath.Value, bool) {
	switch {
	case c == nil || c.Inside:
		return xpath.Value{}, false
	case c.Literal != nil:
		return xpath.StringValue(c.Literal.Text), c.Literal.Children == nil
	case c.Expression != nil:
		return xpath.Constant(c.Expression.XPath)
	}
	return xpath.Value{}, false
}

// blocks reports whether a guard stops its edge while a path has some value.
func blocks(g *net.Guard, p net.AccessPath, value xpath.Value) bool {
	if g == nil {
		return false
	}
	if simple, _ := p.Type(); simple == "boolean" && value.Kind == xpath.StringKind {
		value = xpath.BooleanValue(value.Text == "true" || value.Text == "1")
	}
	result, known := xpath.Eval(g.Condition.XPath, func(e xpath.Expr) (xpath.Value, bool) {
		read, _ := g.Condition.PathOf(e)
		return value, read == p
	})
	return known && result.AsBoolean() != g.Want
}
