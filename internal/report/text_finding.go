package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/troth-verify/troth/internal/source"
)

// grade is the severity, or "accepted".
func (f Finding) grade() string {
	if f.Accepted != "" {
		return "accepted"
	}
	return string(f.Severity)
}

func (r *Result) graded(grade string) int {
	return countFunc(r.Findings, func(f Finding) bool { return f.grade() == grade })
}

// findings writes the gravest first, each under a place that editors jump to.
// Unless the page is verbose, a note has no run, and stands for the other notes
// of its rule.
func (p *page) findings(r *Result) {
	grades := []string{"error", "warning", "note", "accepted"}
	findings := slices.Clone(r.Findings)
	slices.SortStableFunc(findings, func(a, b Finding) int {
		return slices.Index(grades, a.grade()) - slices.Index(grades, b.grade())
	})
	spaced, noted := r.States != nil, map[source.Rule]bool{}
	for i, f := range findings {
		brief := f.grade() == "note" && !p.Verbose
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
			p.notesLike(f, findings[i+1:])
		}
	}
	if spaced && len(findings) > 0 {
		p.blank()
	}
}

// finding reports whether it took more than a line.
func (p *page) finding(r *Result, f Finding) bool {
	path, at := cmp.Or(f.File, r.File), source.Pos{Line: f.Line, Column: f.Column}
	from, colour := p.out.Len(), inks[f.grade()]
	text := fmt.Sprintf("%s: %s [%s]", f.grade(), cmp.Or(f.Accepted, f.Message), f.Rule)
	p.line(0, "%s", source.Diagnostic{File: path, Pos: at, Message: text})
	p.tint(from, f.grade()+":", colour)
	from = p.out.Len()
	if f.Accepted != "" {
		if !p.Verbose {
			return false
		}
		p.hanging(2, "", fmt.Sprintf("%s: %s", f.Severity, f.Message))
	}
	p.sourceLine(path, at, colour)
	p.trace(2, "This run shows it:", f.Trace)
	return p.out.Len() > from
}

func (p *page) notesLike(note Finding, rest []Finding) {
	n := countFunc(rest, func(f Finding) bool { return f.grade() == "note" && f.Rule == note.Rule })
	if n > 0 {
		p.line(2, "Add --verbose to see %s of this rule.", counted(n, "more note"))
	}
}

// explainHint points to the explanation of the first fault of a report.
func (p *page) explainHint(r *Result) {
	for _, grade := range []string{"error", "warning"} {
		i := slices.IndexFunc(r.Findings, func(f Finding) bool { return f.grade() == grade && f.Rule != source.Input })
		if i >= 0 && !p.hinted {
			p.hinted = true
			p.blank()
			p.line(0, "To understand a finding, run: troth explain %s", r.Findings[i].Rule)
		}
	}
}
