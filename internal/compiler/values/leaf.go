package values

import (
	"math"
	"slices"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// A leaf is an atom of a condition: a subexpression with no "and", "or" or "not" at its top.
type leaf struct {
	operands
	source *net.Expression
	xpath  xpath.Expr
	// sides has one entry for each side of a comparison that is a single operand.
	sides   []side
	literal *literalComparison // set if it compares a slot with a constant
	later   []laterItem
	order   dataflow.Term // set if it compares two values of partners
	// memo remembers the outcome of an undecided leaf. If negated is set, it remembers the
	// opposite.
	memo    *memo
	negated bool
	outcome dataflow.Choice
}

// A side is a comparison, turned so that an operand is on its left.
type side struct {
	operand *operand
	// converted says that the operand is inside string() or number(), and numeric that it is inside
	// number().
	converted, numeric bool
	op                 xpath.Op
	other              xpath.Expr
	// If op is empty, the leaf is a call of starts-with or contains, and the operand is its first
	// argument. substring then says which.
	substring domain.TestKind
}

var mirrored = map[xpath.Op]xpath.Op{
	xpath.Eq: xpath.Eq, xpath.Ne: xpath.Ne,
	xpath.Lt: xpath.Gt, xpath.Gt: xpath.Lt,
	xpath.Le: xpath.Ge, xpath.Ge: xpath.Le,
}

func comparison(e xpath.Expr) (*xpath.Binary, bool) {
	binary, ok := e.(*xpath.Binary)
	return binary, ok && mirrored[binary.Op] != ""
}

func (v *Values) leaf(x *net.Expression, e xpath.Expr, resolve resolver) *leaf {
	l := &leaf{operands: v.operandsOf(x, e, resolve), source: x, xpath: e}
	if v.lenient && l.booleanElement() != "" {
		l.operands = operands{} // it is meant to go either way, and has a warning of its own
	}
	if b, ok := comparison(e); ok {
		l.sides = slices.Concat(v.side(l, b.X, b.Op, b.Y), v.side(l, b.Y, mirrored[b.Op], b.X))
		if l.later = v.laterItems(l, b, resolve); l.later == nil {
			l.literal = l.asLiteralComparison()
		}
	} else if call, kind, ok := substringTest(e); ok {
		if inner, numeric := net.Unwrap(call.Args[0]); l.byNode[inner] != nil && !numeric {
			l.sides = []side{{operand: l.byNode[inner], converted: true, other: call.Args[1], substring: kind}}
		}
	}
	return l
}

// substringTest recognises starts-with and contains.
func substringTest(e xpath.Expr) (*xpath.Call, domain.TestKind, bool) {
	call, ok := e.(*xpath.Call)
	if !ok || call.Prefix != "" || len(call.Args) != 2 {
		return nil, 0, false
	}
	kind, ok := map[string]domain.TestKind{"starts-with": domain.Prefix, "contains": domain.Substring}[call.Name]
	return call, kind, ok
}

// test returns what the comparison asks of its operand, given the value of the other side.
func (s side) test(with xpath.Value) domain.Test {
	if s.op == "" {
		return domain.Test{Kind: s.substring, Text: with.AsString()}
	}
	return s.operand.test(s.op, with, s.numeric)
}

// side returns the side of a comparison whose expression is e, or nil if e is more than an
// operand. string(number($x)) counts as more, since that is how XPath tests for NaN.
func (v *Values) side(l *leaf, e xpath.Expr, op xpath.Op, other xpath.Expr) []side {
	inner, numeric := net.Unwrap(e)
	s := side{operand: l.byNode[inner], converted: inner != e, numeric: numeric, op: op, other: other}
	if call, _ := e.(*xpath.Call); s.operand == nil || numeric && call.Name == "string" {
		return nil
	}
	return []side{s}
}

// decide evaluates the leaf in one case.
func (l *leaf) decide(c *dataflow.Choices) domain.Truth {
	if l.holdsForLaterItem(c) {
		return domain.True
	}
	for _, s := range l.sides {
		if truth, ok := l.compareCounter(s, c); ok {
			return truth
		}
	}
	if l.literal == nil && tooMany(l.slots, c.View) {
		return domain.Undecided
	}
	if value, ok := l.eval(l.xpath, c, l.comparesText()); ok {
		return domain.TruthOf(value.AsBoolean())
	}
	if o := l.byNode[l.xpath]; o != nil {
		return o.term.Eval(c).Decide(o.truthTest())
	}
	for _, s := range l.sides {
		if with, ok := l.eval(s.other, c, true); ok {
			if truth := s.decide(s.operand.term.Eval(c), with); truth != domain.Undecided {
				return truth
			}
			break
		}
	}
	return l.byOrder(c)
}

func (l *leaf) comparesText() bool {
	for _, s := range l.sides {
		if _, ok := s.other.(*xpath.Literal); ok {
			return true
		}
	}
	return false
}

// decide compares a class with a value.
func (s side) decide(v domain.Value, with xpath.Value) domain.Truth {
	if s.op == "" {
		return v.Decide(s.test(with))
	}
	if v.Kind == domain.Absent && (s.converted || s.operand.binding == net.AsSimple) {
		nothing := xpath.StringValue("")
		if s.numeric {
			nothing = xpath.NumberValue(math.NaN())
		}
		return domain.TruthOf(xpath.Compare(s.op, nothing, with))
	}
	truth := v.Decide(s.test(with))
	if with.Kind == xpath.BooleanKind && truth != domain.Undecided {
		return domain.TruthOf(xpath.Compare(s.op, xpath.BooleanValue(truth == domain.True), with))
	}
	return truth
}

// compareCounter decides a comparison of a counter with a number in its range
// by one guard, not by a case for each of its values.
func (l *leaf) compareCounter(s side, c *dataflow.Choices) (domain.Truth, bool) {
	move, ok := s.operand.term.(dataflow.Move)
	if !ok || move.From.Counter == nil || s.op == "" {
		return 0, false
	}
	slot, counter := move.From, move.From.Counter
	with, ok := l.eval(s.other, c, true)
	if !ok || with.Kind == xpath.BooleanKind {
		return 0, false
	}
	bound := with.AsNumber()
	test := s.test(with)
	spelled := test.Kind == domain.Numeric || test.Text == xpath.NumberValue(bound).AsString()
	if inRange := float64(counter.Lo) <= bound && bound <= float64(counter.Hi); !inRange || !spelled {
		return 0, false
	}

	outcomes := counterTruths(c.View(slot), s.op, bound)
	truth := outcomes[c.Pick(&l.outcome, len(outcomes))]
	isUnset, holds := slot.Is(domain.Value{}), compareWhole(slot.Var, s.op, bound)
	switch {
	case len(outcomes) == 1:
	case truth == domain.True:
		c.Require(expr.And(expr.Not(isUnset), holds))
	case truth == domain.False:
		c.Require(expr.And(expr.Not(isUnset), expr.Not(holds)))
	default:
		c.Require(isUnset)
	}
	return truth, true
}

func counterTruths(values domain.Set, op xpath.Op, bound float64) []domain.Truth {
	var possible truths
	for _, v := range values {
		if n, ok := v.Int(); ok {
			possible[domain.TruthOf(xpath.Compare(op, xpath.NumberValue(float64(n)), xpath.NumberValue(bound)))] = true
		} else if v.Kind == domain.Counted {
			possible[domain.True], possible[domain.False] = true, true
		}
	}
	var list []domain.Truth
	for _, truth := range []domain.Truth{domain.True, domain.False} {
		if possible[truth] {
			list = append(list, truth)
		}
	}
	if len(list) == 0 || values.HasKind(domain.Unset) {
		list = append(list, domain.Undecided)
	}
	return list
}

var comparisons = map[xpath.Op]expr.Op{
	xpath.Eq: expr.OpEq, xpath.Ne: expr.OpNe,
	xpath.Lt: expr.OpLt, xpath.Le: expr.OpLe,
	xpath.Gt: expr.OpGt, xpath.Ge: expr.OpGe,
}

func compareWhole(v expr.Var, op xpath.Op, bound float64) *expr.Expr {
	floor := expr.Const(int(math.Floor(bound)))
	switch {
	case bound == math.Floor(bound):
		return expr.Binary(comparisons[op], expr.Ref(v), floor)
	case op == xpath.Eq || op == xpath.Ne:
		return expr.Bool(op == xpath.Ne)
	case op == xpath.Lt || op == xpath.Le:
		return expr.Binary(expr.OpLe, expr.Ref(v), floor)
	}
	return expr.Binary(expr.OpGt, expr.Ref(v), floor)
}

// truths is a set of truth values.
type truths [domain.Undecided + 1]bool

func (l *leaf) possible(view dataflow.View) truths {
	var possible truths
	for c := range dataflow.Cases(view) {
		possible[l.decide(c)] = true
	}
	return possible
}

// mayBe reports whether the leaf has a value, or is undecided, in some case.
func (l *leaf) mayBe(want bool, view dataflow.View) bool {
	opposite := domain.TruthOf(!want)
	if values, ok := l.literal.values(view); ok {
		return slices.ContainsFunc(values, func(v domain.Value) bool { return l.literal.decide(v) != opposite })
	}
	possible := l.possible(view)
	return possible[domain.TruthOf(want)] || possible[domain.Undecided]
}

func (l *leaf) mayBeWith(want bool, s *dataflow.Slot, view dataflow.View) func(one domain.Set) bool {
	switch p, opposite := l.literal, domain.TruthOf(!want); {
	case p == nil || p.slot.Counter != nil:
	case p.slot == s:
		return func(one domain.Set) bool { return p.decide(one[0]) != opposite }
	default:
		may := l.mayBe(want, view)
		return func(domain.Set) bool { return may }
	}
	var tried domain.Set
	trial := func(other *dataflow.Slot) domain.Set {
		if other == s {
			return tried
		}
		return view(other)
	}
	return func(one domain.Set) bool {
		tried = one
		return l.mayBe(want, trial)
	}
}

// guards returns, for each truth value, the condition under which the leaf has it.
func (l *leaf) guards(view dataflow.View) (guards [domain.Undecided + 1]*expr.Expr) {
	if values, ok := l.literal.values(view); ok {
		return l.literal.guards(values)
	}
	var ways [len(guards)]dataflow.Guard
	for c := range dataflow.Cases(view) {
		ways[l.decide(c)].Add(c)
	}
	for truth := range guards {
		guards[truth] = ways[truth].Condition()
	}
	return guards
}
