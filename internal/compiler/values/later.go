package values

import (
	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// A comparison with a path holds if it holds for any node that the path selects. The path's own
// slot is only the first node. Where the whole list is known, in a literal or in the message of
// a simulation, the later items get slots too.

// A laterItem is one of the nodes after the first on a side of a comparison.
type laterItem struct {
	side
	term dataflow.Term
}

func (v *Values) laterItems(l *leaf, b *xpath.Binary, resolve resolver) (later []laterItem) {
	for _, s := range l.sides {
		own := b.X
		if s.other == own {
			own = b.Y
		}
		path, ok := own.(*xpath.Path)
		if !ok {
			continue
		}
		for i, step := range path.Steps {
			for position := 2; step.Predicates == nil && position <= max(v.longestList, v.literalLists[step.Name]); position++ {
				if p, ok := nth(l.source, path, i, position, len(path.Steps)); ok {
					term := resolve(p)
					later, l.slots = append(later, laterItem{s, term}), union(l.slots, term.Operands())
				}
			}
		}
	}
	return later
}

func (l *leaf) holdsForLaterItem(c *dataflow.Choices) bool {
	if l.later == nil || tooMany(l.slots, c.View) {
		return false
	}
	for _, item := range l.later {
		if v := item.term.Eval(c); v.Kind == domain.Exact {
			if with, ok := l.eval(item.other, c, true); ok && xpath.Compare(item.op, xpath.NodeValue(v.Text), with) {
				return true
			}
		}
	}
	return false
}
