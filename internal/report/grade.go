package report

import (
	"slices"

	"github.com/troth-verify/troth/internal/base/source"
)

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
