package pipeline

import (
	"github.com/troth-verify/troth/internal/compiler"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/report/excerpt"
)

// recordSources gives the results of one file the digests of all that a report may show: the
// files that they point into, and the contract files whose labels are in their drawings.
// The digest of the file itself was taken before the search, during which it may have been edited.
func recordSources(results []report.Result, before string, options compiler.Options) {
	for i := range results {
		r := &results[i]
		r.Sources = map[string]string{}
		record := func(path string) {
			if digest := excerpt.Digest(path); digest != "" {
				r.Sources[path] = digest
			}
		}
		for path := range r.Files() {
			if record(path); isProcess(path) {
				contract, _ := options.ContractOf(path)
				record(contract)
			}
		}
		if before != "" && r.Sources[r.File] != before {
			r.Sources[r.File] = before
			r.Outdated = excerpt.Outdated(r)
		}
	}
}

// noteOutdated finds the sources that have changed since some results were made.
func noteOutdated(results []report.Result) {
	for i := range results {
		results[i].Outdated = excerpt.Outdated(&results[i])
	}
}

// checkedContract returns the contract file of a process, unless a saved result was made with another or with none.
func checkedContract(r *report.Result, process string, options compiler.Options) string {
	contract, _ := options.ContractOf(process)
	if r.Sources != nil && r.Sources[contract] != excerpt.Digest(contract) {
		return ""
	}
	return contract
}
