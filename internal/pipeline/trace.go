package pipeline

import (
	"fmt"
	"strings"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/report"
)

// narrate puts a trace into words. The model's front end words the transitions,
// each of which it is given by its index in the trace.
func narrate(trace *ctlc.Trace, transition func(i int) report.Step) []report.Step {
	var steps []report.Step
	for i, step := range trace.Steps {
		switch {
		case step.Link == ctlc.Start:
		case step.Link != ctlc.Transition:
			steps = append(steps, report.Step{Action: jump(step), Scene: report.Scene{Jump: true}})
		case step.Action != ctlc.Rest:
			told := transition(i)
			told.Loop = trace.Loop >= 0 && i == trace.Loop+1
			steps = append(steps, told)
		case i == 0 || trace.Steps[i-1].Link != ctlc.Transition || trace.Steps[i-1].Action != ctlc.Rest:
			steps = append(steps, report.Step{Action: "Nothing more happens"})
		}
	}
	if trace.Note != "" {
		steps = append(steps, report.Step{Action: "(" + trace.Note + ")"})
	}
	return steps
}

// jump words a move to a state that another run reaches.
func jump(step ctlc.Step) string {
	agents := strings.Join(step.Agents, " and ")
	switch step.Link {
	case ctlc.Accessible:
		return fmt.Sprintf("(on to a state that the commitment between %s speaks of)", agents)
	case ctlc.Committed:
		return fmt.Sprintf("(back to a state in which the commitment between %s holds)", agents)
	case ctlc.Indistinguishable:
		return fmt.Sprintf("(on to a state that %s cannot tell from this one)", agents)
	default:
		return fmt.Sprintf("(on to a state in which %s behaves correctly)", agents)
	}
}
