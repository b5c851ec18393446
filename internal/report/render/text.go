package render

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
)

// text writes the report for a reader who knows the system, and no logic.
func text(r *report.Report, style Style) []byte {
	p := &textWriter{Style: style}
	afterTerse := false
	for results := range r.ByFile() {
		clear(p.sources)
		terse := len(r.Results) > 1 && !p.Verbose && !p.Formulas && fitsOneLine(&results[0])
		if !terse || !afterTerse {
			p.blank()
		}
		switch {
		case len(results) > 1:
			p.matrix(results)
		case terse:
			p.shortVerdict(0, &results[0], omittedHint(&results[0]))
			p.outdated(&results[0], true)
		default:
			p.result(&results[0])
		}
		afterTerse = terse
	}
	if len(r.Results) > 1 {
		p.recap(r)
	}
	p.changes(r)
	if len(r.Results) > 1 || r.Excluded != nil {
		p.totals(r)
	}
	p.baselineVerdict(r)
	return p.out.Bytes()
}

func (p *textWriter) result(r *report.Result) {
	p.subject = *r
	if r.States != nil {
		p.caption(r.Title() + ": " + r.Extent())
	}
	p.outdated(r, false)
	if meaning := r.MediumMeaning(); meaning != "" {
		p.hanging(0, "", strings.ToUpper(r.Medium)+" "+meaning)
	}
	if len(r.Components) > 0 && r.States != nil {
		p.hanging(0, "Processes: ", strings.Join(lists.Map(r.Components, func(c report.Component) string { return c.Name }), ", "))
	}
	if r.Recording != nil {
		p.logs(r)
	}
	p.contract(r)
	p.findings(r)
	p.properties(r)
	p.firings(r.Rules)
	p.opinions(r)
	p.assumptions(r)
	p.draftHint(r)
	p.explainHint(r)
	if r.States == nil && r.Recording == nil {
		p.shortVerdict(0, r, "")
		return
	}
	p.blank()
	from, status := p.out.Len(), strings.ToUpper(string(r.Status))
	p.hanging(0, status+": ", r.Summary())
	p.highlight(from, status, verdictColours[status])
}

// shortVerdict writes a verdict that has no heading above it.
func (p *textWriter) shortVerdict(indent int, r *report.Result, more string) {
	from, status := p.out.Len(), strings.ToUpper(string(r.Status))
	p.line(indent, "%s: %s: %s%s", r.Title(), status, r.Summary(), more)
	p.highlight(from, status+":", verdictColours[status])
}

// fitsOneLine reports whether one line can stand for a process among other files.
func fitsOneLine(r *report.Result) bool {
	asked := slices.ContainsFunc(r.Properties, func(p report.Property) bool { return p.Expect != nil })
	told := slices.ContainsFunc(r.Findings, func(f report.Finding) bool {
		return f.Grade() == "warning" || f.Rule == source.Input && f.Baseline != report.Unchanged
	})
	return r.Status == report.Passed && (r.Automaton != nil || r.States == nil) &&
		!asked && !told && len(r.Clauses)+len(r.Terms) == 0 && r.CrossCheck == nil && r.MCMAS == nil
}

// omittedHint says what a result's one line leaves out.
func omittedHint(r *report.Result) string {
	var parts []string
	if n := r.Graded("note"); n > 0 {
		parts = append(parts, phrase.Counted(n, "note"))
	}
	if n := len(lists.Filter(r.Findings, report.Finding.InBaseline)); n > 0 {
		parts = append(parts, phrase.Counted(n, "finding")+" of the baseline")
	}
	if n := len(r.Assumptions); n > 0 {
		parts = append(parts, phrase.Counted(n, "assumption"))
	}
	if len(parts) == 0 {
		return ""
	}
	return " Add --verbose for " + phrase.Listed(parts, "and") + "."
}

func (p *textWriter) trace(indent int, title string, steps []report.Step) {
	if len(steps) == 0 {
		return
	}
	p.line(indent, "%s", title)
	if p.subject.Start != "" {
		p.hanging(indent+2, "At the start: ", p.subject.Start)
	}
	digits := len(fmt.Sprint(len(steps)))
	for i, step := range steps {
		text := step.Action
		if step.Line > 0 {
			text += ", " + source.LineOf(source.Pos{Line: step.Line, Composed: fileName(step.File)})
		}
		if p.hanging(indent+2, fmt.Sprintf("%*d. ", digits, i+1), text); step.Cause {
			p.markLine("<-- the cause", red)
		}
		if remark := step.Changes + step.Transit; remark != "" {
			p.hanging(indent+digits+6, "", remark)
		}
	}
	switch first := slices.IndexFunc(steps, func(s report.Step) bool { return s.Loop }) + 1; first {
	case 0:
	case len(steps):
		p.line(indent+2, "Step %d repeats for ever.", first)
	default:
		p.line(indent+2, "Steps %d to %d repeat for ever.", first, len(steps))
	}
}

func fileName(path string) string {
	_, name := filepath.Split(path)
	return name
}

func (p *textWriter) opinions(r *report.Result) {
	for i, o := range r.Opinions() {
		if i == 0 {
			p.blank()
		}
		p.line(0, "%s", o.Verdict)
		for _, difference := range o.Differences {
			p.hanging(2, "- ", difference)
		}
		for _, remark := range o.Remarks {
			p.hanging(2, "", remark)
		}
	}
}

// recap names the files that did not pass, where they may have scrolled away.
func (p *textWriter) recap(r *report.Report) {
	const fewResults, mostNamed = 5, 20 // one table has up to five results
	rest := len(r.Results) - r.Count(report.Passed)
	if len(r.Results) <= fewResults || rest == 0 {
		return
	}
	p.caption("Not passed")
	for i, named := 0, 0; i < len(r.Results) && named < mostNamed; i++ {
		if r.Results[i].Status != report.Passed {
			p.shortVerdict(2, &r.Results[i], "")
			named++
		}
	}
	if rest > mostNamed {
		p.line(2, "and %s more", phrase.Number(rest-mostNamed))
	}
}

func (p *textWriter) totals(r *report.Report) {
	var parts []string
	for _, status := range []report.Status{report.Passed, report.Failed, report.Undecided} {
		if n := r.Count(status); n > 0 {
			text := phrase.Number(n) + " " + string(status)
			if reservations := r.Reservations(); status == report.Passed && reservations != "" {
				text += " (" + reservations + ")"
			}
			parts = append(parts, text)
		}
	}
	if n := r.Count(report.Error); n > 0 {
		parts = append(parts, phrase.Number(n)+" could not be used")
	}
	p.caption(strings.TrimSpace(fmt.Sprintf("%s: %s. %s", phrase.Counted(len(r.Results), "result"), phrase.Listed(parts, "and"), r.Exclusions())))
}
