package evolve

import (
	"maps"
	"slices"

	"github.com/troth-verify/troth/internal/expr"
)

// An index finds the guards that hold in a state without trying them all. It
// is a tree that branches on the variables which the guards equate with constants.
type index struct {
	entries []entry // to be tried here
	forks   []fork
}

type entry struct {
	guard expr.Guard
	id    int32
}

// A fork has the guards that need a certain value of one variable.
type fork struct {
	slot   expr.Slot
	dense  []*index       // by the value's distance from slot.Min
	sparse map[int]*index // by value, where dense would be mostly empty
}

// matching appends the ids of the guards that hold.
func (x *index) matching(state []uint64, ids []int32) []int32 {
	for i := range x.entries {
		if e := &x.entries[i]; e.guard.Holds(state) {
			ids = append(ids, e.id)
		}
	}
	for i := range x.forks {
		f := &x.forks[i]
		var below *index
		if value := f.slot.Get(state); value-f.slot.Min < len(f.dense) {
			below = f.dense[value-f.slot.Min]
		} else if f.sparse != nil {
			below = f.sparse[value]
		}
		if below != nil {
			ids = below.matching(state, ids)
		}
	}
	return ids
}

// A candidate is a guard on its way down the tree.
type candidate struct {
	entry
	needs []need // that no fork above has tested
}

// A need is a value that a variable must have.
type need struct {
	variable expr.Var
	value    int
}

func newCandidate(layout *expr.Layout, guard *expr.Expr, id int) candidate {
	c := candidate{entry: entry{layout.Guard(guard), int32(id)}}
	for _, conjunct := range guard.Conjuncts() {
		if v, value, ok := layout.Equality(conjunct); ok && value >= layout.Slot(v).Min {
			c.needs = append(c.needs, need{v, value})
		}
	}
	return c
}

const (
	// fewGuards are tried faster than they are looked up.
	fewGuards = 3
	// deepestIndex ends the tree where many long guards are nearly the same.
	deepestIndex = 16
)

// newIndex files each guard under that of its variables which most guards test.
func newIndex(layout *expr.Layout, candidates []candidate, depth int) *index {
	x := &index{}
	if len(candidates) <= fewGuards || depth == deepestIndex {
		x.add(candidates)
		return x
	}
	uses := map[expr.Var]int{}
	for _, c := range candidates {
		for _, n := range c.needs {
			uses[n.variable]++
		}
	}
	filed := map[expr.Var][]candidate{}
	for _, c := range candidates {
		if len(c.needs) == 0 {
			x.entries = append(x.entries, c.entry)
			continue
		}
		for i, n := range c.needs {
			if best := c.needs[0].variable; uses[n.variable] > uses[best] || uses[n.variable] == uses[best] && n.variable < best {
				c.needs[0], c.needs[i] = n, c.needs[0]
			}
		}
		filed[c.needs[0].variable] = append(filed[c.needs[0].variable], c)
	}
	for _, v := range slices.Sorted(maps.Keys(filed)) {
		if len(filed[v]) <= fewGuards {
			x.add(filed[v])
		} else {
			x.forks = append(x.forks, newFork(layout, v, filed[v], depth))
		}
	}
	return x
}

func (x *index) add(candidates []candidate) {
	for _, c := range candidates {
		x.entries = append(x.entries, c.entry)
	}
}

// newFork takes candidates whose first need is of v.
func newFork(layout *expr.Layout, v expr.Var, candidates []candidate, depth int) fork {
	f := fork{slot: layout.Slot(v), sparse: map[int]*index{}}
	byValue, span := map[int][]candidate{}, 0
	for _, c := range candidates {
		value := c.needs[0].value
		c.needs = c.needs[1:]
		byValue[value], span = append(byValue[value], c), max(span, value-f.slot.Min+1)
	}
	for value, group := range byValue {
		f.sparse[value] = newIndex(layout, group, depth+1)
	}
	if span <= 32*len(candidates) {
		f.dense = make([]*index, span)
		for value, below := range f.sparse {
			f.dense[value-f.slot.Min] = below
		}
		f.sparse = nil
	}
	return f
}
