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
	if s.Annotations == nil {
		return nil
	}
	return s.Annotations.Validate(s)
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
