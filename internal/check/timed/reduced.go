package timed

import (
	"context"
	"errors"
	"slices"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/check/reduce"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// timing is what a reduced graph must preserve for InTime.
const timing = reduce.Time | reduce.SlowCalls | reduce.Bystanders

// A SpaceFinder makes the findings of a space's graph, or of a zone graph that is built on it.
// Main is true for the graph itself, in the searches that leave no run out and add none.
type SpaceFinder func(space *reduce.Space, graph *ctlc.Graph, main bool) ([]annotation.Finding, error)

// Ask is reduce.Reducer.Ask followed by InTime, and gives the findings runs of the full
// system. If a graph that preserves all timers takes too many states, it checks each
// finding again on its own.
func Ask(ctx context.Context, reducer *reduce.Reducer, q reduce.Question, find SpaceFinder) (findings []annotation.Finding, err error) {
	a := asker{ctx, reducer, find}
	all, err := a.ask(q, true)
	for _, f := range all {
		possible := true
		if err == nil && f.Severity != source.Note && !f.OnTime && a.timersOf(f) != nil {
			f, possible, err = a.recheck(q, f)
		}
		if possible {
			findings = append(findings, f)
		}
	}
	return findings, err
}

type asker struct {
	ctx     context.Context
	reducer *reduce.Reducer
	find    SpaceFinder
}

func (a asker) ask(q reduce.Question, main bool) (found []annotation.Finding, err error) {
	err = a.reducer.Ask(a.ctx, q, func(space *reduce.Space) (limit error) {
		found, limit = a.find(space, space.Graph, main)
		found = InTime(a.ctx, space.System, space.Graph, space, a.reducer.Options(), found, func(zones *ctlc.Graph) ([]annotation.Finding, error) {
			return a.find(space, zones, false)
		})
		if err := space.Translate(found); err != nil {
			return err
		}
		return limit
	})
	return found, err
}

// timersOf lists the timers of known length that fire in the run of a finding.
func (a asker) timersOf(f annotation.Finding) []ctlc.Action {
	return lists.Filter(f.Trace, func(step ctlc.Action) bool { return annotation.Of(a.reducer.System()).HasTimer([]ctlc.Action{step}) })
}

// recheck looks for a finding again, in a graph where only the timers of its run and those
// concurrent with them have their lengths. If the new run has further timers, it adds those
// and repeats. At a limit the finding becomes a warning.
func (a asker) recheck(q reduce.Question, f annotation.Finding) (_ annotation.Finding, possible bool, err error) {
	isIt := func(other annotation.Finding) bool { return other.Rule == f.Rule && other.Pos == f.Pos }
	q.Keep, q.Timers = q.Keep|timing, a.timersOf(f)
	if q.Bound = reduce.Preferred; f.Severity == source.Error {
		q.Bound = reduce.Required
	}
	for {
		var found []annotation.Finding
		if found, err = a.ask(q, false); err != nil {
			break
		}
		same, ok := lists.Find(found, isIt)
		more := lists.Filter(a.timersOf(same), func(timer ctlc.Action) bool { return !slices.Contains(q.Timers, timer) })
		if more == nil {
			return same, ok, nil
		}
		q.Timers = append(q.Timers, more...)
	}
	if f.Severity != source.Error && errors.Is(err, ctlc.ErrStateLimit) {
		err = nil
	}
	f.Severity, f.Message = source.Warning, f.Message+". This finding depends on an approximation: the timers of this run were taken to have any length"
	return f, true, err
}
