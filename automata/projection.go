package automata

import "github.com/troth-verify/troth/automata/expr"

// A Projection is the automaton of one agent: its part of a system's state,
// and its part in each transition. Package store computes projections.
type Projection struct {
	Agent     Agent
	Variables []expr.Var
	// Shared tells, for each variable that is an end of a shared buffer, who
	// has the other end.
	Shared map[expr.Var]Agent
	// Moves are in the order of System.Transitions, without those in which the
	// agent has no part.
	Moves []Move
}

// A Move is what a transition asks of one agent, and does to it.
type Move struct {
	Transition  int          // index into System.Transitions
	Conditions  []*expr.Expr // the conjuncts of the guard that are about the agent
	Assignments []expr.Assignment
}
