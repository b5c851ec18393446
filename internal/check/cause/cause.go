// Package cause explains a finding by the place in the process that has to change.
//
// It reads one counterexample beside the source map, and no state graph. So it costs
// little, and works alike after a full and a reduced search. It has two techniques.
//
// Control dependence tells why something did not happen: the cause is the last decision
// on the run that passed over an element which would have done it. In
//
//	receive; scope { if $big: throw; reply } catch { empty }
//
// the run misses the reply because the catch takes over, so that handler is the cause.
//
// A dynamic backward slice tells where data went astray. In
//
//	if $ready: $offer.price := $quote.price  else: $offer.price := $order.budget; send $offer
//
// the last write to $offer.price on the failing run is the second copy, and nothing of
// the quote can reach its source. So that copy is the cause.
//
// Which of several places the author should change is a judgement, so a cause is advice.
// Every statement in its text is true of the run, and no verdict depends on it.
package cause

import (
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/contract/summary"
	"github.com/troth-verify/troth/internal/contract/terms"
)

const none = annotation.None

// A Cause explains a finding. The zero value says that the finding needs no explanation.
type Cause struct {
	// Pos is the place to change. It may be the finding's own.
	Pos source.Pos
	// Text can follow the word "because": "the <catch> on line 15 does not reply".
	Text string
	// Step counts, from 1, to the step of the run at which it goes wrong, or is 0.
	// One more than the run has means the moment at which a deadline passes.
	Step int
	// Known says that the finding's message names the cause already.
	Known bool
}

// An Explainer finds the causes for one system.
type Explainer struct {
	system      *automata.System
	composition *annotation.Composition
	deadCode    []source.Pos
	tree
}

// NewExplainer takes a system that was compiled from a process, and the positions of its
// findings of unreachable-activity. Those explain why a clause or a term never applies.
func NewExplainer(system *automata.System, deadCode ...source.Pos) *Explainer {
	c := annotation.Of(system)
	return &Explainer{system: system, composition: c, deadCode: deadCode, tree: tree{SourceMap: &c.Source}}
}

// Explain returns the cause of a finding about the process or one of its clauses.
func (x *Explainer) Explain(f annotation.Finding) Cause {
	explain := explanationOf(f.Rule)
	if explain == nil || f.File != "" && f.Trace != nil {
		return Cause{}
	}
	if r := x.replay(f); r != nil {
		return explain(r)
	}
	return Cause{}
}

// ExplainTerm returns the cause of a finding about a term.
func (x *Explainer) ExplainTerm(t *terms.Term, f annotation.Finding) Cause {
	switch r := x.replay(f); {
	case r == nil:
	case len(r.steps) == 0 && (f.Rule == terms.IdleTerm || t.Kind == terms.Possible):
		return r.idleTerm(t)
	case len(r.steps) > 0 && f.Rule == terms.TermBroken && f.File == "":
		return r.brokenTerm(t)
	}
	return Cause{}
}

// explanationOf returns nil for a rule whose findings stand at the place to change.
func explanationOf(rule source.Rule) func(*run) Cause {
	switch rule {
	case annotation.MissingReply:
		return (*run).missingReply
	case annotation.MissingCallback:
		return (*run).missingCallback
	case annotation.MissingRequest:
		return (*run).missingRequest
	case annotation.ConflictingReceive:
		return (*run).conflictingReceive
	case annotation.ConflictingRequest:
		return (*run).conflictingRequest
	case annotation.UninitializedVariable:
		return (*run).uninitialized
	case annotation.JoinFailure:
		return (*run).joinFailure
	case annotation.UncaughtFault, annotation.SelectionFailure, ast.UndeclaredPath:
		return (*run).engineFault
	case annotation.UnreachableActivity:
		return (*run).unreachable
	case annotation.EndlessLoop:
		return (*run).endlessLoop
	case annotation.Deadlock:
		return (*run).deadlock
	case annotation.DeadCopy:
		return (*run).deadCopy
	case annotation.DataRace:
		return (*run).dataRace
	case summary.NotDelivered, summary.PartlyDelivered:
		return (*run).notDelivered
	case summary.ClauseUnreachable:
		return (*run).idleClause
	case summary.UnhandledViolation:
		return (*run).unhandled
	}
	return nil
}

// A run is a finding with the statements of its counterexample, if it has one.
type run struct {
	*Explainer
	finding annotation.Finding
	actions []ctlc.Action
	steps   []*annotation.Statement // one for each action
}

// replay returns nil if there is no source map.
func (x *Explainer) replay(f annotation.Finding) *run {
	if len(x.Statements) == 0 {
		return nil
	}
	x.index()
	r := &run{Explainer: x, finding: f, actions: slices.DeleteFunc(slices.Clone(f.Trace), func(a ctlc.Action) bool { return a == ctlc.Rest })}
	for _, a := range r.actions {
		r.steps = append(r.steps, &x.Statements[x.composition.Steps[a].Statement])
	}
	return r
}

// upTo returns the run as far as it gets before a step.
func (r *run) upTo(step int) *run {
	return &run{r.Explainer, r.finding, r.actions[:step], r.steps[:step]}
}

// lastStep returns the last step before another that passes a test, or none.
func (r *run) lastStep(before int, test func(*annotation.Statement) bool) int {
	for i := before - 1; i >= 0; i-- {
		if test(r.steps[i]) {
			return i
		}
	}
	return none
}

// lastOf returns the last step before another at which one of some elements does its work.
func (r *run) lastOf(before int, elements ...int) int {
	return r.lastStep(before, func(s *annotation.Statement) bool {
		return slices.ContainsFunc(elements, func(e int) bool { return performs(s, e) })
	})
}

// performs reports whether an element, which may be a copy, does its work in a statement.
func performs(s *annotation.Statement, e int) bool {
	return s.Outcome == annotation.Runs && (s.Element == e || slices.ContainsFunc(s.Writes, func(a annotation.Assignment) bool { return a.Element == e }))
}

// endsProcess reports whether the main process has ended after a step.
func (r *run) endsProcess(step int) bool {
	return r.composition.Locations[r.composition.Steps[r.actions[step]].To].Final
}

// lastIn returns the last step of an element or of one inside it, or none.
func (r *run) lastIn(e int) int {
	return r.lastStep(len(r.steps), func(s *annotation.Statement) bool { return r.contains(e, s.Element) })
}

// own returns the innermost element of some kinds at the finding's position, or none.
// Of several copies of a process or a sub-process, it prefers one that the run visits.
func (r *run) own(kinds ...annotation.ElementKind) int {
	found := none
	visited := func(e int) bool {
		return r.lastStep(len(r.steps), func(s *annotation.Statement) bool {
			return r.contains(e, s.Element) || s.Element == r.Elements[e].Parent
		}) != none
	}
	for _, e := range r.at[r.finding.Pos] {
		if (kinds == nil || r.is(e, kinds...)) && (found == none || visited(e) || !visited(found)) {
			found = e
		}
	}
	return found
}

// blame returns the cause at an element. The step is an index, or none.
func (r *run) blame(element, step int, format string, args ...any) Cause {
	return Cause{Pos: r.Elements[element].Pos, Step: step + 1, Text: source.Shortf(format, args...)}
}

// blameText is blame for the condition or the timer of an element.
func (r *run) blameText(element, step int, format string, args ...any) Cause {
	c := r.blame(element, step, format, args...)
	c.Pos = r.textPos(element)
	return c
}

// here returns an explanation that leaves the place to change at the finding's own.
func (r *run) here(step int, format string, args ...any) Cause {
	return Cause{Pos: r.finding.Pos, Step: step + 1, Text: source.Shortf(format, args...)}
}
