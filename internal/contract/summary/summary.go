// Package summary tells in plain terms whether each clause is kept.
package summary

import (
	"cmp"
	"context"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// An Answer says on which runs something happens. Always means that it stays
// possible until it happens, so a loop that could be left does not count
// against it.
type Answer string

// The answers.
const (
	NoAnswer  Answer = "" // the question does not arise
	Always    Answer = "always"
	Sometimes Answer = "sometimes"
	Never     Answer = "never"
)

// A Summary tells how a clause fares.
type Summary struct {
	// Activated: does a run pass the commitment label?
	Activated Answer
	// Delivered: does a desired message, once sent, reach the creditor?
	Delivered Answer
	Violable  bool
	// Handled: does a recovery or a green label follow a violation?
	Handled Answer
	// Restored: does a green label, before the debtor's next clause opens?
	Restored Answer
	// Behaviours are those that some run shows, each once.
	Behaviours []annotation.Behaviour
	// Approximate says that an answer is shown only by runs that take an
	// outcome of an approximation.
	Approximate bool
}

// A Finding is a fault in a clause, with a shortest run that shows it.
type Finding struct {
	source.Diagnostic
	Trace []ctlc.Action
}

// Summarize answers the questions of each clause of a composition, on the
// whole graph of its states. It follows steps, not atoms: a label counts even
// where it changes no colour, and a message is followed through the variables
// that hold it. It keeps to the threads and the memory of the options, of which
// the graph has its share. If a limit comes first, there is only the error.
func Summarize(ctx context.Context, system *automata.System, graph *ctlc.Graph, options ctlc.Options) ([]Summary, []Finding, error) {
	clauses := len(annotation.Of(system).Clauses)
	if clauses == 0 {
		return nil, nil, nil
	}
	summaries, findings, all := make([]Summary, clauses), make([][]Finding, clauses), newRuns(system, graph)
	err := all.share(ctx, options, clauses, func(j *job, i int) { summaries[i], findings[i] = j.summarize(i) })
	if err != nil {
		return nil, nil, &ctlc.LimitError{Cause: err, States: graph.Len()}
	}
	return summaries, slices.Concat(findings...), nil
}

// summarize joins what the instances of a clause show.
func (j *job) summarize(index int) (whole Summary, findings []Finding) {
	clause := annotation.Of(j.system).Clauses[index]
	for instance := range max(clause.Instances, 1) {
		m := monitor{index: index, instance: instance, Clause: clause}
		m.reddens = j.reddens(m)
		m.Behaviours = j.judge(m)
		v := &verdicts{product: j.explore(m, false)}
		if j.cause != nil {
			break
		}
		v.open = v.hopeful()
		s := v.summary()
		whole.Activated, whole.Violable = s.Activated, whole.Violable || s.Violable
		whole.Approximate = whole.Approximate || s.Approximate
		whole.Delivered, whole.Handled, whole.Restored = both(whole.Delivered, s.Delivered), both(whole.Handled, s.Handled), both(whole.Restored, s.Restored)
		for _, b := range s.Behaviours {
			if !slices.ContainsFunc(whole.Behaviours, func(other annotation.Behaviour) bool { return other.Message == b.Message && other.Desired == b.Desired }) {
				whole.Behaviours = append(whole.Behaviours, b)
			}
		}
		for _, f := range v.findings(s) {
			if !slices.ContainsFunc(findings, func(other Finding) bool { return other.Rule == f.Rule && other.Pos == f.Pos }) {
				findings = append(findings, f)
			}
		}
	}
	return whole, findings
}

func both(a, b Answer) Answer {
	if a == NoAnswer || b == NoAnswer || a == b {
		return cmp.Or(a, b)
	}
	return Sometimes
}

// verdicts are a product with the nodes whose question can still be answered.
type verdicts struct {
	*product
	open []bool
	// exact is the product without approximations, once it was needed.
	exact *product
}

func (v *verdicts) exactRuns() *product {
	if v.exact == nil {
		taken := v.bytes()
		v.spare -= taken
		v.exact = v.explore(v.monitor, true)
		v.spare += taken
	}
	return v.exact
}

func (v *verdicts) summary() Summary {
	var failing [questions]bool
	for id, n := range v.nodes {
		q := v.watches[n.watch].question
		failing[q] = failing[q] || !v.open[id]
	}
	answer := func(q question) Answer {
		switch {
		case v.met[q] && failing[q]:
			return Sometimes
		case v.met[q]:
			return Always
		case failing[q]:
			return Never
		}
		return NoAnswer
	}

	s := Summary{answer(activation), answer(delivery), v.violated, answer(handling), answer(restoration), nil, v.needsApproximation(failing)}
	for i, b := range v.monitor.Behaviours {
		if v.shown[i] {
			s.Behaviours = append(s.Behaviours, b)
		}
	}
	return s
}

// needsApproximation reports whether the exact runs alone would show less.
func (v *verdicts) needsApproximation(failing [questions]bool) bool {
	if !v.guesses {
		return false
	}
	exact := v.exactRuns()
	for q := activation; q < questions; q++ {
		if failing[q] && v.failureIn(exact, func(w watch) bool { return w.question == q }) == nil {
			return true
		}
	}
	return exact.violated != v.violated || exact.met != v.met
}

// A failure is a run on which a question can no longer be answered.
type failure struct {
	watch watch
	trace []ctlc.Action
	// ended says that the run is shown to its end, or to where a message is lost.
	ended bool
	// approximate says that every such run rests on an approximation.
	approximate bool
}

// failure returns a shortest run that fails with a watch of some kind, or nil.
// It prefers one that is shown to its end, and one that needs no approximation.
func (v *verdicts) failure(wanted func(watch) bool) *failure {
	f := v.failureIn(v.product, wanted)
	if f == nil || !slices.ContainsFunc(f.trace, v.approximate) {
		return f
	}
	if exact := v.failureIn(v.exactRuns(), wanted); exact != nil && exact.ended == f.ended {
		return exact
	}
	f.approximate = true
	return f
}

func (v *verdicts) failureIn(p *product, wanted func(watch) bool) *failure {
	matches := make([]bool, len(p.watches))
	for i, w := range p.watches {
		matches[i] = wanted(w)
	}
	var endless *failure
	for _, n := range p.nodes {
		w := p.watches[n.watch]
		if !matches[n.watch] || v.open[*v.entry(v.watchIDs[w], n.state)-1] {
			continue
		}
		if w.ending == failed || p.final(n.state) {
			return &failure{watch: w, trace: p.trace(n), ended: true}
		}
		if endless == nil {
			endless = &failure{watch: w, trace: p.trace(n)}
		}
	}
	return endless
}
