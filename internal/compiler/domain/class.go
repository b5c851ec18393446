package domain

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// A class is an equivalence class of texts: all of them give the same answer to each test that
// the process makes.
type class struct {
	// intervals are the numbers in the class. If there are none, its texts need not be numbers.
	intervals []interval
	// except are the strings that are not in it, sorted.
	except []string
	// present says that the node exists.
	present bool
	// unlikely says that the class has only values that a partner probably does not mean: fractions
	// that its type may not allow, NaN, or a missing node.
	unlikely bool
	// doubtful says that no valid value has been found in it.
	doubtful bool
	// members are all its texts, if an enumeration lists them.
	members []string
	// answers has the results of the tests for substrings. For a class of lists, it has the results
	// of all tests.
	answers []answer
	// items is set for a class of lists, and has the items of a shortest list in it. complete says
	// that the class has no other list.
	items    Set
	complete bool
	// scale is how many numbers of the class lie in each unit: 1 for integers, 100 for two fraction
	// digits, and 0 for any number.
	scale float64
	// compared is set if conditions compare the value with another unknown value. The texts of the
	// class then have from shortest to longest characters.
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

// IsOther reports whether a value is the class of all texts that no condition names.
func (v Value) IsOther() bool {
	return v.Kind == Classed && v.class.intervals == nil && v.class.items == nil && v.class.pieces() == nil
}

// Doubtful reports whether a class may have no valid value in it.
func (v Value) Doubtful() bool { return v.class != nil && v.class.doubtful }

// Excludes reports whether a value is a class that a text is not in.
func (v Value) Excludes(text string) bool {
	return v.Kind == Classed && slices.Contains(v.class.except, text)
}

// Unlikely reports whether a partner probably does not mean a value: it is a fraction although
// no type says that there are any, or NaN, or a missing node.
func (v Value) Unlikely() bool { return v.class != nil && v.class.unlikely }

// Describe puts a value into words for a trace.
func (v Value) Describe() string {
	switch {
	case v.Kind == Exact && v.Text != "true" && v.Text != "false":
		return "'" + v.Text + "'"
	case v.Kind == Classed && v.class.items != nil:
		return "a list with " + describeAll(v.class.items, Value.Describe)
	case v.IsOther() && len(v.class.members) == 1:
		return Of(v.class.members[0]).Describe()
	case v.Kind == Classed && v.class.answers != nil:
		return "text that " + describeAll(v.class.informativeAnswers(), answer.describe)
	case v.IsOther() && len(v.class.except) > 3:
		return "none of the values that the process looks for"
	case v.IsOther() && len(v.class.except) > 0:
		return "anything but '" + strings.Join(v.class.except, "' or '") + "'"
	case v.IsOther():
		return "present"
	case v.Kind == Classed && v.class.compared != NotCompared && slices.ContainsFunc(v.class.intervals, func(r interval) bool { return r.lo < r.hi }):
		return "a number such as " + v.Name() // its order with another value may call for a different one
	}
	return v.Name()
}

// Condition says that a path has the value, in words that can follow "with": "$x = 'ok'",
// "$x other than 'ok'" or "$x < 100 (such as 99)".
func (d Value) Condition(path string) string {
	words := d.Describe()
	switch {
	case d.Kind == Exact, d.IsOther() && len(d.class.members) == 1:
		return path + " = " + words
	case d.Kind == Absent:
		return "no " + path
	case d.Kind != Classed || words == "present":
		return path + " " + words
	case d.class.items != nil || d.class.answers != nil || d.IsOther() && len(d.class.except) > 3:
		return path + " being " + words
	case d.IsOther():
		return path + " other than " + strings.TrimPrefix(words, "anything but ")
	case d.class.isText() || len(d.class.intervals) == 1 && d.class.intervals[0].lo == d.class.intervals[0].hi:
		return path + " = " + d.Name()
	}
	if bounds := d.class.bounds(); bounds != "" {
		return path + " " + bounds + " (such as " + d.Name() + ")"
	}
	return path + " being a number such as " + d.Name()
}

// bounds describes the numbers of a class, such as ">= 1 and < 5". It is empty if they have gaps.
// A bound that only the size of an integer type sets is left out.
func (c *class) bounds() string {
	for i, r := range c.intervals[1:] {
		if before := c.intervals[i]; before.hi != r.lo || before.lo < before.hi && r.lo < r.hi {
			return ""
		}
	}
	var words []string
	add := func(op string, r interval, bound float64) {
		if r.lo == r.hi {
			op += "="
		}
		if math.Abs(bound) < math.MaxInt32 {
			words = append(words, op+" "+xpath.NumberValue(bound).AsString())
		}
	}
	first, last := c.intervals[0], c.intervals[len(c.intervals)-1]
	add(">", first, first.lo)
	add("<", last, last.hi)
	return strings.Join(words, " and ")
}

func describeAll[T any](list []T, describe func(T) string) string {
	return strings.Join(lists.Map(list, describe), " and ")
}

func (a answer) describe() string {
	verbs := map[bool]string{true: "contains", false: "does not contain"}
	if a.Kind == Prefix {
		verbs = map[bool]string{true: "starts with", false: "does not start with"}
	}
	return verbs[a.holds] + " '" + a.Text + "'"
}

// Decide returns the answer to a test that all the texts of an abstract value share, or
// Undecided.
func (v Value) Decide(t Test) Truth {
	switch {
	case v.Kind == Absent && (t.Kind == Prefix || t.Kind == Substring):
		return TruthOf(t.Text == "")
	case v.Kind == Absent && t.Kind != Boolean:
		return False
	case v.Kind == Exact:
		return TruthOf(t.holdsOf(v.Text))
	case v.Kind != Classed:
		return Undecided
	case t.Kind == Presence && v.class.present:
		return True
	case v.class.complete:
		return TruthOf(slices.ContainsFunc(v.class.items, func(item Value) bool { return t.holdsOf(item.Text) }))
	case slices.Contains(v.class.answers, answer{t, true}):
		return True
	case slices.Contains(v.class.answers, answer{t, false}):
		return False
	case v.class.members != nil:
		holds := t.holdsOf(v.class.members[0])
		if !slices.ContainsFunc(v.class.members, func(text string) bool { return t.holdsOf(text) != holds }) {
			return TruthOf(holds)
		}
	case t.Kind == Textual:
		if _, excepted := slices.BinarySearch(v.class.except, t.Text); excepted {
			return TruthOf(t.Op == xpath.Ne)
		}
	case t.Kind == Numeric && v.class.intervals != nil:
		truth := v.class.intervals[0].decide(t)
		for _, r := range v.class.intervals[1:] {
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

// Classes interns classes, so that equal abstract values compare equal.
type Classes map[string]*class

func (c Classes) value(representative string, made class) Value {
	key := fmt.Sprintf("%#v", made)
	if c[key] == nil {
		c[key] = &made
	}
	return Value{Kind: Classed, Text: representative, class: c[key]}
}
