package ispl

import (
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/check/packed"
	"github.com/troth-verify/troth/ispl/internal/ast"
	"github.com/troth-verify/troth/ispl/internal/evolve"
)

// A section is a part of a file, with its own rules for what may be named.
type section uint8

const (
	inProtocol section = iota // and in RedStates
	inEvolution
	inAssignment
	inEvaluation
	inInitStates
)

// A lowering checks the expressions of one section, and turns them into those
// of package expr. After an error it goes on with a placeholder, which raises no
// further error.
type lowering struct {
	*scope
	section section
	self    *agent // nil outside of an agent
}

// guard lowers a condition on the state.
func (l lowering) guard(e *ast.Expr) *expr.Expr { return l.condition(e, false).State }

// condition lowers e, or its negation.
func (l lowering) condition(e *ast.Expr, negated bool) evolve.Condition {
	var holds *expr.Expr
	switch e.Op {
	case ast.OpNot:
		return l.condition(e.Args[0], !negated)
	case ast.OpAnd, ast.OpOr:
		parts := lists.Map(e.Args, func(arg *ast.Expr) evolve.Condition { return l.condition(arg, negated) })
		if (e.Op == ast.OpAnd) != negated {
			return evolve.All(parts)
		}
		return evolve.Any(parts)
	case ast.OpEq, ast.OpNe, ast.OpLt, ast.OpLe, ast.OpGt, ast.OpGe:
		if e.Args[0].Op == ast.OpAction || e.Args[1].Op == ast.OpAction {
			return l.action(e, negated)
		}
		holds = l.comparison(e)
	case ast.OpTrue, ast.OpFalse:
		holds = expr.Bool(e.Op == ast.OpTrue)
	default:
		l.errorf(e.Pos, "%s is not a condition; compare it with a value, as in \"x = true\"", brief(e))
		holds = expr.Bool(false)
	}
	if negated {
		holds = expr.Not(holds)
	}
	return evolve.Condition{State: holds}
}

func (l lowering) action(e *ast.Expr, negated bool) evolve.Condition {
	subject, value := e.Args[0], e.Args[1]
	if subject.Op != ast.OpAction {
		subject, value = value, subject
	}
	wrong := evolve.Condition{State: expr.Bool(false)}
	if l.section != inEvolution {
		l.errorf(subject.Pos, "only the condition of an evolution line can test an action")
		return wrong
	}
	if e.Op != ast.OpEq && e.Op != ast.OpNe || value.Op != ast.OpName || value.Agent != "" {
		l.errorf(e.Pos, "expected %q and the name of an action", subject.String()+" =")
		return wrong
	}
	actor := l.self
	if subject.Agent != "" {
		if actor = l.agent(ast.Ident{Name: subject.Agent, Pos: subject.Pos}); actor == nil {
			return wrong
		}
	}
	action, ok := actor.actions.index[value.Name]
	if !ok {
		l.unknown(ast.Ident{Name: value.Name, Pos: value.Pos}, actor.Name, "action", actor.actions.list)
		return wrong
	}
	return evolve.Acts(actor.index, action, negated != (e.Op == ast.OpNe))
}

var lowered = map[ast.Op]expr.Op{
	ast.OpEq: expr.OpEq, ast.OpNe: expr.OpNe, ast.OpLt: expr.OpLt, ast.OpLe: expr.OpLe, ast.OpGt: expr.OpGt, ast.OpGe: expr.OpGe,
	ast.OpAdd: expr.OpAdd, ast.OpSub: expr.OpSub, ast.OpMul: expr.OpMul, ast.OpDiv: packed.OpQuotient,
}

func (l lowering) comparison(e *ast.Expr) *expr.Expr {
	if l.section == inInitStates && (e.Op != ast.OpEq || len(e.Args[0].Args)+len(e.Args[1].Args) > 0) {
		l.errorf(e.Pos, `InitStates can only say that a variable equals ("=") a value or another variable`)
		return expr.Bool(false)
	}
	a, b := l.term(e.Args[0]), l.term(e.Args[1])
	if b.variable != nil && (a.variable == nil || len(a.variable.values) < len(b.variable.values)) {
		a = l.fit(a, b.variable)
	} else if a.variable != nil {
		b = l.fit(b, a.variable)
	}
	if a.pending && b.pending {
		b = term{} // it may well be a value of the variable that was meant
	}
	if a, b = l.known(a), l.known(b); a.wrong() || b.wrong() {
		return expr.Bool(false)
	}
	switch {
	case a.kind != b.kind:
		l.errorf(e.Pos, "%s is %s, but %s is %s", brief(a.source), kinds[a.kind], brief(b.source), kinds[b.kind])
	case a.kind != expr.Integer && e.Op != ast.OpEq && e.Op != ast.OpNe:
		l.errorf(e.Pos, `%s is %s, which only "=" and "<>" can compare`, brief(a.source), kinds[a.kind])
	case a.real || b.real:
		return compareReals(e.Op, a.value, b.value)
	default:
		return expr.Binary(lowered[e.Op], a.value, b.value)
	}
	return expr.Bool(false)
}

// compareReals never asks whether the result of OpCompare is positive, which it
// also is where the two have no order.
func compareReals(op ast.Op, a, b *expr.Expr) *expr.Expr {
	switch op {
	case ast.OpGt:
		return compareReals(ast.OpLt, b, a)
	case ast.OpGe:
		return compareReals(ast.OpLe, b, a)
	default:
		return expr.Binary(lowered[op], expr.Binary(packed.OpCompare, a, b), expr.Const(0))
	}
}

func (l lowering) assignment(a ast.Assignment) (expr.Assignment, bool) {
	target := l.self.variables[a.Variable.Name]
	if target == nil {
		l.unknown(a.Variable, l.self.Name, "variable", l.self.variableNames)
		return expr.Assignment{}, false
	}
	t := l.known(l.fit(l.term(a.Value), target))
	if t.real {
		t.value = packed.Whole(t.value)
	}
	return expr.Assignment{Var: target.index, Value: t.value}, !t.wrong()
}
