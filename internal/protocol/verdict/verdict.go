// Package verdict checks a protocol on one medium or on all, and says of each
// verdict whether it is proved or holds only up to the capacity.
//
// A run that the checker finds is a run at every larger capacity too. That no
// run exists is proved only if the medium never overflows. If it does, the search
// was an under-approximation, and the verdict is inferred from another medium where
// that is sound. For example, a role that resends for ever overflows every FIFO. If
// no role enters Invalid on SET, which has every run of FIFO and cannot overflow,
// the protocol is correct on FIFO too.
package verdict

import (
	"cmp"
	"context"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/protocol"
	"github.com/troth-verify/troth/internal/report"
)

// A Task is a protocol with what is asked about it.
type Task struct {
	Protocol *protocol.Protocol
	// Properties are some of Protocol.Properties.
	Properties []automata.Property
	Clocks     protocol.Clocks
	Search     ctlc.Options
}

// A search is a model and what the checker found in it.
type search struct {
	*ctlc.Checker
	model    *protocol.Model
	compiled *automata.Model
	limit    error // what cut the search or a later check short, if anything
}

func explore(ctx context.Context, model *protocol.Model, task ctlc.Task, options ctlc.Options) (*search, error) {
	compiled, err := automata.NewModel(model.System)
	if err != nil {
		return nil, err
	}
	options.Task = &task
	graph, limit := ctlc.Explore(ctx, compiled, options)
	if graph == nil {
		return nil, limit
	}
	checker, err := ctlc.NewChecker(ctx, graph, task.Reading)
	return &search{Checker: checker, model: model, compiled: compiled, limit: limit}, err
}

// holds is nil if a limit leaves the formula undecided.
func (s *search) holds(f *formula.Formula) *bool {
	v, err := s.Check(f)
	if err != nil {
		s.limit = cmp.Or(s.limit, err)
		return nil
	}
	return &v.Holds
}

// run returns the trace that decides a formula, or nil.
func (s *search) run(f *formula.Formula) *ctlc.Trace {
	trace, err := s.Trace(f)
	s.limit = cmp.Or(s.limit, err)
	return trace
}

func is(verdict *bool, value bool) bool { return verdict != nil && *verdict == value }

// Check decides the task's properties on one network. The counts are those of
// the untimed model.
func (t Task) Check(ctx context.Context, n protocol.Network) (report.Result, error) {
	result := report.Result{Medium: string(n.Medium), Channels: string(n.Channels), Capacity: n.Capacity}
	formulas := []*formula.Formula{protocol.Fits()}
	for _, p := range t.Properties {
		if p.Name != protocol.Terminates {
			formulas = append(formulas, p.Formula)
		}
	}
	untimed, err := explore(ctx, t.Protocol.Lower(n), ctlc.Task{Formulas: formulas}, t.Search)
	if err != nil {
		return result, err
	}
	result.States, result.Transitions = new(untimed.Graph().Len()), new(untimed.Graph().Transitions())
	role, endless := lists.Find(t.Protocol.Roles, func(r protocol.Role) bool { return !r.HasFinalState() })
	for _, p := range t.Properties {
		entry := report.Property{Name: p.Name, Text: p.Text, Formula: p.Formula.String(), Trace: []report.Step{}}
		if p.Expect == automata.ExpectTrue {
			entry.Expect = new(true)
		}
		switch {
		case endless && (p.Name == protocol.CanEnd || p.Name == protocol.Terminates):
			entry.Holds, entry.Reason = new(false), role.Name+" has no final state."
		case p.Name == protocol.Terminates:
			if result.Limit, err = t.terminates(ctx, n, p.Formula, &entry); err != nil {
				return result, err
			}
		default:
			untimed.decide(p, &entry)
		}
		noteTransit(entry.Trace, t.Protocol, n)
		result.Properties = append(result.Properties, entry)
	}
	if untimed.limit != nil {
		result.Limit = untimed.limit.Error()
	}
	return result, nil
}

// decide fills in the verdict of an untimed property, which asks whether some
// kind of state can be reached.
func (s *search) decide(p automata.Property, entry *report.Property) {
	holds := s.holds(p.Formula)
	if holds == nil {
		return
	}
	if reached := *holds == (p.Name == protocol.CanEnd); !reached {
		settle(entry, *holds, is(s.holds(protocol.Fits()), true))
		return
	}
	entry.Holds = holds
	trace := s.run(p.Formula)
	if trace == nil {
		return
	}
	entry.Trace = s.steps(trace)
	switch p.Name {
	case protocol.Bounded:
		overflow, _ := s.overflow(trace)
		entry.Trace = append(entry.Trace, report.Step{Line: overflow.Origin.Line, Action: overflow.Text + ", which does not fit", Scene: scene(overflow.Move)})
	case protocol.Correct:
		if last := len(entry.Trace) - 1; last >= 0 {
			entry.Trace[last].Cause = true
			entry.Reason = faultyCell(s.model.Moves[trace.Steps[len(trace.Steps)-1].Action], entry.Trace[last].Line)
		}
	case protocol.DeadlockFree:
		entry.Reason = "Nothing more can happen. " + s.describeLastState(trace)
	}
}

// settle records a verdict that depends on no run of some kind existing. It is a
// proof only if the medium is bounded.
func settle(entry *report.Property, holds, bounded bool) {
	if bounded {
		entry.Holds = &holds
	} else {
		entry.WithinCapacity = &holds
	}
}

// terminates searches the timed model up to its first counterexample, and
// returns the limit that it met, if any.
func (t Task) terminates(ctx context.Context, n protocol.Network, f *formula.Formula, entry *report.Property) (string, error) {
	task := ctlc.Task{Formulas: []*formula.Formula{f}, StopEarly: true}
	timed, err := explore(ctx, t.Protocol.LowerTimed(n, t.Clocks), task, t.Search)
	if err != nil {
		return "", err
	}
	switch holds := timed.holds(f); {
	case holds == nil:
		return "the timed model " + timed.limit.Error(), nil
	case *holds:
		// What the roles send once all have ended does not matter here.
		settle(entry, true, is(timed.holds(protocol.FitsUntilEnded()), true))
	default:
		entry.Holds = holds
		timed.explainEndless(f, entry)
	}
	return "", nil
}
