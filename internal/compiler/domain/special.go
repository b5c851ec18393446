package domain

import (
	"math"
	"slices"
)

// Two special values fail both a comparison and its opposite: NaN, which is text
// that is no number, and a missing node. A partition gets one only where the type
// allows it, and no other value passes just the same tests.

// notANumber returns the class of the texts that are no number. It is unlikely
// unless a schema has such a text.
func (c Classes) notANumber(of Restriction, rest class) Set {
	rest.intervals = []interval{{math.NaN(), math.NaN()}}
	rest.unlikely = !of.Type.Textual() || of.hasText(&rest, Value{Kind: Unknown}) != True
	return Set{c.value("NaN", rest)}
}

// WithoutNeedlessNaN drops each class of NaN that passes just the tests of another value.
func (s Set) WithoutNeedlessNaN(tests []Test) Set {
	isNaN := func(v Value) bool {
		return v.Kind == Classed && v.class.members == nil && math.IsNaN(v.intervals()[0].lo)
	}
	return s.Filter(func(one Set) bool {
		return !isNaN(one[0]) || !slices.ContainsFunc(s, func(v Value) bool {
			return !isNaN(v) && v.Agrees(one[0], tests) && (one[0].Unlikely() || !v.Unlikely() && !v.Doubtful())
		})
	})
}

// Missing returns the value of a missing node whose presence no condition tests.
func (c Classes) Missing() Value {
	special := c.value("", class{unlikely: true})
	special.Kind = Absent
	return special
}

// WithSpecial adds a value to a partition, unless one there passes just the same tests.
func (s Set) WithSpecial(special Value, tests []Test) Set {
	if slices.ContainsFunc(s, func(v Value) bool { return v.Agrees(special, tests) }) {
		return s
	}
	return s.Union(Set{special})
}

// Agrees reports whether none of some tests tells two values apart.
func (v Value) Agrees(other Value, tests []Test) bool {
	return !slices.ContainsFunc(tests, func(t Test) bool {
		x, y := v.Decide(t), other.Decide(t)
		return x != y && x != Undecided && y != Undecided
	})
}
