package timed

import (
	"context"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/check/reduce"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// A Finder makes the findings of a graph.
type Finder func(*ctlc.Graph) ([]annotation.Finding, error)

// InTime drops the findings that the timers rule out, such as one whose every run needs a
// 30-day wait to end before a 1-second wait. It gives the other findings a run that the
// timers allow. It calls find on the zone graph, but only if the timers rule out the run of
// some finding. The space is nil unless the graph is reduced.
func InTime(ctx context.Context, system *automata.System, graph *ctlc.Graph, space *reduce.Space, search ctlc.Options, findings []annotation.Finding, find Finder) []annotation.Finding {
	hasTimer := func(f annotation.Finding) bool { return annotation.Of(system).HasTimer(f.Trace) }
	if !graph.Complete() || !slices.ContainsFunc(findings, hasTimer) {
		return findings
	}
	if !space.Keeps(timing) {
		return lists.Map(findings, func(f annotation.Finding) annotation.Finding {
			if f.AtLastStep {
				f.Trace = space.Shorten(f.Trace)
			}
			if !hasTimer(f) {
				return f
			} else if run, found := space.Schedule(f.Trace); found {
				f.Trace, f.OnTime = run, true
			} else {
				space.Prefer(timing)
			}
			return f
		})
	}
	findings = possibleOnes(ctx, system, graph, search, findings, find)
	for i := range findings {
		findings[i].OnTime = hasTimer(findings[i])
	}
	return findings
}

// possibleOnes is InTime on a graph that preserves all timing.
func possibleOnes(ctx context.Context, system *automata.System, graph *ctlc.Graph, search ctlc.Options, findings []annotation.Finding, find Finder) []annotation.Finding {
	automaton := New(system, graph, SlowCalls)
	impossible := lists.Map(findings, func(f annotation.Finding) bool { return automaton.Schedule(RunOf(graph, f.Trace), nil) == nil })
	if !slices.Contains(impossible, true) {
		return findings
	}
	zones, _, err := automaton.ZoneGraph(ctx, search)
	if err != nil {
		return findings
	}
	possible, err := find(zones)
	if err != nil {
		return findings
	}
	// A finding whose own run is possible must not also replace an impossible one at the same
	// position, such as that of a second clause.
	for i, f := range findings {
		if !impossible[i] {
			possible = slices.DeleteFunc(possible, func(p annotation.Finding) bool { return p.Diagnostic == f.Diagnostic })
		}
	}
	var kept []annotation.Finding
	for i, f := range findings {
		if !impossible[i] {
			kept = append(kept, f)
			continue
		}
		// The finding may have another position now, such as another of the steps that end a run.
		again := lists.Filter(possible, func(p annotation.Finding) bool {
			return p.Rule == f.Rule && (p.Pos == f.Pos || !slices.ContainsFunc(findings, func(o annotation.Finding) bool { return o.Rule == p.Rule && o.Pos == p.Pos }))
		})
		possible = slices.DeleteFunc(possible, func(p annotation.Finding) bool {
			return slices.ContainsFunc(again, func(a annotation.Finding) bool { return a.Diagnostic == p.Diagnostic })
		})
		kept = append(kept, again...)
	}
	return kept
}
