// Package symmetry does symmetry reduction. It maps a state to the representative
// of its orbit: of all the states that differ from it only in how the members of
// each party are numbered. With three clients, (busy, idle, busy) and (busy, busy,
// idle) have the same representative, since both have two that are busy.
//
// The representative is exact, so that the reduced graph has one state for each
// orbit. It is found by individualisation and refinement, as canonical forms of
// graphs are: members are partitioned by what the state says about them, and the
// search tries only the orders within a class.
package symmetry

import (
	"slices"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/check/packed"
)

// A Member is the number of a member. Those of the first party come first.
type Member int

// A Term is a name or a value with members in it, such as inbox[Client(2)]. Terms that
// differ only in their members have the same Family. A model that has one term of a family
// must have them all.
type Term struct {
	Family  string
	Members []Member
}

// A Variable is a slot of a state, such as the first in inbox[Client(2)].
type Variable struct {
	Slot packed.Slot
	Name Term
	// Values has the term for each value from Slot.Min on. It is the same
	// slice throughout a family, and nil if no value has a member in it.
	Values []Term
}

// A Group is all the renumberings of a model's members.
type Group struct {
	party     []span // of each member
	variables []variable
	// affected lists for each member the variables that a change of its number
	// may concern.
	affected [][]int
	// related says that some variable links two members.
	related bool
}

// A span is the members from start up to end, or those positions in an order.
type span struct{ start, end int }

type variable struct {
	fields fields
	name   term
	values []term
}

// A term knows what it becomes under each renumbering.
type term struct {
	family  uint64
	members []Member
	strides []int
	offset  int
	images  []int // shared by the family
}

func (t *term) image(renumber []Member) int { return t.images[t.position(renumber)] }

func (t *term) position(renumber []Member) int {
	position := t.offset
	for i, m := range t.members {
		position += int(renumber[m]) * t.strides[i]
	}
	return position
}

// New returns the group for parties of these sizes.
func New(sizes []int, variables []Variable) *Group {
	g := &Group{}
	for _, size := range sizes {
		g.party = append(g.party, slices.Repeat([]span{{len(g.party), len(g.party) + size}}, size)...)
	}
	g.affected = make([][]int, len(g.party))
	cells := g.makeCells(variables)
	names := lists.Map(cells, func(c cell) Term { return c.name })
	values := map[string][]term{}
	for i, name := range g.index(names) {
		v := cells[i]
		if v.values != nil && values[v.name.Family] == nil {
			values[v.name.Family] = g.index(v.values)
		}
		g.variables = append(g.variables, variable{v.fields, name, values[v.name.Family]})
		g.related = g.related || v.values != nil || len(name.members) > 1
		for m := range g.affected {
			if v.values != nil || slices.Contains(name.members, Member(m)) {
				g.affected[m] = append(g.affected[m], i)
			}
		}
	}
	return g
}

// index lets each term find the position of its images in the list.
func (g *Group) index(list []Term) []term {
	identity := g.identity()
	families := map[string]term{}
	terms := make([]term, len(list))
	for i, t := range list {
		family, ok := families[t.Family]
		if !ok {
			family.family = uint64(len(families) + 1)
			size := 1
			for _, m := range t.Members {
				family.strides = append(family.strides, size)
				family.offset -= g.party[m].start * size
				size *= g.party[m].end - g.party[m].start
			}
			family.images = make([]int, size)
			families[t.Family] = family
		}
		family.members = t.Members
		family.images[family.position(identity)] = i
		terms[i] = family
	}
	return terms
}

func (g *Group) identity() []Member { return lists.Below(Member(len(g.party))) }
