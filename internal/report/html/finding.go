package html

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/report/catalogue"
)

type finding struct {
	report.Finding
	ID, Remedy string
	Unfolded   bool
}

// Pressing reports whether the finding is an error or a warning that nothing accepts.
func (f finding) Pressing() bool { return f.Severity != source.Note && f.Accepted == "" }

// GravestFirst unfolds only the first run and gives each remedy once, so that
// all findings can be seen at a glance.
func (a *article) GravestFirst() (list []finding) {
	var all []report.Finding
	for _, r := range a.Results {
		all = append(all, r.Findings...)
	}
	all = slices.DeleteFunc(all, func(f report.Finding) bool { return a.TermOf(f) != nil }) // each has a section of its own
	unfolded, advised := false, map[source.Rule]bool{source.Input: true}
	for i, f := range report.GravestFirst(all) {
		shown := finding{Finding: f, ID: fmt.Sprint(a.ID, "-finding", i+1), Unfolded: !unfolded && f.Fails()}
		if shown.Pressing() && !advised[f.Rule] {
			entry, _, _ := catalogue.Find(string(f.Rule))
			shown.Remedy, advised[f.Rule] = entry.Remedy, true
		}
		list, unfolded = append(list, shown), unfolded || f.Fails() && len(f.Trace) > 0
	}
	return list
}

// Opening is the ID of the finding at which the article opens. There is none if that would
// take the reader past an outdated source, or past a failure of another kind, such as a property's.
func (a *article) Opening() string {
	list := a.GravestFirst()
	if len(list) == 0 || a.Recording != nil || a.Outdated != nil || !list[0].Pressing() || a.Status == report.Failed && !a.FailsOn(list[0].Finding) {
		return ""
	}
	return list[0].ID
}

// FindingRun lays out the run of a finding. A finding with no Cause is its own cause,
// so unless a step is marked, its run opens at the last step on its line, or else at its end.
func (a *article) FindingRun(f finding) *run {
	r := a.Run(f.Trace, f.Unfolded)
	if f.Cause != nil || r.Opening > 0 {
		return r
	}
	r.Opening = len(f.Trace)
	for i, step := range f.Trace {
		sameColumn := step.Column == f.Column || step.Column == 0 || f.Column == 0
		if cmp.Or(step.File, a.File) == cmp.Or(f.File, a.File) && step.Line == f.Line && sameColumn {
			r.Opening = i + 1
		}
	}
	return r
}

// A pin marks a finding in a drawing.
type pin struct {
	Finding        finding
	X, Y, Baseline int
}

// Pins puts the errors and warnings of each element in a row from its upper right corner.
func (a *article) Pins(file *sourceFile) (pins []pin) {
	pinned := map[report.Box]int{}
	for _, f := range a.GravestFirst() {
		if box := file.boxAt(f.Line, f.Column); box != nil && cmp.Or(f.File, a.File) == file.Path && f.Pressing() {
			pins = append(pins, pin{f, box.X + box.Width - 4 - 20*pinned[*box], box.Y + 2, box.Y + 7})
			pinned[*box]++
		}
	}
	return pins
}

// A causeMark outlines the cause of a finding in a drawing.
type causeMark struct {
	Finding finding
	report.Box
}

// CauseMarks has the gravest last, so that it lies on top where causes coincide.
func (a *article) CauseMarks(file *sourceFile) (marks []causeMark) {
	for _, f := range slices.Backward(a.GravestFirst()) {
		if f.Cause == nil || !f.Pressing() || cmp.Or(f.Cause.File, a.File) != file.Path {
			continue
		}
		if box := file.boxAt(f.Cause.Line, f.Cause.Column); box != nil {
			marks = append(marks, causeMark{f, *box})
		}
	}
	return marks
}
