package faults

import (
	"context"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/check/reduce"
	"github.com/troth-verify/troth/internal/check/timed"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// FindInTime is Find without the findings that timers rule out.
func FindInTime(ctx context.Context, system *automata.System, graph *ctlc.Graph, search ctlc.Options) ([]Finding, error) {
	find := func(g *ctlc.Graph) ([]Finding, error) { return Find(ctx, system, g) }
	findings, limit := find(graph)
	return timed.InTime(ctx, system, graph, nil, search, findings, find), limit
}

// FindReduced is FindInTime on reduced graphs. It also counts the firings of transitions,
// of which one stands for all that rest on the same assumptions; they are nil after a limit.
func FindReduced(ctx context.Context, reducer *reduce.Reducer) (findings []Finding, firings []int, err error) {
	r := &reducedSearch{ctx: ctx, reducer: reducer, composition: annotation.Of(reducer.System())}
	findings, err = r.ask(reduce.Question{})
	if firings = r.firings; err == nil {
		findings, err = r.confirmServers(findings)
	}
	if err == nil {
		findings, err = r.addSwallowed(findings, firings[:min(len(firings), len(r.composition.Steps))])
	}
	slices.SortStableFunc(findings, func(a, b Finding) int { return a.Compare(b.Pos) })
	return findings, firings, err
}

type reducedSearch struct {
	ctx         context.Context
	reducer     *reduce.Reducer
	composition *annotation.Composition
	firings     []int
}

func (r *reducedSearch) ask(question reduce.Question) ([]Finding, error) {
	question.Asserts = func(annotation.Assertion) bool { return true }
	return timed.Ask(r.ctx, r.reducer, question, func(space *reduce.Space, graph *ctlc.Graph, main bool) ([]Finding, error) {
		found, limit := newFinder(r.ctx, space.System, graph, space).find()
		if !main {
			return found, limit
		}
		space.Prefer(reduce.PastFatal)
		if slices.ContainsFunc(found, func(f Finding) bool { return f.Rule == annotation.Deadlock }) {
			space.Prefer(reduce.Variants) // its message says where each branch waits
		}
		if graph.Complete() {
			r.firings = graph.Firings()
		}
		return found, limit
	})
}

// needsPastFatal reports whether what follows the fatal faults of a graph that lacks it may
// hold a finding: if some activities seem dead, or a fault may be part of an endless loop.
func (f *finder) needsPastFatal(unreached []Finding) bool {
	composition := annotation.Of(f.system)
	return slices.ContainsFunc(unreached, func(u Finding) bool { return u.Severity != source.Note }) ||
		slices.ContainsFunc(f.runs().firstViolations, func(v violation) bool {
			a := composition.Steps[v.action].Activity
			for a != annotation.None && !isLoop(composition.Activities[a]) {
				a = composition.Activities[a].Parent
			}
			return v.assertion.Fatal && a != annotation.None
		})
}

// confirmServers looks again at each endless loop that seems to wait for a message in every
// round. The first search may have put a message before a fault that could have come without it.
func (r *reducedSearch) confirmServers(findings []Finding) ([]Finding, error) {
	isEndless := func(f Finding) bool { return f.Rule == annotation.EndlessLoop }
	if !slices.ContainsFunc(findings, func(f Finding) bool { return isEndless(f) && f.Severity == source.Warning }) {
		return findings, nil
	}
	again, err := r.ask(reduce.Question{Keep: reduce.Divergence, Bound: reduce.Required, Label: func(t int) string {
		if a := r.composition.Steps[t].Activity; a != annotation.None && isWait(r.composition.Activities[a]) {
			return "waits"
		}
		return ""
	}})
	if err != nil {
		return findings, err
	}
	return append(slices.DeleteFunc(findings, isEndless), lists.Filter(again, isEndless)...), nil
}

// addSwallowed finds the swallowed faults that depend on the order of two steps: the empty
// handler, and an answer. Where the first search has seen both, another keeps their order.
func (r *reducedSearch) addSwallowed(findings []Finding, firings []int) ([]Finding, error) {
	steps := r.composition.Steps
	answers := func(t int) bool { return slices.ContainsFunc(steps[t].Assertions, isAnswer) }
	fired := lists.Filter(lists.Below(len(firings)), func(t int) bool { return firings[t] > 0 })
	if !slices.ContainsFunc(fired, answers) {
		return findings, nil
	}
	handlers := lists.FlatMap(fired, func(t int) []source.Diagnostic {
		swallows := lists.Filter(steps[t].Assertions, func(a annotation.Assertion) bool { return a.Rule == annotation.SwallowedFault && !isAnswer(a) })
		return lists.Map(swallows, func(a annotation.Assertion) source.Diagnostic { return a.Diagnostic })
	})
	for _, handler := range lists.Distinct(handlers) {
		isIt := func(f Finding) bool { return f.Rule == handler.Rule && f.Pos == handler.Pos }
		if slices.ContainsFunc(findings, isIt) {
			continue
		}
		more, err := r.ask(reduce.Question{Bound: reduce.Required, Label: func(t int) string {
			switch {
			case answers(t):
				return "answers"
			case slices.ContainsFunc(steps[t].Assertions, func(a annotation.Assertion) bool { return a.Diagnostic == handler }):
				return "swallows"
			}
			return ""
		}})
		if findings = append(findings, lists.Filter(more, isIt)...); err != nil {
			return findings, err
		}
	}
	return findings, nil
}
