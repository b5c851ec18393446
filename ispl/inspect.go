package ispl

import (
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/check/strategy"
	"github.com/troth-verify/troth/ispl/internal/evolve"
)

// This file has what it takes to put a model and its traces into words.

// Agents returns the names of the agents, in the order of the file.
func (m *Model) Agents() []string {
	return lists.Map(m.scope.agents, func(a *agent) string { return a.Name })
}

// A Variable is a declared variable of an agent.
type Variable struct {
	Agent, Name string
	Type        expr.Type
	Observable  bool // it is one of the Environment's Obsvars
}

// Variables returns the variables of all agents, in the order of the file.
func (m *Model) Variables() []Variable {
	return lists.Map(m.scope.variables, func(v *variable) Variable { return Variable{v.owner.Name, v.name, v.typ, v.public} })
}

// Values returns the value of each of the Variables in a state. The variable's Type.Format
// spells it as the file does.
func (m *Model) Values(state ctlc.State) []int { return m.layout.Unpack(state) }

// A Move is what one agent does in a step.
type Move struct {
	Agent string
	// Action is empty for the unnamed action of an Environment with no protocol.
	Action string
	// Forced says that the agent has no other action in any state, so that a trace may leave
	// the move out.
	Forced bool
	// Line is the line in the file of the agent's first assignment that changes
	// a variable, or 0 if none does.
	Line int
}

// Moves returns what each agent does in a step of a trace, given the state of the step
// before. It returns false if no joint action leads from that state to the step's.
func (m *Model) Moves(from ctlc.State, step ctlc.Step) ([]Move, bool) {
	to := step.State
	inspector := m.inspectors.Get().(*evolve.Inspector)
	defer m.inspectors.Put(inspector)
	actions, fired, ok := inspector.Explain(from, to, strategy.InfoOf(&step).Held)
	if !ok {
		return nil, false
	}
	moves := make([]Move, len(actions))
	for i, a := range m.scope.agents {
		chooses := len(a.Actions) > 1 || len(a.Actions) == 1 && len(a.Protocol) == 0
		moves[i] = Move{Agent: a.Name, Forced: !chooses}
		if actions[i] < len(a.actions.names) {
			moves[i].Action = a.actions.names[actions[i]]
		}
	}
	for _, line := range fired {
		if move := &moves[m.lines[line].agent.index]; move.Line == 0 {
			move.Line = m.firstChange(m.lines[line], from, to)
		}
	}
	return moves, true
}

// firstChange returns the line in the file of the first assignment of an
// evolution line whose variable differs between two states, or 0.
func (m *Model) firstChange(l lineOf, from, to ctlc.State) int {
	for _, a := range l.agent.Evolution[l.index].Assignments {
		if slot := m.layout.Slot(l.agent.variables[a.Variable.Name].index); slot.Get(from) != slot.Get(to) {
			return a.Variable.Pos.Line
		}
	}
	return 0
}
