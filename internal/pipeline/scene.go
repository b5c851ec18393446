package pipeline

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/check/packed"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/report"
)

// A stage follows one run of a process, and tells each step's messages and values.
type stage struct {
	system *automata.System
	shown  map[expr.Var]string // the names under which values have been given
	red    map[expr.Var]bool
}

func newStage(system *automata.System) *stage {
	return &stage{system, map[expr.Var]string{}, map[expr.Var]bool{}}
}

// scene describes the next step, given the values after it.
func (s *stage) scene(action ctlc.Action, after func(expr.Var) int) report.Scene {
	t, step := s.system.Transitions[action], annotation.Of(s.system).Steps[action]
	scene := report.Scene{Column: t.Origin.Column, Takes: step.Takes, Sends: step.Sends}
	if step.Takes != "" {
		scene.Sender, scene.Operation, scene.Condition = s.system.Agents[step.Sender], step.Taken.Operation, step.Taken.Condition
	} else if step.Sends != "" {
		scene.Receiver = s.system.Agents[step.Receiver]
	}
	show := func(name, value string) {
		if scene.Values == nil {
			scene.Values = map[string]string{}
		}
		scene.Values[name] = value
	}
	for _, a := range t.Assignments {
		variable := s.system.Variables[a.Var]
		written := slices.IndexFunc(step.Writes, func(w annotation.Write) bool { return w.Var == a.Var })
		switch {
		case written >= 0:
			s.shown[a.Var] = step.Writes[written].Name
			show(s.shown[a.Var], valueOf(step.Writes[written], variable.Type, after(a.Var)))
		case s.shown[a.Var] != "":
			show(s.shown[a.Var], "")
			delete(s.shown, a.Var)
		case variable.Role == annotation.Colour && s.red[a.Var] != (after(a.Var) == 0):
			s.red[a.Var] = !s.red[a.Var]
			colour := "green"
			if s.red[a.Var] {
				colour = "red"
			}
			show(strings.TrimSuffix(variable.Name, "_green"), colour)
		}
	}
	return scene
}

func valueOf(w annotation.Write, of expr.Type, value int) string {
	switch {
	case of.Kind != expr.Integer:
	case value < w.Least:
		return "unset"
	case value < w.Lo:
		return fmt.Sprintf("less than %d", w.Lo)
	case value > w.Hi:
		return fmt.Sprintf("more than %d", w.Hi)
	}
	return of.Format(value)
}

// stepsOf words a run of a process from its start.
func stepsOf(system *automata.System, actions []ctlc.Action) []report.Step {
	values := make([]int, len(system.Variables))
	for i, v := range system.Variables {
		values[i] = v.Initial
	}
	var steps []report.Step
	stage := newStage(system)
	for _, action := range actions {
		if action == ctlc.Rest {
			continue
		}
		before := slices.Clone(values)
		for _, a := range system.Transitions[action].Assignments {
			values[a.Var] = packed.Eval(a.Value, before)
		}
		step := stepOf(system.Transitions[action])
		if events := notedEvents(system, action, values); events != nil {
			step.Action = "The event " + strings.Join(events, " happens, and the event ") + " happens"
		}
		step.Scene = stage.scene(action, func(v expr.Var) int { return values[v] })
		steps = append(steps, step)
	}
	return steps
}

// notedEvents returns the quoted names of the events that happen on a step which only records
// what a message counts as. The values are those after the step.
func notedEvents(system *automata.System, action ctlc.Action, values []int) (names []string) {
	c := annotation.Of(system)
	if c == nil || c.Steps[action].Timing.Pace != annotation.Noting {
		return nil
	}
	for _, e := range c.Events {
		if packed.Eval(e.Happens, values) != 0 {
			names = append(names, strconv.Quote(e.Name))
		}
	}
	return names
}
