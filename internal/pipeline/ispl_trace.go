package pipeline

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/ispl"
)

// An isplTeller words the traces of an ISPL model: the first state in full, and
// then what the agents do and what changes.
type isplTeller struct {
	file  *ispl.File
	model *ispl.Model
}

func (t isplTeller) tell(trace *ctlc.Trace) []report.Step {
	steps := []report.Step{{Line: t.file.InitStates.Pos.Line, Action: "Start with " + t.changes(nil, trace.Steps[0].State)}}
	for i, step := range trace.Steps[1:] {
		from := trace.Steps[i].State
		told := report.Step{Loop: i == trace.Loop}
		if changes := t.changes(from, step.State); step.Link == ctlc.Transition {
			moves, _ := t.model.JointAction(from, step.State)
			told.Line, told.Action = t.firstLine(moves), t.actions(moves)+": "+cmp.Or(changes, "nothing changes")
		} else {
			told.Action = jump(step) + " " + cmp.Or(changes, "It is the same state.")
		}
		steps = append(steps, told)
	}
	if trace.Note != "" {
		steps = append(steps, report.Step{Action: "(" + trace.Note + ")"})
	}
	return steps
}

// changes lists the variables that differ, or all of them if from is nil.
func (t isplTeller) changes(from, to ctlc.State) string {
	var before []ispl.Value
	if from != nil {
		before = t.model.Values(from)
	}
	var changes []string
	for i, v := range t.model.Values(to) {
		if from == nil || v != before[i] {
			changes = append(changes, fmt.Sprintf("%s.%s = %s", v.Agent, v.Variable, v.Value))
		}
	}
	return strings.Join(changes, ", ")
}

// firstLine is the number of the first evolution line that fires, or 0.
func (t isplTeller) firstLine(moves []ispl.Move) int {
	for i, move := range moves {
		if len(move.Lines) > 0 {
			return t.file.Agents[i].Evolution[move.Lines[0]].Assignments[0].Variable.Pos.Line
		}
	}
	return 0
}

// actions names together the agents that do the same, and leaves out those that
// can do nothing else.
func (t isplTeller) actions(moves []ispl.Move) string {
	var actions []string
	doers := map[string][]string{}
	for i, move := range moves {
		if a := t.file.Agents[i]; len(a.Actions) == 0 || len(a.Actions) == 1 && len(a.Protocol) > 0 {
			continue
		}
		action := cmp.Or(move.Action, "an action with no name")
		if doers[action] == nil {
			actions = append(actions, action)
		}
		doers[action] = append(doers[action], move.Agent)
	}
	for i, action := range actions {
		verb := " do "
		if len(doers[action]) == 1 {
			verb = " does "
		}
		actions[i] = strings.Join(doers[action], ", ") + verb + action
	}
	return cmp.Or(strings.Join(actions, "; "), "A step")
}
