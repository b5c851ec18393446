package render

import (
	"fmt"
	"slices"

	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/report"
)

// mostSteps bounds the runs of one result's findings together. Their number and
// their length both grow with a process, so in full they grow with its square.
const mostSteps = 10_000

// abridged returns a report in which the gravest findings keep their runs.
func abridged(r *report.Report) *report.Report {
	short := *r
	short.Results = slices.Clone(r.Results)
	for i, result := range short.Results {
		findings := slices.Clone(result.Findings)
		order := make([]*report.Finding, len(findings))
		for j := range findings {
			order[j] = &findings[j]
		}
		slices.SortStableFunc(order, func(a, b *report.Finding) int { return report.CompareGravity(*a, *b) })
		steps := 0
		for _, f := range order {
			if steps >= mostSteps && len(f.Trace) > 0 {
				f.Message += fmt.Sprintf(" (only the JSON report has its run, of %s)", phrase.Counted(len(f.Trace), "step"))
				f.Trace = nil
			}
			steps += len(f.Trace)
		}
		short.Results[i].Findings = findings
	}
	return &short
}
