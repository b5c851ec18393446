// Package strategy has the types with which the checker, the ISPL interpreter and the
// reports speak of agents' actions and strategies. They are no part of the public API.
//
// Take a Buyer with the actions pay (0) and rest (1), and a Seller. The joint action
// "the Buyer pays, whatever the Seller does" is []int{0, Free}, and a [Strategy] for the
// Buyer has a [Choice] such as "in the state paid = false, take action 0".
//
// The public types carry these behind handles of package opaque:
//
//   - an ispl.Model hides its [Agents];
//   - a ctlc.Checker hides the methods that find a [Strategy];
//   - a ctlc.Step hides its [StepInfo].
package strategy

import (
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/opaque"
)

// Agents is what an interpreted system has beyond a ctlc.Game: its agents have named
// actions, of which each agent's local state enables some. Uniform strategies, witnesses
// of ATL and conditional commitments need that. Agents and their actions are numbered
// from 0, in the order in which they are listed.
//
// Steps is ctlc.Steps, which this package cannot import.
type Agents[Steps any] interface {
	// Agents returns the names of all agents.
	Agents() []string
	// ActionsOf returns the names of an agent's actions.
	ActionsOf(agent int) []string
	// Protocols returns a function for one thread that lists each agent's enabled
	// actions, in ascending order. The lists are valid until its next call.
	Protocols() func(from []uint64) [][]int
	// HeldMover is the Mover of a ctlc.Game with one more argument, which has for each
	// agent the action that it must take, or Free. There is no choice if such an action
	// is not enabled. For an empty group, the function adds each successor once.
	HeldMover(group []string) func(from []uint64, held []int, out *Steps) (choices int)
}

// Free is the action of an agent that may take any enabled action.
const Free = -1

// PartialObservation is MCMAS's flag -atlk 2. It is added with "|" to the ctlc.Reading
// Standard or MCMAS. A group then enforces a goal if one uniform strategy for each member
// wins from all states that the members together cannot tell from the present one. A
// uniform strategy has one action for each local state. The model must have Agents.
const PartialObservation = 1 << 2

// A Strategy tells some agents what to do, in every state to which it can lead.
type Strategy struct {
	// Formula is the ATL formula that it wins. It is nil for the strategies that
	// replace the agents' protocols in a uniform.Search.
	Formula *formula.Formula
	// Uniform says that each agent decides by its local state alone. A Choice then
	// applies to all states that look the same to its agent.
	Uniform bool
	Choices []Choice
}

// A Choice is the action of one agent in a state.
type Choice struct {
	State         []uint64
	Agent, Action int
}

// StepInfo is what a step of a trace knows about the agents' actions.
type StepInfo struct {
	// Held, unless nil, has for each agent the action that it must take in the
	// transition for the trace to show the verdict, or Free.
	Held []int
	// StartsPlay marks the first transition of a run that follows the winning strategy
	// of an ATL formula.
	StartsPlay bool
}

// InfoOf returns the StepInfo of a *ctlc.Step. Most steps have the zero value.
func InfoOf[S opaque.Holder[StepInfo]](step S) StepInfo {
	if info := opaque.Value(step); info != nil {
		return *info
	}
	return StepInfo{}
}
