package automata

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/check/packed"
	"github.com/troth-verify/troth/internal/check/stepbuffer"
)

// A Model is a System compiled for the checker. The action of a step is an
// index into System.Transitions, or ctlc.Rest at a final state. Several goroutines
// may use it at once.
type Model struct {
	system  *System
	layout  *packed.Layout
	guards  *packed.Index
	updates []packed.Update
	atoms   map[string]*expr.Expr
}

// NewModel compiles a system, which must not change afterwards. It makes the
// checks of [Validate], except those of the properties, which a model does not use.
func NewModel(system *System) (*Model, error) {
	if err := system.validateAutomaton(); err != nil {
		return nil, err
	}
	m := &Model{
		system:  system,
		layout:  packed.NewLayout(system.Types()),
		updates: make([]packed.Update, len(system.Transitions)),
		atoms:   system.atomsByName(),
	}
	guards := make([]*expr.Expr, len(system.Transitions))
	for i, t := range system.Transitions {
		guards[i], m.updates[i] = t.Guard, m.layout.Update(t.Assignments)
	}
	m.guards = m.layout.Index(guards)
	return m, nil
}

func (s *System) atomsByName() map[string]*expr.Expr {
	atoms := make(map[string]*expr.Expr, len(s.Atoms))
	for _, atom := range s.Atoms {
		atoms[atom.Name] = atom.Condition
	}
	return atoms
}

// Words is the length of every state.
func (m *Model) Words() int { return m.layout.Words() }

// Initial adds the one initial state.
func (m *Model) Initial(out *ctlc.Steps) {
	values := lists.Map(m.system.Variables, func(v Variable) int { return v.Initial })
	out.Add(ctlc.Rest, m.layout.Pack(values))
}

// Stepper returns the successor function, which fires the enabled transitions
// in their order. It fails the search if one takes a variable out of its type.
func (m *Model) Stepper() func(from ctlc.State, out *ctlc.Steps) {
	buffer := make([]int32, len(m.updates))
	return func(from ctlc.State, out *ctlc.Steps) {
		enabled := m.guards.Enabled(from, buffer)
		if len(enabled) == 0 {
			out.Add(ctlc.Rest, from)
		}
		for len(enabled) > 0 {
			actions, states := (*stepbuffer.Buffer[ctlc.Action])(out).Extend(len(enabled), len(from))
			for i, t := range enabled {
				actions[i] = ctlc.Action(t)
			}
			failed := packed.ApplyEach(m.updates, enabled, from, states)
			if failed < 0 {
				return
			}
			for range len(enabled) - failed {
				out.Drop()
			}
			out.Fail(m.overflow(enabled[failed], from))
			enabled = enabled[failed+1:]
		}
	}
}

// overflow names the assignment of a transition that leaves its variable's type.
func (m *Model) overflow(transition int32, from ctlc.State) error {
	t, values := m.system.Transitions[transition], m.Values(from)
	a, _ := lists.Find(t.Assignments, func(a expr.Assignment) bool {
		return !m.system.Variables[a.Var].Type.Contains(packed.Eval(a.Value, values))
	})
	return fmt.Errorf("the transition %q gives %q the value %d, which is outside its type",
		t.Name, m.system.Variables[a.Var].Name, packed.Eval(a.Value, values))
}

// Atom returns the test for one of the system's atoms, or for Final.
func (m *Model) Atom(name string) (func(ctlc.State) bool, bool) {
	if condition, ok := m.atoms[name]; ok {
		return m.layout.Indexed(condition), true
	}
	if name == Final {
		return m.final, true
	}
	return nil, false
}

func (m *Model) final(state ctlc.State) bool { return !m.guards.Any(state) }

// Values returns the value of every variable in a state of this model.
func (m *Model) Values(state ctlc.State) []int { return m.layout.Unpack(state) }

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
	matches := lists.Map(m.system.Transitions, func(t Transition) bool { return name.MatchString(t.Name) })
	return func(a ctlc.Action) bool { return a != ctlc.Rest && matches[a] }, slices.Contains(matches, true)
}

// Names lists what formulas may name.
func (m *Model) Names() ctlc.Names {
	return ctlc.Names{
		Agents:  m.system.Agents,
		Atoms:   append(lists.Map(m.system.Atoms, func(a Atom) string { return a.Name }), Final),
		Actions: lists.Map(m.system.Transitions, func(t Transition) string { return t.Name }),
	}
}
