package report

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/source"
)

// text writes the report for a reader who knows the system, and no logic.
func (r *Report) text(style Style) []byte {
	p := &page{Style: style}
	afterTerse := false
	for rest := r.Results; len(rest) > 0; {
		n := mediaOfOneTable(rest)
		terse := len(r.Results) > 1 && !p.Verbose && !p.Formulas && rest[0].uneventful()
		if !terse || !afterTerse {
			p.blank()
		}
		switch {
		case n > 1:
			p.matrix(rest[:n])
		case terse:
			p.shortVerdict(0, &rest[0], rest[0].passedOver())
		default:
			p.result(&rest[0])
		}
		rest, afterTerse = rest[n:], terse
	}
	if len(r.Results) > 1 {
		p.recap(r)
		p.blank()
		p.totals(r)
	}
	return p.out.Bytes()
}

func (p *page) result(r *Result) {
	if r.States != nil {
		p.caption(r.heading())
	}
	for _, clause := range r.Clauses {
		p.blank()
		p.clause(clause, r.Limit != "")
	}
	p.findings(r)
	p.properties(r)
	p.firings(r.Rules)
	p.comparisons(r)
	p.assumptions(r)
	p.draftHint(r)
	p.explainHint(r)
	if r.States == nil {
		p.shortVerdict(0, r, "")
		return
	}
	p.blank()
	from, status := p.out.Len(), strings.ToUpper(string(r.Status))
	p.hanging(0, status+": ", r.reason())
	p.tint(from, status, inks[status])
}

// shortVerdict writes a verdict that has no heading above it.
func (p *page) shortVerdict(indent int, r *Result, more string) {
	from, status := p.out.Len(), strings.ToUpper(string(r.Status))
	p.line(indent, "%s: %s: %s%s", r.title(), status, r.reason(), more)
	p.tint(from, status+":", inks[status])
}

// uneventful reports whether one line can stand for a process among other files.
func (r *Result) uneventful() bool {
	asked := slices.ContainsFunc(r.Properties, func(p Property) bool { return p.Expect != nil })
	told := slices.ContainsFunc(r.Findings, func(f Finding) bool { return f.grade() == "warning" || f.Rule == source.Input })
	return r.Status == Passed && (r.Automaton != nil || r.States == nil) &&
		!asked && !told && len(r.Clauses) == 0 && r.CrossCheck == nil && r.MCMAS == nil
}

// passedOver says what the one line of an uneventful result leaves out.
func (r *Result) passedOver() string {
	var parts []string
	if n := r.graded("note"); n > 0 {
		parts = append(parts, counted(n, "note"))
	}
	if n := len(r.Assumptions); n > 0 {
		parts = append(parts, counted(n, "assumption"))
	}
	if len(parts) == 0 {
		return ""
	}
	return " Add --verbose for " + listed(parts, "and") + "."
}

func (r *Result) title() string {
	switch {
	case r.Medium == "":
		return r.File + r.instance()
	case r.Capacity == 0:
		return fmt.Sprintf("%s on %s", r.File, strings.ToUpper(r.Medium))
	case r.Channels != "single":
		return fmt.Sprintf("%s on %s of capacity %d, with %s channels", r.File, strings.ToUpper(r.Medium), r.Capacity, r.Channels)
	}
	return fmt.Sprintf("%s on %s of capacity %d", r.File, strings.ToUpper(r.Medium), r.Capacity)
}

func (r *Result) heading() string {
	size := counted(*r.States, "state")
	if r.Transitions != nil {
		size += " and " + counted(*r.Transitions, "transition")
	}
	if r.Limit != "" {
		return fmt.Sprintf("%s: stopped after %s", r.title(), size)
	}
	if r.StoppedEarly {
		return fmt.Sprintf("%s: stopped after %s, which decide every property", r.title(), size)
	}
	if r.Capacity > 0 {
		return fmt.Sprintf("%s: explored every run that fits, in %s", r.title(), size)
	}
	return fmt.Sprintf("%s: explored every run, in %s", r.title(), size)
}

func (p *page) trace(indent int, title string, steps []Step) {
	if len(steps) == 0 {
		return
	}
	p.line(indent, "%s", title)
	digits := len(fmt.Sprint(len(steps)))
	for i, step := range steps {
		text := step.Action
		if step.Line > 0 {
			text += ", " + source.Pos{Line: step.Line, Composed: fileName(step.File)}.Words()
		}
		p.hanging(indent+2, fmt.Sprintf("%*d. ", digits, i+1), text)
		if step.Changes != "" {
			p.hanging(indent+digits+6, "", step.Changes)
		}
	}
	switch first := slices.IndexFunc(steps, func(s Step) bool { return s.Loop }) + 1; first {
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

func (p *page) comparisons(r *Result) {
	if r.CrossCheck != nil || r.MCMAS != nil {
		p.blank()
	}
	p.comparison("The cross-check through the store and ISPL", r.CrossCheck)
	p.comparison("MCMAS", r.MCMAS)
}

func (p *page) comparison(subject string, c *Comparison) {
	switch {
	case c == nil:
		return
	case c.Agrees == nil:
		p.line(0, "%s did not finish.", subject)
	case *c.Agrees:
		p.line(0, "%s agrees.", subject)
	default:
		p.line(0, "%s DISAGREES:", subject)
	}
	for _, difference := range c.Differences {
		p.hanging(2, "- ", difference)
	}
	if len(c.LeftOut) > 0 {
		p.hanging(2, "", "Left out, for want of their operators: "+listed(c.LeftOut, "and")+".")
	}
	if len(c.ReadingsDiffer) > 0 {
		p.hanging(2, "", "MCMAS reads commitments in its own way, which changes the verdict of "+
			listed(c.ReadingsDiffer, "and")+".")
	}
}

// reason says in one sentence why a result has its status.
func (r *Result) reason() string {
	if r.Status == Error {
		return "the input cannot be used."
	}
	var parts []string
	note := func(n int, text string) {
		if n > 0 {
			parts = append(parts, text)
		}
	}
	errors := countFunc(r.Findings, Finding.isError)
	warnings, accepted := r.graded("warning"), r.graded("accepted")
	expected := countFunc(r.Properties, func(p Property) bool { return p.Expect != nil })
	unmet, open := countFunc(r.Properties, Property.Unmet), countFunc(r.Properties, Property.open)
	note(len(r.Limit), r.Limit)
	if r.Status == Passed {
		parts = append(parts, "no errors")
		note(len(r.Clauses), counted(len(r.Clauses), "clause")+" checked")
		note(expected, counted(expected, "property")+" as expected")
		vacuous := countFunc(r.Properties, func(p Property) bool { return p.Expect != nil && p.Vacuous })
		note(vacuous, number(vacuous)+" of them only because a premise never holds")
	}
	note(errors, counted(errors, "error"))
	note(unmet, fmt.Sprintf("%s of %s not as expected", number(unmet), counted(expected, "property")))
	note(open, counted(open, "property")+" undecided")
	if r.CrossCheck.disagrees() {
		parts = append(parts, "the cross-check disagrees")
	}
	if r.MCMAS.disagrees() {
		parts = append(parts, "MCMAS disagrees")
	}
	note(warnings, counted(warnings, "warning"))
	note(accepted, number(accepted)+" accepted")
	return strings.Join(parts, "; ") + "."
}

// recap names the files that did not pass, where they may have scrolled away.
func (p *page) recap(r *Report) {
	const fewResults, mostNamed = 5, 20 // one table has up to five results
	rest := len(r.Results) - r.count(Passed)
	if len(r.Results) <= fewResults || rest == 0 {
		return
	}
	p.blank()
	p.caption("Not passed")
	for i, named := 0, 0; i < len(r.Results) && named < mostNamed; i++ {
		if r.Results[i].Status != Passed {
			p.shortVerdict(2, &r.Results[i], "")
			named++
		}
	}
	if rest > mostNamed {
		p.line(2, "and %s more", number(rest-mostNamed))
	}
}

func (p *page) totals(r *Report) {
	var parts []string
	for _, status := range []Status{Passed, Failed, Undecided} {
		if n := r.count(status); n > 0 {
			parts = append(parts, number(n)+" "+string(status))
		}
	}
	if n := r.count(Error); n > 0 {
		parts = append(parts, number(n)+" could not be used")
	}
	p.caption(fmt.Sprintf("%s: %s.", counted(len(r.Results), "result"), listed(parts, "and")))
}
