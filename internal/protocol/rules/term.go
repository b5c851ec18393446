package rules

import (
	"cmp"
	"math"
	"slices"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
)

type sort uint8

const (
	scalarSort sort = iota
	setSort
	queueSort
	formulaSort
)

// A term is the symbolic value of an expression: a function of the state before
// the step. It has a domain or cases, but not both.
type term struct {
	sort sort
	pos  source.Pos

	// With a domain, a scalar has the value that code encodes, and a set has all the domain's
	// values. For a queue, code is its length.
	domain *domain
	code   *expr.Expr
	// A scalar is the value of the one case whose guard holds. A set or a queue
	// has the value of every case whose guard holds.
	cases []guardedValue

	typeTags []string // all that it may have in any instance of its rule
	// argument marks an argument of a definition. The definition's body may compare it with
	// constants that it can never equal, since they are meant for other calls.
	argument bool

	formula *formula.Formula
	size    int // the nodes of a formula as a tree, or the capacity of a queue
}

type guardedValue struct {
	value *value
	when  *expr.Expr
}

func coded(d *domain, code *expr.Expr) term { return term{domain: d, code: code, typeTags: d.typeTags} }

func whole(d *domain) term { return term{sort: setSort, domain: d, typeTags: d.typeTags} }

func condition(code *expr.Expr) term { return coded(truths(), code) }

func (l *lowering) integer(pos source.Pos, code *expr.Expr, lo, hi int) term {
	if code.Op == expr.OpConst {
		lo, hi = code.Value, code.Value
	}
	if lo < -math.MaxInt32 || hi > math.MaxInt32 {
		l.failf(pos, "this number may lie outside the limit of ±%d", math.MaxInt32)
	}
	return coded(numbers(lo, hi), code)
}

// constantTerm returns a constant that the type check treats as having any of these type
// tags.
func constantTerm(v *value, typeTags ...string) term {
	return term{cases: []guardedValue{{v, always}}, typeTags: typeTags}
}

func (t term) has(kind expr.Kind) bool { return t.domain != nil && t.domain.Kind == kind }

// describe says what a term is, for a message.
func (t term) describe() string {
	switch {
	case t.sort == setSort:
		return "a set"
	case t.sort == queueSort:
		return "a queue"
	case t.sort == formulaSort:
		return "a temporal formula"
	case slices.Equal(t.typeTags, []string{truthTag}):
		return "a condition"
	default:
		return describeTypes(t.typeTags)
	}
}

func describeTypes(typeTags []string) string {
	if len(typeTags) == 1 {
		return typeTags[0]
	}
	return "one of {" + abridge(typeTags) + "}"
}

func (l *lowering) expected(what string, found term) {
	l.failf(found.pos, "expected %s, found %s", what, found.describe())
}

func (l *lowering) scalar(t term) term {
	if t.sort != scalarSort {
		l.expected("a single value", t)
	}
	return t
}

func (l *lowering) set(t term) term {
	if t.sort != setSort {
		l.expected("a set", t)
	}
	return t
}

// casesOf lists the values that a scalar may be, or that a set may have.
func (l *lowering) casesOf(t term) []guardedValue {
	if t.domain == nil {
		l.spend(len(t.cases))
		return t.cases
	}
	var cases []guardedValue
	for _, v := range l.list(t.domain) {
		if when := l.whenHas(t, v); !when.IsFalse() {
			cases = append(cases, guardedValue{v, when})
		}
	}
	return cases
}

// whenHas returns the condition that a scalar is a value, or that a set has it.
func (l *lowering) whenHas(t term, v *value) *expr.Expr {
	if t.domain == nil {
		l.spend(len(t.cases) / 16)
		c, _ := lists.Find(t.cases, func(c guardedValue) bool { return c.value == v })
		return cmp.Or(c.when, never)
	}
	code, ok := t.domain.code(v)
	switch {
	case !ok || t.sort == setSort:
		return expr.Bool(ok)
	case t.has(expr.Boolean):
		return l.choose(l.isTrue(t.code), expr.Bool(code == 1), expr.Bool(code == 0))
	default:
		return l.is(t.code, code)
	}
}

// gather makes a term of cases in which a value may occur several times.
func (l *lowering) gather(s sort, cases []guardedValue, typeTags []string) term {
	possible := lists.Filter(cases, func(c guardedValue) bool { return !c.when.IsFalse() })
	byValue := lists.Group(possible, func(c guardedValue) *value { return c.value })
	return term{sort: s, typeTags: lists.Distinct(typeTags), cases: lists.Map(byValue, func(same []guardedValue) guardedValue {
		return guardedValue{same[0].value, l.or(conditionsOf(same)...)}
	})}
}

func (l *lowering) restrict(cases []guardedValue, to *expr.Expr) []guardedValue {
	return lists.Map(cases, func(c guardedValue) guardedValue { return guardedValue{c.value, l.and(to, c.when)} })
}

// constant returns the value of a scalar that does not depend on the state.
func (l *lowering) constant(t term) (*value, bool) {
	if t.sort != scalarSort || t.domain != nil && t.code.Op != expr.OpConst {
		return nil, false
	}
	if t.has(expr.Integer) {
		return l.number(t.code.Value), true
	}
	if cases := l.casesOf(t); len(cases) == 1 && cases[0].when.IsTrue() {
		return cases[0].value, true
	}
	return nil, false
}

func (l *lowering) asCondition(t term) *expr.Expr {
	if t.sort != scalarSort || !slices.Equal(t.typeTags, []string{truthTag}) {
		l.expected("a condition", t)
	}
	return l.whenHas(t, l.truth(1))
}

// asNumber returns a term whose domain is a range of numbers.
func (l *lowering) asNumber(t term) term {
	if t.sort != scalarSort || !slices.Contains(t.typeTags, numberTag) {
		l.expected("a number", t)
	}
	if t.has(expr.Integer) {
		return t
	}
	var found []int
	for _, c := range l.casesOf(t) {
		if c.value.kind == numberValue {
			found = append(found, c.value.number)
		}
	}
	if len(found) == 0 {
		found = []int{0}
	}
	d := numbers(slices.Min(found), slices.Max(found))
	code, outOfDomain := l.encode(t, d)
	l.fault(outOfDomain, OutOfRange, t.pos, "this value is not a number")
	return l.integer(t.pos, code, d.Min, d.Max)
}

// encode returns the code of a scalar in a domain, and when it has none.
func (l *lowering) encode(t term, d *domain) (code, outOfDomain *expr.Expr) {
	switch {
	case t.has(expr.Integer) && d.Kind == expr.Integer:
		return t.code, l.outside(t, d)
	case t.has(expr.Boolean) && d.Kind == expr.Boolean,
		t.has(expr.Enumeration) && slices.Equal(t.domain.values, d.values):
		return t.code, never
	}
	var misfits []*expr.Expr
	for _, c := range l.casesOf(t) {
		switch n, ok := d.code(c.value); {
		case !ok:
			misfits = append(misfits, c.when)
		case code == nil:
			code = expr.Const(n)
		default:
			code = l.pick(c.when, expr.Const(n), code)
		}
	}
	if code == nil {
		code = expr.Const(d.Min)
	}
	return code, l.or(misfits...)
}

// outside returns the condition that a number is not in a range.
func (l *lowering) outside(n term, d *domain) *expr.Expr {
	below, above := never, never
	if n.domain.Min < d.Min {
		below = l.binary(expr.OpLt, n.code, expr.Const(d.Min))
	}
	if n.domain.Max > d.Max {
		above = l.binary(expr.OpGt, n.code, expr.Const(d.Max))
	}
	return l.or(below, above)
}

// mustFit refuses a value that can never be one of a type's.
func (l *lowering) mustFit(t term, typeTags []string) {
	if len(t.typeTags) > 0 && len(typeTags) > 0 && !l.overlap(t.typeTags, typeTags) {
		l.expected(describeTypes(typeTags), term{pos: t.pos, typeTags: t.typeTags})
	}
}

func (l *lowering) overlap(a, b []string) bool {
	return slices.ContainsFunc(a, func(typeTag string) bool {
		l.spend(len(b) / 16)
		return slices.Contains(b, typeTag)
	})
}
