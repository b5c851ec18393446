package monitor

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/contract/terms"
	"github.com/troth-verify/troth/internal/eventlog"
	"github.com/troth-verify/troth/internal/report"
)

// An explanation is a verdict in words: a reason, and a remark for each row that the verdict
// depends on.
type explanation struct {
	*judge
	*terms.Term
	verdict
	remarks map[int]string
}

// describeCase explains the verdict on one of the worst cases, and lists its rows.
func (j *judge) describeCase(ta *tally, s candidate) report.Case {
	if j.current.Number != s.number {
		j.log.Load(s.number, &j.current)
	}
	c, told := report.Case{Name: shortened(string(s.name)), Standing: s.standing}, &explanation{j, ta.Term, s.verdict, map[int]string{}}
	if ta.Kind != terms.Owes {
		c.Reason = told.breach()
	} else if c.Reason = told.obligation(); ta.Timed() {
		c.Deadline = eventlog.UTC(j.current.Events[s.cause].At).Add(ta.Within)
	}
	all := slices.Concat(ta.E, ta.T, ta.Unless, ta.Else)
	for _, i := range told.shownRows(all) {
		row := j.current.Events[i]
		c.Events = append(c.Events, report.CaseEvent{
			Time: eventlog.UTC(row.At), Activity: shortened(j.log.Activity(row.Activity)), File: j.log.Files[row.File].Name, Line: row.Line,
			Events: told.eventsAt(i, all), Remark: told.remarks[i],
		})
	}
	c.LeftOut = len(j.current.Events) - len(c.Events)
	return c
}

func shortened(text string) string {
	const longest = 200
	if len(text) <= longest {
		return text
	}
	return strings.ToValidUTF8(text[:longest], "") + "…"
}

// shownRows returns all rows of a short case. Of a long one it returns those with a
// remark, then those that are events of the term, and then others, the nearest first.
func (s *explanation) shownRows(events terms.Set) []int {
	const most = 30
	rows, ranks := lists.Below(len(s.current.Events)), make([]int, len(s.current.Events))
	for i := range rows {
		if s.remarks[i] == "" {
			ranks[i] = 1 + max(i-max(s.cause, s.effect), max(s.cause, s.effect)-i)
		}
		if s.remarks[i] == "" && s.eventsAt(i, events) == nil {
			ranks[i] += len(rows)
		}
	}
	slices.SortFunc(rows, func(a, b int) int { return cmp.Or(ranks[a]-ranks[b], a-b) })
	rows = rows[:min(len(rows), most)]
	slices.Sort(rows)
	return rows
}

// eventsAt returns the names of the events, among some, that a row matches.
func (s *explanation) eventsAt(row int, among terms.Set) (names []string) {
	for _, event := range s.appendEvents(nil, &s.current, s.current.Events[row]) {
		if slices.Contains(among, event) {
			names = append(names, s.Events[event].Name)
		}
	}
	return names
}

func (s *explanation) named(row int, among terms.Set) string {
	return phrase.Listed(lists.Map(s.eventsAt(row, among), strconv.Quote), "and")
}

func (s *explanation) either(events terms.Set) string {
	return phrase.Listed(lists.Map(events, func(e int) string { return strconv.Quote(s.Events[e].Name) }), "or")
}

func (s *explanation) obligation() (reason string) {
	s.remarks[s.cause] = "opens the obligation"
	overdue := terms.Roughly(s.took - s.Within)
	switch {
	case s.performed != noRow:
		reason, s.remarks[s.performed] = fmt.Sprintf("%s came %s late", s.named(s.performed, s.E), overdue), "late"
	case s.options.Complete:
		reason = "the case ended without " + s.either(s.E)
	case s.took <= s.Within:
		reason = s.either(s.E) + " was missing at the deadline"
	default:
		reason = fmt.Sprintf("%s is still missing, %s after the deadline", s.either(s.E), overdue)
	}
	switch {
	case s.standing == report.Repaired:
		s.remarks[s.effect] = "repairs it"
		if s.effect == s.performed {
			return reason + ", in time to repair it"
		}
		return fmt.Sprintf("%s; %s repaired it", reason, s.named(s.effect, s.Else))
	case s.Else != nil:
		return fmt.Sprintf("%s; it was not repaired by %s within %s", reason, s.either(s.Else), terms.InWords(s.ElseWithin))
	}
	return reason
}

// breach explains how a term that is not an obligation was broken.
func (s *explanation) breach() string {
	if s.remarks[s.effect] = "breaks the term"; s.cause != noRow {
		s.remarks[s.cause] = "comes first"
	}
	e := s.named(s.effect, s.E)
	switch both := slices.Concat(s.E, s.T); {
	case s.Kind == terms.AtMost && s.times == 1:
		return e + " happened"
	case s.Kind == terms.AtMost:
		return fmt.Sprintf("%s happened %s times", s.either(s.E), phrase.Number(s.times))
	case s.Kind == terms.NeverBoth && s.cause == noRow:
		return "one row is both " + s.named(s.effect, both)
	case s.Kind == terms.NeverBoth:
		return fmt.Sprintf("the case has both %s and %s", s.named(s.cause, both), s.named(s.effect, both))
	case s.Kind == terms.NoneAfter:
		return fmt.Sprintf("%s came after %s", e, s.named(s.cause, s.T))
	case s.cause == noRow:
		return fmt.Sprintf("%s came with no %s before it", e, s.either(s.T))
	}
	x, y := s.operands(s.Term, s.effect, s.cause)
	return fmt.Sprintf("%s of %s is %s, and %s of %s is %s", s.Field.Path, e, shown(x), s.From.Path, s.named(s.cause, s.T), shown(y))
}

func shown(v eventlog.Value) string {
	if len(v.Text) == 0 {
		return "missing"
	}
	return fmt.Sprintf("%.60q", v.Text)
}
