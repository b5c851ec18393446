package pipeline

import (
	"cmp"
	"maps"
	"slices"

	"github.com/troth-verify/troth/internal/base/output"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/report/baseline"
	"github.com/troth-verify/troth/internal/settings"
)

// A Policy says which findings fail a run. It changes no search: it is applied to the finished report.
type Policy struct {
	FailOn   source.Severity
	Baseline string // an earlier JSON report
	Severity map[source.Rule]source.Severity
}

// Configure fills in the options that no flag has set from a settings file, which is the
// nearest troth.toml if none is named. A run that writes its JSON to the baseline named in the
// settings replaces that baseline, and is not compared with it.
func (o *Options) Configure(file string, paths []string, writesJSON bool) (err error) {
	if file = cmp.Or(file, settings.Find(paths)); file == "" {
		return nil
	}
	if o.settings, err = settings.Read(file); err != nil {
		return err
	}
	s := o.settings
	if writesJSON && o.Output != "" && s.Baseline != "" && output.Same(o.Output, s.Baseline) {
		s.Baseline = ""
	}
	folders := maps.Clone(s.Map)
	maps.Copy(folders, o.BPEL.Map)
	o.BPEL.Engine, o.BPEL.Map = cmp.Or(o.BPEL.Engine, s.Engine), folders
	o.Policy = Policy{cmp.Or(o.Policy.FailOn, s.FailOn), cmp.Or(o.Policy.Baseline, s.Baseline), s.Severity}
	o.Exclude = slices.Concat(s.Exclude, o.Exclude)
	return nil
}

// readBaseline returns nil if there is none.
func (p Policy) readBaseline() (*baseline.Baseline, error) {
	if p.Baseline == "" {
		return nil, nil
	}
	earlier, err := report.Read(p.Baseline)
	if err != nil && !output.Exists(p.Baseline) {
		return nil, source.Errorf(p.Baseline, source.Pos{}, "there is no such baseline; to write one, run troth verify with --format json -o %s, and without --baseline", p.Baseline)
	} else if err != nil {
		return nil, err
	}
	p.regrade(earlier)
	return &baseline.Baseline{Path: p.Baseline, Report: earlier}, nil
}

// judge applies the policy to a report, and derives its statuses again.
func (p Policy) judge(found *report.Report, earlier *baseline.Baseline, scope baseline.Scope) {
	p.regrade(found)
	for i := range found.Results {
		if p.FailOn != "" {
			found.Results[i].FailOn = source.Severity(unless(p.FailOn, source.Error))
		}
	}
	if earlier != nil {
		earlier.Apply(found, scope)
		return
	}
	found.Results = report.New(found.Results).Results
}

// regrade gives the findings the severities of the settings, and drops those that are off.
func (p Policy) regrade(found *report.Report) {
	for i, r := range found.Results {
		for j, f := range r.Findings {
			r.Findings[j].Severity = cmp.Or(p.Severity[f.Rule], f.Severity)
			for k, place := range f.Also {
				f.Also[k].Severity = cmp.Or(p.Severity[f.Rule], place.Severity)
			}
		}
		found.Results[i].Findings = slices.DeleteFunc(r.Findings, func(f report.Finding) bool { return f.Severity == settings.Off })
	}
}
