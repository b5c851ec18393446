package ispl

import (
	"maps"
	"slices"
	"sync"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/check/packed"
	"github.com/troth-verify/troth/ispl/internal/ast"
	"github.com/troth-verify/troth/ispl/internal/evolve"
)

// A Model is a checked file that package ctlc can explore. A state with no successor stays
// a dead end, as in MCMAS. All steps have the ctlc.Action 0, so use [Model.Moves] to learn
// what the agents did. Several goroutines may use a Model at once.
type Model struct {
	hiddenInterpreter //nolint:unused // reached through package opaque
	file              *ast.File
	scope             *scope
	layout            *packed.Layout
	initial           *expr.Expr
	atoms             map[string]func(ctlc.State) bool
	groups            map[string][]string
	lines             []lineOf // in the order that system has them
	system            *evolve.System
	inspectors        sync.Pool
}

// lineOf identifies an evolution line.
type lineOf struct {
	agent *agent
	index int
}

var _ interface {
	ctlc.Model
	ctlc.Viewer
	ctlc.Grouper
	ctlc.Colourer
	ctlc.FairModel
	ctlc.Game
	ctlc.Namer
} = (*Model)(nil)

// Warnings returns the doubtful parts of the file that MCMAS accepts, such as an atom that
// is defined twice. The model gives them the meaning that MCMAS does.
func (m *Model) Warnings() []automata.Diagnostic { return m.scope.warnings.Sorted().Abridged() }

// Words implements ctlc.Model.
func (m *Model) Words() int { return m.layout.Words() }

// Initial implements ctlc.Model.
func (m *Model) Initial(out *ctlc.Steps) { evolve.Solve(m.layout, m.initial, out) }

// Stepper implements ctlc.Model.
func (m *Model) Stepper() func(from ctlc.State, out *ctlc.Steps) { return m.system.Stepper() }

// Mover implements ctlc.Game.
func (m *Model) Mover(group []string) func(from ctlc.State, out *ctlc.Steps) int {
	return m.system.Mover(m.indexes(group))
}

func (m *Model) indexes(group []string) (members []int) {
	for _, name := range group {
		if a := m.scope.byName[name]; a != nil {
			members = append(members, a.index)
		}
	}
	return members
}

// Atom implements ctlc.Model. Besides those of the Evaluation section, each
// agent has the atoms NAME.RedStates and NAME.GreenStates.
func (m *Model) Atom(name string) (func(ctlc.State) bool, bool) {
	test, ok := m.atoms[name]
	return test, ok
}

// View implements ctlc.Viewer.
func (m *Model) View(name string) (ctlc.View, bool) {
	a := m.scope.byName[name]
	if a == nil {
		return ctlc.View{}, false
	}
	local := lists.Map(slices.Concat(a.own, a.observed), func(v *variable) expr.Var { return v.index })
	view := ctlc.View{Mask: m.layout.Mask(local...)}
	for _, v := range a.own {
		if !v.public { // only Vars are shared
			view.Own = append(view.Own, m.layout.Field(v.index, v.name))
		}
	}
	return view, true
}

// Group implements ctlc.Grouper.
func (m *Model) Group(name string) ([]string, bool) {
	members, ok := m.groups[name]
	return members, ok
}

// Red implements ctlc.Colourer.
func (m *Model) Red(name string) (func(ctlc.State) bool, bool) { return m.Atom(name + ".RedStates") }

// Fairness implements ctlc.FairModel.
func (m *Model) Fairness() []*formula.Formula { return formulasOf(m.file.Fairness) }

// Names implements ctlc.Namer.
func (m *Model) Names() ctlc.Names {
	return ctlc.Names{
		Atoms:  slices.Sorted(maps.Keys(m.atoms)),
		Agents: m.scope.agentNames(),
		Groups: slices.Sorted(maps.Keys(m.groups)),
	}
}
