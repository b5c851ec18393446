package automata

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/check/packed"
)

// Validate returns the first thing that is wrong with a system, or nil. It
// checks indexes, types, expressions, the names of agents and variables, and
// that the properties name only what the system has.
//
// It explores no states, so it cannot tell whether a computed value stays within
// its variable's type. A search of the system's [Model] fails where one does not.
func Validate(s *System) error {
	if err := s.validateAutomaton(); err != nil {
		return err
	}
	if err := s.validateProperties(); err != nil {
		return err
	}
	if annotations := opaque.Value(s); annotations != nil {
		return (*annotations).Validate(s)
	}
	return nil
}

func (s *System) validateProperties() error {
	names := namesOnly{&Model{system: s, layout: packed.NewLayout(s.Types()), atoms: s.atomsByName()}}
	for _, p := range s.Properties {
		if p.Expect != ExpectNothing && p.Expect != ExpectTrue && p.Expect != ExpectFalse {
			return fmt.Errorf("the property %q has the unknown expectation %q", p.Name, p.Expect)
		}
		if names.isPlain(p.Formula, plainDepth) {
			continue
		}
		if list := Diagnostics(ctlc.Validate(names, p.Formula)); len(list) > 0 {
			return fmt.Errorf("the property %q: %s", p.Name, list[0].Message)
		}
	}
	return nil
}

// namesOnly is a model that resolves the names in formulas, and compiles nothing.
type namesOnly struct{ *Model }

func (m namesOnly) Atom(name string) (func(ctlc.State) bool, bool) {
	return func(ctlc.State) bool { return false }, name == Final || m.atoms[name] != nil
}

// plainDepth bounds the walk of isPlain, also on a formula that contains itself.
const plainDepth = 12

// isPlain recognises a small, valid formula of CTL with commitments, such as the
// compiler generates by the hundred. It is many times as fast as ctlc.Validate.
func (m namesOnly) isPlain(f *formula.Formula, depth int) bool {
	if f == nil || depth == 0 {
		return false
	}
	operands, named := 1, true
	switch f.Op {
	case formula.OpAtom:
		_, named = m.Atom(f.Name)
		operands = 0
	case formula.OpC, formula.OpFu, formula.OpCommitted:
		named = slices.Contains(m.system.Agents, f.Debtor) && slices.Contains(m.system.Agents, f.Creditor)
	case formula.OpAnd, formula.OpOr, formula.OpImplies, formula.OpEU, formula.OpAU, formula.OpAW:
		operands = 2
	case formula.OpNot, formula.OpEX, formula.OpEF, formula.OpEG, formula.OpAX, formula.OpAF, formula.OpAG:
	default:
		return false
	}
	return named && len(f.Args) == operands && !slices.ContainsFunc(f.Args, func(arg *formula.Formula) bool { return !m.isPlain(arg, depth-1) })
}

// validateAutomaton checks all that a Model is made from.
func (s *System) validateAutomaton() error {
	switch {
	case s == nil:
		return errors.New("the system is nil")
	case len(s.Agents) == 0:
		return errors.New("there is no agent; the first is the Environment")
	}
	agents := slices.Sorted(slices.Values(s.Agents))
	for i := 1; i < len(agents); i++ {
		if agents[i] == agents[i-1] {
			return fmt.Errorf("two agents have the name %q", agents[i])
		}
	}
	if err := s.validateVariables(); err != nil {
		return err
	}
	assignedBy := make([]*Transition, len(s.Variables))
	for i := range s.Transitions {
		if err := s.validateTransition(&s.Transitions[i], assignedBy); err != nil {
			return fmt.Errorf("the transition %q %w", s.Transitions[i].Name, err)
		}
	}
	for _, atom := range s.Atoms {
		if err := packed.Check(atom.Condition, len(s.Variables)); err != nil {
			return fmt.Errorf("the atom %q has no valid condition: %w", atom.Name, err)
		}
	}
	return nil
}

func (s *System) validateVariables() error {
	type qualified struct {
		agent Agent
		name  string
	}
	declared := make(map[qualified]bool, len(s.Variables))
	for _, v := range s.Variables {
		switch t := v.Type; {
		case !isIndex(v.Agent, s.Agents):
			return fmt.Errorf("the variable %q belongs to agent %d, but there is no such agent", v.Name, v.Agent)
		case declared[qualified{v.Agent, v.Name}]:
			return fmt.Errorf("the agent %q has two variables with the name %q", s.Agents[v.Agent], v.Name)
		case !wellFormed(t):
			return fmt.Errorf("the variable %q has no valid type: the range %d .. %d is empty, too wide, or not that of its kind and names", v.Name, t.Min, t.Max)
		case !t.Contains(v.Initial):
			return fmt.Errorf("the variable %q has no valid type for its initial value: %d is outside %d .. %d", v.Name, v.Initial, t.Min, t.Max)
		}
		declared[qualified{v.Agent, v.Name}] = true
	}
	return nil
}

func isIndex[I ~int, T any](i I, list []T) bool { return 0 <= i && int(i) < len(list) }

func wellFormed(t expr.Type) bool {
	switch t.Kind {
	case expr.Boolean:
		return t.Min == 0 && t.Max == 1
	case expr.Enumeration:
		return t.Min == 0 && t.Max == len(t.Names)-1 && t.Max >= 0
	case expr.Integer:
		// So that the number of values does not overflow.
		return math.MinInt/4 <= t.Min && t.Min <= t.Max && t.Max <= math.MaxInt/4
	}
	return false
}

// validateTransition returns the end of a sentence about a transition.
// assignedBy has, for each variable, the latest transition that assigns it.
func (s *System) validateTransition(t *Transition, assignedBy []*Transition) error {
	if !isIndex(t.Actor, s.Agents) {
		return fmt.Errorf("has the actor %d, but there is no such agent", t.Actor)
	}
	if err := packed.Check(t.Guard, len(s.Variables)); err != nil {
		return fmt.Errorf("has no valid guard: %w", err)
	}
	for _, a := range t.Assignments {
		if !isIndex(a.Var, s.Variables) {
			return fmt.Errorf("assigns variable %d, but there is no such variable", a.Var)
		}
		v := &s.Variables[a.Var]
		switch err := packed.Check(a.Value, len(s.Variables)); {
		case err != nil:
			return fmt.Errorf("gives %q no valid value: %w", v.Name, err)
		case assignedBy[a.Var] == t:
			return fmt.Errorf("gives %q two values", v.Name)
		case a.Value.Op == expr.OpConst && !v.Type.Contains(a.Value.Value):
			return fmt.Errorf("gives %q the value %d, which is outside its type", v.Name, a.Value.Value)
		}
		assignedBy[a.Var] = t
	}
	for _, i := range t.Assumptions {
		if !isIndex(i, s.Assumptions) {
			return fmt.Errorf("rests on assumption %d, but there is no such assumption", i)
		}
	}
	return nil
}
