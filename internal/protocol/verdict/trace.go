package verdict

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/check/packed"
	"github.com/troth-verify/troth/internal/protocol"
	"github.com/troth-verify/troth/internal/report"
)

// steps puts a trace into words, with one step for each stretch of time.
func (s *search) steps(trace *ctlc.Trace) []report.Step {
	steps := []report.Step{}
	ticks := 0
	for i, step := range trace.Steps {
		if i == 0 || step.Action == ctlc.Rest {
			continue
		}
		t := s.model.Transitions[step.Action]
		loops := i-1 == trace.Loop
		if t.Name != protocol.Tick || loops {
			ticks = 0
		}
		if t.Name == protocol.Tick {
			if ticks++; ticks > 1 {
				steps[len(steps)-1].Action = fmt.Sprintf("%d units of time pass", ticks)
				continue
			}
		}
		told := report.Step{Line: t.Origin.Line, Action: t.Text, Loop: loops}
		if t.Name != protocol.Tick {
			move := s.model.Moves[step.Action]
			told.Scene = scene(move)
			told.Values = map[string]string{move.Role: move.To}
		}
		steps = append(steps, told)
	}
	return steps
}

func scene(move protocol.Move) report.Scene {
	return report.Scene{Role: move.Role, Takes: move.Receives, Sends: move.Sends}
}

// faultyCell names the cell that takes a role to Invalid.
func faultyCell(move protocol.Move, line int) string {
	cell := "column " + move.From
	if message := cmp.Or(move.Receives, move.Sends); message != "" {
		cell = "row " + message + ", " + cell
	}
	return fmt.Sprintf("The faulty cell is in the table of %s: %s, on line %d.", move.Role, cell, line)
}

func (s *search) lastValues(trace *ctlc.Trace) []int {
	return s.compiled.Values(trace.Steps[len(trace.Steps)-1].State)
}

// overflow returns the step that does not fit at the end of a counterexample to
// boundedness, and the messages that fill its queue.
func (s *search) overflow(trace *ctlc.Trace) (protocol.Overflow, []protocol.MessageID) {
	values := s.lastValues(trace)
	overflow, _ := lists.Find(s.model.Overflowing, func(o protocol.Overflow) bool { return packed.Eval(o.Guard, values) != 0 })
	return overflow, s.model.Queued(overflow.Message, values)
}

// describeLastState says where a trace leaves the roles and the messages.
func (s *search) describeLastState(trace *ctlc.Trace) string {
	return strings.Join(s.model.DescribeState(s.lastValues(trace)), "; ") + "."
}

// explainEndless prefers the shortest run to a dead end, if one has been found.
func (s *search) explainEndless(failed *formula.Formula, entry *report.Property) {
	if is(s.holds(protocol.NeverStuck()), false) {
		failed = protocol.NeverStuck()
	}
	trace := s.run(failed)
	if trace == nil {
		return
	}
	entry.Trace = s.steps(trace)
	if !slices.ContainsFunc(entry.Trace, func(step report.Step) bool { return step.Loop }) {
		entry.Reason = "No role can act, and a tire-out keeps time from passing. " + s.describeLastState(trace)
	}
}
