package pipeline

import (
	"context"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/check/faults"
	"github.com/troth-verify/troth/internal/check/timed"
)

// inTime drops the findings whose every run needs a longer timer to beat a shorter one,
// and gives the others a run that does not. Find makes the findings of a graph. It is
// called on the zone graph, and only if some finding's run is too slow for a timer.
func inTime(ctx context.Context, system *automata.System, graph *ctlc.Graph, search ctlc.Options, findings []faults.Finding, find func(*ctlc.Graph) ([]faults.Finding, error)) []faults.Finding {
	if !graph.Complete() || !timed.HasTimers(system) || !slices.ContainsFunc(findings, func(f faults.Finding) bool { return f.Trace != nil }) {
		return findings
	}
	automaton := timed.New(system, graph, timed.SlowCalls)
	impossible := func(f faults.Finding) bool { return automaton.Schedule(timed.RunOf(graph, f.Trace), nil) == nil }
	if !slices.ContainsFunc(findings, impossible) {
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
	return lists.FlatMap(findings, func(f faults.Finding) []faults.Finding {
		if !impossible(f) {
			return []faults.Finding{f}
		}
		// The finding may stand elsewhere now, as at another of the steps that end a run.
		again := lists.Filter(possible, func(p faults.Finding) bool {
			return p.Rule == f.Rule && (p.Pos == f.Pos || !slices.ContainsFunc(findings, func(o faults.Finding) bool { return o.Rule == p.Rule && o.Pos == p.Pos }))
		})
		possible = slices.DeleteFunc(possible, func(p faults.Finding) bool {
			return slices.ContainsFunc(again, func(a faults.Finding) bool { return a.Diagnostic == p.Diagnostic })
		})
		return again
	})
}
