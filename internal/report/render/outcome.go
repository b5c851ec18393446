package render

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/report/catalogue"
)

// An outcome is one check of a result, as tools for CI see it: a finding, or a
// property, a second opinion or a limit in the form of one. One that passed has
// no severity.
type outcome struct {
	report.Finding
	name string // among the tests of its result
	open bool   // undecided
}

// incomplete reports whether the outcome says that something was not checked, and the baseline does not accept that.
func (o outcome) incomplete() bool { return (o.open || o.Unreadable()) && o.Accepted == "" }

// outcomesOf lists all that bears on a result's status, and its other findings.
func outcomesOf(r *report.Result) []outcome {
	var list []outcome
	for _, f := range r.Findings {
		name := string(f.Rule)
		if f.Line > 0 {
			name += ", " + source.LineOf(source.Pos{Line: f.Line, Composed: fileName(f.File)})
		}
		if t := r.TermOf(f); t != nil {
			name, f.Message = "term "+t.Name, f.Message+": "+t.Text+" ("+t.Remark()+")"
		} else if quotation := r.Quotation(f); quotation != "" {
			f.Message += ". " + quotation
		}
		list = append(list, outcome{f, name, false})
	}
	for _, property := range r.Properties {
		if property.Expect != nil {
			list = append(list, outcome{propertyFinding(r, property), "property " + property.Name, property.Open()})
		}
	}
	if r.CrossCheck != nil {
		list = append(list, comparisonOutcome(r.CrossCheck, "cross-check", "the cross-check"))
	}
	if r.MCMAS != nil {
		list = append(list, comparisonOutcome(r.MCMAS, "MCMAS", "MCMAS"))
	}
	if r.Limit != "" {
		list = append(list, outcome{undecidedFinding(r.Limit), "limits", true})
	}
	for i, o := range list {
		if o.open {
			list[i].Baseline = r.Baseline
		}
		if list[i].Baseline == report.Unchanged {
			list[i].Accepted = cmp.Or(o.Accepted, report.InBaseline)
		}
	}
	return list
}

func undecidedFinding(message string) report.Finding {
	return report.Finding{Rule: catalogue.Undecided, Severity: source.Warning, Message: message}
}

// propertyFinding places an unmet property where its run ends.
func propertyFinding(r *report.Result, p report.Property) report.Finding {
	message := fmt.Sprintf("the property %s is %s", p.Name, p.Verdict())
	if text := cmp.Or(p.Text, p.Formula); text != "" {
		message += ": " + text
	}
	if p.Reason != "" {
		message += " (" + p.Reason + ")"
	}
	if p.Approximate {
		message += " (its run depends on an approximation)"
	}
	if p.Open() {
		return undecidedFinding(message)
	}
	if !p.Unmet() {
		return report.Finding{}
	}
	f := report.Finding{Rule: catalogue.UnmetProperty, Severity: source.Error, Message: message, Trace: p.Trace, Fingerprint: p.Fingerprint, Baseline: p.Baseline}
	if r.Medium != "" {
		f.Rule = source.Rule(p.Name)
	}
	for _, step := range slices.Backward(p.Trace) {
		if step.Line > 0 && (step.File == "" || r.Components != nil) {
			f.File, f.Line = step.File, step.Line
			break
		}
	}
	return f
}

func comparisonOutcome(c *report.Comparison, name, subject string) outcome {
	o := outcome{name: name, open: c.Agrees == nil}
	if o.open {
		o.Finding = undecidedFinding(subject + " did not finish")
	} else if !*c.Agrees {
		o.Rule, o.Severity, o.Message = catalogue.Disagreement, source.Error, subject+" disagrees: "+strings.Join(c.Differences, "; ")
	}
	return o
}
