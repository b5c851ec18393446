package monitor

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/contract/terms"
	"github.com/troth-verify/troth/internal/eventlog"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// This file has the findings that keep a mismatch between a contract and its logs from passing in silence.

func (f *field) noteOdd(v eventlog.Value, why error) {
	odd := &f.malformed
	if errors.Is(why, eventlog.ErrNoDigits) {
		odd = &f.words
	}
	if odd.count++; odd.count == 1 || v.File < odd.first.File || v.File == odd.first.File && v.Line < odd.first.Line {
		odd.first, odd.why = v, why
	}
}

// numberProblems tells of the values that are compared with a number, and are none. A word
// such as "unknown" counts as missing. "30 EUR" is an error, since it surely stands for a number.
func (m *matcher) numberProblems() (list source.Diagnostics) {
	for _, f := range m.fields {
		if odd := f.malformed; odd.count > 0 {
			list.Errorf(m.log.Files[odd.first.File].Name, source.Pos{Line: odd.first.Line, Column: 1},
				"the contract compares %s with a number, and %.60q cannot be read as one: %v", f.name, odd.first.Text, odd.why)
		}
		if odd := f.words; odd.count > 0 {
			list.Warnf(m.log.Files[odd.first.File].Name, source.Pos{Line: odd.first.Line, Column: 1},
				"the contract compares %s with a number, and %.60q is none; such a value counts as missing, which made %s false", f.name, odd.first.Text, phrase.Counted(odd.count, "comparison"))
		}
	}
	return list
}

// unmatched warns of each form that matches no row, and of each activity that a form misses by its spelling alone.
func (m *matcher) unmatched() (list source.Diagnostics) {
	warn := func(pos source.Pos, format string, args ...any) {
		list = append(list, source.Diagnostic{Pos: pos, Severity: source.Warning, Rule: UnmatchedEvent, Message: source.Shortf(format, args...)})
	}
	const maxCompared = 2000 // a log with more has something else in its column of activities
	var activities []string
	claimed := map[string]bool{}
	unnamed := map[string][]string{} // by their loose spelling
	for i, forms := range m.byActivity {
		name := m.log.Activity(i)
		if i < maxCompared {
			activities, claimed[name] = append(activities, name), forms != nil
		}
		if loose := eventlog.Loosely(name); forms == nil && loose != "" && len(unnamed) < 50*maxCompared {
			unnamed[loose] = append(unnamed[loose], name)
		}
	}
	for _, f := range m.forms {
		event, variants := m.Events[f.event].Name, unnamed[eventlog.Loosely(f.activity)]
		subject := "the event " + event
		if slices.ContainsFunc(m.forms, func(other *form) bool { return other.event == f.event && other != f }) {
			subject = "this form of " + subject
		}
		switch near := ""; {
		case f.rows == 0:
			if len(list) < source.MaxListed {
				near = "; " + nearest(f.activity, activities, claimed, "activity", "activities")
			}
			if f.implied {
				near += `; to give the event another activity, add: or logged "ACTIVITY"`
			}
			warn(f.Pos, "%s matches no row, since none has the activity %q%s", subject, f.activity, near)
		case f.matches == 0:
			pos, why := m.whyNoMatch(f)
			warn(pos, "%s matches no row, though the activity %q has %s: %s", subject, f.activity, phrase.Counted(f.rows, "row"), why)
		case variants != nil:
			warn(f.Pos, "%s does not match the rows with the activity %s, which is spelled almost like %q; if that is the same, add: or logged %q", subject, quoted(variants, "or"), f.activity, variants[0])
		default:
			for _, t := range f.tests {
				if t.lacking != nil {
					warn(t.Field.Pos, "%s does not match the row at %s:%d, since that file has no field %q, though another has", subject, m.log.Files[t.lacking.File].Name, t.lacking.Line, t.field.name)
				}
				if value, found := t.misspelled(); found {
					warn(t.Field.Pos, "%s takes the value %q of %s to differ from %q, which is spelled almost like it", subject, value, t.field.name, t.against.Text)
				}
			}
		}
	}
	for i := range m.Terms {
		t := &m.Terms[i]
		for side, named := range []terms.Field{t.Field, t.From} {
			if operands := m.compared[t]; operands != nil && operands[side].rows > 0 && operands[side].present == 0 {
				warn(named.Pos, "the term %q finds nothing to compare in its %s: %s", t.Name, phrase.Counted(operands[side].rows, "row"), m.missingField(operands[side].field))
			}
		}
	}
	return list.Abridged()
}

// misspelled returns a value of the field that differs from the test's text in letter case or a full stop alone.
func (t *test) misspelled() (string, bool) {
	return lists.Find(t.samples, func(value string) bool {
		return t.against.Kind == xpath.StringKind && value != t.against.Text && strings.EqualFold(strings.TrimSuffix(value, "."), t.against.Text)
	})
}

func (m *matcher) whyNoMatch(f *form) (source.Pos, string) {
	for _, t := range f.tests {
		switch {
		case t.present == 0:
			return t.Field.Pos, m.missingField(t.field)
		case t.passed == 0 && t.against.Kind == xpath.StringKind && t.Operator == xpath.Eq:
			return t.Field.Pos, fmt.Sprintf("%s is never %q; %s", t.field.name, t.against.Text, nearest(t.against.Text, t.samples, nil, "value", "values"))
		case t.passed == 0:
			return t.Field.Pos, fmt.Sprintf("%s %s %s is never true", t.field.name, t.Operator, t.against.AsString())
		}
	}
	return f.Pos, "its comparisons are never all true"
}

func (m *matcher) missingField(f *field) string {
	if keys := m.log.Keys(); !slices.Contains(keys, f.name) {
		return fmt.Sprintf("none has a field %q; %s", f.name, nearest(f.name, keys, nil, "field", "fields"))
	}
	return fmt.Sprintf("none has a value for %q", f.name)
}

// nearest names up to three candidates for a name that the logs lack. It prefers those that
// contain the name or are part of it, and then those that the contract does not use for
// something else. Among equals, it takes the one with the least edit distance.
func nearest(name string, candidates []string, claimed map[string]bool, singular, plural string) string {
	var found []string
	loose := eventlog.Loosely(name)
	for rest := slices.Clone(candidates); len(found) < 3 && len(rest) > 0; {
		related := lists.Filter(rest, func(c string) bool {
			c = eventlog.Loosely(c)
			return min(len(c), len(loose)) > 2 && (strings.Contains(c, loose) || strings.Contains(loose, c))
		})
		if related == nil {
			related = lists.Filter(rest, func(c string) bool { return !claimed[c] })
		}
		if related == nil {
			related = rest
		}
		best := source.Nearest(name, related)
		found, rest = append(found, best), slices.DeleteFunc(rest, func(c string) bool { return c == best })
	}
	if len(found) == 1 {
		return fmt.Sprintf("the only %s is %s", singular, quoted(found, "and"))
	}
	return fmt.Sprintf("the nearest %s are %s", plural, quoted(found, "and"))
}

func quoted(names []string, conjunction string) string {
	return phrase.Listed(lists.Map(names[:min(len(names), 5)], func(name string) string { return fmt.Sprintf("%.80q", name) }), conjunction)
}
