package ispl

import (
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ispl/internal/evolve"
)

// This file has what it takes to put a trace into words.

// Agents returns the names of the agents, in the order of the file.
func (m *Model) Agents() []string {
	names := make([]string, len(m.scope.agents))
	for i, a := range m.scope.agents {
		names[i] = a.Name
	}
	return names
}

// A Variable is a declared variable of an agent.
type Variable struct {
	Agent, Name string
	Type        expr.Type
	Observable  bool // it is one of the Environment's Obsvars
}

// Variables returns the variables of all agents, in the order of the file.
func (m *Model) Variables() []Variable {
	all := make([]Variable, len(m.scope.variables))
	for i, v := range m.scope.variables {
		all[i] = Variable{v.owner.Name, v.name, v.typ, v.public}
	}
	return all
}

// Values returns the value of each of the Variables in a state.
func (m *Model) Values(state ctlc.State) []int { return m.layout.Unpack(state) }

// A Move is what one agent does in a step.
type Move struct {
	Agent string
	// Action is empty for the unnamed action of an Environment with no protocol.
	Action string
	// Forced says that the agent has no other action, in any state.
	Forced bool
	// Line is the line in the file of the agent's first assignment that changes
	// a variable, or 0 if none does.
	Line int
}

// JointAction returns a move for each agent, such that together they can lead
// from one state to another, or false if no step does.
func (m *Model) JointAction(from, to ctlc.State) ([]Move, bool) {
	inspector := m.inspectors.Get().(*evolve.Inspector)
	defer m.inspectors.Put(inspector)
	actions, fired, ok := inspector.Explain(from, to)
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
