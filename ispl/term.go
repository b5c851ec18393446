package ispl

import (
	"math"
	"strings"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/syntax"
	"github.com/troth-verify/troth/ispl/internal/ast"
)

var kinds = map[expr.Kind]string{
	expr.Boolean: "a boolean", expr.Integer: "a number", expr.Enumeration: "an enumeration",
}

// A term is a value with its type.
type term struct {
	source   *ast.Expr
	value    *expr.Expr // nil after an error, and while pending
	kind     expr.Kind
	variable *variable // if the term is just that
	pending  bool      // a name that only an enumeration on the other side can explain
	real     bool      // not to be computed in integers
	bound    float64   // of a number's magnitude
	divides  bool
	factors  int // beyond the first, that its numerator or denominator may have
}

// maxFactors keeps exact arithmetic quick: a product takes time in the square of
// its length, in every state.
const maxFactors = 200

func (t term) wrong() bool { return t.value == nil }

func (l lowering) term(e *ast.Expr) term {
	switch e.Op {
	case ast.OpName:
		return l.reference(e)
	case ast.OpNumber:
		return term{source: e, value: expr.Const(e.Value), kind: expr.Integer, bound: math.Abs(float64(e.Value))}
	case ast.OpTrue, ast.OpFalse:
		return term{source: e, value: expr.Bool(e.Op == ast.OpTrue), kind: expr.Boolean}
	case ast.OpAdd, ast.OpSub, ast.OpMul, ast.OpDiv:
		return l.arithmetic(e)
	case ast.OpBitNot, ast.OpBitAnd, ast.OpBitOr, ast.OpBitXor:
		return l.bitOperation(e)
	default:
		l.errorf(e.Pos, "expected a value, found %s", brief(e))
		return term{source: e}
	}
}

func (l lowering) reference(e *ast.Expr) term {
	owner := l.self
	if e.Agent != "" {
		if owner = l.agent(ast.Ident{Name: e.Agent, Pos: e.Pos}); owner == nil {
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
		l.unknown(ast.Ident{Name: e.Name, Pos: e.Pos}, owner.Name, "variable", owner.variableNames)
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
	id, environment := ast.Ident{Name: t.source.Name, Pos: t.source.Pos}, l.byName[ast.Environment]
	switch {
	case l.full():
	case l.self == nil:
		l.errorf(id.Pos, "%s needs the name of its agent here, as in %q", id.Name, l.ownerOf(id.Name)+"."+id.Name)
	case environment.variables[id.Name] != nil:
		l.errorf(id.Pos, "%s has no variable %q; did you mean %q?", l.self.Name, id.Name, ast.Environment+"."+id.Name)
	default:
		l.unknown(id, l.self.Name, "variable", l.self.variableNames)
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
		l.unknown(ast.Ident{Name: e.Name, Pos: e.Pos}, v.name, "value", func() []string { return v.typ.Names })
	case t.pending && v.typ.Kind == expr.Boolean && isTruth(e.Name):
		return term{source: e, value: expr.Bool(strings.EqualFold(e.Name, "true")), kind: expr.Boolean}
	case t.wrong():
		return t
	case t.kind != v.typ.Kind:
		l.errorf(e.Pos, "%s is %s, but %s is %s", v.name, kinds[v.typ.Kind], brief(e), kinds[t.kind])
	case e.Op == ast.OpNumber && !v.typ.Contains(e.Value):
		l.errorf(e.Pos, "%d is outside the range %d .. %d of %s", e.Value, v.typ.Min, v.typ.Max, v.name)
	case t.kind == expr.Enumeration:
		return l.renumber(t, v)
	default:
		return t
	}
	return term{source: e}
}

func isTruth(name string) bool {
	return strings.EqualFold(name, "true") || strings.EqualFold(name, "false")
}

// maxMatched bounds the tables that take one enumeration to another, which would
// grow with the product of their lengths and their uses.
const maxMatched = 5_000_000

// renumber gives the values of one enumeration their numbers in another.
func (l lowering) renumber(t term, v *variable) term {
	if t.variable.order == v.order {
		return t
	}
	if l.matched += len(t.variable.typ.Names); l.matched > maxMatched {
		l.errorf(t.source.Pos, "the enumerations that are compared or assigned have more than the limit of %s values in all", phrase.Number(maxMatched))
		return term{source: t.source}
	}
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
func (l lowering) operands(e *ast.Expr, kind expr.Kind) (terms []term, ok bool) {
	ok = true
	for _, arg := range e.Args {
		t := l.known(l.term(arg))
		if !t.wrong() && t.kind != kind {
			l.errorf(arg.Pos, "%q needs %s, but %s is %s", e.Op, kinds[kind], brief(arg), kinds[t.kind])
		}
		terms, ok = append(terms, t), ok && !t.wrong() && t.kind == kind
	}
	return terms, ok
}

func (l lowering) arithmetic(e *ast.Expr) term {
	terms, ok := l.operands(e, expr.Integer)
	if !ok {
		return term{source: e}
	}
	a, b := terms[0], terms[1]
	t := term{
		source: e, value: expr.Binary(lowered[e.Op], a.value, b.value), kind: expr.Integer,
		bound: a.bound + b.bound, divides: a.divides || b.divides || e.Op == ast.OpDiv, factors: max(a.factors, b.factors),
	}
	if e.Op == ast.OpMul {
		t.bound = a.bound * b.bound
	}
	if e.Op == ast.OpMul || e.Op == ast.OpDiv || a.divides && b.divides {
		t.factors = a.factors + b.factors + 1
	}
	if t.factors >= maxFactors {
		l.errorf(e.Pos, "this multiplies or divides more than the limit of %d numbers", maxFactors)
		return term{source: e}
	}
	t.real = a.real || b.real || t.divides || t.bound > math.MaxInt/2
	return t
}

func (l lowering) bitOperation(e *ast.Expr) term {
	terms, ok := l.operands(e, expr.Boolean)
	if !ok {
		return term{source: e}
	}
	t := term{source: e, kind: expr.Boolean}
	switch a, b := terms[0].value, terms[len(terms)-1].value; e.Op {
	case ast.OpBitNot:
		t.value = expr.Not(a)
	case ast.OpBitAnd:
		t.value = expr.If(a, b, expr.Bool(false))
	case ast.OpBitOr:
		t.value = expr.If(a, expr.Bool(true), b)
	default:
		t.value = expr.Binary(expr.OpNe, a, b)
	}
	return t
}

// brief writes an expression for a message.
func brief(e *ast.Expr) string { return syntax.Shorten(e.String()) }
