package translate

import (
	"context"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/bpel"
	"github.com/troth-verify/troth/internal/bpel/translate/internal/scenario"
	"github.com/troth-verify/troth/internal/labels"
)

type (
	// A Scenario is the messages that callers and partners send to a process.
	Scenario = scenario.Scenario
	// A Message is one of a scenario.
	Message = scenario.Message
	// An Outcome is one way in which a process can answer.
	Outcome = scenario.Outcome
	// A Simulation lists the ways in which a process can answer in a scenario.
	Simulation = scenario.Result
)

// Simulate explores the control net that Translate lowers, with the concrete
// values of a scenario in place of classes. Labels play no part in it.
func Simulate(ctx context.Context, process *bpel.Process, s Scenario, options ctlc.Options) (*Simulation, error) {
	marks, err := labels.Read(process)
	if err != nil {
		return nil, err
	}
	return scenario.Run(ctx, process, marks, s, options)
}
