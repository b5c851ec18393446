// Package domain is the abstract domain of a process's data. It does equivalence
// partitioning: an abstract value is an exact text, or a class of texts that no
// condition tells apart. Conditions on abstract values have three-valued truth.
//
// For example, [Classes.Partition] splits an integer that is tested by "> 10" and by
// "= 10" into three classes, which are named by a member: 9, 10 and 11.
// [Value.Decide] then gives True for "> 10" on the last, but Undecided for "> 20".
package domain

import (
	"slices"
	"strconv"
)

// Kind says how much is known of a value.
type Kind uint8

// The kinds of value.
const (
	Unset   Kind = iota // never written, or reset
	Exact               // Text
	Classed             // one text of a class, of which Text is an example
	Absent              // a node that is not there
	Unknown             // any value
	Counted             // some value of a counter
)

// A Value is an abstract value. Equal ones compare equal.
type Value struct {
	Kind  Kind
	Text  string
	class *class
}

// Of returns the exact value with a text.
func Of(text string) Value { return Value{Kind: Exact, Text: text} }

// OfInt returns an exact whole number.
func OfInt(n int) Value { return Of(strconv.Itoa(n)) }

// OfBool returns an exact truth value.
func OfBool(b bool) Value { return Of(strconv.FormatBool(b)) }

// Int returns the whole number that a value is exactly.
func (v Value) Int() (int, bool) {
	n, err := strconv.Atoi(v.Text)
	return n, v.Kind == Exact && err == nil && strconv.Itoa(n) == v.Text
}

// Name is what the model calls the value. Two values may have the same name.
func (v Value) Name() string {
	switch {
	case v.Kind == Unset:
		return "unset"
	case v.Kind == Absent:
		return "absent"
	case v.Kind == Unknown || v.Kind == Counted:
		return "unknown"
	case v.IsOther():
		return "other"
	case v.Text == "":
		return "blank"
	}
	return v.Text
}

// A Set is a set of values in the order in which they were found. It is never
// changed in place.
type Set []Value

// Has reports whether a value is in the set.
func (s Set) Has(v Value) bool { return slices.Contains(s, v) }

// HasKind reports whether the set has a value of a kind.
func (s Set) HasKind(kind Kind) bool {
	return slices.ContainsFunc(s, func(v Value) bool { return v.Kind == kind })
}

// Equal reports whether two sets have the same values in the same order.
func (s Set) Equal(t Set) bool {
	return len(s) == len(t) && (len(s) == 0 || &s[0] == &t[0] || slices.Equal(s, t))
}

// Filter returns the values that pass a test, which gets each as a set of one.
func (s Set) Filter(passes func(Set) bool) Set { return s.Narrowed(passes, 0) }

// Narrowed is Filter, except that it returns s unchanged if fewer than leastGain values fail
// and dropping them would need a copy.
func (s Set) Narrowed(passes func(Set) bool, leastGain int) Set {
	var failed []int // the first and the end of each run of values that fail
	count := len(s)
	for i := range s {
		if passes(s[i : i+1 : i+1]) {
			continue
		} else if count--; len(failed) > 0 && failed[len(failed)-1] == i {
			failed[len(failed)-1]++
		} else {
			failed = append(failed, i, i+1)
		}
	}
	switch {
	case len(failed) == 2 && failed[0] == 0:
		return s[failed[1]:]
	case count == len(s), len(s)-count < leastGain:
		return s
	}
	kept, from := make(Set, 0, count), 0
	for ; len(failed) > 0; failed = failed[2:] {
		kept, from = append(kept, s[from:failed[0]]...), failed[1]
	}
	return append(kept, s[from:]...)
}

// Union returns s, followed by what it lacks of t.
func (s Set) Union(t Set) Set {
	if len(s) == 0 {
		return t
	}
	if s.Equal(t) {
		return s
	}
	has := s.Has
	if len(s) > 16 && len(t) > 16 {
		index := make(map[Value]bool, len(s))
		for _, v := range s {
			index[v] = true
		}
		has = func(v Value) bool { return index[v] }
	}
	union := slices.Clip(s)
	for _, v := range t {
		if !has(v) {
			union = append(union, v)
		}
	}
	return union
}

// Truth is the three-valued result of a condition on abstract values.
type Truth uint8

// The truth values.
const (
	False Truth = iota
	True
	Undecided
)

// TruthOf returns True or False.
func TruthOf(b bool) Truth {
	if b {
		return True
	}
	return False
}
