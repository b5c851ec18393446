package domain

import (
	"math"
	"slices"

	"github.com/troth-verify/troth/internal/xml/xpath"
)

// Partition splits a type into the fewest abstract values that each decide
// every test.
func (c Classes) Partition(tests []Test, of Type) Set {
	var texts []string
	var numeric []Test
	boolean, presence := false, false
	for _, t := range tests {
		switch t.Kind {
		case Numeric:
			numeric = append(numeric, t)
		case Textual:
			if !slices.Contains(texts, t.Text) {
				texts = append(texts, t.Text)
			}
		case Boolean:
			boolean = true
		case Presence:
			presence = true
		}
	}
	if len(tests) == 0 {
		return Set{{Kind: Unknown}}
	}

	var named Set
	for _, text := range texts {
		named = append(named, Of(text))
	}
	rest := class{except: slices.Sorted(slices.Values(texts)), present: presence}
	var values Set
	switch {
	case boolean && len(numeric) > 0:
		values = Set{OfBool(true), OfBool(false)}.Union(c.numbers(numeric, of, rest))
	case boolean:
		values = Set{OfBool(true), OfBool(false)}
	case len(numeric) > 0:
		values = c.numbers(numeric, of, rest)
	default:
		values = Set{c.value("", rest)}
	}
	if presence {
		named = append(named, Value{Kind: Absent})
	}
	return values.Union(named)
}

// numbers cuts the number line at every bound, and joins the intervals on which
// all tests agree.
func (c Classes) numbers(tests []Test, of Type, rest class) Set {
	var groups [][]interval
	index := map[string]int{}
	for _, r := range intervals(tests) {
		if !of.admits(r) {
			continue
		}
		answers := make([]byte, len(tests))
		for i, t := range tests {
			answers[i] = byte(r.decide(t))
		}
		i, seen := index[string(answers)]
		if !seen {
			i, groups = len(groups), append(groups, nil)
			index[string(answers)] = i
		}
		groups[i] = append(groups[i], r)
	}

	values := make(Set, len(groups))
	for i, group := range groups {
		n, made := representative(group), rest
		made.intervals = group
		made.unlikely = !of.Fractional() && n != math.Floor(n) && !slices.ContainsFunc(tests, fractional)
		values[i] = c.value(xpath.NumberValue(n).AsString(), made)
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
