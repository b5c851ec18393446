package faults

import (
	"context"
	"slices"
	"strconv"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/check/reduce"
	"github.com/troth-verify/troth/internal/check/timed"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// FindInTime is Find without the findings that timers rule out.
func FindInTime(ctx context.Context, system *automata.System, graph *ctlc.Graph, search ctlc.Options) ([]Finding, error) {
	return findInTime(ctx, system, graph, nil, search)
}

func findInTime(ctx context.Context, system *automata.System, graph *ctlc.Graph, space *reduce.Space, search ctlc.Options) ([]Finding, error) {
	find := func(g *ctlc.Graph) ([]Finding, error) { return newFinder(ctx, system, g, space).find() }
	findings, limit := find(graph)
	return timed.InTime(ctx, system, graph, space, search, findings, find), limit
}

// FindReduced is FindInTime on reduced graphs. It also counts the firings of transitions,
// of which one stands for all that rest on the same assumptions; they are nil after a limit.
func FindReduced(ctx context.Context, reducer *reduce.Reducer) (findings []Finding, firings []int, err error) {
	steps := annotation.Of(reducer.System()).Steps
	ask := func(visible func(transition int) bool) (found []Finding, err error) {
		question := reduce.Question{Asserts: func(annotation.Assertion) bool { return true }, Label: func(t int) string {
			if visible(t) {
				return strconv.Itoa(steps[t].From)
			}
			return ""
		}}
		err = reducer.Ask(ctx, question, func(space *reduce.Space) (limit error) {
			found, limit = findInTime(ctx, space.System, space.Graph, space, reducer.Options())
			if slices.ContainsFunc(found, func(f Finding) bool { return f.Rule == annotation.Deadlock }) {
				space.Prefer(reduce.Variants) // its message says where each branch waits
			}
			// Past a fatal fault there may be code that is not dead, and the rest of an endless loop.
			if space.Prefer(reduce.PastFatal); annotation.Of(space.System).Acceptances != nil || !slices.ContainsFunc(found, func(f Finding) bool { return f.Severity == source.Error }) {
				space.Require(reduce.PastFatal)
			}
			if space.Graph.Complete() {
				firings = space.Graph.Firings()
			}
			if err := space.Translate(found); err != nil {
				return err
			}
			return limit
		})
		return found, err
	}
	findings, err = ask(func(int) bool { return false })

	// Whether a fault is swallowed depends on the order of two steps. Where the first
	// search has seen both, but not in that order, another keeps their order.
	answers := func(t int) bool { return slices.ContainsFunc(steps[t].Assertions, isAnswer) }
	fired := firings[:min(len(firings), len(steps))]
	answered := false
	for t, count := range fired {
		answered = answered || count > 0 && answers(t)
	}
	asked := map[automata.Pos]bool{}
	for t := 0; t < len(fired) && answered && err == nil; t++ {
		for _, a := range steps[t].Assertions {
			isIt := func(f Finding) bool { return f.Rule == a.Rule && f.Pos == a.Pos }
			if a.Rule != annotation.SwallowedFault || isAnswer(a) || fired[t] == 0 || asked[a.Pos] || slices.ContainsFunc(findings, isIt) {
				continue
			}
			asked[a.Pos] = true
			var more []Finding
			more, err = ask(func(other int) bool {
				return answers(other) || slices.ContainsFunc(steps[other].Assertions, func(b annotation.Assertion) bool { return b.Diagnostic == a.Diagnostic })
			})
			findings = append(findings, slices.DeleteFunc(more, func(f Finding) bool { return !isIt(f) })...)
		}
	}
	slices.SortStableFunc(findings, func(a, b Finding) int { return a.Compare(b.Pos) })
	return findings, firings, err
}
