package ispl

import (
	"cmp"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/check/strategy"
)

// An interpreter is a Model with the methods that the checker and the reports need,
// and that are not public. Other packages of the module get it from opaque.Value(model).
type interpreter struct{ *Model }

type hiddenInterpreter = opaque.Handle[interpreter] //nolint:unused // as its field

var _ strategy.Agents[ctlc.Steps] = (*interpreter)(nil)

// HeldMover implements strategy.Agents.
func (m *interpreter) HeldMover(group []string) func(from ctlc.State, held []int, out *ctlc.Steps) int {
	return m.system.HeldMover(m.indexes(group))
}

// Protocols implements strategy.Agents.
func (m *interpreter) Protocols() func(from ctlc.State) [][]int { return m.system.Protocols() }

// ActionsOf implements strategy.Agents. The action that an Environment with no
// protocol has beyond those that it declares has the empty name.
func (m *interpreter) ActionsOf(agent int) []string {
	a := m.scope.agents[agent]
	names := slices.Clone(a.actions.names)
	if len(a.Protocol) == 0 && a.unrestricted() > len(names) {
		names = append(names, "")
	}
	return names
}

// Sees returns the indexes of the Variables that make up an agent's local state.
func (m *interpreter) Sees(agent int) []int {
	a := m.scope.agents[agent]
	return lists.Map(slices.Concat(a.own, a.observed), func(v *variable) int { return int(v.index) })
}

// InitStates returns the position of the condition on the initial states.
func (m *interpreter) InitStates() automata.Pos { return m.file.InitStates.Pos }

// Unconstrained lists the variables that InitStates does not name, the widest first,
// with the number of values that they take together. There are at least so many
// initial states, or none.
func (m *interpreter) Unconstrained() (names []string, values float64) {
	named := make([]bool, len(m.scope.variables))
	for v := range m.initial.Variables() {
		named[v] = true
	}
	open := lists.Filter(m.scope.variables, func(v *variable) bool { return !named[v.index] && v.size() != 1 })
	slices.SortStableFunc(open, func(a, b *variable) int { return cmp.Compare(b.size(), a.size()) })
	values = 1
	for _, v := range open {
		names, values = append(names, v.owner.Name+"."+v.name), values*v.size()
	}
	return names, values
}

func (v *variable) size() float64 { return float64(v.typ.Max) - float64(v.typ.Min) + 1 }

// EvolutionLine returns the agent whose evolution line an Overflow is about, and the
// index of that line among the agent's.
func (m *interpreter) EvolutionLine(overflow Finding) (agent string, index int) {
	return overflow.line.agent.Name, overflow.line.index
}
