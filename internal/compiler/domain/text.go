package domain

import (
	"math"
	"slices"
	"strings"
	"unicode/utf8"
)

// maxSubstrings bounds the tests by starts-with and contains that split one value.
// Further ones stay undecided.
const maxSubstrings = 5

// An answer is how all the values of a class answer a test.
type answer struct {
	Test
	holds bool
}

// bySubstrings splits a class by what its texts start with and contain.
func (c Classes) bySubstrings(v Value, tests []Test, of Restriction) Set {
	if len(tests) == 0 || v.Kind != Classed {
		return Set{v}
	}
	tests = tests[:min(len(tests), maxSubstrings)]
	var values Set
	for holding := range 1 << len(tests) {
		made := *v.class
		made.answers = nil
		for i, t := range tests {
			made.answers = append(made.answers, answer{t, holding>>i&1 == 1})
		}
		if !made.isConsistent() {
			continue
		}
		name, exists := v.Text, Undecided
		if made.isText() {
			name, exists = strings.Join(made.pieces(), "_"), of.HasLength(c.value("", made), Value{Kind: Unknown})
		} else if made.has(v.Text) {
			exists = True
		}
		if exists != False {
			made.doubtful = made.doubtful || exists == Undecided
			values = append(values, c.value(name, made))
		}
	}
	return values
}

// isText reports whether a class asks for no number.
func (c *class) isText() bool { return c.intervals == nil || math.IsNaN(c.intervals[0].lo) }

// pieces returns what a text must start with, if anything, and then what else it must contain.
func (c *class) pieces() []string {
	var pieces []string
	longestFirst := slices.SortedStableFunc(slices.Values(c.answers), func(a, b answer) int { return len(b.Text) - len(a.Text) })
	for _, kind := range []TestKind{Prefix, Substring} {
		for _, a := range longestFirst {
			covered := slices.ContainsFunc(pieces, func(piece string) bool { return kind == Prefix || strings.Contains(piece, a.Text) })
			if a.Kind == kind && a.holds && !covered {
				pieces = append(pieces, a.Text)
			}
		}
	}
	return pieces
}

func (c *class) hasPrefix() bool {
	return slices.ContainsFunc(c.answers, func(a answer) bool { return a.Kind == Prefix && a.holds && a.Text != "" })
}

// isConsistent reports whether any text gives all the answers of a class. It is enough to try
// one: the required pieces, joined by a character that no test has.
func (c *class) isConsistent() bool {
	text := strings.Join(c.pieces(), "\x00") + "\x00"
	if !c.hasPrefix() {
		text = "\x00" + text
	}
	return c.has(text)
}

// has reports whether a text gives the answers of a class, and is none of its exceptions.
func (c *class) has(text string) bool {
	return !slices.Contains(c.except, text) && !slices.ContainsFunc(c.answers, func(a answer) bool { return a.holdsOf(text) != a.holds })
}

// maxExampleLength bounds the texts that are written out to show that a class has one.
const maxExampleLength = 1 << 14

// HasLength tells whether one valid text has both a value and a length. It is
// True if it finds such a text, and False if there can be none.
func (r Restriction) HasLength(text, length Value) Truth {
	fits := func(s string) bool { return length.HasWhole(float64(utf8.RuneCountInString(s))) }
	switch {
	case text.Kind == Absent:
		return TruthOf(fits(""))
	case text.Kind == Exact:
		return TruthOf(fits(text.Text))
	case text.Kind != Classed:
		return r.hasText(&class{}, length)
	case text.class.members != nil:
		return TruthOf(slices.ContainsFunc(text.class.members, fits))
	case !text.class.isText() && fits(text.Text):
		return True
	case !text.class.isText():
		// A number has a digit.
		if length.Wholes(1, 1) == nil {
			return False
		}
		return Undecided
	}
	return r.hasText(text.class, length)
}

func (r Restriction) hasText(c *class, length Value) Truth {
	pieces := c.pieces()
	longest := slices.MaxFunc(append([]string{""}, pieces...), func(a, b string) int { return utf8.RuneCountInString(a) - utf8.RuneCountInString(b) })
	least := utf8.RuneCountInString(longest)
	if c.has(longest) {
		pieces = []string{longest} // it holds the others
	}
	found := False
	// With room for a character around each piece, a longer text is no easier to find.
	for _, n := range length.Wholes(max(float64(least), r.Shortest), len(strings.Join(pieces, "--"))+3) {
		switch {
		case n > r.Longest:
		case n > maxExampleLength:
			found = Undecided
		case slices.ContainsFunc(examples(pieces, int(n)), func(s string) bool {
			return c.has(s) && r.surelyAdmits(s) && (c.intervals == nil || math.IsNaN(numberIn(s)))
		}):
			return True
		case int(n) > least, c.has(longest) && r.admits(longest):
			found = Undecided
		}
	}
	return found
}

// examples returns some texts of a length with all the pieces in them.
func examples(pieces []string, length int) []string {
	var texts []string
	for _, filler := range []string{"z", "Z", "7", "~"} {
		for _, text := range []string{strings.Join(pieces, ""), strings.Join(pieces, filler), filler + strings.Join(pieces, filler)} {
			if spare := length - utf8.RuneCountInString(text); spare >= 0 {
				texts = append(texts, text+strings.Repeat(filler, spare))
			}
		}
	}
	return texts
}

// Wholes returns, for each interval of a value, the first few integers in it that are at least
// from.
func (v Value) Wholes(from float64, few int) []float64 {
	var found []float64
	for _, r := range v.intervals() {
		first, last := r.ends(1)
		for i := range few {
			if n := max(first, from) + float64(i); n <= last {
				found = append(found, n)
			}
		}
	}
	return found
}

// HasWhole reports whether a value may be a whole number.
func (v Value) HasWhole(n float64) bool { return slices.Contains(v.Wholes(n, 1), n) }

// intervals returns the numbers that a value may be.
func (v Value) intervals() []interval {
	switch {
	case v.Kind == Exact:
		return []interval{{numberIn(v.Text), numberIn(v.Text)}}
	case v.Kind == Classed && v.class.intervals != nil:
		return v.class.intervals
	}
	return []interval{{math.Inf(-1), math.Inf(1)}}
}

// informativeAnswers leaves out the prefixes that a text cannot have, given the one that it has.
func (c *class) informativeAnswers() []answer {
	return slices.DeleteFunc(slices.Clone(c.answers), func(a answer) bool {
		return a.Kind == Prefix && !a.holds && c.hasPrefix() && !strings.HasPrefix(a.Text, c.pieces()[0])
	})
}
