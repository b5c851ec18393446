package annotation

import (
	"fmt"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/check/packed"
)

// Validate checks that the tables fit a system that is otherwise valid.
// automata.Validate calls it.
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
		if int(l.Channel) >= len(s.Variables) || !s.Variables[l.Channel].Type.Contains(l.Value) {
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
	for _, e := range c.conditions() {
		if err := packed.Check(e, len(s.Variables)); err != nil {
			return fmt.Errorf("a condition about the process: %w", err)
		}
	}
	if err := c.Source.validate(c.Steps); err != nil {
		return err
	}
	return c.validateTerms()
}

// conditions lists all expressions in the annotations.
func (c *Composition) conditions() []*expr.Expr {
	var all []*expr.Expr
	for _, step := range c.Steps {
		for _, a := range step.Assertions {
			all = append(all, a.Condition)
		}
	}
	for _, e := range c.Events {
		all = append(all, e.Happens)
	}
	for _, m := range c.Messages {
		all = append(all, m.Sent)
	}
	for _, probe := range c.Probes {
		all = append(all, probe.Condition)
	}
	for _, clause := range c.Clauses {
		all = append(all, clause.Condition)
		if clause.Recovery != nil {
			all = append(all, clause.Recovery)
		}
		for _, b := range clause.Behaviours {
			all = append(all, b.Sent)
		}
	}
	return all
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
