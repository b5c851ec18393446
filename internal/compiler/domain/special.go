package domain

import (
	"math"
	"slices"
)

// A stray is a value that fails a comparison and its opposite alike: text that is
// no number, or a node that is not there. A partition gets one only where the
// type allows it, and no other value passes just the same tests.

// WithNaN adds the texts that are no number to a partition.
func (c Classes) WithNaN(partition Set, tests []Test) Set {
	i := slices.IndexFunc(partition, func(d Value) bool { return d.Kind == Classed && !d.IsOther() })
	if i < 0 {
		return partition
	}
	stray := *partition[i].class
	stray.intervals, stray.unlikely = []interval{{math.NaN(), math.NaN()}}, true
	return partition.withSpecial(c.value("NaN", stray), tests)
}

// WithAbsent adds the lack of a node to a partition.
func (c Classes) WithAbsent(partition Set, tests []Test) Set {
	stray := c.value("", class{unlikely: true})
	stray.Kind = Absent
	return partition.withSpecial(stray, tests)
}

func (s Set) withSpecial(stray Value, tests []Test) Set {
	if slices.ContainsFunc(s, func(d Value) bool { return d.Agrees(stray, tests) }) {
		return s
	}
	return s.Union(Set{stray})
}

// Agrees reports whether none of some tests tells two data apart.
func (d Value) Agrees(other Value, tests []Test) bool {
	return !slices.ContainsFunc(tests, func(t Test) bool {
		x, y := d.Decide(t), other.Decide(t)
		return x != y && x != Undecided && y != Undecided
	})
}
