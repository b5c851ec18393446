package domain

import (
	"math"
	"slices"
)

// Two special values fail both a comparison and its opposite: NaN, which is text
// that is no number, and a missing node. A partition gets one only where the type
// allows it, and no other value passes just the same tests.

// WithNaN adds the texts that are no number to a partition.
func (c Classes) WithNaN(partition Set, tests []Test) Set {
	i := slices.IndexFunc(partition, func(d Value) bool { return d.Kind == Classed && !d.IsOther() })
	if i < 0 {
		return partition
	}
	special := *partition[i].class
	special.intervals, special.unlikely = []interval{{math.NaN(), math.NaN()}}, true
	return partition.withSpecial(c.value("NaN", special), tests)
}

// WithAbsent adds the lack of a node to a partition.
func (c Classes) WithAbsent(partition Set, tests []Test) Set {
	special := c.value("", class{unlikely: true})
	special.Kind = Absent
	return partition.withSpecial(special, tests)
}

func (s Set) withSpecial(special Value, tests []Test) Set {
	if slices.ContainsFunc(s, func(d Value) bool { return d.Agrees(special, tests) }) {
		return s
	}
	return s.Union(Set{special})
}

// Agrees reports whether none of some tests tells two values apart.
func (d Value) Agrees(other Value, tests []Test) bool {
	return !slices.ContainsFunc(tests, func(t Test) bool {
		x, y := d.Decide(t), other.Decide(t)
		return x != y && x != Undecided && y != Undecided
	})
}
