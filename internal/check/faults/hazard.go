// Package faults finds the faults that a process can have with or without a
// contract, each with a shortest run that shows it.
package faults

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/check/packed"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// A Finding is a fault of a process, with a run that shows it if there is one.
type Finding struct {
	source.Diagnostic
	Trace []ctlc.Action
}

// Find looks through the graph of a composition's states, or through the part
// of it that a search has found. It reports causes and not their consequences:
// a run ends for it at its first fault.
//
// It returns soon after the context has ended. With that *ctlc.LimitError some
// findings may be missing, and some errors be warnings.
func Find(ctx context.Context, system *automata.System, graph *ctlc.Graph) ([]Finding, error) {
	f := newFinder(system, graph)
	f.ctx = ctx
	f.runs()
	f.visits = 0 // so that what was found can still be judged
	findings := f.stepHazards()
	if graph.Complete() && !f.cut {
		if standstills := f.standstills(); !f.cut {
			findings = append(findings, standstills...)
			findings = append(findings, f.unreachable(findings)...)
		}
	}
	slices.SortStableFunc(findings, func(a, b Finding) int { return a.Compare(b.Pos) })
	if f.cut {
		return findings, &ctlc.LimitError{Cause: ctx.Err(), States: graph.Len()}
	}
	return findings, nil
}

// A hazard is one of a step's, with its test compiled.
type hazard struct {
	annotation.Assertion
	holds func(ctlc.State) bool
}

// key is the same for hazards that are one finding.
func (h hazard) key() source.Diagnostic {
	if h.Rule == annotation.UninitializedVariable && h.Severity == source.Note {
		h.Pos = source.Pos{Composed: h.Composed} // once for each variable
	}
	if h.Rule == annotation.ConflictingReceive {
		h.Pos = source.Pos{Composed: h.Composed} // once for each message, whichever wait begins last
	}
	return h.Diagnostic
}

type finder struct {
	overtime
	system   *automata.System
	graph    *ctlc.Graph
	layout   *packed.Layout
	hazards  [][]hazard // by transition
	composed bool
	// any follows all steps, and exact only those that rest on no approximation.
	any, exact *search
}

func newFinder(system *automata.System, graph *ctlc.Graph) *finder {
	f := &finder{system: system, graph: graph, layout: packed.NewLayout(system.Types()), hazards: make([][]hazard, len(system.Transitions))}
	f.composed = isComposed(system)
	for i, step := range annotation.Of(system).Steps {
		for _, h := range step.Assertions {
			f.hazards[i] = append(f.hazards[i], hazard{h, f.layout.Condition(h.Condition)})
		}
	}
	return f
}

func (f *finder) approximate(a ctlc.Action) bool { return len(f.system.Transitions[a].Assumptions) > 0 }

// earned lists the hazards of a step, and tells whether one is a cause.
func (f *finder) earned(from ctlc.ID, a ctlc.Action) (hazards []hazard, cause bool) {
	for _, h := range f.hazards[a] {
		switch {
		case !h.holds(f.graph.State(from)):
		case h.Fatal:
			return []hazard{h}, true
		default:
			hazards = append(hazards, h)
		}
	}
	return hazards, false
}

// mostTraced bounds the steps in the traces of warnings and notes. A long process
// with a warning on every line would have a report of the square of its size.
const mostTraced = 50_000

func (f *finder) stepHazards() []Finding {
	var findings, exposed []Finding
	traced := 0
	for _, first := range f.runs().hits {
		key := first.hazard.key()
		shows := func(s step) bool {
			hazards, _ := f.earned(s.from, s.action)
			return slices.ContainsFunc(hazards, func(h hazard) bool { return h.key() == key })
		}
		if first.hazard.Rule == annotation.TransportFault {
			exposed = append(exposed, Finding{Diagnostic: first.hazard.Diagnostic})
			continue
		}
		found := f.finding(first.hazard.Diagnostic, first.step, shows)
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

func transportNote(invokes []Finding) Finding {
	slices.SortFunc(invokes, func(a, b Finding) int { return a.Compare(b.Pos) })
	places := make([]string, len(invokes))
	for i, invoke := range invokes {
		places[i] = fmt.Sprintf("%s on %s", invoke.Message, source.LineOf(invoke.Pos))
	}
	note := invokes[0]
	note.Message = "if a call fails in transport, no handler catches that and the caller gets no answer of the process's own: " +
		strings.Join(slices.Compact(places), ", ") + "; add a catchAll that replies"
	return note
}

// finding gives a diagnostic the run that ends with the first step to show it.
// It prefers a run that rests on no approximation, and makes a warning of an
// error that needs a particular outcome of one.
func (f *finder) finding(d source.Diagnostic, first step, shows func(step) bool) Finding {
	trace := f.runs().trace(first)
	if !slices.ContainsFunc(trace, f.approximate) {
		return Finding{d, trace}
	}
	if exact, ok := f.exactRuns().first(shows); ok {
		return Finding{d, f.exactRuns().trace(exact)}
	}
	if d.Severity == source.Note || f.unavoidable(shows) {
		return Finding{d, trace}
	}

	var used []int
	for _, action := range trace {
		used = append(used, f.system.Transitions[action].Assumptions...)
	}
	a := f.system.Assumptions[used[len(used)-1]]
	d.Severity = source.Warning
	d.Message += fmt.Sprintf(". This needs one outcome of an approximation, such as that on %s: %s", source.LineOf(a.Pos), a.Message)
	return Finding{d, trace}
}

func (f *finder) runs() *search {
	if f.any == nil {
		f.any = f.search(false)
	}
	return f.any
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
