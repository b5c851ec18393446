// Package rounds is a dependence analysis for the repeated runs of one part of a net: the
// rounds of a parallel forEach, the compensations of a scope in a loop, and the instances of an
// event handler. The net holds a bounded number of each. This package tells netbuild how many
// it needs, whether a bound can change the verdict, and which orders of the rounds can be left
// out.
//
// It first slices the net backwards from its conditions, and keeps only the reads and writes of
// data that some condition may depend on. For example, in
//
//	forEach parallel: { invoke $request; $done := $done + 1 }
//	if ($done = 5) ...
//
// only the copy to $done is kept. It accumulates, so the number of rounds matters. But
// additions commute, so the order of the rounds does not matter, and they may run one after
// another. Without the if, two rounds would stand for any number.
package rounds

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// Effects are the reads and writes of a finished net that can change a verdict.
type Effects struct {
	net    *net.Net
	copies map[net.AccessPath][]net.Copy // all, by the root that they write
	tested pathSet
	of     map[*net.Edge][]access
	byRoot map[net.AccessPath][]access
}

type accessKind uint8

const (
	read     accessKind = iota
	add                 // p := p + x, which also reads p
	constant            // p := 'text'
	unknown             // a value of which the model knows nothing, such as a message
	write               // any other
)

// An access is what one edge does to one path.
type access struct {
	edge *net.Edge
	path net.AccessPath
	kind accessKind
	text string // of a constant
	// whole says that a write leaves nothing of the old value.
	whole bool
}

func (a access) reads() bool { return a.kind == read || a.kind == add }

// computes reports whether it writes a value that the model knows.
func (a access) computes() bool { return a.kind != read && a.kind != unknown }

// conflicts reports whether the order of two accesses can matter.
func (a access) conflicts(b access) bool {
	commute := a.kind == b.kind && (a.kind == read || a.kind != write && a.path == b.path && a.text == b.text)
	return !commute && a.path.MayOverlap(b.path)
}

// A pathSet has paths by their roots.
type pathSet map[net.AccessPath][]net.AccessPath

func (s pathSet) add(p net.AccessPath) (added bool) {
	if slices.Contains(s[p.Root()], p) {
		return false
	}
	s[p.Root()] = append(s[p.Root()], p)
	return true
}

func (s pathSet) overlaps(p net.AccessPath) bool {
	return slices.ContainsFunc(s[p.Root()], p.MayOverlap)
}

// Analyse finds the effects of a net. The observed paths count as tested even if no condition
// of the net reads them. Accesses to the ignored registers are left out.
func Analyse(n *net.Net, observed []net.AccessPath, ignored map[net.AccessPath]bool) *Effects {
	x := &Effects{
		net: n, copies: map[net.AccessPath][]net.Copy{}, tested: pathSet{},
		of: map[*net.Edge][]access{}, byRoot: map[net.AccessPath][]access{},
	}
	todo := slices.Clone(observed)
	for _, e := range n.Edges {
		todo = append(todo, conditionReads(e)...)
		for _, c := range e.Copies {
			x.copies[c.To.Root()] = append(x.copies[c.To.Root()], c)
		}
	}
	for ; len(todo) > 0; todo = todo[1:] {
		if p := todo[0]; !ignored[p.Root()] && x.tested.add(p) {
			for _, c := range x.copies[p.Root()] {
				todo = append(todo, sources(c, p)...)
			}
		}
	}
	for _, e := range n.Edges {
		x.of[e] = x.accesses(e)
		for _, a := range x.of[e] {
			x.byRoot[a.path.Root()] = append(x.byRoot[a.path.Root()], a)
		}
	}
	return x
}

// accesses lists those of an edge, in the order in which it makes them.
func (x *Effects) accesses(e *net.Edge) []access {
	var list []access
	note := func(a access) {
		if a.edge = e; x.tested.overlaps(a.path) {
			list = append(list, a)
		}
	}
	for _, p := range conditionReads(e) {
		note(access{path: p})
	}
	if e.Kind == net.Receive {
		for _, p := range e.Message.Variables {
			note(access{path: p, kind: unknown, whole: true})
		}
	}
	for i, c := range e.Copies {
		if variable, ok := c.Uninitialises(); ok && e.Empties(i, variable) {
			note(access{path: variable, kind: constant, whole: true})
		}
		written := writeOf(c)
		for _, tested := range x.tested[c.To.Root()] {
			for _, p := range sources(c, tested) {
				if written.kind != add || p != c.To {
					note(access{path: p})
				}
			}
		}
		note(written)
	}
	return list
}

func writeOf(c net.Copy) access {
	a := access{path: c.To, kind: write, whole: !c.Inside}
	switch {
	case c.Optional:
	case c.Inside, c.Move.IsZero() && c.Literal == nil && (c.Expression == nil || net.Volatile(c.Expression.XPath)):
		a.kind = unknown
	case c.Literal != nil && c.Literal.Children == nil:
		a.kind, a.text = constant, c.Literal.Text
	case c.Expression == nil:
	case isAddition(c):
		a.kind = add
	default:
		if value, ok := xpath.Constant(c.Expression.XPath); ok {
			a.kind, a.text = constant, value.AsString()
		}
	}
	return a
}

// isAddition reports whether a copy adds to its target, or takes from it, something else.
func isAddition(c net.Copy) bool {
	sum, _ := net.Unwrap(c.Expression.XPath)
	b, ok := sum.(*xpath.Binary)
	adds := func(old, step xpath.Expr) bool {
		old, _ = net.Unwrap(old)
		p, isPath := c.Expression.PathOf(old)
		return isPath && p == c.To && !slices.ContainsFunc(valueReads(c.Expression, step), p.MayOverlap)
	}
	return ok && (b.Op == xpath.Add && (adds(b.X, b.Y) || adds(b.Y, b.X)) || b.Op == xpath.Sub && adds(b.X, b.Y))
}

// maxDepth ends the slice through a loop that copies a variable into itself.
const maxDepth = 12

// sources lists the paths from which a copy works out what it writes to p.
func sources(c net.Copy, p net.AccessPath) []net.AccessPath {
	switch {
	case !c.To.MayOverlap(p) || c.Inside && !c.Optional:
	case !c.Move.IsZero() && c.To.Contains(p) && p.Depth() < maxDepth:
		return []net.AccessPath{p.Rebase(c.To, c.Move)}
	case !c.Move.IsZero():
		return []net.AccessPath{c.Move}
	case c.Expression != nil:
		return valueReads(c.Expression, c.Expression.XPath)
	}
	return nil
}

func conditionReads(e *net.Edge) []net.AccessPath {
	conditions := []*net.Expression{e.When}
	if e.Guard != nil {
		conditions = append(conditions, e.Guard.Condition)
	}
	for _, a := range e.Assertions {
		conditions = append(conditions, a.When)
	}
	var paths []net.AccessPath
	for _, c := range conditions {
		if c != nil {
			paths = append(paths, valueReads(c, c.XPath)...)
		}
	}
	return paths
}

// valueReads lists the paths whose values the model uses to evaluate an expression. That leaves
// out $i in $order/item[$i], since the model does not know that item for any $i.
func valueReads(x *net.Expression, e xpath.Expr) []net.AccessPath {
	if p, ok := x.PathOf(e); ok {
		return []net.AccessPath{p}
	}
	var operands []xpath.Expr
	switch e := e.(type) {
	case *xpath.Binary:
		operands = []xpath.Expr{e.X, e.Y}
	case *xpath.Negation:
		operands = []xpath.Expr{e.X}
	case *xpath.Call:
		if e.Prefix == "" {
			operands = e.Args
		}
	}
	var paths []net.AccessPath
	for _, operand := range operands {
		paths = append(paths, valueReads(x, operand)...)
	}
	return paths
}

// anyOverlapping reports whether some wanted access has a path that overlaps that of a.
func (x *Effects) anyOverlapping(a access, wanted func(access) bool) bool {
	return slices.ContainsFunc(x.byRoot[a.path.Root()], func(b access) bool { return a.path.MayOverlap(b.path) && wanted(b) })
}
