package translate

import (
	"context"

	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/compiler/simulate"
	"github.com/troth-verify/troth/labels"
)

type (
	// A Scenario is the messages that callers and partners send to a process.
	Scenario = simulate.Scenario
	// A Message is one of a scenario.
	Message = simulate.Message
	// An Outcome is one way in which a process can answer.
	Outcome = simulate.Outcome
	// A Simulation lists the ways in which a process can answer in a scenario.
	Simulation = simulate.Result
)

// Simulate explores the control net that Translate lowers, with the concrete
// values of a scenario in place of classes. Labels play no part in it.
func Simulate(ctx context.Context, process *bpel.Process, s Scenario, options ctlc.Options) (*Simulation, error) {
	marks, err := labels.Read(process)
	if err != nil {
		return nil, err
	}
	return simulate.Run(ctx, opaque.Value(process), marks, s, options)
}
