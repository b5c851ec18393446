package store

import (
	"errors"
	"fmt"
	"math"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
)

// validate checks what the cells cannot: the rules that span several rows.
func validate(s *automata.System) error {
	if len(s.Agents) == 0 {
		return errors.New("there is no agent")
	}
	for _, v := range s.Variables {
		if !wellFormed(v.Type) || !v.Type.Contains(v.Initial) {
			return fmt.Errorf("the variable %q has no valid type and initial value", v.Name)
		}
	}
	for _, t := range s.Transitions {
		if err := validateAssignments(s, t); err != nil {
			return err
		}
	}
	if s.Composition == nil {
		return nil
	}
	return validateComposition(s, s.Composition)
}

func wellFormed(t expr.Type) bool {
	switch t.Kind {
	case expr.Boolean:
		return t.Min == 0 && t.Max == 1
	case expr.Enumeration:
		return t.Min == 0 && t.Max == len(t.Names)-1
	default:
		// So that the number of values does not overflow.
		return math.MinInt/4 <= t.Min && t.Max <= math.MaxInt/4
	}
}

func validateAssignments(s *automata.System, t automata.Transition) error {
	assigned := make(map[expr.Var]bool, len(t.Assignments))
	for _, a := range t.Assignments {
		v := s.Variables[a.Var]
		if assigned[a.Var] || a.Value.Op == expr.OpConst && !v.Type.Contains(a.Value.Value) {
			return fmt.Errorf("the transition %q gives %q two values, or one outside its type", t.Name, v.Name)
		}
		assigned[a.Var] = true
	}
	return nil
}

func validateComposition(s *automata.System, c *automata.Composition) error {
	if len(c.Steps) != len(s.Transitions) {
		return fmt.Errorf("there are %d steps for %d transitions", len(c.Steps), len(s.Transitions))
	}
	for i, a := range c.Activities {
		if a.Parent >= i {
			return fmt.Errorf("activity %d comes before its parent", i)
		}
	}
	for i, l := range c.Locations {
		if !s.Variables[l.Channel].Type.Contains(l.Value) {
			return fmt.Errorf("location %d is not a value of its channel", i)
		}
	}
	for i, step := range c.Steps {
		if step.Takes != "" && step.Sender == automata.None || step.Sends != "" && step.Receiver == automata.None {
			return fmt.Errorf("step %d has a message but no party", i)
		}
		for _, e := range step.Events {
			if !complete(e, c) {
				return fmt.Errorf("step %d has an unknown or incomplete event %q", i, e.Kind)
			}
		}
	}
	return nil
}

// complete reports whether an event has what its kind calls for.
func complete(e automata.Event, c *automata.Composition) bool {
	switch e.Kind {
	case automata.Opens, automata.Supersedes, automata.TurnsRed, automata.TurnsGreen, automata.Recovers, automata.Waits:
		return e.Clause != automata.None
	case automata.Behaves:
		return e.Clause != automata.None && e.Behaviour != automata.None && e.Behaviour < len(c.Clauses[e.Clause].Behaviours)
	case automata.Takes, automata.Passes:
		return e.Party != automata.None
	case automata.Copies, automata.Hides:
		return true
	}
	return false
}
