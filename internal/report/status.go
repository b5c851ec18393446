package report

import (
	"cmp"
	"slices"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
)

// Status is the verdict on a whole file.
type Status string

// The statuses.
const (
	Passed    Status = "passed"
	Failed    Status = "failed"
	Error     Status = "error"
	Undecided Status = "undecided"
)

// ExitCode is the exit status of a command that ends so.
func (s Status) ExitCode() int {
	return slices.Index([]Status{Passed, Failed, Error, Undecided}, s)
}

// New makes the report of some results, and gives each its status.
func New(results []Result) *Report {
	for i := range results {
		results[i].Status = results[i].conclude()
	}
	numberFingerprints(results)
	return &Report{Schema: Schema, Results: append([]Result{}, results...)}
}

// Status is the gravest status of a result that the baseline does not excuse.
func (r *Report) Status() Status {
	return Gravest(lists.Map(r.Results, func(result Result) Result {
		if result.Excused() {
			return Result{Status: Passed}
		} else if result.Baseline == Unchanged { // a new fault beside what is excused
			return Result{Status: Failed}
		}
		return result
	}))
}

// Gravest is the gravest status of some results.
func Gravest(results []Result) Status {
	for _, status := range []Status{Error, Failed, Undecided} {
		if slices.ContainsFunc(results, func(r Result) bool { return r.Status == status }) {
			return status
		}
	}
	return Passed
}

// Unusable reports whether no input at all could be read.
// A shard's report is always of use, since merging needs it.
func (r *Report) Unusable() bool {
	return r.Shard == nil && r.Count(Error) == len(r.Results) && r.Status() == Error
}

// InputErrors lists the reasons why some input could not be read.
func (r *Report) InputErrors() source.Diagnostics {
	var list source.Diagnostics
	for _, result := range r.Results {
		for _, f := range result.Findings {
			if f.Unreadable() && f.Accepted == "" {
				list.Errorf(cmp.Or(f.File, result.File), source.Pos{Line: f.Line, Column: f.Column}, "%s", f.Message)
			}
		}
	}
	return list
}

// Count returns how many results have a status.
func (r *Report) Count(status Status) int {
	return countFunc(r.Results, func(result Result) bool { return result.Status == status })
}

func (r *Result) conclude() Status {
	switch {
	case slices.ContainsFunc(r.Findings, Finding.Unreadable):
		return Error
	case r.hasFault():
		return Failed
	case r.Incomplete():
		return Undecided
	}
	return Passed
}

func (r *Result) hasFault() bool {
	return slices.ContainsFunc(r.Findings, r.FailsOn) || slices.ContainsFunc(r.Properties, Property.Fails) || r.CrossCheck.disagrees() || r.MCMAS.disagrees()
}

// Incomplete reports whether something was left undecided, whatever else was found.
func (r *Result) Incomplete() bool {
	return r.Limit != "" || slices.ContainsFunc(r.Properties, Property.Open) || r.CrossCheck.open() || r.MCMAS.open()
}

// FailsOn reports whether a finding keeps the result from passing.
func (r *Result) FailsOn(f Finding) bool {
	return f.Fails() || r.FailOn == source.Warning && f.Grade() == string(source.Warning)
}

// Fails reports whether the property is not as expected, and the baseline does not accept that.
func (p Property) Fails() bool { return p.Unmet() && p.Baseline != Unchanged }

// Fails reports whether the finding is an error that nothing accepts.
func (f Finding) Fails() bool { return f.Severity == source.Error && f.Accepted == "" }

// Unreadable reports whether the finding says that the input cannot be used.
func (f Finding) Unreadable() bool { return f.Severity == source.Error && f.Rule == source.Input }

// Open reports whether a verdict is expected and there is none.
func (p Property) Open() bool { return p.Expect != nil && p.Holds == nil }

func (c *Comparison) disagrees() bool { return c != nil && c.Agrees != nil && !*c.Agrees }

func (c *Comparison) open() bool { return c != nil && c.Agrees == nil }

func countFunc[T any](list []T, match func(T) bool) int {
	n := 0
	for _, item := range list {
		if match(item) {
			n++
		}
	}
	return n
}

// Grade is the severity, or "accepted".
func (f Finding) Grade() string {
	if f.Accepted != "" {
		return "accepted"
	}
	return string(f.Severity)
}

// Graded counts the findings of a grade.
func (r *Result) Graded(grade string) int {
	return countFunc(r.Findings, func(f Finding) bool { return f.Grade() == grade })
}

var gradesByGravity = []string{string(source.Error), string(source.Warning), string(source.Note), "accepted"}

// GravestFirst orders findings by their grades, and otherwise leaves them as they are.
func GravestFirst(findings []Finding) []Finding {
	return slices.SortedStableFunc(slices.Values(findings), CompareGravity)
}

// CompareGravity is negative if a is the graver finding.
func CompareGravity(a, b Finding) int {
	return slices.Index(gradesByGravity, a.Grade()) - slices.Index(gradesByGravity, b.Grade())
}
