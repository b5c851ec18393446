package pipeline

import (
	"path/filepath"
	"slices"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/settings"
	"github.com/troth-verify/troth/internal/xml/descriptor"
)

// collect lists the inputs at some paths and, separately, the files that a pattern excludes. A
// run with nothing left to check must not pass, so it gets one input with an error that says
// so.
func (o *Options) collect(paths []string, wanted func(string) bool) (inputs []input, excluded []string) {
	for _, path := range paths {
		for _, in := range expand(path, wanted) {
			if o.excludes(in.path, path) {
				excluded = append(excluded, in.path)
			} else {
				inputs = append(inputs, in)
			}
		}
	}
	if inputs == nil && excluded != nil {
		inputs = []input{{paths[0], source.Errorf(paths[0], source.Pos{}, "there is nothing to check, since every file is excluded by --exclude or %s", settings.Name)}}
	}
	return inputs, excluded
}

func (o *Options) excludes(file string, paths ...string) bool {
	// A descriptor stands for its folder.
	paths = append(lists.Map(lists.Filter(paths, descriptor.IsNamed), filepath.Dir), paths...)
	return slices.ContainsFunc(o.Exclude, func(p settings.Pattern) bool { return p.Matches(file, paths...) })
}

// dropExcluded removes the findings about an excluded process, and about an excluded file that
// nothing reads. An excluded process still serves as a partner of the others.
func (o *Options) dropExcluded(found *report.Report, paths []string) {
	for i, r := range found.Results {
		found.Results[i].Findings = slices.DeleteFunc(r.Findings, func(f report.Finding) bool {
			return f.File != "" && (isProcess(f.File) || f.Rule == report.UnusedFile) && (!f.Unreadable() || r.Components != nil) && o.excludes(f.File, paths...)
		})
	}
}
