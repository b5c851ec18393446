package pipeline

import (
	"context"
	"errors"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler"
	"github.com/troth-verify/troth/internal/compiler/simulate"
	"github.com/troth-verify/troth/internal/report"
)

// Simulate lists the ways in which a process can answer some messages, each
// with a run if that is wanted.
func Simulate(ctx context.Context, path string, scenario simulate.Scenario, traces bool, options *Options) (*report.Simulation, error) {
	if !isProcess(path) {
		return nil, source.Errorf(path, source.Pos{}, "only a .bpel file can be simulated")
	}
	if err := options.protect([]input{{path: path}}); err != nil {
		return nil, err
	}
	ctx, _ = withCheckpoints(ctx)
	search := options.search()
	search.Progress = func(int) { noteSearch(ctx) }
	found, err := withinLimits(ctx, options, func(ctx context.Context) (*simulate.Result, error) {
		process, err := compiler.ReadRunnable(path, options.BPEL)
		if err != nil {
			return nil, err
		}
		return simulate.Run(ctx, process.Process, scenario, search)
	})
	if limit, ok := errors.AsType[*ctlc.LimitError](err); ok {
		found, err = &simulate.Result{Limit: limit.Error()}, nil
	}
	if err != nil {
		return nil, err
	}
	return describeSimulation(path, scenario, found, traces), nil
}

func describeSimulation(path string, scenario simulate.Scenario, found *simulate.Result, traces bool) *report.Simulation {
	s := report.NewSimulation(path)
	s.Limit = found.Limit
	for _, m := range scenario.Sends {
		s.Sends = append(s.Sends, m.Operation+"="+m.Value)
	}
	for i, o := range found.Outcomes {
		s.Outcomes = append(s.Outcomes, o.Answers)
		if scenario.ToTheEnd {
			s.Ends = append(s.Ends, append([]string{}, o.Ends...))
		}
		if o.Note != "" {
			s.Notes = append(s.Notes, report.OutcomeNote{Outcome: i, Message: o.Note})
		}
		if traces {
			steps := []report.Step{}
			for _, step := range o.Run {
				steps = append(steps, report.Step{Line: step.Line, Action: step.Text})
			}
			s.Traces = append(s.Traces, steps)
		}
	}
	for _, a := range found.Assumptions {
		s.Assumptions = append(s.Assumptions, report.Assumption{Line: a.Line, Message: a.Message})
	}
	return s
}
