package rules

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/lists"
)

// mostCellsListed is how many cells of one array are listed by name. They all start alike.
const mostCellsListed = 8

// Start lists the initial value of every variable, in the form of Changes.
func (m *Model) Start() string { return m.startOf(func(expr.Var) bool { return true }) }

// StartReadBy is Start for the variables that a formula reads.
func (m *Model) StartReadBy(f *formula.Formula) string {
	conditions, read := map[string]*expr.Expr{}, map[expr.Var]bool{}
	for _, atom := range m.System.Atoms {
		conditions[atom.Name] = atom.Condition
	}
	var visit func(*formula.Formula)
	visit = func(f *formula.Formula) {
		if condition := conditions[f.Name]; f.Op == formula.OpAtom && condition != nil {
			for v := range condition.Variables() {
				read[v] = true
			}
		}
		for _, arg := range f.Args {
			visit(arg)
		}
	}
	visit(f)
	return m.startOf(func(v expr.Var) bool { return read[v] })
}

func (m *Model) startOf(wanted func(slot expr.Var) bool) string {
	initial := lists.Map(m.System.Variables, func(v automata.Variable) int { return v.Initial })
	var values []string
	for _, v := range m.variables {
		cells := lists.Filter(lists.Below(len(v.cells)), func(cell int) bool {
			return slices.ContainsFunc(lists.Below(v.width), func(slot int) bool { return wanted(v.at(cell, slot)) })
		})
		value := func(cell int) string { return " = " + v.format(initial[v.at(cell, 0):v.at(cell, v.width)]) }
		if len(cells) > mostCellsListed {
			values = append(values, v.name+"[...]"+value(0))
			continue
		}
		for _, cell := range cells {
			values = append(values, v.cellName(cell)+value(cell))
		}
	}
	return strings.Join(values, "; ")
}
