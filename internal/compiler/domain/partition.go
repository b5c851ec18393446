package domain

import (
	"fmt"
	"math"
	"slices"

	"github.com/troth-verify/troth/internal/xml/xpath"
)

// Partition splits the valid values into the fewest abstract values that each decide every
// test.
func (c Classes) Partition(tests []Test, of Restriction) Set {
	var texts []string
	var numeric, substrings []Test
	boolean, presence, seen := false, false, map[string]bool{}
	for _, t := range tests {
		switch t.Kind {
		case Numeric:
			numeric = append(numeric, t)
		case Textual:
			if !seen[t.Text] {
				seen[t.Text], texts = true, append(texts, t.Text)
			}
		case Boolean:
			boolean = true
		case Presence:
			presence = true
		case Prefix, Substring:
			substrings = append(substrings, t)
		}
	}
	if len(tests) == 0 {
		return Set{{Kind: Unknown}}
	}

	var named Set
	for _, text := range texts {
		if of.admits(text) {
			named = append(named, Of(text))
		}
	}
	rest := class{except: slices.Sorted(slices.Values(texts)), present: presence}
	var values Set
	switch {
	case of.Enumeration != nil:
		return c.enumerated(tests, of, rest).Union(named)
	case boolean && len(numeric) > 0:
		values = Set{OfBool(true), OfBool(false)}.Union(c.numbers(numeric, of, rest))
	case boolean:
		values = Set{OfBool(true), OfBool(false)}
	case len(numeric) > 0:
		values = c.numbers(numeric, of, rest)
	default:
		values = Set{c.value("", rest)}
	}
	if len(numeric) > 0 && of.MayBeNaN {
		values = values.Union(c.notANumber(of, rest))
	}
	var split Set
	for _, v := range values {
		split = append(split, c.bySubstrings(v, substrings, of)...)
	}
	return split.Union(named)
}

// enumerated groups the listed values that no test names by their answers to all tests.
func (c Classes) enumerated(tests []Test, of Restriction, rest class) Set {
	unnamed := slices.DeleteFunc(slices.Clone(of.Enumeration), func(text string) bool { return !rest.has(text) })
	numeric := slices.ContainsFunc(tests, func(t Test) bool { return t.Kind == Numeric })
	var values Set
	for _, group := range groupBy(unnamed, tests, func(text string, t Test) Truth { return TruthOf(t.holdsOf(text)) }) {
		made := rest
		made.members = group
		for _, text := range group {
			if numeric {
				made.intervals = append(made.intervals, Of(text).intervals()...)
			}
		}
		values = append(values, c.value(group[0], made))
	}
	return values
}

// groupBy puts together the elements on which all tests agree.
func groupBy[T any](elements []T, tests []Test, decide func(T, Test) Truth) [][]T {
	var groups [][]T
	index := map[string]int{}
	for _, element := range elements {
		answers := make([]byte, len(tests))
		for i, t := range tests {
			answers[i] = byte(decide(element, t))
		}
		i, seen := index[string(answers)]
		if !seen {
			i, groups = len(groups), append(groups, nil)
			index[string(answers)] = i
		}
		groups[i] = append(groups[i], element)
	}
	return groups
}

// numbers cuts the number line at every bound, and joins the intervals on which
// all tests agree.
func (c Classes) numbers(tests []Test, of Restriction, rest class) Set {
	valid := slices.DeleteFunc(intervals(tests), func(r interval) bool {
		_, inRange := of.clip(r)
		return !inRange
	})
	var values Set
	for _, group := range groupBy(valid, tests, interval.decide) {
		made := rest
		made.scale = of.scale()
		for _, r := range group {
			clipped, _ := of.clip(r)
			made.intervals = append(made.intervals, clipped)
		}
		n := representative(group)
		if _, inRange := of.clip(interval{n, n}); !inRange {
			n = representative(made.intervals)
		}
		text := xpath.NumberValue(n).AsString()
		made.unlikely = !of.numbers().Fractional() && n != math.Floor(n) && !slices.ContainsFunc(tests, fractional)
		made.doubtful = !of.Type.Numeric() && of.Type != "boolean" && !of.surelyAdmits(text) && !of.surelyAdmits(fmt.Sprintf("%0*s", int(min(of.Shortest, maxExampleLength)), text))
		values = append(values, c.value(text, made))
	}
	return values
}

func fractional(t Test) bool { return t.Number != math.Floor(t.Number) }

func intervals(tests []Test) []interval {
	var bounds []float64
	for _, t := range tests {
		if !math.IsNaN(t.Number) && !math.IsInf(t.Number, 0) {
			bounds = append(bounds, t.Number)
		}
	}
	slices.Sort(bounds)
	var all []interval
	lo := math.Inf(-1)
	for _, bound := range slices.Compact(bounds) {
		all = append(all, interval{lo, bound}, interval{bound, bound})
		lo = bound
	}
	return append(all, interval{lo, math.Inf(1)})
}

// representative prefers a bound itself, where faults hide, and then a whole
// number next to one.
func representative(group []interval) float64 {
	for _, r := range group {
		if r.lo == r.hi {
			return r.lo
		}
	}
	for _, r := range slices.Backward(group) {
		if n, ok := r.whole(); ok {
			return n
		}
	}
	return (group[0].lo + group[0].hi) / 2
}

// whole returns a whole number at the edge of an interval, if it has one.
func (r interval) whole() (float64, bool) {
	switch {
	case r.lo == r.hi:
		return r.lo, r.lo == math.Floor(r.lo)
	case math.IsInf(r.lo, -1) && math.IsInf(r.hi, 1):
		return 0, true
	case math.IsInf(r.lo, -1):
		return math.Ceil(r.hi) - 1, true
	}
	n := math.Floor(r.lo) + 1
	return n, n < r.hi
}
