package pipeline

import (
	"slices"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/report/baseline"
)

// Merge joins the reports of shards.
func Merge(paths []string, options *Options) (*report.Report, error) {
	inputs := make([]input, len(paths))
	for i, path := range paths {
		inputs[i].path = path
	}
	if err := options.protect(inputs); err != nil {
		return nil, err
	}
	earlier, err := options.Policy.readBaseline()
	if err != nil {
		return nil, err
	}
	merged, err := report.Merge(paths)
	if err != nil {
		return nil, err
	}
	// A report does not say which paths its run was given, so a file that it lacks may just not have been named.
	options.Policy.judge(merged, earlier, baseline.Scope{
		Files:    lists.Map(merged.Results, func(r report.Result) string { return r.File }),
		Excludes: func(path string) bool { return slices.Contains(merged.Excluded, path) },
		Checks:   func(r *report.Result, rule source.Rule) bool { return r != nil && (isStatic(rule) || r.States != nil) },
	})
	if options.Figures {
		return WithFigures(merged), nil
	}
	noteOutdated(merged.Results)
	return merged, nil
}
