// Package faults finds the faults that a process can have with or without a
// contract, each with a shortest run that shows it.
//
// The compiler attaches assertions to steps, each with the condition under which it
// fails. A breadth-first search over the state graph evaluates them, and does not go
// on past a fatal one. A deadlock is a state with no step in which the process has not
// ended, and an endless loop is a bottom strongly connected component with steps.
//
// In "receive order; if $rush: reply; end", the last step asserts that no request is
// open. The search comes to it on the branch that skips the reply, and reports
// missing-reply with that run.
package faults

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/check/packed"
	"github.com/troth-verify/troth/internal/check/reduce"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// A Finding is a fault of a process.
type Finding = annotation.Finding

// Find looks through the graph of a composition's states, or through the part
// of it that a search has found. It reports causes and not their consequences:
// a run ends for it at its first fault.
//
// It returns soon after the context has ended. With that *ctlc.LimitError some
// findings may be missing, and some errors be warnings.
func Find(ctx context.Context, system *automata.System, graph *ctlc.Graph) ([]Finding, error) {
	return newFinder(ctx, system, graph, nil).find()
}

func (f *finder) find() ([]Finding, error) {
	ctx, graph := f.ctx, f.graph
	f.runs()
	f.visits = 0 // so that what was found can still be judged
	findings := f.failedAssertions()
	if graph.Complete() && !f.incomplete {
		if endless := f.deadlocksAndLivelocks(); !f.incomplete {
			findings = append(findings, endless...)
			if unreached := f.unreachable(findings); f.space.Keeps(reduce.PastFatal) {
				findings = append(findings, unreached...)
			} else if f.needsPastFatal(unreached) {
				f.space.Require(reduce.PastFatal)
			}
		}
	}
	slices.SortStableFunc(findings, func(a, b Finding) int { return a.Compare(b.Pos) })
	if f.incomplete {
		return findings, &ctlc.LimitError{Cause: ctx.Err(), States: graph.Len()}
	}
	return findings, nil
}

// An assertion is one of a step's, with its condition compiled.
type assertion struct {
	annotation.Assertion
	fails func(ctlc.State) bool
}

// key is the same for assertions that give one finding.
func (h assertion) key() source.Diagnostic {
	if h.Rule == annotation.ConflictingReceive {
		h.Pos = source.Pos{Composed: h.Composed} // once for each message, whichever wait begins last
	}
	if h.Rule == annotation.DataRace {
		h.Pos = source.Pos{Composed: h.Composed} // once for each variable
		h.Message, _, _ = strings.Cut(h.Message, " ")
	}
	return h.Diagnostic
}

type finder struct {
	gracePeriod
	system     *automata.System
	graph      *ctlc.Graph
	space      *reduce.Space // nil unless the graph is reduced
	layout     *packed.Layout
	assertions [][]assertion // by transition
	composed   bool
	inverted   bool   // see canGoBack
	answering  []bool // by state; see mayAnswer
	// all follows all steps, and exact only those that rest on no approximation.
	all, exact *search
}

func newFinder(ctx context.Context, system *automata.System, graph *ctlc.Graph, space *reduce.Space) *finder {
	f := &finder{system: system, graph: graph, space: space, layout: packed.NewLayout(system.Types()), assertions: make([][]assertion, len(system.Transitions))}
	f.ctx, f.composed = ctx, annotation.Of(system).IsComposed()
	for i, step := range annotation.Of(system).Steps {
		for _, h := range step.Assertions {
			if !isAnswer(h) {
				f.assertions[i] = append(f.assertions[i], assertion{h, f.layout.Condition(h.Condition)})
			}
		}
	}
	return f
}

func (f *finder) approximate(a ctlc.Action) bool { return len(f.system.Transitions[a].Assumptions) > 0 }

// violations lists the assertions that a step fails, and tells whether one is fatal.
func (f *finder) violations(s step) (failed []assertion, fatal bool) {
	for _, h := range f.assertions[s.action] {
		switch {
		case !h.fails(f.graph.State(s.from)), h.Rule == annotation.SwallowedFault && !f.mayAnswer(s.to):
		case h.Fatal:
			return []assertion{h}, true
		default:
			failed = append(failed, h)
		}
	}
	return failed, false
}

// mostTraced bounds the steps in the traces of warnings and notes. A long process
// with a warning on every line would have a report of the square of its size.
const mostTraced = 50_000

func (f *finder) failedAssertions() []Finding {
	var findings, exposed []Finding
	traced := 0
	for _, alike := range lists.Group(f.runs().firstViolations, func(v violation) source.Diagnostic { return v.assertion.key() }) {
		first := f.representative(alike)
		key := first.assertion.key()
		shows := func(s step) bool {
			failed, _ := f.violations(s)
			return slices.ContainsFunc(failed, func(h assertion) bool { return h.key() == key })
		}
		if first.assertion.Rule == annotation.TransportFault {
			exposed = append(exposed, Finding{Diagnostic: first.assertion.Diagnostic})
			continue
		}
		found := f.finding(Finding{Diagnostic: first.assertion.Diagnostic, AtLastStep: true}, first.step, shows)
		if traced += len(found.Trace); traced > mostTraced && found.Severity != source.Error {
			found.Trace = nil
		}
		findings = append(findings, found)
	}
	if exposed != nil {
		findings = append(findings, transportNote(exposed))
	}
	return findings
}

// representative picks one of the violations that make one finding, which are in the order of
// the search: the first read of a race in the source, and otherwise the nearest.
func (f *finder) representative(alike []violation) violation {
	if alike[0].assertion.Rule == annotation.DataRace {
		return slices.MinFunc(alike, func(a, b violation) int { return a.assertion.Compare(b.assertion.Pos) })
	} else if len(alike) == 1 {
		return alike[0]
	}
	return alike[f.space.Nearest(lists.Map(alike, func(v violation) []ctlc.Action { return f.runs().trace(v.step) }))]
}

func transportNote(invokes []Finding) Finding {
	slices.SortFunc(invokes, func(a, b Finding) int { return a.Compare(b.Pos) })
	places := make([]string, len(invokes))
	for i, invoke := range invokes {
		places[i] = fmt.Sprintf("to %s on %s", invoke.Message, source.LineOf(invoke.Pos))
	}
	note := invokes[0]
	note.Message = "if the call " + phrase.Listed(slices.Compact(places), "or") +
		" fails in transport, no handler catches the fault, so the party that started the process gets no answer; add a catchAll that answers that party"
	return note
}

// finding gives a diagnostic the run that ends with the first step to show it.
// It prefers a run that rests on no approximation, and makes a warning of an
// error that needs a particular outcome of one.
func (f *finder) finding(found Finding, first step, shows func(step) bool) Finding {
	found.Trace = f.runs().trace(f.successfulCall(first, shows))
	needed := found.Trace
	if found.AtLastStep {
		needed = f.space.Shorten(needed)
	}
	if !slices.ContainsFunc(needed, f.approximate) {
		return found
	}
	if exact, ok := f.exactRuns().first(shows); ok {
		found.Trace = f.exactRuns().trace(f.successfulCall(exact, shows))
		return found
	}
	if found.Severity == source.Note || found.Rule == annotation.BoundReached {
		return found
	}
	if f.unavoidable(shows) {
		f.space.Prefer(reduce.EarlyChoices) // a partner that chooses late knows too much
		return found
	}
	if found.Severity == source.Error {
		f.space.Require(reduce.Game)
	}
	f.space.Prefer(reduce.Game)

	var used []int
	for _, action := range needed {
		used = append(used, f.system.Transitions[action].Assumptions...)
	}
	a := f.system.Assumptions[used[len(used)-1]]
	found.Severity = source.Warning
	found.Message += fmt.Sprintf(". This finding depends on an approximation, such as the one on %s: %s", source.LineOf(a.Pos), a.Message)
	return found
}

// successfulCall replaces a call that fails by the same call that succeeds, if that step shows
// the finding too, since the failure would look like the fault. An invoke's transitions for
// failures come before the one for success.
func (f *finder) successfulCall(call step, shows func(step) bool) step {
	c := annotation.Of(f.system)
	own, last := c.Steps[call.action], call
	if own.Takes != "" || own.Activity == annotation.None || c.Activities[own.Activity].Type != "invoke" {
		return call
	}
	for s := range f.steps(call.from) {
		if other := c.Steps[s.action]; other.From == own.From && other.Activity == own.Activity && s.action > last.action {
			last = s
		}
	}
	if shows(last) && (!f.approximate(last.action) || f.approximate(call.action)) {
		return last
	}
	return call
}

func (f *finder) runs() *search {
	if f.all == nil {
		f.all = f.search(false)
	}
	return f.all
}

func (f *finder) exactRuns() *search {
	if f.exact == nil {
		f.exact = f.search(true)
	}
	return f.exact
}

func describe(a annotation.Activity) string {
	return strings.TrimSpace("<" + cmp.Or(a.Type, "activity") + "> " + a.Name)
}
