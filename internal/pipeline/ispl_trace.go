package pipeline

import (
	"cmp"
	"fmt"
	"slices"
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
	start := equations(t.model.Values(trace.Steps[0].State), "no variables")
	steps := []report.Step{{Line: t.file.InitStates.Pos.Line, Action: "Start with " + start}}
	steps[0].Values = valueMap(t.model.Values(trace.Steps[0].State))
	for i, step := range trace.Steps[1:] {
		from := trace.Steps[i].State
		told := report.Step{Loop: i == trace.Loop}
		if changes := t.changes(from, step.State); step.Link == ctlc.Transition {
			moves, _ := t.model.JointAction(from, step.State)
			told.Line, told.Action = t.firstLine(moves, changes), t.actions(moves)+": "+equations(changes, "nothing changes")
			told.Values, told.Actions = valueMap(changes), t.choices(moves)
		} else {
			told.Action = jump(step) + " " + equations(changes, "the same state")
			told.Values = valueMap(changes)
		}
		steps = append(steps, told)
	}
	if trace.Note != "" {
		steps = append(steps, report.Step{Action: "(" + trace.Note + ")"})
	}
	return steps
}

// changes returns the new values of the variables that differ.
func (t isplTeller) changes(from, to ctlc.State) []ispl.Value {
	var changes []ispl.Value
	before := t.model.Values(from)
	for i, v := range t.model.Values(to) {
		if v != before[i] {
			changes = append(changes, v)
		}
	}
	return changes
}

func equations(values []ispl.Value, ifNone string) string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = fmt.Sprintf("%s.%s=%s", v.Agent, v.Variable, v.Value)
	}
	return cmp.Or(strings.Join(texts, ", "), ifNone)
}

// firstLine is the number of the first evolution line that changes something, or 0.
func (t isplTeller) firstLine(moves []ispl.Move, changes []ispl.Value) int {
	for i, move := range moves {
		for _, line := range move.Lines {
			for _, a := range t.file.Agents[i].Evolution[line].Assignments {
				if slices.ContainsFunc(changes, func(v ispl.Value) bool { return v.Agent == move.Agent && v.Variable == a.Variable.Name }) {
					return a.Variable.Pos.Line
				}
			}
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
		if !t.chooses(i) {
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

// chooses reports whether an agent has more than one thing to do.
func (t isplTeller) chooses(agent int) bool {
	a := t.file.Agents[agent]
	return len(a.Actions) > 1 || len(a.Actions) == 1 && len(a.Protocol) == 0
}

func (t isplTeller) choices(moves []ispl.Move) map[string]string {
	choices := map[string]string{}
	for i, move := range moves {
		if t.chooses(i) && move.Action != "" {
			choices[move.Agent] = move.Action
		}
	}
	return choices
}

func valueMap(values []ispl.Value) map[string]string {
	byName := map[string]string{}
	for _, v := range values {
		byName[v.Agent+"."+v.Variable] = v.Value
	}
	return byName
}
