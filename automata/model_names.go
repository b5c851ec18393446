package automata

import (
	"regexp"
	"slices"
	"strings"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc"
)

// View returns an agent's local state, which is its own variables.
func (m *Model) View(agent string) (ctlc.View, bool) {
	owner := Agent(slices.Index(m.system.Agents, agent))
	if owner < 0 {
		return ctlc.View{}, false
	}
	var own []expr.Var
	var fields []ctlc.Field
	for i, v := range m.system.Variables {
		if v.Agent == owner {
			own, fields = append(own, expr.Var(i)), append(fields, m.layout.Field(expr.Var(i), v.Name))
		}
	}
	return ctlc.View{Mask: m.layout.Mask(own...), Own: fields}, true
}

// Actions returns the test for the transitions that a pattern stands for: the
// one with that name, and those whose name goes on with arguments in brackets.
// A * matches any run of characters.
func (m *Model) Actions(pattern string) (func(ctlc.Action) bool, bool) {
	literal := regexp.QuoteMeta(strings.ToValidUTF8(pattern, "\uFFFD"))
	name, err := regexp.Compile(`^(?s)` + strings.ReplaceAll(literal, `\*`, `.*`) + `($|[(\[])`)
	if err != nil {
		return nil, false
	}
	matches := make([]bool, len(m.system.Transitions))
	for i, t := range m.system.Transitions {
		matches[i] = name.MatchString(t.Name)
	}
	return func(a ctlc.Action) bool { return a != ctlc.Rest && matches[a] }, slices.Contains(matches, true)
}

// Names lists what formulas may name.
func (m *Model) Names() ctlc.Names {
	names := ctlc.Names{Agents: m.system.Agents}
	for _, atom := range m.system.Atoms {
		names.Atoms = append(names.Atoms, atom.Name)
	}
	names.Atoms = append(names.Atoms, Final)
	for _, t := range m.system.Transitions {
		names.Actions = append(names.Actions, t.Name)
	}
	return names
}
