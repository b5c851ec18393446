package ispl

import (
	"errors"
	"slices"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/check/packed"
	"github.com/troth-verify/troth/ispl/internal/ast"
	"github.com/troth-verify/troth/ispl/internal/evolve"
)

// Compile checks the names and types of a file and makes it runnable. Its error
// lists all that is wrong; see [automata.Diagnostics].
func Compile(file *File) (*Model, error) {
	if file == nil || file.tree == nil {
		return nil, errors.New("ispl: the file comes from neither Parse nor Encode")
	}
	f := file.tree
	s := declare(f)
	types := lists.Map(s.variables, func(v *variable) expr.Type { return v.typ })
	m := &Model{
		file: f, scope: s, layout: packed.NewLayout(types),
		atoms: map[string]func(ctlc.State) bool{}, groups: map[string][]string{},
	}
	opaque.Set(m, &interpreter{m})
	protocols := make([]evolve.Protocol, len(s.agents))
	var lines []evolve.Line
	for _, name := range s.agentNames() {
		m.colour(s.byName[name])
	}
	for i, a := range s.agents {
		protocols[i] = m.protocol(a)
		for j := range a.Evolution {
			lines = append(lines, m.evolutionLine(a, j))
			m.lines = append(m.lines, lineOf{a, j})
		}
	}
	m.initial = lowering{s, inInitStates, nil}.guard(f.InitStates)
	m.defineAtoms()
	m.defineGroups()
	if len(f.Formulae) == 0 {
		s.warnings.Warnf(f.Path, source.Pos{}, "the section Formulae is empty, so no formula is checked")
	}
	for _, line := range slices.Concat(f.Fairness, f.Formulae) {
		if s.full() {
			break
		}
		for _, d := range source.DiagnosticsOf(ctlc.Validate(m, line.Formula)) {
			s.errorf(d.Pos, "%s", d.Message)
		}
	}
	if err := s.messages.Err(); err != nil {
		return nil, err
	}
	m.system = evolve.New(m.layout, protocols, lines)
	m.inspectors.New = func() any { return m.system.Inspector() }
	return m, nil
}

func (m *Model) colour(a *agent) {
	red := expr.Bool(false)
	if a.RedStates != nil {
		red = lowering{m.scope, inProtocol, a}.guard(a.RedStates)
	}
	m.atoms[a.Name+".RedStates"] = m.layout.Condition(red)
	m.atoms[a.Name+".GreenStates"] = m.layout.Condition(expr.Not(red))
}

func (m *Model) protocol(a *agent) evolve.Protocol {
	p := evolve.Protocol{Actions: len(a.actions.names)}
	if len(a.Protocol) == 0 {
		if a.Name != ast.Environment {
			m.scope.errorf(a.Pos, "the protocol of %s is empty; only the Environment's may be", a.Name)
		}
		p.Actions = a.unrestricted()
		p.Other = lists.Below(p.Actions)
	}
	for _, line := range a.Protocol {
		var actions []int
		for _, id := range line.Actions {
			if action, ok := a.actions.index[id.Name]; ok {
				actions = append(actions, action)
			} else {
				m.scope.unknown(id, a.Name, "action", a.actions.list)
			}
		}
		if line.Condition == nil {
			p.Other = actions
			continue
		}
		guard := lowering{m.scope, inProtocol, a}.guard(line.Condition)
		if len(line.Actions) == 0 {
			m.scope.errorf(line.Condition.Pos, "this protocol line has no action")
		}
		p.Lines = append(p.Lines, evolve.Permission{Guard: guard, Actions: actions})
	}
	return p
}

func (m *Model) evolutionLine(a *agent, i int) evolve.Line {
	tree := a.Evolution[i]
	line := evolve.Line{Unit: a.index, When: lowering{m.scope, inEvolution, a}.condition(tree.Condition, false)}
	assigned := map[string]bool{}
	for _, assignment := range tree.Assignments {
		target := assignment.Variable
		switch {
		case assigned[target.Name]:
			m.scope.errorf(target.Pos, "this line assigns %s twice", target.Name)
		case m.file.SingleAssignment && len(assigned) == 1:
			m.scope.errorf(target.Pos, "under SingleAssignment, a line assigns one variable")
		}
		assigned[target.Name] = true
		if lowered, ok := (lowering{m.scope, inAssignment, a}).assignment(assignment); ok {
			line.Assignments = append(line.Assignments, lowered)
		}
	}
	if m.file.SingleAssignment && len(line.Assignments) > 0 {
		line.Unit = int(line.Assignments[0].Var)
	}
	return line
}

func (m *Model) defineAtoms() {
	earlier := map[string]source.Pos{}
	for _, p := range m.file.Evaluation {
		m.define(earlier, p.Ident, "atom")
		m.atoms[p.Name] = m.layout.Condition(lowering{m.scope, inEvaluation, nil}.guard(p.Condition))
	}
}

func (m *Model) defineGroups() {
	earlier := map[string]source.Pos{}
	for _, g := range m.file.Groups {
		m.define(earlier, g.Ident, "group")
		if len(g.Agents) == 0 {
			m.scope.errorf(g.Pos, "the group %s has no members", g.Name)
		}
		known := lists.Filter(g.Agents, func(id ast.Ident) bool { return m.scope.agent(id) != nil })
		m.groups[g.Name] = number(known).names
	}
}

func (m *Model) define(earlier map[string]source.Pos, id ast.Ident, kind string) {
	if pos, ok := earlier[id.Name]; ok {
		m.scope.warnings.Warnf(m.file.Path, id.Pos, "this replaces the %s %s of line %d", kind, id.Name, pos.Line)
	}
	earlier[id.Name] = id.Pos
}
