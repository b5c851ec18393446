package values

import (
	"fmt"
	"slices"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// maxMemos bounds the leaves of one condition whose outcomes are remembered,
// since its edges are split into a case for each combination of them.
const maxMemos = 4

// A memo remembers which way an undecided leaf went, so that it goes the same way until one of
// its variables is written. In
//
//	if (substring($id, 1, 2) = 'EU') reserve
//	if (substring($id, 1, 2) = 'EU') confirm
//
// the model cannot decide either test, but no run confirms without reserving.
type memo struct {
	slot    *dataflow.Slot
	reads   []net.AccessPath
	leaves  map[*net.Edge]*leaf
	repeats bool // a run can evaluate it more than once
	first   *net.Location
	outcome dataflow.Choice
}

// remember ties the leaves of an edge's condition to their memos.
func (v *Values) remember(c *Condition, e *net.Edge) {
	remembered := 0
	for _, l := range c.leaves {
		if net.Volatile(l.xpath) || remembered == maxMemos {
			continue
		}
		reads := l.source.Reads(l.xpath)
		if slices.ContainsFunc(reads, net.AccessPath.IsRegister) {
			continue
		}
		remembered++
		question, negated := normalForm(l.xpath, v.hasOpposite(l))
		key := fmt.Sprint(question, slices.SortedFunc(slices.Values(reads), net.AccessPath.Compare))
		m := v.memos[key]
		if m == nil {
			m = &memo{reads: reads, leaves: map[*net.Edge]*leaf{}, first: e.From[0]}
			v.memos[key] = m
		}
		m.repeats = m.repeats || m.first != e.From[0] || m.first.Cyclic || m.leaves[e] != nil
		m.leaves[e], l.memo, l.negated = l, m, negated
	}
}

// hasOpposite reports whether exactly one of a comparison and its opposite holds, as for "<"
// and ">=". Both fail if a side is missing or is no number, and both can hold of a list.
func (v *Values) hasOpposite(l *leaf) bool {
	b, ok := comparison(l.xpath)
	if !ok {
		return true
	}
	ordered := b.Op != xpath.Eq && b.Op != xpath.Ne
	var mayBeSpecial func(xpath.Expr) bool
	mayBeSpecial = func(e xpath.Expr) bool {
		if ordered {
			e, _ = net.Unwrap(e)
		}
		if sum, ok := e.(*xpath.Binary); ok {
			return ordered && !isBoolean(sum) && (mayDivideByZero(sum) || mayBeSpecial(sum.X) || mayBeSpecial(sum.Y))
		}
		path, ok := l.source.PathOf(e)
		if !ok || path.IsMeasure() {
			return false
		}
		declared, _ := path.Type()
		isText := declared != "" && declared != "boolean" && !declared.Numeric()
		copiesText := l.byNode[e] != nil && v.mayBeNaN(l.byNode[e].term, maxDepth)
		return path.Occurs().Optional || isList(path) || ordered && (isText || copiesText)
	}
	return !mayBeSpecial(b.X) && !mayBeSpecial(b.Y)
}

// normalForm returns the key under which a leaf is remembered. "$a < $b" and "$b > $a" have the
// same key. With hasOpposite, "$a >= $b" has that key too, and is negated.
func normalForm(e xpath.Expr, hasOpposite bool) (question string, negated bool) {
	b, ok := comparison(e)
	if !ok {
		return e.String(), false
	}
	x, y := b.X.String(), b.Y.String()
	switch b.Op {
	case xpath.Lt, xpath.Ge:
		question, negated = x+" < "+y, b.Op == xpath.Ge
	case xpath.Gt, xpath.Le:
		question, negated = y+" < "+x, b.Op == xpath.Le
	default:
		question, negated = min(x, y)+" = "+max(x, y), b.Op == xpath.Ne
	}
	if negated && !hasOpposite {
		return "the opposite of " + question, false
	}
	return question, negated
}

func (v *Values) needMemos(c *Condition, e *net.Edge) {
	for _, l := range c.leaves {
		m := l.memo
		if m == nil || !m.repeats {
			continue
		}
		if m.slot == nil {
			m.slot = v.analysis.Add(&dataflow.Slot{
				Name:       fmt.Sprintf("outcome_line%d", c.source.Pos.Line),
				Define:     func(e *net.Edge) dataflow.Term { return v.defineMemo(m, e) },
				Candidates: func() []*net.Edge { return v.memoWriters(m) },
			})
		}
		v.analysis.Need(m.slot, e.From[0])
	}
}

func (v *Values) memoWriters(m *memo) []*net.Edge {
	var edges []*net.Edge
	for e := range m.leaves {
		edges = append(edges, e)
	}
	for _, p := range m.reads {
		edges = append(edges, v.writers[p.Root()]...)
	}
	return net.InOrder(edges)
}

func (v *Values) defineMemo(m *memo, e *net.Edge) dataflow.Term {
	if slices.ContainsFunc(m.reads, func(p net.AccessPath) bool { return v.touches(e, p) }) {
		return dataflow.Constant{}
	}
	if l := m.leaves[e]; l != nil {
		return memoUpdate{l}
	}
	return nil
}

// memoUpdate is the value of a leaf's memo once the leaf has been evaluated.
type memoUpdate struct{ leaf *leaf }

func (t memoUpdate) Operands() []*dataflow.Slot { return []*dataflow.Slot{t.leaf.memo.slot} }

func (t memoUpdate) Eval(c *dataflow.Choices) domain.Value {
	m := t.leaf.memo
	if old := c.Read(m.slot); old.Kind != domain.Unset || !t.leaf.possible(c.View)[domain.Undecided] {
		return old
	}
	return domain.OfBool(c.Pick(&m.outcome, 2) == 0)
}

// mayGo returns when an undecided leaf is free to have a value.
func (l *leaf) mayGo(want bool, view dataflow.View, written map[*dataflow.Slot]domain.Value) *expr.Expr {
	if l.memo == nil || l.memo.slot == nil {
		return expr.Bool(true)
	}
	slot, opposite := l.memo.slot, domain.OfBool(want == l.negated)
	if outcome := written[slot]; outcome.Kind != domain.Unset {
		return expr.Bool(outcome != opposite)
	}
	switch values := view(slot); {
	case !values.Has(opposite):
		return expr.Bool(true)
	case len(values) == 1:
		return expr.Bool(false)
	}
	return expr.Not(slot.Is(opposite))
}
