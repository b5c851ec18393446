package faults

import (
	"context"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/check/reduce"
)

// Runs are those of a product of a system with an observer: any graph whose actions
// are the system's transitions. No assertion is evaluated on them.
type Runs struct{ finder *finder }

// RunsOf returns those of a graph. The space is nil unless it is built on a reduced one.
func RunsOf(ctx context.Context, system *automata.System, product *ctlc.Graph, space *reduce.Space) Runs {
	f := &finder{system: system, graph: product, space: space, assertions: make([][]assertion, len(system.Transitions))}
	f.ctx = ctx
	return Runs{f}
}

// Show gives an error a shortest run into some states, if there is one, as Find does
// for a fault: it becomes a warning if the run needs an approximation, and only then has
// a message, which goes on from another. The answer is sure only while the context lasts.
func (r Runs) Show(goal func(ctlc.ID) bool) (found Finding, ok bool) {
	enters := func(s step) bool { return goal(s.to) }
	first, ok := r.finder.runs().first(enters)
	if !ok {
		return Finding{}, false
	}
	return r.finder.finding(Finding{Diagnostic: source.Diagnostic{Severity: source.Error}}, first, enters), true
}
