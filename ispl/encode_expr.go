package ispl

import (
	"math"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/ispl/internal/ast"
)

// outsideAgents stands for the reader in the section Evaluation, where each
// variable is preceded by its agent.
const outsideAgents automata.Agent = -1

var encodedOps = map[expr.Op]ast.Op{
	expr.OpNot: ast.OpNot, expr.OpAnd: ast.OpAnd, expr.OpOr: ast.OpOr,
	expr.OpEq: ast.OpEq, expr.OpNe: ast.OpNe, expr.OpLt: ast.OpLt, expr.OpLe: ast.OpLe, expr.OpGt: ast.OpGt, expr.OpGe: ast.OpGe,
	expr.OpAdd: ast.OpAdd, expr.OpSub: ast.OpSub, expr.OpMul: ast.OpMul,
}

// condition writes a simple condition as it stands in an agent.
func (e *encoder) condition(c *expr.Expr, reader automata.Agent) *ast.Expr {
	if c.Op == expr.OpConst {
		return e.constantCondition(c.IsTrue(), reader)
	}
	e.work = 0
	return e.expression(c, reader)
}

// constantCondition is made from a variable, since ISPL has no bare true.
func (e *encoder) constantCondition(value bool, reader automata.Agent) *ast.Expr {
	first := e.firstVariables[max(reader, automata.Environment)]
	variable := &ast.Expr{Name: first.Variable.Name}
	if reader == outsideAgents {
		variable.Agent = ast.Environment
	}
	is := equalExpr(variable, first.Value)
	isNot := &ast.Expr{Op: ast.OpNot, Args: []*ast.Expr{is}}
	if value {
		return joinExprs(ast.OpOr, is, isNot)
	}
	return joinExprs(ast.OpAnd, is, isNot)
}

func (e *encoder) expression(x *expr.Expr, reader automata.Agent) *ast.Expr {
	switch {
	case !e.withinBudget(1):
		return &ast.Expr{Op: ast.OpFalse}
	case x.Op == expr.OpConst:
		return e.number(x.Value)
	case x.Op == expr.OpVar:
		return e.variable(expr.Var(x.Value), reader)
	case (x.Op == expr.OpEq || x.Op == expr.OpNe) && x.Args[0].Op == expr.OpVar && x.Args[1].Op == expr.OpConst:
		v, op, value := expr.Var(x.Args[0].Value), encodedOps[x.Op], x.Args[1].Value
		if op == ast.OpNe && e.system.Variables[v].Type.Kind == expr.Boolean {
			op, value = ast.OpEq, 1-value
		}
		return &ast.Expr{Op: op, Args: []*ast.Expr{e.variable(v, reader), e.value(v, value)}}
	}
	return &ast.Expr{Op: encodedOps[x.Op], Args: lists.Map(x.Args, func(arg *expr.Expr) *ast.Expr { return e.expression(arg, reader) })}
}

// operand writes a term that is assigned to a variable.
func (e *encoder) operand(term *expr.Expr, target expr.Var, reader automata.Agent) *ast.Expr {
	if term.Op == expr.OpConst {
		return e.value(target, term.Value)
	}
	e.work = 0
	return e.expression(term, reader)
}

func (e *encoder) variable(v expr.Var, reader automata.Agent) *ast.Expr {
	variable := e.system.Variables[v]
	switch reader {
	case outsideAgents:
		return &ast.Expr{Agent: e.names.agents[variable.Agent], Name: e.names.variables[v]}
	case variable.Agent:
	default:
		// Observing it would make it part of the reader's local state.
		e.failf("a step of %s reads %q, which belongs to %s", e.system.Agents[reader], variable.Name, e.system.Agents[variable.Agent])
	}
	return &ast.Expr{Name: e.names.variables[v]}
}

// value writes a constant of a variable's type.
func (e *encoder) value(v expr.Var, value int) *ast.Expr {
	switch kind := e.system.Variables[v].Type.Kind; {
	case kind == expr.Enumeration:
		return &ast.Expr{Name: e.names.values[v][value]}
	case kind == expr.Integer:
		return e.number(value)
	case value != 0:
		return &ast.Expr{Op: ast.OpTrue}
	}
	return &ast.Expr{Op: ast.OpFalse}
}

func (e *encoder) number(value int) *ast.Expr {
	if value < -math.MaxInt32 || value > math.MaxInt32 {
		e.failf("%d is too large a number for MCMAS", value)
	}
	return &ast.Expr{Op: ast.OpNumber, Value: value}
}
