package ispl

import (
	"cmp"
	"slices"

	"github.com/troth-verify/troth/automata"
)

// InitStates returns the position of the condition on the initial states.
func (m *Model) InitStates() automata.Pos { return m.file.InitStates.Pos }

// Unconstrained lists the variables that InitStates does not name, the widest first,
// with the number of values that they take together. There are at least so many
// initial states, or none.
func (m *Model) Unconstrained() (names []string, values float64) {
	named := make([]bool, len(m.scope.variables))
	for v := range m.initial.Variables() {
		named[v] = true
	}
	open := slices.DeleteFunc(slices.Clone(m.scope.variables), func(v *variable) bool { return named[v.index] || v.size() == 1 })
	slices.SortStableFunc(open, func(a, b *variable) int { return cmp.Compare(b.size(), a.size()) })
	values = 1
	for _, v := range open {
		names, values = append(names, v.owner.Name+"."+v.name), values*v.size()
	}
	return names, values
}

func (v *variable) size() float64 { return float64(v.typ.Max) - float64(v.typ.Min) + 1 }
