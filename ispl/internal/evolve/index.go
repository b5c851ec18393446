package evolve

import (
	"slices"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/check/packed"
)

// An index finds, among guarded permissions or rules, those whose guard holds.
type index struct {
	ids    []int32
	guards []packed.Guard // if there are few
	many   *packed.Index
	always bool // every guard is true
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
	if !slices.ContainsFunc(g.guards, func(guard *expr.Expr) bool { return !guard.IsTrue() }) {
		return index{ids: g.ids, always: true}
	}
	if len(g.guards) > fewGuards {
		return index{ids: g.ids, many: layout.Index(g.guards)}
	}
	return index{ids: g.ids, guards: lists.Map(g.guards, layout.Guard)}
}

// matching returns the ids whose guards hold. It may overwrite the buffer, and the
// result must not be changed.
func (x *index) matching(state []uint64, buffer *[]int32) []int32 {
	if x.always {
		return x.ids
	}
	return x.tested(state, buffer)
}

func (x *index) tested(state []uint64, buffer *[]int32) []int32 {
	if cap(*buffer) < len(x.ids) {
		*buffer = make([]int32, len(x.ids))
	}
	ids := (*buffer)[:0]
	if x.many != nil {
		ids = x.many.Enabled(state, ids)
		for i, number := range ids {
			ids[i] = x.ids[number]
		}
	}
	for i := range x.guards {
		if x.guards[i].Holds(state) {
			ids = append(ids, x.ids[i])
		}
	}
	return ids
}
