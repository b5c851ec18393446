package render

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
)

// findings writes the gravest first, each under a place that editors jump to.
// Unless the style is verbose, a note has no run, and stands for the other notes
// of its rule.
func (p *textWriter) findings(r *report.Result) {
	findings := report.GravestFirst(r.Findings)
	notes := map[source.Rule]int{}
	for _, f := range findings {
		if f.Grade() == "note" {
			notes[f.Rule]++
		}
	}
	spaced, noted := r.States != nil || r.Recording != nil, map[source.Rule]bool{}
	for _, f := range findings {
		brief := f.Grade() == "note" && !p.Verbose
		folded := brief && f.Rule != source.Input
		if folded && noted[f.Rule] {
			continue
		}
		if spaced {
			p.blank()
		}
		if brief {
			f.Trace = nil
		}
		spaced = p.finding(r, f)
		if folded {
			noted[f.Rule] = true
			if more := notes[f.Rule] - 1; more > 0 {
				p.line(2, "Add --verbose to see %s of this rule.", phrase.Counted(more, "more note"))
			}
		}
	}
	if spaced && len(findings) > 0 {
		p.blank()
	}
}

// finding reports whether it took more than a line.
func (p *textWriter) finding(r *report.Result, f report.Finding) bool {
	path, at := cmp.Or(f.File, r.File), source.Pos{Line: f.Line, Column: f.Column}
	from, colour := p.out.Len(), verdictColours[f.Grade()]
	said := cmp.Or(f.Accepted, f.Message)
	if f.InBaseline() && !p.Verbose {
		said += ": " + f.Headline()
	}
	text := fmt.Sprintf("%s: %s [%s]", f.Grade(), said, f.Rule)
	p.line(0, "%s", source.Diagnostic{File: path, Pos: at, Message: text})
	p.highlight(from, f.Grade()+":", colour)
	from = p.out.Len()
	if f.Accepted != "" {
		if !p.Verbose {
			return false
		}
		p.hanging(2, "", fmt.Sprintf("%s: %s", f.Severity, f.Message))
	}
	p.findingAndCause(r, f, colour)
	p.trace(2, "This run shows it:", f.Trace)
	if t := r.TermOf(f); t != nil {
		p.worstCases(t)
	}
	return p.out.Len() > from
}

// findingAndCause quotes the line to change first, since a reader goes to the first line shown.
func (p *textWriter) findingAndCause(r *report.Result, f report.Finding, colour ansiCode) {
	path, at := cmp.Or(f.File, r.File), source.Pos{Line: f.Line, Column: f.Column}
	if f.Cause == nil {
		p.sourceLine(path, at, colour, "")
		return
	}
	causePath, causeAt := cmp.Or(f.Cause.File, r.File), source.Pos{Line: f.Cause.Line, Column: f.Cause.Column}
	p.sourceLine(causePath, causeAt, colour, "the cause, at "+source.Place(causePath, causeAt))
	p.sourceLine(path, at, colour, "where it shows")
}

// explainHint points to the explanation of the first fault of a report.
func (p *textWriter) explainHint(r *report.Result) {
	for _, grade := range []string{"error", "warning"} {
		i := slices.IndexFunc(r.Findings, func(f report.Finding) bool { return f.Grade() == grade && f.Rule != source.Input })
		if i >= 0 && !p.hinted {
			p.hinted = true
			p.paragraph("To understand a finding, run: troth explain %s", r.Findings[i].Rule)
		}
	}
}

// draftHint tells, once in a report, that a process was held to no contract,
// which "PASSED" alone would hide.
func (p *textWriter) draftHint(r *report.Result) {
	if p.draftHinted || !r.PassedWithoutContract() {
		return
	}
	p.draftHinted = true
	p.paragraph("The process has no contract to check. To draft one, run: troth suggest %s", r.File)
}
