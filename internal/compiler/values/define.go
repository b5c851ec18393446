package values

import (
	"cmp"
	"slices"

	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// maxDepth bounds the depth of a path. It ends the search through a loop that copies a variable
// into itself, one level deeper each time.
const maxDepth = 12

// A copyKey is what one copy of an edge writes to one path.
type copyKey struct {
	edge  *net.Edge
	index int
	path  net.AccessPath
}

// define returns what an edge writes to a path, or nil.
func (v *Values) define(p net.AccessPath, e *net.Edge) dataflow.Term {
	if !v.touches(e, p) {
		return nil
	}
	term := v.after(p, e, len(e.Copies))
	v.relay(p, e, term)
	return term
}

func (v *Values) touches(e *net.Edge, p net.AccessPath) bool {
	return v.lastCopy(p, e, len(e.Copies)) >= 0 || fills(e, p)
}

// lastCopy returns the last of an edge's first n copies that may change a path, or -1.
func (v *Values) lastCopy(p net.AccessPath, e *net.Edge, n int) int {
	if n == 0 {
		return -1
	}
	for _, i := range slices.Backward(v.copiesTo(p.Root(), e)) {
		if i < n && (e.Copies[i].To.MayChange(p) || e.Empties(i, p)) {
			return i
		}
	}
	return -1
}

// copiesTo lists the indexes of an edge's copies to a variable. The start of a
// flow has two copies for each of its links.
func (v *Values) copiesTo(variable net.AccessPath, e *net.Edge) []int {
	if v.copies[e] == nil {
		byVariable := map[net.AccessPath][]int{}
		for i, c := range e.Copies {
			byVariable[c.To.Root()] = append(byVariable[c.To.Root()], i)
			if emptied, ok := c.Uninitialises(); ok {
				byVariable[emptied] = append(byVariable[emptied], i)
			}
		}
		v.copies[e] = byVariable
	}
	return v.copies[e][variable]
}

// fills reports whether an edge takes a message into a path.
func fills(e *net.Edge, p net.AccessPath) bool {
	return e.Kind == net.Receive && slices.ContainsFunc(e.Message.Variables, func(into net.AccessPath) bool { return into.Contains(p) })
}

// after returns the value at a path once an edge has made its first n copies.
func (v *Values) after(p net.AccessPath, e *net.Edge, n int) dataflow.Term {
	if i := v.lastCopy(p, e, n); i >= 0 {
		if e.Empties(i, p) {
			return dataflow.Constant{}
		}
		if term := v.concretely(p, e, i); term != nil {
			return term
		}
		return v.copied(throughSoleTarget(p, e.Copies[i]), e, i)
	}
	if fills(e, p) && v.content != nil {
		return received{v, e, p}
	}
	if fills(e, p) {
		return v.arrivals[e].field(p)
	}
	return v.current(p)
}

// copied returns what the i-th copy of an edge leaves at a path that it may change.
func (v *Values) copied(p net.AccessPath, e *net.Edge, i int) dataflow.Term {
	c := e.Copies[i]
	if v.content != nil {
		c = c.Converted()
	}
	whole := !c.Inside && c.To.Contains(p)
	switch {
	case whole && c.Fill:
		return registerValue(c.Literal.Text)
	case whole && p.Last().Kind == net.CountStep && p.Parent() == c.To:
		return dataflow.Constant(domain.OfInt(1))
	case whole && c.Literal != nil:
		if term := v.inLiteral(c.Literal, p, p.Steps()[c.To.Depth():]); term != nil {
			return term
		}
	case whole && !c.Move.IsZero() && (c.Conversion == nil || !p.IsMeasure()):
		if from := p.Rebase(c.To, c.Move); from.Depth() <= maxDepth {
			return v.after(from, e, i)
		}
	}
	switch x := cmp.Or(c.Expression, c.Conversion); {
	case whole && x != nil && p.Last().Kind == net.LengthStep && p.Parent() == c.To:
		c.Expression = net.Call("string-length", x)
	case !whole || c.To != p:
		c.Expression = nil
	}
	if c.Expression != nil {
		if value, ok := xpath.Constant(c.Expression.XPath); ok {
			return dataflow.Constant(domain.Of(value.AsString()))
		}
		c.Expression = v.withDerivedPaths(c.Expression)
		inner, _ := net.Unwrap(c.Expression.XPath)
		if from, ok := c.Expression.PathOf(inner); ok && from.IsMeasure() {
			return v.after(from, e, i)
		}
	}
	key := copyKey{e, i, p}
	if v.computed[key] == nil {
		v.computed[key] = v.compute(p, c, e, func(q net.AccessPath) dataflow.Term { return v.after(q, e, i) })
	}
	return v.computed[key]
}

// registerValue returns the term for a text that is written to a register. A cleared register
// is an unset slot.
func registerValue(text string) dataflow.Term {
	if text == "" {
		return dataflow.Constant{}
	}
	return dataflow.Constant(domain.Of(text))
}
