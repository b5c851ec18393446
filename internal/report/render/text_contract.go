package render

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/report"
)

// contract writes one line for each term and clause. Details follow for those that need
// attention, or for all if the style is verbose.
func (p *textWriter) contract(r *report.Result) {
	for _, own := range lists.Group(r.Terms, func(t report.Term) string { return t.Process }) {
		p.overview(strings.TrimSuffix("Terms of "+own[0].Process, " of "), lists.Map(own, termLine))
	}
	for _, own := range lists.Group(r.Clauses, func(c report.Clause) string { return c.File }) {
		p.overview(strings.TrimSuffix("Clauses of "+fileName(own[0].File), " of "), lists.Map(own, clauseLine))
	}
	hidden := false
	for _, t := range r.Terms {
		if t.Tally == nil && (t.Remark() != "" || t.Breaches != nil) && !t.Vacuous { // the finding idle-term says more
			if hidden = hidden || !p.Verbose; p.Verbose {
				p.term(t)
			}
		}
	}
	details := lists.Filter(r.Clauses, func(c report.Clause) bool { return p.Verbose || c.NeedsAttention() })
	if hidden || len(details) < len(r.Clauses) {
		p.line(2, "Add --verbose for the details of what holds%s.", breachHint(r))
	}
	for _, c := range details {
		p.clause(c)
	}
}

func breachHint(r *report.Result) string {
	if slices.ContainsFunc(r.Terms, func(t report.Term) bool { return t.Breaches != nil }) ||
		slices.ContainsFunc(r.Clauses, func(c report.Clause) bool { return c.Breaches != nil && !c.NeedsAttention() }) {
		return ", and for what happens on a breach"
	}
	return ""
}

// An overviewLine is the one line of a term or a clause.
type overviewLine struct {
	verdict, name, text string
	colour              ansiCode
	below               []string // the counts of a term on a log
}

func termLine(t report.Term) overviewLine {
	line := overviewLine{verdict: t.Verdict(), name: t.Name, text: t.Text}
	if t.Broken() {
		line.colour = red
	}
	if t.Tally != nil {
		line.below = t.Sentences()
	}
	return line
}

func clauseLine(c report.Clause) overviewLine {
	line := overviewLine{verdict: string(c.Verdict()), name: c.ID, text: c.Says()}
	if c.Fails() {
		line.colour = red
	}
	return line
}

func (p *textWriter) overview(title string, lines []overviewLine) {
	p.caption(title)
	names, verdicts := 0, 0
	for _, l := range lines {
		names, verdicts = max(names, min(utf8.RuneCountInString(l.name), longestLabel)), max(verdicts, len(l.verdict))
	}
	for _, l := range lines {
		from, label := p.out.Len(), fmt.Sprintf("%-*s  %-*s  ", verdicts, l.verdict, names, l.name)
		p.hanging(2, label, l.text)
		p.highlight(from, l.verdict, l.colour)
		for _, sentence := range l.below {
			p.hanging(verdicts+names+6, "", sentence)
		}
	}
}

func (p *textWriter) term(t report.Term) {
	p.caption(fmt.Sprintf("Term %s: %s", strings.TrimSuffix(t.Name+" of "+t.Process, " of "), t.Text))
	if remark := t.Remark(); remark != "" {
		p.hanging(2, "", remark)
	}
	for _, b := range t.Breaches {
		p.breach(b, "")
	}
}

// breach writes what happens on a breach, after a label.
func (p *textWriter) breach(b report.Breach, label string) {
	p.hanging(2, label, b.Sentences())
	p.trace(4, "This run shows it:", b.Trace)
}
