package html

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/contract/terms"
	"github.com/troth-verify/troth/internal/report"
)

// The charts of a monitor's page are boxes whose sizes are percentages, so they fit any
// width and their labels stay text of the usual size.

// A loggedTerm is a term with the charts of its tally.
type loggedTerm struct {
	report.Term
	ID string
}

// LoggedTerms has the terms that were checked on logs.
func (a *article) LoggedTerms() (list []loggedTerm) {
	for i, t := range a.Terms {
		if t.Tally != nil {
			list = append(list, loggedTerm{Term: t, ID: fmt.Sprint(a.ID, "-term", i+1)})
		}
	}
	return list
}

// Tone colours the term's verdict.
func (t loggedTerm) Tone() tone {
	switch {
	case t.Broken():
		return bad
	case t.Verdict() == "kept":
		return good
	}
	return doubt
}

// HasCharts reports whether some case puts the term to the test.
func (t loggedTerm) HasCharts() bool { return t.Trend != nil && !t.Vacuous }

func percent(part, whole float64) float64 {
	if whole <= 0 {
		return 0
	}
	return math.Round(1000*part/whole) / 10
}

// A segment is the part of a bar for one standing.
type segment struct {
	Standing report.Standing
	Cases    int
}

// segmentsOf leaves out the idle cases.
func segmentsOf(counts report.Counts) (list []segment) {
	for _, s := range report.Standings {
		if n := *counts.Of(s); n > 0 && s != report.Idle {
			list = append(list, segment{s, n})
		}
	}
	return list
}

// Segments are those of all cases.
func (t loggedTerm) Segments() []segment { return segmentsOf(t.Counts) }

// A column is one period of the trend.
type column struct {
	report.Period
	Height   float64
	Segments []segment
}

// A trend is a chart with a column for each period, from the first to the last in which a case began.
type trend struct {
	Columns     []column
	Most        int
	First, Last string
}

// Chart returns the trend, or nil if it has no case.
func (t loggedTerm) Chart() *trend {
	periods, chart := t.Trend, &trend{}
	for len(periods) > 0 && periods[len(periods)-1].Counts == (report.Counts{}) {
		periods = periods[:len(periods)-1]
	}
	if len(periods) == 0 {
		return nil
	}
	for _, p := range periods {
		chart.Most = max(chart.Most, p.Decided()+p.Open)
	}
	chart.First, chart.Last = periods[0].Name, periods[len(periods)-1].Name
	chart.Columns = lists.Map(periods, func(p report.Period) column {
		return column{p, percent(float64(p.Decided()+p.Open), float64(chart.Most)), segmentsOf(p.Counts)}
	})
	return chart
}

// A bar is one band of the time taken.
type bar struct {
	Label string
	Cases int
	Width float64
	Late  bool
	// Deadline, unless empty, is drawn above the bar.
	Deadline string
}

// Bars has the cases in time by how long they took, and the others by how late they were.
func (t loggedTerm) Bars() (bars []bar) {
	l := t.Lateness
	if l == nil {
		return nil
	}
	deadline, most, previous := report.Span(l.DeadlineSeconds), l.Missing, time.Duration(0)
	for _, band := range l.Bands {
		b := bar{Cases: band.Cases, Late: true, Label: "over " + brief(previous-deadline) + " late"}
		if band.UpToSeconds != nil {
			previous = report.Span(*band.UpToSeconds)
			if b.Late, b.Label = previous > deadline, "within "+brief(previous); b.Late {
				b.Label = "up to " + brief(previous-deadline) + " late"
			}
		}
		if b.Late && !slices.ContainsFunc(bars, func(b bar) bool { return b.Late }) {
			b.Deadline = terms.InWords(deadline)
		}
		bars, most = append(bars, b), max(most, b.Cases)
	}
	bars = append(bars, bar{Label: "still missing", Cases: l.Missing, Late: true})
	for i := range bars {
		bars[i].Width = percent(float64(bars[i].Cases), float64(most))
	}
	return bars
}

// brief writes a duration in one unit: "36 hours", "7.5 days".
func brief(d time.Duration) string {
	i := slices.IndexFunc(terms.Units[1:], func(u terms.Unit) bool { return d >= 2*u.Length || d == u.Length })
	if i < 0 {
		i = len(terms.Units) - 2
	}
	unit := terms.Units[1+i]
	if d == unit.Length {
		return "1 " + unit.Name
	}
	return strconv.FormatFloat(math.Round(1000*float64(d)/float64(unit.Length))/1000, 'f', -1, 64) + " " + unit.Name + "s"
}

// A timeline is a case with its events on an axis.
type timeline struct {
	report.Case
	Marks    []mark
	From, To string
	// Owed is where on the axis the obligation opens, and Due where its deadline is.
	Owed, Due float64
}

// A mark is an event, or a moment such as the deadline.
type mark struct {
	report.CaseEvent
	Class string
	At    float64
}

// Timelines has those of the worst cases.
func (t loggedTerm) Timelines() (list []timeline) {
	for _, c := range t.Worst {
		line := timeline{Case: c}
		for _, e := range c.Events {
			m := mark{CaseEvent: e, Class: "other"}
			if e.Remark != "" {
				m.Class = "decisive"
			} else if e.Events != nil {
				m.Class = "named"
			}
			line.Marks = append(line.Marks, m)
		}
		if !c.Deadline.IsZero() {
			line.Marks = append(line.Marks, mark{CaseEvent: report.CaseEvent{Time: c.Deadline, Activity: "The deadline"}, Class: "deadline"})
		}
		if len(line.Marks) == 0 {
			continue
		}
		slices.SortStableFunc(line.Marks, func(a, b mark) int { return a.Time.Compare(b.Time) })
		from, to := line.Marks[0].Time, line.Marks[len(line.Marks)-1].Time
		place := func(at time.Time) float64 { return percent(at.Sub(from).Seconds(), to.Sub(from).Seconds()) }
		for i := range line.Marks {
			line.Marks[i].At = place(line.Marks[i].Time)
		}
		if line.From, line.To = report.Clock(from), report.Clock(to); t.Lateness != nil {
			line.Owed, line.Due = place(c.Deadline.Add(-report.Span(t.Lateness.DeadlineSeconds))), place(c.Deadline)
		}
		list = append(list, line)
	}
	return list
}
