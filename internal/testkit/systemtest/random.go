// Package systemtest draws random systems for the tests of everything that
// takes one. They use every operator, and names that are hard on other languages.
// A round-trip test saves Draw(t) to a store, loads it, and expects the same system.
package systemtest

import (
	"fmt"
	"math/rand/v2"

	"pgregory.net/rapid"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

var hardNames = []string{
	"a", "b", "a-b", "a_b", "a b", "a_b_2", "C", "C_", "E", "Fu", "Tr", "MA", "end", "if", "true", "Action", "Other",
	"Société", "Societe", "Клиент", "客户", "3rd", "_x", "", "--", "x\n;", "\x1b[2J", "Environment", "Nobody", "final",
	"rest", "wait", "listen_a", "always", "W", "min", "at", "LTL", "Committed", "Environment_unused", "a_unused",
}

type drawer struct {
	system *automata.System
	// random gives even odds, where rapid's own draws favour the smallest.
	random *rand.Rand
	own    []expr.Var // the Environment's
}

// Draw returns a small system. Half have services, as a composition does.
func Draw(t *rapid.T) *automata.System {
	d := &drawer{system: &automata.System{}, random: rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))}
	s := d.system
	s.Name = pick(d, hardNames)
	s.Agents = append([]string{"the process"}, d.names(d.random.IntN(2)*(1+d.random.IntN(3)))...)
	names := d.names(12)
	for _, name := range names[:d.random.IntN(5)] {
		d.own = append(d.own, d.variable(name, automata.Environment, annotation.Data, d.anyType()))
	}
	for _, name := range d.names(d.random.IntN(7)) {
		s.Transitions = append(s.Transitions, d.transition(name))
	}
	for _, v := range d.own {
		if d.random.IntN(3) > 0 {
			s.Transitions = append(s.Transitions, d.counter(v))
		}
	}
	if len(s.Agents) > 1 {
		d.services(names[5:])
	}
	d.properties()
	return s
}

// Model compiles a system that must be valid.
func Model(t interface{ Fatalf(string, ...any) }, system *automata.System) *automata.Model {
	model, err := automata.NewModel(system)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return model
}

func pick[T any](d *drawer, choices []T) T { return choices[d.random.IntN(len(choices))] }

// names returns distinct names.
func (d *drawer) names(count int) []string {
	names := make([]string, count)
	for i, at := range d.random.Perm(len(hardNames))[:count] {
		names[i] = hardNames[at]
	}
	return names
}

func (d *drawer) anyType() expr.Type {
	switch least := d.random.IntN(7) - 3; d.random.IntN(6) {
	case 0:
		return expr.BooleanType()
	case 1:
		return expr.EnumerationType(d.names(1 + d.random.IntN(5))...)
	case 2:
		return expr.EnumerationType("b", "end", "a")
	default:
		return expr.RangeType(least, least+d.random.IntN(6))
	}
}

func (d *drawer) valueOf(t expr.Type) int { return t.Min + d.random.IntN(t.Max-t.Min+1) }

func (d *drawer) variable(name string, agent automata.Agent, role automata.Role, t expr.Type) expr.Var {
	s := d.system
	s.Variables = append(s.Variables, automata.Variable{Name: name, Agent: agent, Role: role, Type: t, Initial: d.valueOf(t)})
	return expr.Var(len(s.Variables) - 1)
}

// transition has a guard that keeps each assignment within its type.
func (d *drawer) transition(name string) automata.Transition {
	t := automata.Transition{Name: name, Text: pick(d, hardNames), Origin: source.Pos{Line: d.random.IntN(3)}}
	t.Guard = expr.Or(d.condition(d.own, 2), expr.Bool(d.random.IntN(2) == 0))
	for _, v := range d.own {
		if d.random.IntN(2) == 0 {
			continue
		}
		target := d.system.Variables[v].Type
		value := d.value(d.own, 2)
		if value.Op == expr.OpConst {
			value = expr.Const(d.valueOf(target))
		}
		t.Assignments = append(t.Assignments, expr.Assignment{Var: v, Value: value})
		t.Guard = expr.And(t.Guard,
			expr.Binary(expr.OpGe, value, expr.Const(target.Min)), expr.Binary(expr.OpLe, value, expr.Const(target.Max)))
	}
	return t
}

// counter takes a variable round its values, so that many states are reached.
func (d *drawer) counter(v expr.Var) automata.Transition {
	t := d.system.Variables[v].Type
	next := expr.If(expr.Is(v, t.Max), expr.Const(t.Min), expr.Binary(expr.OpAdd, expr.Ref(v), expr.Const(1)))
	return automata.Transition{
		Name: fmt.Sprint("count ", v), Guard: expr.Or(d.condition(d.own, 1), d.condition(d.own, 1)),
		Assignments: []expr.Assignment{{Var: v, Value: next}},
	}
}

// services adds a channel, a turn variable for each service that follows the
// channel, a buffer between the first two, and the services' own transitions.
func (d *drawer) services(names []string) {
	s := d.system
	places := expr.EnumerationType(d.names(3)...)
	followers := []expr.Var{d.variable(names[0], automata.Environment, annotation.Channel, places)}
	for agent := 1; agent < min(len(s.Agents), 3); agent++ {
		turn := d.variable(names[agent], automata.Agent(agent), annotation.Turn, places)
		s.Variables[turn].Initial = s.Variables[followers[0]].Initial
		followers = append(followers, turn)
	}
	var ends []expr.Var
	messages := expr.EnumerationType(d.names(1 + d.random.IntN(3))...)
	for agent := 1; agent < min(len(s.Agents), 3); agent++ {
		ends = append(ends, d.variable(names[3], automata.Agent(agent), annotation.Buffer, messages))
	}
	for i := range 2 + d.random.IntN(5) {
		actor, from := d.random.IntN(len(followers)), d.valueOf(places)
		t := automata.Transition{Name: fmt.Sprint("send ", i), Actor: automata.Agent(actor), Guard: expr.Is(followers[0], from)}
		if actor > 0 {
			t.Guard = expr.And(t.Guard, expr.Is(followers[actor], from))
		}
		to := expr.Const(d.valueOf(places))
		for _, v := range followers {
			t.Assignments = append(t.Assignments, expr.Assignment{Var: v, Value: to})
		}
		for _, end := range ends[d.random.IntN(len(ends)+1):] {
			t.Assignments = append(t.Assignments, expr.Assignment{Var: end, Value: expr.Const(d.valueOf(messages))})
		}
		s.Transitions = append(s.Transitions, t)
	}
}
