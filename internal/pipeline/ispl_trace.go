package pipeline

import (
	"cmp"
	"strings"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/ispl"
)

// narrateISPL puts a trace of an ISPL model into words: the first state in full,
// and then what the agents do and what changes.
func narrateISPL(model *ispl.Model, trace *ctlc.Trace) []report.Step {
	variables := model.Variables()
	var steps []report.Step
	var before []int
	for i, step := range trace.Steps {
		after := model.Values(step.State)
		text, values := changedValues(variables, before, after)
		told := report.Step{Loop: i > 0 && i-1 == trace.Loop}
		told.Values = values
		switch {
		case i == 0:
			told.Line, told.Action = opaque.Value(model).InitStates().Line, "Start with "+cmp.Or(text, "no variables")
		case step.Link == ctlc.Transition:
			moves, _ := model.Moves(trace.Steps[i-1].State, step)
			told.Action, told.Actions = describeMoves(moves)+": "+cmp.Or(text, "nothing changes"), map[string]string{}
			for _, move := range moves {
				told.Line = cmp.Or(told.Line, move.Line)
				if !move.Forced && move.Action != "" {
					told.Actions[move.Agent] = move.Action
				}
			}
		default:
			told.Action = jump(step) + " " + cmp.Or(text, "the same state")
		}
		steps, before = append(steps, told), after
	}
	if trace.Note != "" {
		steps = append(steps, report.Step{Action: "(" + trace.Note + ")"})
	}
	return steps
}

// changedValues returns the new values of the variables that differ, as equations
// and by name. All differ if before is nil.
func changedValues(variables []ispl.Variable, before, after []int) (string, map[string]string) {
	var equations []string
	byName := map[string]string{}
	for i, v := range variables {
		if before == nil || before[i] != after[i] {
			name, value := v.Agent+"."+v.Name, v.Type.Format(after[i])
			equations, byName[name] = append(equations, name+"="+value), value
		}
	}
	return strings.Join(equations, ", "), byName
}

// describeMoves names together the agents that do the same, and leaves out those
// that can do nothing else.
func describeMoves(moves []ispl.Move) string {
	var actions []string
	doers := map[string][]string{}
	for _, move := range moves {
		if move.Forced {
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
