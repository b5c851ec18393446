package ispl

import (
	"math"

	"github.com/troth-verify/troth/internal/expr"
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
// of package expr. After an error it goes on with a stand-in, which raises no
// further error.
type lowering struct {
	*scope
	section section
	self    *agent // nil outside of an agent
}

// guard lowers a condition on the state.
func (l lowering) guard(e *Expr) *expr.Expr { return l.condition(e, false).State }

// condition lowers e, or its negation.
func (l lowering) condition(e *Expr, negated bool) evolve.Condition {
	var holds *expr.Expr
	switch e.Op {
	case OpNot:
		return l.condition(e.Args[0], !negated)
	case OpAnd, OpOr:
		parts := make([]evolve.Condition, len(e.Args))
		for i, arg := range e.Args {
			parts[i] = l.condition(arg, negated)
		}
		if (e.Op == OpAnd) != negated {
			return evolve.All(parts)
		}
		return evolve.Any(parts)
	case OpEq, OpNe, OpLt, OpLe, OpGt, OpGe:
		if e.Args[0].Op == OpAction || e.Args[1].Op == OpAction {
			return l.action(e, negated)
		}
		holds = l.comparison(e)
	case OpTrue, OpFalse:
		holds = expr.Bool(e.Op == OpTrue)
	default:
		l.errorf(e.Pos, "%s is not a condition; compare it with a value, as in \"x = true\"", brief(e))
		holds = expr.Bool(false)
	}
	if negated {
		holds = expr.Not(holds)
	}
	return evolve.Condition{State: holds}
}

func (l lowering) action(e *Expr, negated bool) evolve.Condition {
	subject, value := e.Args[0], e.Args[1]
	if subject.Op != OpAction {
		subject, value = value, subject
	}
	wrong := evolve.Condition{State: expr.Bool(false)}
	if l.section != inEvolution {
		l.errorf(subject.Pos, "only the condition of an evolution line can test an action")
		return wrong
	}
	if e.Op != OpEq && e.Op != OpNe || value.Op != OpName || value.Agent != "" {
		l.errorf(e.Pos, "expected %q and the name of an action", subject.String()+" =")
		return wrong
	}
	actor := l.self
	if subject.Agent != "" {
		if actor = l.agent(Ident{subject.Agent, subject.Pos}); actor == nil {
			return wrong
		}
	}
	action, ok := actor.actions.index[value.Name]
	if !ok {
		l.unknown(Ident{value.Name, value.Pos}, actor.Name, "action", actor.actions.names)
		return wrong
	}
	return evolve.Acts(actor.index, action, negated != (e.Op == OpNe))
}

var lowered = map[Op]expr.Op{
	OpEq: expr.OpEq, OpNe: expr.OpNe, OpLt: expr.OpLt, OpLe: expr.OpLe, OpGt: expr.OpGt, OpGe: expr.OpGe,
	OpAdd: expr.OpAdd, OpSub: expr.OpSub, OpMul: expr.OpMul, OpDiv: expr.OpQuotient,
}

func (l lowering) comparison(e *Expr) *expr.Expr {
	if l.section == inInitStates && (e.Op != OpEq || len(e.Args[0].Args)+len(e.Args[1].Args) > 0) {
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
	case a.kind != expr.Integer && e.Op != OpEq && e.Op != OpNe:
		l.errorf(e.Pos, `%s is %s, which only "=" and "<>" can compare`, brief(a.source), kinds[a.kind])
	case a.real || b.real:
		return expr.Binary(lowered[e.Op], expr.Binary(expr.OpCompare, a.value, b.value), expr.Const(0))
	default:
		return expr.Binary(lowered[e.Op], a.value, b.value)
	}
	return expr.Bool(false)
}

func (l lowering) assignment(a Assignment) (expr.Assignment, bool) {
	target := l.self.variables[a.Variable.Name]
	if target == nil {
		l.unknown(a.Variable, l.self.Name, "variable", l.self.variableNames())
		return expr.Assignment{}, false
	}
	t := l.known(l.fit(l.term(a.Value), target))
	if t.real {
		t.value = expr.Whole(t.value)
	}
	return expr.Assignment{Var: target.index, Value: t.value}, !t.wrong()
}

var kinds = map[expr.Kind]string{
	expr.Boolean: "a boolean", expr.Integer: "a number", expr.Enumeration: "an enumeration",
}

// A term is a value with its type.
type term struct {
	source   *Expr
	value    *expr.Expr // nil after an error, and while pending
	kind     expr.Kind
	variable *variable // if the term is just that
	pending  bool      // a name that only an enumeration on the other side can explain
	real     bool      // not to be computed in integers
	bound    float64   // of a number's magnitude
}

func (t term) wrong() bool { return t.value == nil }

func (l lowering) term(e *Expr) term {
	switch e.Op {
	case OpName:
		return l.reference(e)
	case OpNumber:
		return term{source: e, value: expr.Const(e.Value), kind: expr.Integer, bound: math.Abs(float64(e.Value))}
	case OpTrue, OpFalse:
		return term{source: e, value: expr.Bool(e.Op == OpTrue), kind: expr.Boolean}
	case OpAdd, OpSub, OpMul, OpDiv:
		return l.arithmetic(e)
	case OpBitNot, OpBitAnd, OpBitOr, OpBitXor:
		return l.bitOperation(e)
	default:
		l.errorf(e.Pos, "expected a value, found %s", brief(e))
		return term{source: e}
	}
}

func (l lowering) reference(e *Expr) term {
	owner := l.self
	if e.Agent != "" {
		if owner = l.agent(Ident{e.Agent, e.Pos}); owner == nil {
			return term{source: e}
		}
	}
	var v *variable
	if owner != nil {
		v = owner.variables[e.Name]
	}
	switch {
	case v == nil && e.Agent == "":
		return term{source: e, pending: true}
	case v == nil:
		l.unknown(Ident{e.Name, e.Pos}, owner.Name, "variable", owner.variableNames())
		return term{source: e}
	case l.self != nil && !l.self.sees(v):
		l.errorf(e.Pos, "%s cannot see %s: an agent reads its own variables, Obsvars and its Lobsvars", l.self.Name, e)
	case l.section == inAssignment && owner != l.self && !v.public:
		l.errorf(e.Pos, "an assignment cannot read %s, which is not one of the Obsvars", e)
	}
	return term{source: e, value: expr.Ref(v.index), kind: v.typ.Kind, variable: v, bound: float64(max(v.typ.Max, -v.typ.Min))}
}

// known reports a name that is still pending, since it had to be a variable.
func (l lowering) known(t term) term {
	if !t.pending {
		return t
	}
	id, environment := Ident{t.source.Name, t.source.Pos}, l.byName[Environment]
	switch {
	case l.self == nil:
		l.errorf(id.Pos, "%s needs the name of its agent here, as in %q", id.Name, l.ownerOf(id.Name)+"."+id.Name)
	case environment.variables[id.Name] != nil:
		l.errorf(id.Pos, "%s has no variable %q; did you mean %q?", l.self.Name, id.Name, Environment+"."+id.Name)
	default:
		l.unknown(id, l.self.Name, "variable", l.self.variableNames())
	}
	return term{source: t.source}
}

func (l lowering) ownerOf(variable string) string {
	for _, a := range l.agents {
		if a.variables[variable] != nil {
			return a.Name
		}
	}
	return "Agent"
}

// fit returns a term as a value of a variable's type.
func (l lowering) fit(t term, v *variable) term {
	e := t.source
	switch {
	case t.pending && v.typ.Kind == expr.Enumeration:
		if value, ok := v.values[e.Name]; ok {
			return term{source: e, value: expr.Const(value), kind: expr.Enumeration}
		}
		l.unknown(Ident{e.Name, e.Pos}, v.name, "value", v.typ.Names)
	case t.wrong():
		return t
	case t.kind != v.typ.Kind:
		l.errorf(e.Pos, "%s is %s, but %s is %s", v.name, kinds[v.typ.Kind], brief(e), kinds[t.kind])
	case e.Op == OpNumber && !v.typ.Contains(e.Value):
		l.errorf(e.Pos, "%d is outside the range %d .. %d of %s", e.Value, v.typ.Min, v.typ.Max, v.name)
	case t.kind == expr.Enumeration:
		return l.renumber(t, v)
	default:
		return t
	}
	return term{source: e}
}

// renumber gives the values of one enumeration their numbers in another.
func (l lowering) renumber(t term, v *variable) term {
	same := true
	numbers := make([]*expr.Expr, len(t.variable.typ.Names))
	for i, name := range t.variable.typ.Names {
		n, ok := v.values[name]
		if !ok {
			l.errorf(t.source.Pos, "%s can be %s, which is not a value of %s", t.source, name, v.name)
			return term{source: t.source}
		}
		numbers[i], same = expr.Const(n), same && n == i
	}
	if !same {
		t.value = expr.Select(t.value, numbers...)
	}
	return t
}

// operands lowers the operands of e, which must all be of one kind.
func (l lowering) operands(e *Expr, kind expr.Kind) (terms []term, ok bool) {
	ok = true
	for _, arg := range e.Args {
		t := l.known(l.term(arg))
		if !t.wrong() && t.kind != kind {
			l.errorf(arg.Pos, "%q needs %s, but %s is %s", operators[e.Op].symbol, kinds[kind], brief(arg), kinds[t.kind])
		}
		terms, ok = append(terms, t), ok && !t.wrong() && t.kind == kind
	}
	return terms, ok
}

func (l lowering) arithmetic(e *Expr) term {
	terms, ok := l.operands(e, expr.Integer)
	if !ok {
		return term{source: e}
	}
	a, b := terms[0], terms[1]
	bound := a.bound + b.bound
	if e.Op == OpMul {
		bound = a.bound * b.bound
	}
	return term{
		source: e, value: expr.Binary(lowered[e.Op], a.value, b.value), kind: expr.Integer, bound: bound,
		real: a.real || b.real || e.Op == OpDiv || bound > math.MaxInt/2,
	}
}

func (l lowering) bitOperation(e *Expr) term {
	terms, ok := l.operands(e, expr.Boolean)
	if !ok {
		return term{source: e}
	}
	t := term{source: e, kind: expr.Boolean}
	switch e.Op {
	case OpBitNot:
		t.value = expr.Not(terms[0].value)
	case OpBitAnd:
		t.value = expr.And(terms[0].value, terms[1].value)
	case OpBitOr:
		t.value = expr.Or(terms[0].value, terms[1].value)
	default:
		t.value = expr.Binary(expr.OpNe, terms[0].value, terms[1].value)
	}
	return t
}

// brief writes an expression for a message.
func brief(e *Expr) string {
	const most = 60
	if text := []rune(e.String()); len(text) > most {
		return string(text[:most]) + "…"
	}
	return e.String()
}
