package reduce

import (
	"fmt"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/check/packed"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

func (s *slice) move(action ctlc.Action) *move {
	i, _ := slices.BinarySearchFunc(s.moves, int(action), func(m *move, index int) int { return m.index - index })
	return s.moves[i]
}

func initialValues(variables []automata.Variable) []int {
	return lists.Map(variables, func(v automata.Variable) int { return v.Initial })
}

func apply(assignments []expr.Assignment, values []int) {
	for i, value := range lists.Map(assignments, func(a expr.Assignment) int { return packed.Eval(a.Value, values) }) {
		values[assignments[i].Var] = value
	}
}

// IsStep reports whether an action of a space is a step of the full system, and not a late choice.
func (s *Space) IsStep(action ctlc.Action) bool {
	return s == nil || int(action) < len(s.slice.reducer.commands)
}

// Run turns a run of a space into one of the full system, and checks each step there.
func (s *Space) Run(actions []ctlc.Action) ([]ctlc.Action, error) {
	if s == nil || actions == nil {
		return actions, nil
	}
	var variants [][]int
	latest := map[*move]int{}
	for _, action := range actions {
		if action == ctlc.Rest {
			variants = append(variants, nil)
		} else if m := s.slice.move(action); m.deferredBy != nil {
			variants[latest[m.deferredBy]] = m.variants
		} else {
			latest[m], variants = len(variants), append(variants, m.variants)
		}
	}
	full := s.slice.reducer.system
	run, values := slices.Repeat([]ctlc.Action{ctlc.Rest}, len(variants)), initialValues(full.Variables)
	for i, candidates := range variants {
		if t, found := lists.Find(candidates, func(t int) bool { return packed.Eval(full.Transitions[t].Guard, values) != 0 }); found {
			run[i] = ctlc.Action(t)
			apply(full.Transitions[t].Assignments, values)
		} else if candidates != nil {
			return nil, fmt.Errorf("a run of the reduced model is none of the full model, at %q", full.Transitions[candidates[0]].Name)
		}
	}
	return run, nil
}

// Translate gives findings short runs of the full system. A run that fits its timers keeps all its steps.
func (s *Space) Translate(findings []annotation.Finding) (err error) {
	for i := 0; i < len(findings) && err == nil; i++ {
		f := &findings[i]
		if f.AtLastStep && !f.OnTime {
			f.Trace = s.Shorten(f.Trace)
		}
		f.Trace, err = s.Run(f.Trace)
	}
	return err
}

// Trace is Run for the trace of a formula, on a space without late choices.
func (s *Space) Trace(trace *ctlc.Trace) (*ctlc.Trace, error) {
	run, err := s.Run(lists.Map(trace.Steps[1:], func(step ctlc.Step) ctlc.Action { return step.Action }))
	if err != nil {
		return nil, err
	}
	system, full := s.slice.reducer.system, *trace
	layout, values := packed.NewLayout(system.Types()), initialValues(system.Variables)
	full.Steps = slices.Clone(trace.Steps)
	full.Steps[0].State = layout.Pack(values)
	for i, action := range run {
		if action != ctlc.Rest {
			apply(system.Transitions[action].Assignments, values)
		}
		full.Steps[i+1].Action, full.Steps[i+1].State = action, layout.Pack(values)
	}
	return &full, nil
}
