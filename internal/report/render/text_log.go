package render

import (
	"fmt"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/report"
)

// logs says what was checked, and how each file was read. Of many files that were read alike, the first stands for all.
func (p *textWriter) logs(r *report.Result) {
	const few = 3
	p.caption(r.Title() + ": " + r.Scope())
	hidden := 0
	for i, log := range r.Logs {
		first := r.Logs[0]
		if alike := log.Remarks == nil && log.Case == first.Case && log.Activity == first.Activity && log.Time == first.Time; alike && i >= few && !p.Verbose {
			hidden++
			continue
		}
		p.hanging(2, "", log.File+": "+log.Reading())
	}
	if hidden > 0 {
		p.line(2, "and %s with the columns of the first", phrase.Counted(hidden, "more file"))
	}
}

// worstCases lists the broken cases of a term. Unless the style is verbose, it takes the
// first few, and of their rows those that are events of the term.
func (p *textWriter) worstCases(t *report.Term) {
	const fewCases, fewRows = 3, 8
	cases := lists.Filter(t.Worst, func(c report.Case) bool { return c.Standing == report.Broken })
	if !p.Verbose {
		cases = cases[:min(len(cases), fewCases)]
	}
	for _, c := range cases {
		p.hanging(2, "", fmt.Sprintf("Case %s: %s.", c.Name, c.Reason))
		rows := c.Events
		if !p.Verbose {
			rows = lists.Filter(rows, func(e report.CaseEvent) bool { return e.Note() != "" || e.Events != nil })
		}
		if !p.Verbose && len(rows) > fewRows {
			rows = lists.Filter(rows, func(e report.CaseEvent) bool { return e.Remark != "" })
		}
		p.timeline(c, rows)
	}
	if more := t.Counts.Broken - len(cases); more > 0 {
		p.line(2, "Add --cases FILE to list all cases, with the %s more that broke it.", phrase.Number(more))
	}
}

func (p *textWriter) timeline(c report.Case, rows []report.CaseEvent) {
	places, widest := make([]string, len(rows)), 0
	for i, e := range rows {
		places[i] = fmt.Sprintf("%s:%d", e.File, e.Line)
		widest = max(widest, len([]rune(places[i])))
	}
	lines := make([]string, len(rows))
	for i, e := range rows {
		if lines[i] = fmt.Sprintf("%-*s  %s  %s", widest, places[i], report.Clock(e.Time), e.Activity); e.Note() != "" {
			lines[i] += " (" + e.Note() + ")"
		}
	}
	if !c.Deadline.IsZero() {
		inTime := len(lists.Filter(rows, func(e report.CaseEvent) bool { return !e.Time.After(c.Deadline) }))
		lines = slices.Insert(lines, inTime, strings.Repeat(" ", widest+2)+report.Clock(c.Deadline)+"  -- the deadline")
	}
	for _, line := range lines {
		p.line(4, "%s", line)
	}
	if p.Verbose && c.LeftOut > 0 {
		p.line(4, "and %s", phrase.Counted(c.LeftOut, "other event"))
	}
}
