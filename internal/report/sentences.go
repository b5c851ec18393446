package report

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// Title names the file, with the medium or the parameters that were checked.
func (r *Result) Title() string {
	var instance []string // of a rule file
	for _, p := range r.Parameters {
		instance = append(instance, p.Name+"="+p.Value)
	}
	if r.Symmetry {
		instance = append(instance, "up to symmetry")
	}
	switch {
	case r.Medium == "" && instance == nil:
		return r.File
	case r.Medium == "":
		return r.File + " (" + strings.Join(instance, ", ") + ")"
	case r.Capacity == 0:
		return fmt.Sprintf("%s on %s", r.File, strings.ToUpper(r.Medium))
	case r.Channels != "single":
		return fmt.Sprintf("%s on %s of capacity %d, with %s channels", r.File, strings.ToUpper(r.Medium), r.Capacity, r.Channels)
	}
	return fmt.Sprintf("%s on %s of capacity %d", r.File, strings.ToUpper(r.Medium), r.Capacity)
}

// Extent says how much was explored. The result must have States.
func (r *Result) Extent() string {
	size := phrase.Counted(*r.States, "state")
	if r.Transitions != nil {
		size += " and " + phrase.Counted(*r.Transitions, "transition")
	}
	if r.Systems > 0 {
		size = fmt.Sprintf("%s of uniform strategies, with up to %s", phrase.Counted(r.Systems, "choice"), size)
	}
	switch {
	case r.Limit != "":
		return "stopped after " + size
	case r.Systems > 0:
		return "tried " + size
	case r.StoppedEarly:
		return "stopped after " + size + ", which decide every property"
	case slices.ContainsFunc(r.Findings, func(f Finding) bool { return f.Rule == annotation.BoundReached }):
		return "explored the runs within the model's bounds, in " + size
	case r.Reduced:
		return "covered every run by a reduced search, in " + size
	case r.Capacity > 0:
		return "explored every run that fits, in " + size
	}
	return "explored every run, in " + size
}

// UnusedFile is the rule for a contract or property file that nothing reads.
const UnusedFile source.Rule = "unused-file"

// PassedWithoutContract reports whether a process has passed with no term, clause or property to keep.
func (r *Result) PassedWithoutContract() bool {
	misnamed := func(f Finding) bool {
		return f.Rule == UnusedFile && strings.EqualFold(filepath.Ext(f.File), ".contract")
	}
	if slices.ContainsFunc(r.Findings, misnamed) {
		return false // the user has a contract, and that finding says how to use it
	}
	return r.Status == Passed && r.Automaton != nil && len(r.Terms)+len(r.Clauses)+len(r.Properties) == 0 && strings.EqualFold(filepath.Ext(r.File), ".bpel")
}

// Summary says in one sentence why a result has its status.
func (r *Result) Summary() string {
	if r.Status == Error {
		return "the input cannot be used" + r.excuse() + "."
	}
	var parts []string
	note := func(n int, text string) {
		if n > 0 {
			parts = append(parts, text)
		}
	}
	errors := countFunc(r.Findings, Finding.Fails)
	warnings, accepted := r.Graded("warning"), r.Graded("accepted")
	expected := countFunc(r.Properties, func(p Property) bool { return p.Expect != nil })
	unmet, open := countFunc(r.Properties, Property.Fails), countFunc(r.Properties, Property.Open)
	known := countFunc(r.Properties, Property.Unmet) - unmet
	note(len(r.Limit), r.Limit)
	if r.Status == Passed {
		parts = append(parts, "no errors")
		holding := countFunc(r.Terms, func(t Term) bool { return t.Verdict() == "holds" })
		note(holding, phrase.Counted(holding, "term")+" kept")
		if r.Recording != nil {
			parts = append(parts, termsOnLog(r.Terms)...)
		}
		untested := countFunc(r.Clauses, Clause.Untested)
		note(len(r.Clauses)-untested, phrase.Counted(len(r.Clauses)-untested, "clause")+" checked")
		note(untested, phrase.Counted(untested, "clause")+" that no run keeps")
		note(expected-known, phrase.Counted(expected-known, "property")+" as expected")
		noteProperties := func(match func(Property) bool, text string) {
			n := countFunc(r.Properties, func(p Property) bool { return p.Expect != nil && !p.Unmet() && match(p) })
			note(n, phrase.Number(n)+" of them "+text)
		}
		noteProperties(Property.NeverApplies, "only because a premise never holds")
		noteProperties(func(p Property) bool { return p.Vacuous && !p.NeverApplies() }, "only because a premise is false at the start")
		noteProperties(func(p Property) bool { return p.Approximate }, "on a run that depends on an approximation")
	}
	broken, unsure := countFunc(r.Terms, Term.Broken), countFunc(r.Terms, Term.Undecided)
	note(broken, fmt.Sprintf("%s of %s broken", phrase.Number(broken), phrase.Counted(len(r.Terms), "term")))
	note(unsure, phrase.Counted(unsure, "term")+" undecided")
	note(errors, phrase.Counted(errors, "error"))
	note(unmet, fmt.Sprintf("%s of %s not as expected", phrase.Number(unmet), phrase.Counted(expected, "property")))
	note(open, phrase.Counted(open, "property")+" undecided")
	if r.CrossCheck.disagrees() {
		parts = append(parts, "the cross-check disagrees")
	}
	if r.MCMAS.disagrees() {
		parts = append(parts, "MCMAS disagrees")
	}
	if r.Limit == "" && (r.CrossCheck.open() || r.MCMAS.open()) {
		parts = append(parts, "a second opinion did not finish")
	}
	if r.FailOn == source.Warning {
		note(warnings, phrase.Counted(warnings, "warning")+", and warnings fail this run")
	} else {
		note(warnings, phrase.Counted(warnings, "warning"))
	}
	note(accepted+known, phrase.Number(accepted+known)+" accepted")
	note(len(r.NotChecked), "some checks were not made, as imports are missing")
	return strings.Join(parts, "; ") + r.excuse() + "."
}

func (r *Result) excuse() string {
	if r.Excused() {
		return "; it was so in the baseline too, and does not fail the run"
	}
	return ""
}

// Reservations says how many of the results that passed need a second look, and why.
// It is empty if none does.
func (r *Report) Reservations() string {
	var parts []string
	note := func(text string, match func(Result) bool) {
		if n := countFunc(r.Results, func(result Result) bool { return result.Status == Passed && match(result) }); n > 0 {
			parts = append(parts, phrase.Number(n)+" "+text)
		}
	}
	note("with warnings", func(r Result) bool { return r.Graded("warning") > 0 })
	note("with vacuous properties", func(r Result) bool {
		return slices.ContainsFunc(r.Properties, func(p Property) bool { return p.Expect != nil && p.Vacuous })
	})
	note("with clauses that no run keeps", func(r Result) bool { return slices.ContainsFunc(r.Clauses, Clause.Untested) })
	note("with some checks not made, as imports are missing", func(r Result) bool { return len(r.NotChecked) > 0 })
	return strings.Join(parts, "; ")
}

// Verdict says whether the property holds, and whether that was expected.
func (p Property) Verdict() string {
	switch {
	case p.Holds == nil && p.WithinCapacity != nil:
		return fmt.Sprintf("undecided, but %t on the runs that fit the capacity", *p.WithinCapacity)
	case p.Holds == nil:
		return "undecided"
	case p.Unmet() && !p.Fails():
		return fmt.Sprintf("%t, but expected to be %t, which the baseline accepts", *p.Holds, *p.Expect)
	case p.Unmet():
		return fmt.Sprintf("%t, but expected to be %t", *p.Holds, *p.Expect)
	case !*cmp.Or(p.Expect, new(true)):
		return "false, as expected"
	}
	return fmt.Sprint(*p.Holds)
}

// A Statement is the verdict on a property and the sentence that follows it.
type Statement struct{ Verdict, Text string }

// Statement negates a sentence that is false as expected, since "false, as expected: The tenant
// always pays" would be read as good news about the tenant.
func (p Property) Statement() Statement {
	if p.Text == "" || p.Holds == nil || p.Expect == nil || *p.Holds || *p.Expect {
		return Statement{p.Verdict(), p.Text}
	}
	return Statement{"as expected", `It is not true that "` + strings.TrimSuffix(p.Text, ".") + `".`}
}

// An Opinion is a Comparison in sentences.
type Opinion struct {
	Verdict              string
	Differences, Remarks []string
}

// Opinions describes the cross-check and the comparison with MCMAS, if they were asked for.
func (r *Result) Opinions() []Opinion {
	var list []Opinion
	if r.CrossCheck != nil {
		list = append(list, r.CrossCheck.opinion("The cross-check with the reference evaluator", "Checked again on the automaton only, since ISPL lacks their operators: "))
	}
	if r.MCMAS != nil {
		list = append(list, r.MCMAS.opinion("MCMAS", "Left out, for want of their operators: "))
	}
	return list
}

func (c *Comparison) opinion(subject, leftOut string) Opinion {
	o := Opinion{Verdict: subject + " agrees.", Differences: c.Differences}
	if c.open() {
		o.Verdict = subject + " did not finish."
	} else if c.disagrees() {
		o.Verdict = subject + " DISAGREES:"
	}
	if len(c.LeftOut) > 0 {
		o.Remarks = append(o.Remarks, leftOut+phrase.Listed(c.LeftOut, "and")+".")
	}
	if len(c.ReadingsDiffer) > 0 {
		o.Remarks = append(o.Remarks, "MCMAS reads commitments in its own way, which changes the verdict of "+phrase.Listed(c.ReadingsDiffer, "and")+".")
	}
	return o
}
