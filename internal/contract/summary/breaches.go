package summary

import (
	"context"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/check/reduce"
	"github.com/troth-verify/troth/internal/check/timed"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// The shortest run to a breach ignores the lengths of timers. It may fire an alarm of 30 days
// inside a scope whose own alarm ends it after 1 day. This file keeps such runs out of a summary.

// keepPossibleBreaches gives each clause only breaches that the timers allow. If they rule out a
// run, it looks for another in the zone graph.
func keepPossibleBreaches(ctx context.Context, system *automata.System, graph *ctlc.Graph, options ctlc.Options, summaries []Summary) {
	hasTimer := annotation.Of(system).HasTimer
	if !slices.ContainsFunc(summaries, func(s Summary) bool { return slices.ContainsFunc(s.Breaches, hasTimer) }) {
		return
	}
	automaton := timed.New(system, graph, timed.SlowCalls)
	impossible := func(run []ctlc.Action) bool {
		return hasTimer(run) && automaton.Schedule(timed.RunOf(graph, run), nil) == nil
	}
	affected := lists.Filter(lists.Below(len(summaries)), func(i int) bool { return slices.ContainsFunc(summaries[i].Breaches, impossible) })
	if affected == nil {
		return
	}
	var again []Summary // stays empty at a limit
	if zones, _, err := automaton.ZoneGraph(ctx, options); err == nil {
		again, _, _ = summarize(ctx, newIndexedGraph(system, zones, nil), options, affected...)
	}
	for n, i := range affected {
		if again != nil {
			summaries[i].Breaches = again[n].Breaches
		}
		summaries[i].Breaches = slices.DeleteFunc(summaries[i].Breaches, impossible)
	}
}

// possibleInFullSystem translates the breaches of a reduced graph, without the steps that their
// last does not need. It leaves out a run for which it finds no order that the timers allow.
func possibleInFullSystem(space *reduce.Space, runs [][]ctlc.Action) (full [][]ctlc.Action) {
	for _, run := range runs {
		run, possible := space.Shorten(run), true
		if annotation.Of(space.System).HasTimer(run) {
			run, possible = space.Schedule(run)
		}
		if translated, err := space.Run(run); possible && err == nil {
			full = append(full, translated)
		}
	}
	return full
}
