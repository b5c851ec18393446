// Package termcheck decides the terms of a contract on the state graph of a process.
//
// Each term has a product of its own: the graph, the zones of its timers, and the term's
// observer. So the cost grows with the number of terms, not with their combinations.
//
// Take "self owes Buyer offered within 3 days after ordered", and a process that waits up
// to 4 days for a quote before it offers. The order opens the obligation and starts its
// clock. In the state that waits, the zone lets that clock pass 3 days, so the node is
// marked as expired. A breadth-first search finds a shortest run to such a node, and
// package timed gives each of its steps a time.
package termcheck

import (
	"context"
	"errors"
	"strconv"
	"time"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/check/timed"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/contract/terms"
)

// An Answer says whether a term holds.
type Answer uint8

// The answers.
const (
	Undecided Answer = iota // a limit was reached, or the run that breaks it needs an approximation
	Holds
	Broken
)

// A Verdict is what is known of one term.
type Verdict struct {
	Answer Answer
	// Vacuous says that no run puts the term to the test.
	Vacuous bool
	// Longest is set for a deadline that holds, if the process has to keep it and some
	// run does: the longest time that it can take.
	Longest  *time.Duration
	Findings []Finding
	// Miss is set for a partner's deadline that holds, if an alarm enforces it.
	Miss *Miss
	// Untimed is the answer if every timer has any length and every approximation goes
	// the worst way, as the term's CTLC property has it. It is set only on request.
	Untimed Answer

	witness []ctlc.Action // of a term that asks for some run
}

// A Finding is one about a term. A diagnostic with a File is in the contract file,
// whose path is relative to the process's folder.
type Finding struct {
	source.Diagnostic
	Trace []ctlc.Action
	// Times has the time of each step since the first, if the term has a deadline.
	Times []time.Duration
	// Loop is the first of the steps that repeat up to the last, or 0 if none do.
	Loop int
	// Ending, unless empty, is what happens after the last step, at the time Ends.
	Ending string
	Ends   time.Duration
}

// Options bound a check.
type Options struct {
	Search ctlc.Options
	// Untimed asks for Verdict.Untimed of the terms without time or fields.
	Untimed bool
}

// Check decides each term of a system on the whole graph of its states. With a
// *ctlc.LimitError, some verdicts are Undecided.
func Check(ctx context.Context, system *automata.System, graph *ctlc.Graph, options Options) ([]Verdict, error) {
	composition := annotation.Of(system)
	verdicts := make([]Verdict, len(composition.Terms))
	if len(verdicts) == 0 {
		return nil, nil
	}
	c, err := newChecker(ctx, system, graph, nil, options.Search)
	if err != nil {
		return verdicts, err
	}
	var limit error
	for i := range verdicts {
		verdicts[i], err = c.judge(&composition.Terms[i], options.Untimed)
		if _, stopped := errors.AsType[*ctlc.LimitError](err); stopped {
			limit = err
		} else if err != nil {
			return verdicts, err
		}
	}
	return verdicts, limit
}

func (c *checker) judge(t *terms.Term, alsoUntimed bool) (v Verdict, err error) {
	if v, err = c.decide(t); err == nil && v.Answer == Holds && c.mayOverlap(t) {
		err = c.confirm(t, &v)
	}
	if err == nil && alsoUntimed && !t.Timed() && !t.OnFields() && !c.composition.NeedsLog(t) {
		v.Untimed, err = c.untimed(t)
	}
	if err == nil && c.ctx.Err() != nil {
		err = &ctlc.LimitError{Cause: c.ctx.Err(), States: c.graph.Len()}
	}
	if err != nil {
		return Verdict{}, err
	}
	return v, nil
}

// decide checks a term, with fewer clocks each time that the zones are too many.
func (c *checker) decide(t *terms.Term) (Verdict, error) {
	if c.composition.NeedsLog(t) {
		return Verdict{Findings: []Finding{inContract(t, terms.IdleTerm, "the term "+strconv.Quote(t.Name)+" was not checked, since it is about events that only a log can show")}}, nil
	}
	for automaton := c.automaton; ; {
		p, err := c.explore(t, automaton)
		if err != nil {
			return Verdict{}, err
		}
		if !p.cut {
			return p.verdict(), nil
		}
		if v, decided := p.partialVerdict(); decided {
			return v, nil
		}
		if automaton = automaton.Relaxed(timed.RunOf(c.graph, timed.LongestRun(p.graph))); automaton == nil {
			return Verdict{}, &ctlc.LimitError{Cause: timed.ErrTooManyZones, States: p.graph.Len()}
		}
	}
}

func (c *checker) untimed(t *terms.Term) (Answer, error) {
	plain := *c
	plain.pastBounds = true
	p, err := plain.explore(t, c.withoutTimers())
	// The formula has no atom for the first message, so it cannot tell that one from a later one.
	if err != nil || p.obligation != nil && p.obligation.keptByOpening {
		return Undecided, err
	}
	if p.breaks() {
		return Broken, nil
	}
	return Holds, nil
}

func inContract(t *terms.Term, rule source.Rule, message string) Finding {
	return Finding{Diagnostic: source.Diagnostic{File: t.File, Pos: t.Pos, Severity: source.Warning, Rule: rule, Message: message}}
}
