package summary

import (
	"context"
	"fmt"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/check/reduce"
	"github.com/troth-verify/troth/internal/check/timed"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// SummarizeReduced is SummarizeInTime with a reduced graph for each clause. With a limit,
// it returns the summaries of the first clauses.
func SummarizeReduced(ctx context.Context, reducer *reduce.Reducer) (summaries []Summary, findings []Finding, err error) {
	options := reducer.Options()
	for index := range annotation.Of(reducer.System()).Clauses {
		var s []Summary
		var found []Finding
		found, err = timed.Ask(ctx, reducer, questionOf(reducer.System(), index), func(space *reduce.Space, graph *ctlc.Graph, main bool) ([]Finding, error) {
			if !graph.Complete() {
				return nil, nil
			}
			one, found, err := summarize(ctx, newIndexedGraph(space.System, graph, space), options, index)
			if err != nil || !main {
				return found, err
			}
			one[0].Breaches = possibleInFullSystem(space, one[0].Breaches)
			if s = one; s[0].Approximate || slices.ContainsFunc(found, func(f Finding) bool { return isApproximate(space.System, f.Trace) }) {
				space.Prefer(reduce.ExactRuns)
			}
			if buffersByProvenance(reducer.System(), index) {
				space.Prefer(reduce.Variants) // for the notes on buffers
			}
			return found, nil
		})
		if findings = append(findings, found...); err != nil {
			break
		}
		summaries = append(summaries, s...)
	}
	return summaries, findings, err
}

func isApproximate(system *automata.System, run []ctlc.Action) bool {
	return slices.ContainsFunc(run, func(a ctlc.Action) bool { return len(system.Transitions[a].Assumptions) > 0 })
}

// buffersByProvenance reports whether provenance decides if some step puts a clause's message in its buffer.
func buffersByProvenance(system *automata.System, index int) bool {
	clause := annotation.Of(system).Clauses[index]
	return !clause.ByProcess && slices.ContainsFunc(system.Transitions, func(t automata.Transition) bool {
		for v := range t.Guard.Variables() {
			if system.Variables[v].Role == annotation.Provenance {
				return slices.ContainsFunc(clause.Behaviours, func(b annotation.Behaviour) bool { return buffers(system, t, clause.Creditor, b.Content) })
			}
		}
		return false
	})
}

// questionOf makes visible the steps that a monitor of a clause may react to.
func questionOf(system *automata.System, index int) reduce.Question {
	composition := annotation.Of(system)
	clause := composition.Clauses[index]
	turnsRed := slices.ContainsFunc(composition.Steps, func(step annotation.Step) bool {
		return slices.ContainsFunc(step.Events, func(e annotation.Event) bool { return e.Clause == index && e.Kind == annotation.TurnsRed })
	})
	var holders map[annotation.AccessPath]bool
	if !clause.ByProcess && (!clause.ToProcess || turnsRed) {
		holders = possibleHolders(composition, index)
	}
	touches := func(paths []annotation.AccessPath) bool {
		return slices.ContainsFunc(paths, func(p annotation.AccessPath) bool { return holders[p] })
	}
	question := reduce.Question{Label: func(t int) string {
		events := composition.Steps[t].Events
		seen := lists.Filter(events, func(e annotation.Event) bool {
			return e.Clause == index || e.Clause == annotation.None && (touches(e.To) || e.Kind == annotation.Passes && touches(e.From))
		})
		guess, tells := lists.Find(events, isGuess)
		mayRead := turnsRed && !clause.ByProcess && len(system.Transitions[t].Assumptions) > 0 && (!tells || touches(guess.From))
		if seen == nil && !mayRead {
			return ""
		}
		return fmt.Sprint(seen, mayRead)
	}}
	if turnsRed {
		question.Keep = reduce.Divergence // a behaviour is undesired only if no run from it loops
	}
	return question
}

// possibleHolders finds the access paths that some provenance of a clause's messages may
// have. It ignores the order of the steps.
func possibleHolders(composition *annotation.Composition, index int) map[annotation.AccessPath]bool {
	clause := composition.Clauses[index]
	var todo []annotation.AccessPath
	readers, taken := map[annotation.AccessPath][]*annotation.Event{}, map[automata.Agent][]annotation.AccessPath{}
	for _, step := range composition.Steps {
		for i := range step.Events {
			switch e := &step.Events[i]; {
			case e.Kind == annotation.Behaves && e.Clause == index, e.Kind == annotation.Hides:
				todo = append(todo, e.To...)
			case e.Kind == annotation.Takes:
				taken[e.Party] = append(taken[e.Party], e.To...)
			case e.Kind == annotation.Copies, e.Kind == annotation.Passes && e.Party != clause.Debtor && e.Party != clause.Creditor:
				for _, path := range e.From {
					readers[path] = append(readers[path], e)
				}
			}
		}
	}
	holders := map[annotation.AccessPath]bool{}
	for ; len(todo) > 0; todo = todo[1:] {
		if holders[todo[0]] {
			continue
		}
		holders[todo[0]] = true
		for _, e := range readers[todo[0]] {
			if todo = append(todo, e.To...); e.Kind == annotation.Passes {
				todo, taken[e.Party] = append(todo, taken[e.Party]...), nil
			}
		}
	}
	return holders
}
