package domain

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/xml/xpath"
)

// A class is a set of values that is more than one string.
type class struct {
	// intervals are the numbers in it. Without any, it need not be a number.
	intervals []interval
	// except are the strings that are not in it, sorted.
	except []string
	// present says that the node is there.
	present bool
	// unlikely says that it has only fractions, which its type may not allow, or
	// that it is NaN or a missing node.
	unlikely bool
	// doubtful says that no valid value has been found in it.
	doubtful bool
	// members are all its texts, if an enumeration lists them.
	members []string
	// answers are those to the tests of substrings, or to the tests of a list.
	answers []answer
	// items are those of a shortest list in it, and complete says that it has no other list.
	items    Set
	complete bool
	// scale is how many of its numbers lie in each unit, or 0 for any number.
	scale float64
	// compared is set if its order with other values is chosen. Its texts then have
	// from shortest to longest characters.
	compared          Comparison
	shortest, longest float64
}

// An interval is one number, which may be NaN, or all those strictly between two.
type interval struct{ lo, hi float64 }

// A TestKind is a way of looking at a value.
type TestKind uint8

// The kinds of test.
const (
	Numeric   TestKind = iota // value Op Number
	Textual                   // value = Text, or != with Op
	Boolean                   // the value is taken as true or false
	Presence                  // the node is there
	Prefix                    // starts-with(value, Text)
	Substring                 // contains(value, Text)
)

// A Test is what a condition asks of one value.
type Test struct {
	Kind   TestKind
	Op     xpath.Op
	Number float64
	Text   string
}

// IsOther reports whether a value stands for all that no condition names.
func (d Value) IsOther() bool {
	return d.Kind == Classed && d.class.intervals == nil && d.class.items == nil && d.class.pieces() == nil
}

// Doubtful reports whether a class may have no valid value in it.
func (d Value) Doubtful() bool { return d.class != nil && d.class.doubtful }

// Excludes reports whether a value is a class that a text is not in.
func (d Value) Excludes(text string) bool {
	return d.Kind == Classed && slices.Contains(d.class.except, text)
}

// Unlikely reports whether a value is one that its partner is unlikely to mean: a
// fraction where no type says that there are any, or NaN or a missing node.
func (d Value) Unlikely() bool { return d.class != nil && d.class.unlikely }

// Describe puts a value into words for a trace.
func (d Value) Describe() string {
	switch {
	case d.Kind == Exact && d.Text != "true" && d.Text != "false":
		return "'" + d.Text + "'"
	case d.Kind == Classed && d.class.items != nil:
		return "a list with " + describeAll(d.class.items, Value.Describe)
	case d.IsOther() && len(d.class.members) == 1:
		return Of(d.class.members[0]).Describe()
	case d.Kind == Classed && d.class.answers != nil:
		return "text that " + describeAll(d.class.tellingAnswers(), answer.describe)
	case d.IsOther() && len(d.class.except) > 3:
		return "none of the values that the process looks for"
	case d.IsOther() && len(d.class.except) > 0:
		return "anything but '" + strings.Join(d.class.except, "' or '") + "'"
	case d.IsOther():
		return "present"
	case d.Kind == Classed && d.class.compared != NotCompared && slices.ContainsFunc(d.class.intervals, func(r interval) bool { return r.lo < r.hi }):
		return "a number such as " + d.Name() // its order with another value may call for a different one
	}
	return d.Name()
}

func describeAll[T any](list []T, describe func(T) string) string {
	words := make([]string, len(list))
	for i, element := range list {
		words[i] = describe(element)
	}
	return strings.Join(words, " and ")
}

func (a answer) describe() string {
	verbs := map[bool]string{true: "contains", false: "does not contain"}
	if a.Kind == Prefix {
		verbs = map[bool]string{true: "starts with", false: "does not start with"}
	}
	return verbs[a.holds] + " '" + a.Text + "'"
}

// Decide answers a test for all the texts that an abstract value stands for.
func (d Value) Decide(t Test) Truth {
	switch {
	case d.Kind == Absent && (t.Kind == Prefix || t.Kind == Substring):
		return TruthOf(t.Text == "")
	case d.Kind == Absent && t.Kind != Boolean:
		return False
	case d.Kind == Exact:
		return TruthOf(t.holdsOf(d.Text))
	case d.Kind != Classed:
		return Undecided
	case t.Kind == Presence && d.class.present:
		return True
	case d.class.complete:
		return TruthOf(slices.ContainsFunc(d.class.items, func(item Value) bool { return t.holdsOf(item.Text) }))
	case slices.Contains(d.class.answers, answer{t, true}):
		return True
	case slices.Contains(d.class.answers, answer{t, false}):
		return False
	case d.class.members != nil:
		holds := t.holdsOf(d.class.members[0])
		if !slices.ContainsFunc(d.class.members, func(text string) bool { return t.holdsOf(text) != holds }) {
			return TruthOf(holds)
		}
	case t.Kind == Textual:
		if _, excepted := slices.BinarySearch(d.class.except, t.Text); excepted {
			return TruthOf(t.Op == xpath.Ne)
		}
	case t.Kind == Numeric && d.class.intervals != nil:
		truth := d.class.intervals[0].decide(t)
		for _, r := range d.class.intervals[1:] {
			if r.decide(t) != truth {
				return Undecided
			}
		}
		return truth
	}
	return Undecided
}

func (t Test) holdsOf(text string) bool {
	switch t.Kind {
	case Numeric:
		return xpath.Compare(t.Op, xpath.StringValue(text), xpath.NumberValue(t.Number))
	case Textual:
		return (text == t.Text) == (t.Op != xpath.Ne)
	case Boolean:
		return IsTrue(text)
	case Prefix:
		return strings.HasPrefix(text, t.Text)
	case Substring:
		return strings.Contains(text, t.Text)
	default:
		return true
	}
}

// IsTrue reads a text as a boolean of XML Schema.
func IsTrue(text string) bool {
	text = strings.TrimSpace(text)
	return text == "true" || text == "1"
}

func (r interval) decide(t Test) Truth {
	sample := r.lo
	switch {
	case r.lo == r.hi || math.IsNaN(r.lo) || math.IsNaN(t.Number):
	case t.Number <= r.lo:
		sample = math.Nextafter(r.lo, r.hi)
	case t.Number >= r.hi:
		sample = math.Nextafter(r.hi, r.lo)
	default:
		return Undecided
	}
	return TruthOf(xpath.Compare(t.Op, xpath.NumberValue(sample), xpath.NumberValue(t.Number)))
}

// Classes makes classes, and gives the same value each time for the same one.
type Classes map[string]*class

func (c Classes) value(representative string, made class) Value {
	key := fmt.Sprintf("%#v", made)
	if c[key] == nil {
		c[key] = &made
	}
	return Value{Kind: Classed, Text: representative, class: c[key]}
}
