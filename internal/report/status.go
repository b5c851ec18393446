package report

import (
	"cmp"
	"slices"

	"github.com/troth-verify/troth/internal/source"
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
	return &Report{Schema: Schema, Results: append([]Result{}, results...)}
}

// Status is the gravest status of a result.
func (r *Report) Status() Status {
	for _, status := range []Status{Error, Failed, Undecided} {
		if r.count(status) > 0 {
			return status
		}
	}
	return Passed
}

// Unusable reports whether no input at all could be read.
// A shard's report is always of use, since merging needs it.
func (r *Report) Unusable() bool { return r.Shard == nil && r.count(Error) == len(r.Results) }

// InputErrors lists the reasons why some input could not be read.
func (r *Report) InputErrors() source.Diagnostics {
	var list source.Diagnostics
	for _, result := range r.Results {
		for _, f := range result.Findings {
			if f.unreadable() {
				list.Errorf(cmp.Or(f.File, result.File), source.Pos{Line: f.Line, Column: f.Column}, "%s", f.Message)
			}
		}
	}
	return list
}

func (r *Report) count(status Status) int {
	return countFunc(r.Results, func(result Result) bool { return result.Status == status })
}

func (r *Result) conclude() Status {
	switch {
	case slices.ContainsFunc(r.Findings, Finding.unreadable):
		return Error
	case slices.ContainsFunc(r.Findings, Finding.isError), slices.ContainsFunc(r.Properties, Property.Unmet),
		r.CrossCheck.disagrees(), r.MCMAS.disagrees():
		return Failed
	case r.Limit != "", slices.ContainsFunc(r.Properties, Property.open):
		return Undecided
	}
	return Passed
}

func (f Finding) isError() bool    { return f.Severity == source.Error && f.Accepted == "" }
func (f Finding) unreadable() bool { return f.isError() && f.Rule == source.Input }

func (p Property) open() bool { return p.Expect != nil && p.Holds == nil }

func (c *Comparison) disagrees() bool { return c != nil && c.Agrees != nil && !*c.Agrees }

func countFunc[T any](list []T, match func(T) bool) int {
	n := 0
	for _, item := range list {
		if match(item) {
			n++
		}
	}
	return n
}
