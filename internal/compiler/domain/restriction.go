package domain

import (
	"math"
	"regexp"
	"slices"
	"sync"
	"unicode/utf8"

	"github.com/troth-verify/troth/internal/xml/xpath"
)

// Facets are the limits of a simple type. All are inclusive, and one that is not set is infinite.
type Facets struct {
	Enumeration       []string // nil if the values are not listed
	Least, Greatest   float64
	FractionDigits    float64
	Shortest, Longest float64
	Patterns          [][]string // a text fits one of each list
	Nillable          bool       // it may be empty, whatever its type
}

// A Restriction is the values that are valid at some node: a built-in type, and
// the facets that narrow it.
type Restriction struct {
	Type Type
	Facets
	// Matches tells whether a text fits the patterns, as far as that can be told.
	Matches func(text string) (met, known bool)
	// ReadAs is the numeric type that the process takes the value to have, if Type is none.
	ReadAs Type
	// MayBeNaN gives the texts that are no number a class, where tests take the value as one.
	MayBeNaN bool
}

// Any returns all the values of a type.
func Any(t Type) Restriction {
	unlimited := Facets{Least: math.Inf(-1), Greatest: math.Inf(1), FractionDigits: math.Inf(1), Longest: math.Inf(1)}
	return Restriction{Type: t, Facets: unlimited, Matches: func(string) (bool, bool) { return true, true }}
}

// admits is false for a text that is surely not valid.
func (r Restriction) admits(text string) bool {
	n, length := numberIn(text), float64(utf8.RuneCountInString(text))
	met, _ := r.Matches(text)
	switch {
	case text == "" && r.Nillable:
		return true
	case !met || !r.Type.Spells(text):
		return false
	case r.Type.Numeric() && !math.IsNaN(n):
		_, inRange := r.clip(interval{n, n})
		return inRange && (r.Enumeration == nil || slices.ContainsFunc(r.Enumeration, func(listed string) bool { return numberIn(listed) == n }))
	case r.Enumeration != nil:
		return slices.Contains(r.Enumeration, text)
	}
	return !r.Type.Textual() || r.Shortest <= length && length <= r.Longest
}

// surelyAdmits is true only for a text that is surely valid.
func (r Restriction) surelyAdmits(text string) bool {
	_, known := r.Matches(text)
	return known && r.admits(text) && (r.Type == "" || r.Type.Textual() || r.Type.Numeric())
}

var digitsPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^((\\d|\d|\[(\d|\d-\d)+\])(\{[\d,]+\}|[+*?])?)+$`)
})

// OnlyDigits reports whether a pattern such as [0-9]{5} makes a whole number of every text.
func (r Restriction) OnlyDigits() bool {
	return !r.admits("") && slices.ContainsFunc(r.Patterns, func(alternatives []string) bool {
		return !slices.ContainsFunc(alternatives, func(pattern string) bool { return !digitsPattern().MatchString(pattern) })
	})
}

func (r Restriction) numbers() Type {
	if r.Type.Numeric() {
		return r.Type
	}
	return r.ReadAs
}

// finestScale bounds the fraction digits that are followed, well within a double's.
const finestScale = 9

// scale is how many valid numbers lie in each unit, or 0 if there is no end to them.
func (r Restriction) scale() float64 {
	switch {
	case r.numbers().Whole():
		return 1
	case r.FractionDigits <= finestScale:
		return math.Pow(10, r.FractionDigits)
	}
	return 0
}

// clip returns the part of an interval that is in range, and whether that has a valid number.
func (r Restriction) clip(i interval) (interval, bool) {
	least, greatest := r.Least, r.Greatest
	if limits, whole := wholeNumbers[r.numbers()]; whole {
		least, greatest = max(least, limits[0]), min(greatest, limits[1])
	}
	first, last := i.ends(r.scale())
	if i.lo != i.hi {
		i = interval{max(i.lo, math.Nextafter(least, math.Inf(-1))), min(i.hi, math.Nextafter(greatest, math.Inf(1)))}
		if i.lo >= i.hi {
			return i, false
		}
		first, last = i.ends(r.scale())
	}
	return i, first <= last && least <= last && first <= greatest
}

// ends returns the first and the last number of an interval on a scale. If it has
// none, the first is the greater.
func (r interval) ends(scale float64) (first, last float64) {
	if first, last = r.lo, r.hi; r.lo != r.hi {
		first, last = math.Nextafter(r.lo, r.hi), math.Nextafter(r.hi, r.lo)
	}
	return roundUp(first, scale), -roundUp(-last, scale)
}

func roundUp(n, scale float64) float64 {
	steps := math.Round(n * scale)
	if scale == 0 || math.Abs(steps) >= 1<<53 {
		return n
	}
	if steps/scale < n {
		steps++
	}
	return steps / scale
}

func numberIn(text string) float64 { return xpath.StringValue(text).AsNumber() }
