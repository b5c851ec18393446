package ispl

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/identifier"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/ispl/internal/ast"
)

// maxCombinations bounds the evolution lines of one transition. Past it the
// file takes SingleAssignment, where the choices of each variable add up and
// do not multiply.
const maxCombinations = 8

// An encodedStep is a transition in the terms of ISPL.
type encodedStep struct {
	guard *expr.Expr // on the Environment's variables
	// turn is the condition in the actor's protocol. It is nil if the step is
	// an action of the Environment.
	turn    *expr.Expr
	effects map[automata.Agent][]encodedEffect
}

// An encodedEffect lists the values that a variable may get, each under its condition.
type encodedEffect struct {
	variable expr.Var
	cases    []valueCase
}

func (e *encoder) plan() {
	e.steps = make([]encodedStep, len(e.system.Transitions))
	for i := range e.steps {
		e.steps[i] = encodedStep{guard: expr.Bool(true), effects: map[automata.Agent][]encodedEffect{}}
	}
	for _, p := range e.projections {
		for _, move := range p.Moves {
			e.planConditions(p.Agent, move)
			e.planEffects(p.Agent, move)
		}
	}
	for i := range e.steps {
		// A joint action is safe only where both protocols are enabled in the
		// same states. Otherwise a mismatch would be a step that changes nothing.
		if len(e.system.Transitions[i].Guard.Conjuncts()) != 2 || e.steps[i].guard.IsTrue() {
			e.steps[i].turn = nil
		}
	}
}

func (e *encoder) planConditions(agent automata.Agent, move automata.Move) {
	step, t := &e.steps[move.Transition], e.system.Transitions[move.Transition]
	switch {
	case len(move.Conditions) == 0:
	case agent == automata.Environment:
		step.guard = e.simplify(expr.And(move.Conditions...))
	case agent == t.Actor:
		step.turn = e.simplify(expr.And(move.Conditions...))
	default:
		e.failf("the guard of %q reads a variable of %s", t.Name, e.system.Agents[agent])
	}
}

func (e *encoder) planEffects(agent automata.Agent, move automata.Move) {
	effects := e.steps[move.Transition].effects
	combinations := 1
	for _, a := range move.Assignments {
		cases := e.assignable(a)
		effects[agent] = append(effects[agent], encodedEffect{a.Var, cases})
		if combinations > 1 && len(cases) > 1 && combinations*len(cases) > maxCombinations {
			e.single = true
		}
		if !e.single {
			combinations *= len(cases)
		}
	}
}

// protocol declares an agent's actions, with one line for each distinct condition.
func (e *encoder) protocol(a *ast.Agent, p automata.Projection) {
	lines := map[string]int{}
	enabled := map[[2]string]bool{}
	for _, i := range e.choosable(p) {
		action, guard := e.choice(p.Agent, i)
		if guard == nil || e.steps[i].guard.IsFalse() {
			continue
		}
		a.Actions = append(a.Actions, ast.Ident{Name: action})
		condition := e.condition(guard, p.Agent)
		text := condition.String()
		if _, ok := lines[text]; !ok {
			lines[text], a.Protocol = len(a.Protocol), append(a.Protocol, ast.ProtocolLine{Condition: condition})
		}
		if key, line := [2]string{text, action}, &a.Protocol[lines[text]]; !enabled[key] {
			enabled[key], line.Actions = true, append(line.Actions, ast.Ident{Name: action})
		}
	}
	idle := ast.Ident{Name: e.names.wait}
	if p.Agent == automata.Environment {
		idle.Name = e.names.rest
	}
	a.Actions = append(lists.Distinct(a.Actions), idle)
	a.Protocol = append(a.Protocol, ast.ProtocolLine{Actions: []ast.Ident{idle}})
}

// choosable lists the transitions in which an agent may have a choice.
func (e *encoder) choosable(p automata.Projection) []int {
	if p.Agent == automata.Environment {
		return lists.Below(len(e.steps))
	}
	return lists.Map(p.Moves, func(move automata.Move) int { return move.Transition })
}

// choice returns the action by which an agent chooses a transition, with its
// condition, which is nil if the agent has no choice.
func (e *encoder) choice(agent automata.Agent, transition int) (string, *expr.Expr) {
	step, actor := e.steps[transition], e.system.Transitions[transition].Actor
	switch {
	case agent == automata.Environment && step.turn != nil:
		return e.names.listen[actor], step.guard
	case agent == automata.Environment:
		return e.names.actions[transition], step.guard
	case agent == actor:
		return e.names.actions[transition], step.turn
	}
	return "", nil
}

// trigger is the joint action of a transition, as an agent writes it.
func (e *encoder) trigger(agent automata.Agent, transition int) *ast.Expr {
	performs := func(who automata.Agent) *ast.Expr {
		action := &ast.Expr{Op: ast.OpAction}
		if who != agent {
			action.Agent = e.names.agents[who]
		}
		name, _ := e.choice(who, transition)
		return equalExpr(action, &ast.Expr{Name: name})
	}
	if e.steps[transition].turn == nil {
		return performs(automata.Environment)
	}
	return joinExprs(ast.OpAnd, performs(automata.Environment), performs(e.system.Transitions[transition].Actor))
}

// evolution writes lines of which at most one is enabled in a step. Those of
// the Environment follow the transitions, each with its text. A service does
// the same few things at many steps, so its equal lines are joined.
func (e *encoder) evolution(a *ast.Agent, p automata.Projection) {
	var triggers [][]*ast.Expr
	lines := map[string]int{}
	for _, move := range p.Moves {
		if e.steps[move.Transition].guard.IsFalse() {
			continue
		}
		for i, line := range e.linesOf(p.Agent, move.Transition) {
			key := assignmentsText(line.Assignments)
			if at, ok := lines[key]; ok && p.Agent != automata.Environment {
				triggers[at] = append(triggers[at], line.Condition)
				continue
			}
			if i == 0 && p.Agent == automata.Environment {
				line.Comment = stepComment(e.system.Transitions[move.Transition])
			}
			lines[key] = len(a.Evolution)
			a.Evolution, triggers = append(a.Evolution, line), append(triggers, []*ast.Expr{line.Condition})
		}
	}
	for i := range a.Evolution {
		a.Evolution[i].Condition = joinExprs(ast.OpOr, triggers[i]...)
	}
	if len(a.Evolution) == 0 {
		a.Evolution = []ast.EvolutionLine{idleLine(e.firstVariables[p.Agent])}
	}
}

func (e *encoder) linesOf(agent automata.Agent, transition int) []ast.EvolutionLine {
	effects := e.steps[transition].effects[agent]
	if len(effects) == 0 {
		return nil
	}
	lines := []ast.EvolutionLine{{Condition: e.trigger(agent, transition)}}
	if e.single {
		return lists.FlatMap(effects, func(effect encodedEffect) []ast.EvolutionLine { return e.extend(lines, effect, agent) })
	}
	for _, effect := range effects {
		lines = e.extend(lines, effect, agent)
	}
	return lines
}

// extend returns each line with each case of one more assignment.
func (e *encoder) extend(lines []ast.EvolutionLine, effect encodedEffect, agent automata.Agent) []ast.EvolutionLine {
	var longer []ast.EvolutionLine
	for _, line := range lines {
		for i, c := range effect.cases {
			// The first case may take the spare capacity after the line's assignments.
			if i == 1 {
				line.Assignments = slices.Clip(line.Assignments)
			}
			assignment := ast.Assignment{Variable: ast.Ident{Name: e.names.variables[effect.variable]}, Value: e.operand(c.value, effect.variable, agent)}
			next := ast.EvolutionLine{Assignments: append(line.Assignments, assignment), Condition: line.Condition}
			if !c.when.IsTrue() {
				next.Condition = joinExprs(ast.OpAnd, line.Condition, e.condition(c.when, agent))
			}
			longer = append(longer, next)
		}
	}
	return longer
}

// idleLine changes nothing, for an agent that would have no evolution line.
func idleLine(unchanged ast.Assignment) ast.EvolutionLine {
	return ast.EvolutionLine{
		Comment:     "ISPL needs a line.",
		Assignments: []ast.Assignment{unchanged},
		Condition:   equalExpr(&ast.Expr{Name: unchanged.Variable.Name}, unchanged.Value),
	}
}

func assignmentsText(assignments []ast.Assignment) string {
	return strings.Join(lists.Map(assignments, func(a ast.Assignment) string { return a.Variable.Name + "=" + a.Value.String() }), ";")
}

func stepComment(t automata.Transition) string {
	if t.Text == "" || t.Origin.Line == 0 {
		return identifier.Printable(t.Text)
	}
	return identifier.Printable(t.Text + ", " + source.LineOf(t.Origin))
}
