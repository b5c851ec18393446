package faults

import (
	"fmt"
	"slices"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// blocking are the rules whose breach keeps the activities after it from running.
var blocking = []source.Rule{
	annotation.MissingRequest, annotation.ConflictingReceive, annotation.ConflictingRequest, annotation.UninitializedVariable,
	annotation.JoinFailure, annotation.UncaughtFault, annotation.EndlessLoop, annotation.Deadlock,
}

// unreachable reports the outermost activities that no run performs, and of
// several in a row only the first.
func (f *finder) unreachable(others []Finding) []Finding {
	activities := annotation.Of(f.system).Activities
	reached := make([]bool, len(activities))
	for i, count := range f.graph.Firings() {
		for a := annotation.Of(f.system).Steps[i].Activity; count > 0 && a != annotation.None && !reached[a]; a = activities[a].Parent {
			reached[a] = true
		}
	}

	var findings []Finding
	reported := map[int]bool{} // by parent
	for i, a := range activities {
		follows := func(other Finding) bool {
			return other.Rule == annotation.BoundReached || other.Rule == annotation.EndlessLoop && other.Compare(a.Pos) <= 0 || other.Severity == source.Error && slices.Contains(blocking, other.Rule) && (other.Compare(a.Pos) <= 0 || other.Rule == annotation.Deadlock || f.composed)
		}
		if reached[i] || a.Part == annotation.Idle || a.Parent != annotation.None && !reached[a.Parent] || reported[a.Parent] || slices.ContainsFunc(others, follows) {
			continue
		}
		reported[a.Parent] = a.Parent != annotation.None && (activities[a.Parent].Type == "sequence" || activities[a.Parent].Type == "flow")
		if f.composed {
			findings = append(findings, unused(a))
			continue
		}
		findings = append(findings, unreached(a))
	}
	return findings
}

func unreached(a annotation.Activity) Finding {
	d := source.Diagnostic{Pos: a.Pos, Severity: source.Error, Rule: annotation.UnreachableActivity}
	d.Message = fmt.Sprintf("no run reaches the %s; remove the unreachable code, or fix the conditions, links and exits before it", describe(a))
	switch a.Part {
	case annotation.Uncertain:
		d.Severity = source.Warning
		d.Message += ". A run that the assumptions leave out may reach it"
	case annotation.Compensation:
		d.Severity = source.Warning
		d.Message = "no run reaches this compensation handler: it runs only if its scope has completed, and a handler of the scope around that one then compensates it; move the compensate or the fault outside this scope"
	case annotation.Contingency:
		d.Severity = source.Note
		d.Message = "no run of the model reaches this handler, so what it does was not checked"
	default:
	}
	return Finding{Diagnostic: d}
}
