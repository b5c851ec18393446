// Package summary tells in plain terms whether each clause is kept. It runs small
// monitor automata over the events of each step, in product with the state graph,
// and asks of each node of the product whether its goal can still be reached.
//
// Take a clause in which Client owes Shop a message:
//
//	receive pay from Client into money
//	if $rate = 'ok': invoke Shop with money
//
// The receive starts a delivery monitor, which knows that money holds the message.
// The invoke takes it to its goal. If a partner can make the condition false, the
// process can end with the monitor still pending. So Delivered is Sometimes, and the
// shortest run to that node is the trace of a not-delivered finding.
//
// The monitors are in monitor.go. "Undesired" is defined in undesired.go, and
// "delivered" in provenance.go. The fields of a message are followed in fields.go.
package summary

import (
	"cmp"
	"context"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/check/timed"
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
	// Fields tells the same of each field of a partner's message, where that is known.
	Fields   []Field
	Violable bool
	// Handled: does a recovery or a green label follow a violation?
	Handled Answer
	// Restored: does a green label, before the debtor's next clause opens?
	Restored Answer
	// Behaviours are those that some run shows, each once.
	Behaviours []annotation.Behaviour
	// Breaches has a shortest run to each red label, and to each undesired behaviour.
	Breaches [][]ctlc.Action
	// Approximate says that an answer is shown only by runs that take an
	// outcome of an approximation.
	Approximate bool
	// Reclassified indexes those of the clause's behaviours that the compiler took
	// for desired, and that the search shows to be undesired.
	Reclassified []int
	// BufferDiffers says that the shared buffer misses a delivery, or shows one
	// that is none for this clause.
	BufferDiffers bool
	// Mismatches has a note for each of those two kinds of difference.
	Mismatches []source.Diagnostic
}

// A Finding is a fault in a clause.
type Finding = annotation.Finding

// Summarize answers the questions of each clause of a composition, on the
// whole graph of its states. It follows steps, not atoms: a label counts even
// where it changes no colour, and a message is followed through the variables
// that hold it. It keeps to the threads and the memory of the options, of which
// the graph has its share. If a limit comes first, there is only the error.
func Summarize(ctx context.Context, system *automata.System, graph *ctlc.Graph, options ctlc.Options) ([]Summary, []Finding, error) {
	if len(annotation.Of(system).Clauses) == 0 {
		return nil, nil, nil
	}
	return summarize(ctx, newIndexedGraph(system, graph, nil), options, lists.Below(len(annotation.Of(system).Clauses))...)
}

// SummarizeInTime is Summarize without the findings and the breaches that timers rule out.
func SummarizeInTime(ctx context.Context, system *automata.System, graph *ctlc.Graph, options ctlc.Options) ([]Summary, []Finding, error) {
	summaries, findings, limit := Summarize(ctx, system, graph, options)
	keepPossibleBreaches(ctx, system, graph, options, summaries)
	return summaries, timed.InTime(ctx, system, graph, nil, options, findings, func(zones *ctlc.Graph) ([]Finding, error) {
		_, again, err := Summarize(ctx, system, zones, options)
		return again, err
	}), limit
}

func summarize(ctx context.Context, all *indexedGraph, options ctlc.Options, indexes ...int) ([]Summary, []Finding, error) {
	clauses := len(indexes)
	summaries, findings := make([]Summary, clauses), make([][]Finding, clauses)
	err := all.inParallel(ctx, options, clauses, func(j *job, i int) { summaries[i], findings[i] = j.summarize(indexes[i]) })
	if err != nil {
		return nil, nil, &ctlc.LimitError{Cause: err, States: all.graph.Len()}
	}
	return summaries, slices.Concat(findings...), nil
}

// summarize joins what the instances of a clause show.
func (j *job) summarize(index int) (whole Summary, findings []Finding) {
	clause := annotation.Of(j.system).Clauses[index]
	for instance := range max(clause.Instances, 1) {
		m := monitor{index: index, instance: instance, Clause: clause}
		m.canTurnRed = j.canTurnRed(m)
		m.Behaviours = j.classify(m)
		v := &analysis{product: j.explore(m, false)}
		if j.limit != nil {
			break
		}
		v.goalReachable = v.canReachGoal()
		s := v.summary()
		v.noteMismatches(clause, s.Delivered, &whole)
		whole.Activated, whole.Violable = s.Activated, whole.Violable || s.Violable
		whole.Approximate = whole.Approximate || s.Approximate
		whole.Delivered, whole.Handled, whole.Restored = both(whole.Delivered, s.Delivered), both(whole.Handled, s.Handled), both(whole.Restored, s.Restored)
		for _, b := range s.Behaviours {
			if !slices.ContainsFunc(whole.Behaviours, func(other annotation.Behaviour) bool { return other.Message == b.Message && other.Desired == b.Desired }) {
				whole.Behaviours = append(whole.Behaviours, b)
			}
		}
		if whole.Breaches == nil && s.Violable {
			whole.Breaches = lists.Map(v.breaches, v.trace)
		}
		found := v.findings(s)
		if s.Delivered == Always || s.Delivered == Sometimes {
			found = append(found, j.followFields(m, s.Delivered, &whole)...)
		}
		for _, f := range found {
			if !slices.ContainsFunc(findings, func(other Finding) bool { return other.Rule == f.Rule && other.Pos == f.Pos }) {
				findings = append(findings, f)
			}
		}
	}
	if j.limit == nil && whole.Activated != Never && whole.Behaviours == nil {
		findings = append(j.emptiness(clause), findings...)
	}
	for i := range findings {
		findings[i].Clause = clause.ID
	}
	return whole, findings
}

func both(a, b Answer) Answer {
	if a == NoAnswer || b == NoAnswer || a == b {
		return cmp.Or(a, b)
	}
	return Sometimes
}

// An analysis is a product, with the nodes from which their goal can be reached.
type analysis struct {
	*product
	goalReachable []bool
	// exact is the product without approximations, once it was needed.
	exact *product
}

func (v *analysis) exactRuns() *product {
	if v.exact == nil {
		taken := v.bytes()
		v.spare -= taken
		v.exact = v.explore(v.monitor, true)
		v.spare += taken
	}
	return v.exact
}

func (v *analysis) summary() Summary {
	var failing [questions]bool
	for id, n := range v.nodes {
		q := v.monitorStates[n.monitor].question
		failing[q] = failing[q] || !v.goalReachable[id]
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

	s := Summary{
		Activated: answer(activation), Delivered: answer(delivery), Violable: v.violated,
		Handled: answer(handling), Restored: answer(restoration), Approximate: v.needsApproximation(failing),
	}
	for i, b := range v.monitor.Behaviours {
		if v.shown[i] {
			s.Behaviours = append(s.Behaviours, b)
		}
	}
	return s
}

// needsApproximation reports whether the exact runs alone would show less.
func (v *analysis) needsApproximation(failing [questions]bool) bool {
	if !v.hasApproximations {
		return false
	}
	exact := v.exactRuns()
	for q := activation; q < questions; q++ {
		if failing[q] && v.failureIn(exact, func(w monitorState) bool { return w.question == q }) == nil {
			return true
		}
	}
	return exact.violated != v.violated || exact.met != v.met
}

// A failure is a run on which a question can no longer be answered.
type failure struct {
	state monitorState
	trace []ctlc.Action
	// ended says that the run is shown to its end, or to where a message is lost.
	ended bool
	// approximate says that every such run rests on an approximation.
	approximate bool
}

// failure returns a shortest run that fails in a monitor state of some kind, or nil.
// It prefers one that is shown to its end, and one that needs no approximation.
func (v *analysis) failure(wanted func(monitorState) bool) *failure {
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

func (v *analysis) failureIn(p *product, wanted func(monitorState) bool) *failure {
	matches := make([]bool, len(p.monitorStates))
	for i, w := range p.monitorStates {
		matches[i] = wanted(w)
	}
	var endless *failure
	for _, n := range p.nodes {
		w := p.monitorStates[n.monitor]
		if !matches[n.monitor] || v.goalReachable[*v.entry(v.monitorIDs[w], n.state)-1] {
			continue
		}
		if w.outcome == failed || p.final(n.state) {
			return &failure{state: w, trace: p.trace(n), ended: true}
		}
		if endless == nil {
			endless = &failure{state: w, trace: p.trace(n)}
		}
	}
	return endless
}
