package domain

import (
	"math"
	"slices"
	"unicode/utf8"

	"github.com/troth-verify/troth/internal/xml/xpath"
)

// An Order is the relation between two values. It decides every comparison of the two.
type Order string

// The orders.
const (
	Less    Order = "less"
	Equal   Order = "equal"
	Greater Order = "greater"
	// Same and Different are for texts that are no numbers, or that no condition takes as such.
	Same      Order = "same"
	Different Order = "different"
	// Missing says that a node is not there, so that every comparison fails.
	Missing Order = "missing"
)

// Reversed returns the order with the two values swapped.
func (o Order) Reversed() Order {
	switch o {
	case Less:
		return Greater
	case Greater:
		return Less
	default:
		return o
	}
}

// Holds answers a comparison. AsNumbers says that = and != convert their operands.
func (o Order) Holds(op xpath.Op, asNumbers bool) bool {
	switch {
	case o == Missing:
		return false
	case o == Less:
		return op == xpath.Lt || op == xpath.Le || op == xpath.Ne
	case o == Greater:
		return op == xpath.Gt || op == xpath.Ge || op == xpath.Ne
	case o == Equal:
		return op == xpath.Le || op == xpath.Ge || op == xpath.Eq
	case o == Same && !asNumbers:
		return op == xpath.Eq
	}
	return op == xpath.Ne
}

// Transitive reports whether three values can have the orders xy, yz and xz at once.
func Transitive(xy, yz, xz Order) bool {
	same := func(o Order) bool { return o == Equal || o == Same }
	switch {
	case same(xy):
		return yz == xz
	case same(yz):
		return xy == xz
	case same(xz):
		return xy == yz.Reversed()
	}
	return xy != yz || xy != Less && xy != Greater || xz == xy
}

// A Comparison is the way in which conditions compare a value with other unknown ones.
type Comparison uint8

// The comparisons.
const (
	NotCompared Comparison = iota
	AsText
	AsNumbers
)

// Compared marks the classes of a value whose order its sender chooses.
func (c Classes) Compared(partition Set, how Comparison, of Restriction) Set {
	marked := slices.Clone(partition)
	for i, v := range marked {
		if v.Kind == Classed {
			made := *v.class
			made.compared, made.longest = how, math.Inf(1)
			if of.Type.Textual() {
				made.shortest, made.longest = of.Shortest, of.Longest
			}
			marked[i] = c.value(v.Text, made)
		}
	}
	return marked
}

// Orders lists the orders that two values can have. It returns nil unless each value is exact,
// missing, or marked as compared.
func Orders(x, y Value) []Order {
	how := AsNumbers
	for _, v := range []Value{x, y} {
		if v.Kind == Classed {
			how = min(how, v.class.compared)
		} else if v.Kind != Exact && v.Kind != Absent {
			return nil
		}
	}
	if x.Kind == Absent || y.Kind == Absent {
		return []Order{Missing}
	}
	switch how {
	case NotCompared:
		return nil
	case AsText:
		return textOrders(x, y)
	default:
	}
	var orders []Order
	add := func(o Order, possible bool) {
		if possible && !slices.Contains(orders, o) {
			orders = append(orders, o)
		}
	}
	for _, a := range x.intervals() {
		for _, b := range y.intervals() {
			firstA, lastA := a.ends(x.scale())
			firstB, lastB := b.ends(y.scale())
			first, last := interval{max(firstA, firstB), max(firstA, firstB)}.ends(coarser(x.scale(), y.scale()))
			add(Less, firstA < lastB)
			add(Equal, max(first, last) <= min(lastA, lastB) && slices.Contains(textOrders(x, y), Same) || a.lo == a.hi && a == b)
			add(Greater, lastA > firstB)
			add(Same, math.IsNaN(a.lo) && math.IsNaN(b.lo) && slices.Contains(textOrders(x, y), Same))
			add(Different, math.IsNaN(a.lo) != math.IsNaN(b.lo) || math.IsNaN(a.lo) && slices.Contains(textOrders(x, y), Different))
		}
	}
	return orders
}

func coarser(a, b float64) float64 {
	if a == 0 || b == 0 {
		return max(a, b)
	}
	return min(a, b)
}

func (v Value) scale() float64 {
	if v.Kind == Classed {
		return v.class.scale
	}
	return 0
}

func textOrders(x, y Value) []Order {
	if y.listed() != nil && x.listed() == nil {
		x, y = y, x
	}
	var same bool
	switch {
	case y.listed() != nil:
		same = slices.ContainsFunc(x.listed(), func(text string) bool { return slices.Contains(y.listed(), text) })
	case x.listed() != nil:
		same = slices.ContainsFunc(x.listed(), func(text string) bool {
			length := float64(utf8.RuneCountInString(text))
			return y.class.has(text) && y.class.shortest <= length && length <= y.class.longest
		})
	default:
		same = max(x.class.shortest, y.class.shortest) <= min(x.class.longest, y.class.longest) &&
			!slices.ContainsFunc(x.class.answers, func(a answer) bool { return y.Decide(a.Test) == TruthOf(!a.holds) })
	}
	switch {
	case !same:
		return []Order{Different}
	case len(x.listed()) == 1 && len(y.listed()) == 1:
		return []Order{Same}
	}
	return []Order{Same, Different}
}

// listed returns all the texts that a value may be, or nil if they are not listed.
func (v Value) listed() []string {
	if v.Kind == Exact {
		return []string{v.Text}
	}
	return v.class.members
}

// HasRoomFor reports whether a class has some number of different values in each of its intervals.
func (v Value) HasRoomFor(n int) bool {
	if v.Kind != Classed || v.class.members != nil {
		return v.Kind == Classed && len(v.class.members) >= n
	}
	return v.class.scale == 0 || !slices.ContainsFunc(v.class.intervals, func(r interval) bool {
		first, last := r.ends(v.class.scale)
		return r.lo != r.hi && (last-first)*v.class.scale+1 < float64(n)
	})
}
