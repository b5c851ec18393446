// Package baseline compares a report with an earlier one, so that a run fails
// only on what is new.
//
// It first pairs the files of the two reports (files.go), and then the findings
// within each pair (match.go), by their fingerprints (fingerprint.go). Each earlier
// finding accepts one finding at most. For example, if the baseline has one
// uninitialized-variable at <invoke name="Bill"> and the process now has two such
// invokes, one finding is unchanged and one is new.
package baseline

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
)

// A Baseline is an earlier report, with the file that it was read from.
type Baseline struct {
	Path string
	*report.Report
}

// A Scope is what a run looked at. A finding outside it is not called fixed.
type Scope struct {
	// Paths are the files and folders that were named, and Files those found there, by all shards.
	Paths, Files []string
	Excludes     func(file string) bool
	// Checks reports whether a result would have the findings of a rule. The result is nil for a file that is gone.
	Checks func(*report.Result, source.Rule) bool
}

// Apply accepts what the baseline has, marks the rest as new, and lists what was fixed.
func (b *Baseline) Apply(now *report.Report, scope Scope) {
	c := comparison{Scope: scope, files: b.locate(scope.Files, lists.FlatMap(now.Results, componentFiles))}
	for i := range now.Results {
		c.compare(&now.Results[i])
	}
	if now.Shard == nil || now.Shard.Index == 1 {
		c.addRemoved()
	}
	now.Results = report.New(now.Results).Results
	now.SetChanges(b.Path, c.fixed)
}

func componentFiles(r report.Result) []string {
	return lists.Map(r.Components, func(c report.Component) string { return c.File })
}

type comparison struct {
	Scope
	*files
	fixed []report.Finding
}

func (c *comparison) compare(r *report.Result) {
	before := c.counterpart(r)
	own := c.entries(before)
	known := slices.Concat(own, c.adoptedBy(r))
	unusable, wasUnusable := slices.ContainsFunc(r.Findings, report.Finding.Unreadable), excuse(r, before, known)
	r.Findings = match(r, known, func(f report.Finding) bool { return unusable && wasUnusable(f) })
	if r.Baseline = ""; unusable || r.Incomplete() {
		r.Baseline = report.Added
		newlyUnusable := slices.ContainsFunc(r.Findings, func(f report.Finding) bool { return f.Unreadable() && f.Baseline == report.Added })
		if !newlyUnusable && (!r.Incomplete() || before != nil && ranOut(before) && ranOut(r)) {
			r.Baseline = report.Unchanged
		}
	}
	c.compareProperties(r, before)
	if unusable || r.Incomplete() {
		return // what is no longer reported may still be there
	}
	for _, e := range own {
		if !e.met() && c.Checks(r, e.Rule) && !slices.Contains(r.NotChecked, e.Rule) {
			c.addFixed(e.Finding)
		}
	}
}

// excuse returns a test of whether a finding lies in what was unusable before. In a project that
// is one file, so that a process which cannot be read does not hide the new faults of the others. A
// descriptor whose processes were checked in spite of an error is not excused, since a further error
// there may end those checks.
func excuse(r, was *report.Result, earlier []entry) func(report.Finding) bool {
	name := func(f report.Finding) string { return filepath.Base(cmp.Or(f.File, r.File)) }
	unusable := func(findings []report.Finding) []string {
		return lists.Map(lists.Filter(findings, report.Finding.Unreadable), name)
	}
	before, now := unusable(lists.Map(earlier, func(e entry) report.Finding { return e.Finding })), unusable(r.Findings)
	return func(f report.Finding) bool {
		if was != nil && len(was.Components) > 0 && name(f) == filepath.Base(r.File) {
			return false
		}
		if r.Components == nil && !slices.Contains(now, "composite.xml") && !slices.Contains(now, "deploy.xml") {
			return len(before) > 0
		}
		return slices.Contains(before, name(f)) && slices.Contains(now, name(f))
	}
}

// ranOut reports whether a result is undecided for a reason of its own, and not by an interrupt.
func ranOut(r *report.Result) bool {
	return r.Incomplete() && !strings.Contains(r.Limit, "interrupted")
}

func (c *comparison) compareProperties(r, before *report.Result) {
	unmet := map[string][]report.Property{}
	for _, p := range cmp.Or(before, &report.Result{}).Properties {
		if p.Unmet() {
			unmet[question(p)] = append(unmet[question(p)], p)
		}
	}
	for i, p := range r.Properties {
		if p.Expect == nil || p.Holds == nil {
			continue
		}
		earlier := unmet[question(p)]
		switch {
		case len(earlier) == 0 && p.Unmet():
			r.Properties[i].Baseline = report.Added
		case len(earlier) == 0:
		case p.Unmet():
			r.Properties[i].Baseline, unmet[question(p)] = report.Unchanged, earlier[1:]
		default:
			f := earlier[0].AsFinding()
			f.File, unmet[question(p)] = r.File, earlier[1:]
			c.addFixed(f)
		}
	}
}

// addRemoved counts the findings of deleted files as fixed.
func (c *comparison) addRemoved() {
	for _, before := range c.removedFrom(c.Paths) {
		for _, e := range c.entries(before) {
			if c.Checks(nil, e.Rule) && !c.Excludes(c.here(before.File)) {
				c.addFixed(e.Finding)
			}
		}
	}
}

func (c *comparison) addFixed(f report.Finding) {
	if !c.Excludes(f.File) {
		f.Cause, f.Trace, f.Also, f.Accepted, f.Baseline = nil, nil, nil, "", report.Absent
		c.fixed = append(c.fixed, f)
	}
}
