package values

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// With concrete values, each item of a list has a slot. Lists come only from messages and
// literals, so their greatest length is known.

var unknown = domain.Value{Kind: domain.Unknown}

// nth returns the access path of the first few steps of an XPath path, with a position put on
// one of them. So $order/item/id becomes order/item[3]/id.
func nth(x *net.Expression, path *xpath.Path, step, position, steps int) (net.AccessPath, bool) {
	own := &xpath.Path{Start: path.Start, Steps: slices.Clone(path.Steps[:steps])}
	own.Steps[step].Predicates = []xpath.Expr{&xpath.Number{Value: float64(position)}}
	p, ok := x.PathOf(own)
	return p, ok && p.KnownPrefix() == p && own.Steps[step].Axis == xpath.Child && own.Steps[step].Name != "text()"
}

// items returns a term for each position on one step of a path, or nil.
func (v *Values) items(x *net.Expression, path *xpath.Path, step int, resolve resolver) []dataflow.Term {
	var terms []dataflow.Term
	for position := range v.longestList + 1 {
		path, ok := nth(x, path, step, position+1, len(path.Steps))
		if !ok {
			return nil
		}
		terms = append(terms, resolve(path))
	}
	return terms
}

func operandsOfAll(slots []*dataflow.Slot, terms ...dataflow.Term) []*dataflow.Slot {
	slots = slices.Clone(slots)
	for _, t := range terms {
		slots = union(slots, t.Operands())
	}
	return slots
}

// listOperand returns the operand for a count of items or for one of them, or nil.
func (v *Values) listOperand(x *net.Expression, e xpath.Expr, resolve resolver) *operand {
	if v.content == nil {
		return nil
	}
	if t := v.item(x, e, resolve, resolve); t != nil {
		return &operand{term: t}
	}
	call, ok := e.(*xpath.Call)
	if !ok || call.Prefix != "" || call.Name != "count" || len(call.Args) != 1 {
		return nil
	}
	path, ok := call.Args[0].(*xpath.Path)
	if !ok || len(path.Steps) == 0 || path.Steps[len(path.Steps)-1].Predicates != nil {
		return nil
	}
	last := len(path.Steps) - 1
	t := length{items: v.items(x, path, last, resolve)}
	for i, step := range path.Steps[:last] {
		if second, ok := nth(x, path, i, 2, i+1); ok && step.Predicates == nil {
			t.others = append(t.others, resolve(second))
		}
	}
	if t.items == nil {
		return nil
	}
	return &operand{term: t, simple: "integer", binding: net.AsSimple}
}

// length is the term for the number of items in a list. It is unknown if an earlier step of the
// path selects several nodes too.
type length struct{ items, others []dataflow.Term }

func (t length) Operands() []*dataflow.Slot {
	return operandsOfAll(nil, slices.Concat(t.items, t.others)...)
}

func (t length) Eval(c *dataflow.Choices) domain.Value {
	if slices.ContainsFunc(t.others, func(other dataflow.Term) bool { return other.Eval(c).Kind != domain.Absent }) {
		return unknown
	}
	for n, item := range t.items {
		if kind := item.Eval(c).Kind; kind == domain.Absent {
			return domain.OfInt(n)
		} else if kind != domain.Exact {
			break
		}
	}
	return unknown
}

// item is the term for a path whose position is computed, such as $order/item[$i].
type item struct {
	position xpath.Expr
	operands operands
	items    []dataflow.Term
}

// item returns nil unless e is such a path. Inside resolves the path of each item.
func (v *Values) item(x *net.Expression, e xpath.Expr, resolve, inside resolver) dataflow.Term {
	path, ok := e.(*xpath.Path)
	if _, fixed := x.PathOf(e); !ok || fixed {
		return nil
	}
	for i, step := range path.Steps {
		if len(step.Predicates) != 1 {
			continue
		}
		position := step.Predicates[0]
		if b, ok := position.(*xpath.Binary); ok && b.Op == xpath.Eq && b.X.String() == "position()" {
			position = &xpath.Call{Name: "number", Args: []xpath.Expr{b.Y}}
		}
		if items := v.items(x, path, i, inside); items != nil {
			return item{position, v.operandsOf(x, position, resolve), items}
		}
	}
	return nil
}

func (t item) Operands() []*dataflow.Slot { return operandsOfAll(t.operands.slots, t.items...) }

func (t item) Eval(c *dataflow.Choices) domain.Value {
	value, known := t.operands.eval(t.position, c, false)
	if n, whole := domain.Of(value.AsString()).Int(); known && whole && value.Kind == xpath.NumberKind && 1 <= n && n <= len(t.items) {
		if v := t.items[n-1].Eval(c); v.Kind == domain.Exact {
			return v
		}
	}
	return unknown
}
