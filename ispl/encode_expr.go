package ispl

import (
	"math"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
)

// outsideAgents is the place of the Evaluation, where each variable is
// preceded by its agent.
const outsideAgents automata.Agent = -1

var encodedOps = map[expr.Op]Op{
	expr.OpNot: OpNot, expr.OpAnd: OpAnd, expr.OpOr: OpOr,
	expr.OpEq: OpEq, expr.OpNe: OpNe, expr.OpLt: OpLt, expr.OpLe: OpLe, expr.OpGt: OpGt, expr.OpGe: OpGe,
	expr.OpAdd: OpAdd, expr.OpSub: OpSub, expr.OpMul: OpMul,
}

// condition writes a simple condition as it stands in an agent.
func (e *encoder) condition(c *expr.Expr, place automata.Agent) *Expr {
	if c.Op == expr.OpConst {
		return e.constantCondition(c.IsTrue(), place)
	}
	e.work = 0
	return e.expression(c, place)
}

// constantCondition is made from a variable, since ISPL has no bare true.
func (e *encoder) constantCondition(value bool, place automata.Agent) *Expr {
	anchor := e.anchors[max(place, automata.Environment)]
	variable := &Expr{Name: anchor.Variable.Name}
	if place == outsideAgents {
		variable.Agent = Environment
	}
	is := equalExpr(variable, anchor.Value)
	isNot := &Expr{Op: OpNot, Args: []*Expr{is}}
	if value {
		return joinExprs(OpOr, is, isNot)
	}
	return joinExprs(OpAnd, is, isNot)
}

func (e *encoder) expression(x *expr.Expr, place automata.Agent) *Expr {
	switch {
	case !e.affords(1):
		return &Expr{Op: OpFalse}
	case x.Op == expr.OpConst:
		return e.number(x.Value)
	case x.Op == expr.OpVar:
		return e.variable(expr.Var(x.Value), place)
	case (x.Op == expr.OpEq || x.Op == expr.OpNe) && x.Args[0].Op == expr.OpVar && x.Args[1].Op == expr.OpConst:
		v, op, value := expr.Var(x.Args[0].Value), encodedOps[x.Op], x.Args[1].Value
		if op == OpNe && e.system.Variables[v].Type.Kind == expr.Boolean {
			op, value = OpEq, 1-value
		}
		return &Expr{Op: op, Args: []*Expr{e.variable(v, place), e.value(v, value)}}
	}
	node := &Expr{Op: encodedOps[x.Op]}
	for _, arg := range x.Args {
		node.Args = append(node.Args, e.expression(arg, place))
	}
	return node
}

// operand writes a term that is assigned to a variable.
func (e *encoder) operand(term *expr.Expr, target expr.Var, place automata.Agent) *Expr {
	if term.Op == expr.OpConst {
		return e.value(target, term.Value)
	}
	e.work = 0
	return e.expression(term, place)
}

func (e *encoder) variable(v expr.Var, place automata.Agent) *Expr {
	variable := e.system.Variables[v]
	switch place {
	case outsideAgents:
		return &Expr{Agent: e.names.agents[variable.Agent], Name: e.names.variables[v]}
	case variable.Agent:
	default:
		// Observing it would make it part of the reader's local state.
		e.failf("a step of %s reads %q, which belongs to %s", e.system.Agents[place], variable.Name, e.system.Agents[variable.Agent])
	}
	return &Expr{Name: e.names.variables[v]}
}

// value writes a constant of a variable's type.
func (e *encoder) value(v expr.Var, value int) *Expr {
	switch kind := e.system.Variables[v].Type.Kind; {
	case kind == expr.Enumeration:
		return &Expr{Name: e.names.values[v][value]}
	case kind == expr.Integer:
		return e.number(value)
	case value != 0:
		return &Expr{Op: OpTrue}
	}
	return &Expr{Op: OpFalse}
}

func (e *encoder) number(value int) *Expr {
	if value < -math.MaxInt32 || value > math.MaxInt32 {
		e.failf("%d is too large a number for MCMAS", value)
	}
	return &Expr{Op: OpNumber, Value: value}
}
