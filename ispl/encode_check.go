package ispl

import (
	"errors"
	"fmt"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// checkEncodable checks what the encoder takes for granted.
func checkEncodable(s *automata.System, projections []automata.Projection) error {
	if err := automata.Validate(s); err != nil {
		return err
	}
	if !areProjections(s, projections) {
		return errors.New("the projections are not those of the system")
	}
	if annotation.Of(s) != nil {
		return nil // the compiler keeps each turn in step with its channel
	}
	for _, p := range projections[1:] {
		for _, move := range p.Moves {
			if t := s.Transitions[move.Transition]; len(move.Conditions) > 0 && !isTurn(s, t) {
				return fmt.Errorf("the guard of %q reads a variable of %s that is not always set together with one of the Environment", t.Name, s.Agents[p.Agent])
			}
		}
	}
	return nil
}

// areProjections reports whether the projections share out the variables, the
// conjuncts and the assignments of a system, each to its agent and in order.
func areProjections(s *automata.System, projections []automata.Projection) bool {
	variables := make([][]expr.Var, len(s.Agents))
	for i, v := range s.Variables {
		variables[v.Agent] = append(variables[v.Agent], expr.Var(i))
	}
	moves := make([][]automata.Move, len(s.Agents))
	for i, t := range s.Transitions {
		moveOf := func(agent automata.Agent) *automata.Move {
			if n := len(moves[agent]); n == 0 || moves[agent][n-1].Transition != i {
				moves[agent] = append(moves[agent], automata.Move{Transition: i})
			}
			return &moves[agent][len(moves[agent])-1]
		}
		for _, conjunct := range t.Guard.Conjuncts() {
			move := moveOf(s.Owner(conjunct))
			move.Conditions = append(move.Conditions, conjunct)
		}
		for _, a := range t.Assignments {
			move := moveOf(s.Variables[a.Var].Agent)
			move.Assignments = append(move.Assignments, a)
		}
	}
	for i, p := range projections {
		if int(p.Agent) != i || i >= len(s.Agents) || !slices.Equal(p.Variables, variables[i]) || !slices.EqualFunc(p.Moves, moves[i], sameMove) {
			return false
		}
		for _, other := range p.Shared {
			if other < 0 || int(other) >= len(s.Agents) {
				return false
			}
		}
	}
	return len(projections) == len(s.Agents)
}

func sameMove(a, b automata.Move) bool {
	return a.Transition == b.Transition && slices.EqualFunc(a.Conditions, b.Conditions, sameExpr) &&
		slices.EqualFunc(a.Assignments, b.Assignments, func(x, y expr.Assignment) bool { return x.Var == y.Var && sameExpr(x.Value, y.Value) })
}

func sameExpr(a, b *expr.Expr) bool {
	return a == b || a != nil && b != nil && a.Op == b.Op && a.Value == b.Value && slices.EqualFunc(a.Args, b.Args, sameExpr)
}

// isTurn reports whether a transition's guard is "channel = location and turn =
// value", with a variable of the Environment and one of the actor, and the two
// hold in the same states. That is shown by induction over the transitions.
func isTurn(s *automata.System, t automata.Transition) bool {
	conjuncts := t.Guard.Conjuncts()
	if len(conjuncts) != 2 || s.Owner(conjuncts[0]) != automata.Environment && s.Owner(conjuncts[1]) != automata.Environment {
		return false
	}
	var variables [2]expr.Var
	var values [2]int
	for i, c := range conjuncts {
		if c.Op != expr.OpEq || c.Args[0].Op != expr.OpVar || c.Args[1].Op != expr.OpConst {
			return false
		}
		variables[i], values[i] = expr.Var(c.Args[0].Value), c.Args[1].Value
	}
	for _, other := range s.Transitions {
		var assigned, holds [2]bool
		for _, a := range other.Assignments {
			if i := slices.Index(variables[:], a.Var); i >= 0 {
				if a.Value.Op != expr.OpConst {
					return false
				}
				assigned[i], holds[i] = true, a.Value.Value == values[i]
			}
		}
		if assigned[0] != assigned[1] || holds[0] != holds[1] {
			return false
		}
	}
	return (s.Variables[variables[0]].Initial == values[0]) == (s.Variables[variables[1]].Initial == values[1])
}
