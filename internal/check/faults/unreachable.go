package faults

import (
	"fmt"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/base/source"
)

// blocking are the rules whose breach keeps the activities after it from running.
var blocking = []source.Rule{
	automata.MissingRequest, automata.ConflictingReceive, automata.ConflictingRequest, automata.UninitializedVariable,
	automata.JoinFailure, automata.UncaughtFault, automata.EndlessLoop, automata.Deadlock,
}

// unreachable reports the outermost activities that no run performs, and of
// several in a row only the first.
func (f *finder) unreachable(others []Finding) []Finding {
	activities := f.system.Composition.Activities
	reached := make([]bool, len(activities))
	for i, count := range f.graph.Firings() {
		for a := f.system.Composition.Steps[i].Activity; count > 0 && a != automata.None && !reached[a]; a = activities[a].Parent {
			reached[a] = true
		}
	}

	var findings []Finding
	reported := map[int]bool{} // by parent
	for i, a := range activities {
		follows := func(other Finding) bool {
			return other.Rule == automata.BoundReached || other.Severity == source.Error && slices.Contains(blocking, other.Rule) && (other.Compare(a.Pos) <= 0 || other.Rule == automata.Deadlock || f.composed)
		}
		if reached[i] || a.Part == automata.Idle || a.Parent != automata.None && !reached[a.Parent] || reported[a.Parent] || slices.ContainsFunc(others, follows) {
			continue
		}
		reported[a.Parent] = a.Parent != automata.None && (activities[a.Parent].Type == "sequence" || activities[a.Parent].Type == "flow")
		if f.composed {
			findings = append(findings, unused(a))
			continue
		}
		findings = append(findings, unreached(a))
	}
	return findings
}

func unreached(a automata.Activity) Finding {
	d := source.Diagnostic{Pos: a.Pos, Severity: source.Error, Rule: automata.UnreachableActivity}
	d.Message = fmt.Sprintf("no run reaches the %s; remove it, or mend the conditions, links and exits before it", describe(a))
	switch a.Part {
	case automata.Uncertain:
		d.Severity = source.Warning
		d.Message += ". A run that the assumptions leave out may reach it"
	case automata.Compensation:
		d.Severity = source.Warning
		d.Message = "no run reaches this compensation handler: it runs only if its scope has completed, and a handler of the scope around that one then compensates it; move the compensate or the fault outside this scope"
	case automata.Contingency:
		d.Severity = source.Note
		d.Message = "no run of the model reaches this handler, so what it does was not checked"
	default:
	}
	return Finding{Diagnostic: d}
}
