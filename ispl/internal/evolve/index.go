package evolve

import (
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/check/packed"
)

// An index finds, among guarded permissions or rules, those whose guard holds.
type index struct {
	ids    []int32
	guards []packed.Guard // if there are few
	many   *packed.Index
}

// guarded lists permissions or rules by their ids, each with a guard.
type guarded struct {
	ids    []int32
	guards []*expr.Expr
}

func (g *guarded) add(id int, guard *expr.Expr) {
	g.ids, g.guards = append(g.ids, int32(id)), append(g.guards, guard)
}

// fewGuards are tried faster than they are looked up.
const fewGuards = 4

func (g guarded) index(layout *packed.Layout) index {
	if len(g.guards) > fewGuards {
		return index{ids: g.ids, many: layout.Index(g.guards)}
	}
	return index{ids: g.ids, guards: lists.Map(g.guards, layout.Guard)}
}

// matching appends the ids whose guards hold.
func (x *index) matching(state []uint64, ids []int32) []int32 {
	if x.many != nil {
		// The numbers may lie in the spare capacity of ids, where each is read before
		// it is overwritten.
		for _, number := range x.many.Enabled(state, ids[len(ids):]) {
			ids = append(ids, x.ids[number])
		}
	}
	for i := range x.guards {
		if x.guards[i].Holds(state) {
			ids = append(ids, x.ids[i])
		}
	}
	return ids
}
