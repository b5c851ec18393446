package ctlc_test

import (
	"fmt"
	"slices"
	"strconv"

	"pgregory.net/rapid"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
)

// A toy is a model given as a table. State i is packed as i in the first word,
// and its variables, two bits each, in the second.
type toy struct {
	states   []toyState
	initial  []int
	fairness []*formula.Formula
}

type toyState struct {
	values [len(toyVariables)]int
	atoms  map[string]bool
	// Agents a and b have so many actions each, and joint[x][y] lists where they
	// lead. The step's Action is a's.
	joint [][][]int
}

// Agents a and b share m, b and c share n, and a and c share nothing.
var toyVariables = [...]struct{ agent, name string }{
	{"a", "x"}, {"a", "m"}, {"b", "m"}, {"b", "y"}, {"b", "n"}, {"c", "n"},
}

var (
	toyAgents = []string{"a", "b", "c"}
	toyAtoms  = []string{"p", "q", "r"}
	toyGroups = map[string][]string{"none": {}, "a": {"a"}, "b": {"b"}, "ab": {"a", "b"}, "ac": {"a", "c"}, "all": toyAgents}
)

// toyStep is a step of a toy.
type toyStep struct{ action, to int }

func (m *toy) steps(s int) []toyStep {
	var steps []toyStep
	for x, row := range m.states[s].joint {
		for _, to := range slices.Concat(row...) {
			steps = append(steps, toyStep{x, to})
		}
	}
	return steps
}

// choices returns the outcomes of each choice that a group has.
func (m *toy) choices(s int, group []string) [][]int {
	outcomes := map[[2]int][]int{}
	var order [][2]int
	for x, row := range m.states[s].joint {
		for y, targets := range row {
			var choice [2]int
			if slices.Contains(group, "a") {
				choice[0] = x
			}
			if slices.Contains(group, "b") {
				choice[1] = y
			}
			if !slices.Contains(order, choice) {
				order = append(order, choice)
			}
			outcomes[choice] = append(outcomes[choice], targets...)
		}
	}
	choices := make([][]int, len(order))
	for i, choice := range order {
		choices[i] = outcomes[choice]
	}
	return choices
}

func (m *toy) pack(s int) ctlc.State {
	state := ctlc.State{uint64(s), 0}
	for i, value := range m.states[s].values {
		if i == 2 { // b spells the values of m in the opposite order
			value = 3 - value
		}
		state[1] |= uint64(value) << (2 * i)
	}
	return state
}

func (m *toy) Words() int                   { return 2 }
func (m *toy) Fairness() []*formula.Formula { return m.fairness }

func (m *toy) Initial(out *ctlc.Steps) {
	for _, s := range m.initial {
		out.Add(ctlc.Rest, m.pack(s))
	}
}

func (m *toy) Stepper() func(ctlc.State, *ctlc.Steps) {
	return func(from ctlc.State, out *ctlc.Steps) {
		for _, step := range m.steps(int(from[0])) {
			out.Add(ctlc.Action(step.action), m.pack(step.to))
		}
	}
}

func (m *toy) Mover(group []string) func(ctlc.State, *ctlc.Steps) int {
	return func(from ctlc.State, out *ctlc.Steps) int {
		choices := m.choices(int(from[0]), group)
		for i, outcomes := range choices {
			for _, to := range outcomes {
				out.Add(ctlc.Action(i), m.pack(to))
			}
		}
		return len(choices)
	}
}

func (m *toy) Atom(name string) (func(ctlc.State) bool, bool) {
	return func(s ctlc.State) bool { return m.states[s[0]].atoms[name] }, slices.Contains(toyAtoms, name)
}

// Red makes every agent red where r holds.
func (m *toy) Red(agent string) (func(ctlc.State) bool, bool) {
	red, _ := m.Atom("r")
	return red, slices.Contains(toyAgents, agent)
}

func (m *toy) Group(name string) ([]string, bool) {
	members, ok := toyGroups[name]
	return members, ok
}

func (m *toy) Actions(pattern string) (func(ctlc.Action) bool, bool) {
	return func(a ctlc.Action) bool { return pattern == fmt.Sprint("act", a) }, pattern == "act0" || pattern == "act1"
}

func (m *toy) Names() ctlc.Names {
	return ctlc.Names{Atoms: toyAtoms, Agents: toyAgents, Groups: []string{"all", "none"}, Actions: []string{"act0", "act1"}}
}

func (m *toy) View(agent string) (ctlc.View, bool) {
	view := ctlc.View{Mask: ctlc.State{0, 0}}
	for i, v := range toyVariables {
		if v.agent != agent {
			continue
		}
		view.Mask[1] |= 3 << (2 * i)
		view.Own = append(view.Own, ctlc.Field{Name: v.name, Word: 1, Shift: uint(2 * i), Bits: 2, Values: func(pattern uint64) string {
			if i == 2 {
				pattern = 3 - pattern
			}
			return strconv.Itoa(int(pattern))
		}})
	}
	return view, len(view.Own) > 0
}

// drawToy draws a model with dead ends, choices that lead nowhere, and states
// that cannot be reached.
func drawToy(t *rapid.T, most int) *toy {
	m := &toy{states: make([]toyState, rapid.IntRange(1, most).Draw(t, "states"))}
	state := rapid.IntRange(0, len(m.states)-1)
	for i := range m.states {
		s := &m.states[i]
		for v := range s.values {
			s.values[v] = rapid.IntRange(0, 1).Draw(t, "value")
		}
		s.atoms = map[string]bool{}
		for _, atom := range toyAtoms {
			s.atoms[atom] = rapid.Bool().Draw(t, atom)
		}
		s.joint = make([][][]int, rapid.SampledFrom([]int{1, 2, 1, 2, 1, 2, 0}).Draw(t, "actions of a"))
		others := rapid.IntRange(1, 2).Draw(t, "actions of b")
		for x := range s.joint {
			for range others {
				outcomes := rapid.SampledFrom([]int{1, 1, 1, 1, 2, 0}).Draw(t, "outcomes")
				s.joint[x] = append(s.joint[x], rapid.SliceOfN(state, outcomes, outcomes).Draw(t, "targets"))
			}
		}
	}
	m.initial = rapid.SliceOfN(state, 1, 2).Draw(t, "initial")
	return m
}

// chainToy returns the toy with these successors, in which each atom holds in
// the states listed, and state 0 is initial.
func chainToy(successors [][]int, atoms map[string][]int) *toy {
	m := &toy{initial: []int{0}}
	for s, targets := range successors {
		state := toyState{atoms: map[string]bool{}}
		if len(targets) > 0 {
			state.joint = [][][]int{{targets}}
		}
		for atom, where := range atoms {
			state.atoms[atom] = slices.Contains(where, s)
		}
		m.states = append(m.states, state)
	}
	return m
}

// The operators of each logic, beside the connectives.
var (
	connectives = []formula.Op{formula.OpNot, formula.OpAnd, formula.OpOr, formula.OpImplies}
	ctl         = []formula.Op{
		formula.OpEX, formula.OpEF, formula.OpEG, formula.OpEU,
		formula.OpAX, formula.OpAF, formula.OpAG, formula.OpAU, formula.OpAW,
	}
	commitments = []formula.Op{formula.OpC, formula.OpFu, formula.OpCommitted}
	knowledge   = []formula.Op{formula.OpK, formula.OpGK, formula.OpGCK, formula.OpDK, formula.OpO}
	atl         = []formula.Op{formula.OpCanX, formula.OpCanF, formula.OpCanG, formula.OpCanU}
	modalities  = []formula.Op{formula.OpBox, formula.OpDiamond}
	fixpoints   = []formula.Op{formula.OpMin, formula.OpMax}
	quantifiers = []formula.Op{formula.OpA, formula.OpE}
	linear      = []formula.Op{formula.OpX, formula.OpF, formula.OpG, formula.OpU}
)

// A grammar draws formulas. Variables are those that may occur at this place.
type grammar struct {
	ops       []formula.Op
	variables []string
	inPath    bool
}

func (g grammar) draw(t *rapid.T, depth int) *formula.Formula {
	if depth == 0 {
		if len(g.variables) > 0 && rapid.Bool().Draw(t, "variable") {
			return formula.Named(formula.OpVariable, rapid.SampledFrom(g.variables).Draw(t, "name"))
		}
		return formula.Atom(rapid.SampledFrom(toyAtoms).Draw(t, "atom"))
	}
	ops := slices.Concat(g.ops, connectives)
	if g.inPath {
		ops = slices.Concat(linear, connectives, linear, g.ops)
	}
	f := &formula.Formula{Op: rapid.SampledFrom(rapid.Permutation(ops).Draw(t, "ops")).Draw(t, "op")}
	g.inPath = slices.Contains(quantifiers, f.Op) || g.inPath && slices.Contains(slices.Concat(linear, connectives), f.Op)
	agent := rapid.SampledFrom(toyAgents)
	switch {
	case slices.Contains(commitments, f.Op):
		f.Debtor, f.Creditor = agent.Draw(t, "debtor"), agent.Draw(t, "creditor")
	case f.Op == formula.OpK || f.Op == formula.OpO:
		f.Name = agent.Draw(t, "agent")
	case slices.Contains(knowledge, f.Op) || slices.Contains(atl, f.Op):
		f.Name = rapid.SampledFrom([]string{"ab", "a", "b", "ac", "all", "none"}).Draw(t, "group")
	case slices.Contains(modalities, f.Op):
		f.Actions = rapid.SampledFrom([][]string{nil, {"act0"}, {"act1"}, {"act1", "act0"}}).Draw(t, "actions")
	case slices.Contains(fixpoints, f.Op):
		f.Name = rapid.SampledFrom([]string{"Y", "Z"}).Draw(t, "variable")
		g.variables = append(slices.Clip(g.variables), f.Name)
	}
	arity := 1
	if slices.Contains([]formula.Op{
		formula.OpAnd, formula.OpOr, formula.OpImplies, formula.OpEU, formula.OpAU, formula.OpAW, formula.OpCanU, formula.OpU,
	}, f.Op) {
		arity = 2
	}
	for i := range arity {
		inner := g
		if f.Op == formula.OpNot || f.Op == formula.OpCommitted || f.Op == formula.OpImplies && i == 0 {
			inner.variables = nil
		}
		f.Args = append(f.Args, inner.draw(t, depth-rapid.IntRange(1, min(2, depth)).Draw(t, "descent")))
	}
	return f
}
