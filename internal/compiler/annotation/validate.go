package annotation

import (
	"fmt"

	"github.com/troth-verify/troth/automata"
)

// Validate implements automata.Annotations.
func (c *Composition) Validate(s *automata.System) error {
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
		if step.Takes != "" && step.Sender == None || step.Sends != "" && step.Receiver == None {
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
func complete(e Event, c *Composition) bool {
	switch e.Kind {
	case Opens, Supersedes, TurnsRed, TurnsGreen, Recovers, Waits:
		return e.Clause != None
	case Behaves:
		return e.Clause != None && e.Behaviour != None && e.Behaviour < len(c.Clauses[e.Clause].Behaviours)
	case Takes, Passes:
		return e.Party != None
	case Copies, Hides:
		return true
	}
	return false
}
