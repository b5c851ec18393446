package packed

import (
	"cmp"
	"math"
	"math/big"

	"github.com/troth-verify/troth/automata/expr"
)

// Arithmetic over the reals is exact. It is done in fractions of machine words,
// and again in those of big numbers where a part grows too large for them.
//
// A denominator is never negative. A division by zero gives the denominator 0, which means
// plus or minus infinity. The sum or quotient of two infinities may be undefined. That is
// kept as 0/0, like NaN, and a comparison with it gives 1 whichever side it is on.

// The operators that only ISPL has, numbered apart from those of package expr.
// Below the first two, arithmetic is over the reals.
const (
	OpCompare  expr.Op = 128 + iota // -1 or 0 if Args[0] is less than or equal to Args[1], and else 1
	OpWhole                         // see Whole
	OpQuotient                      // only there: 0/0 is 0, and 2/0 is above every number
)

// Whole returns the value of arithmetic over the reals, or one that lies outside
// every type if that is not a whole number.
func Whole(e *expr.Expr) *expr.Expr { return &expr.Expr{Op: OpWhole, Args: []*expr.Expr{e}} }

const notWhole = math.MinInt

// overReals compiles OpWhole or OpCompare. The operands below the arithmetic are
// whole numbers, which integer compiles.
func overReals[S any](e *expr.Expr, integer func(*expr.Expr) func(S) int) func(S) int {
	a := realOf(e.Args[0], integer)
	if e.Op == OpWhole {
		return func(s S) int { return a(s).whole() }
	}
	b := realOf(e.Args[1], integer)
	return func(s S) int { return a(s).compare(b(s)) }
}

func realOf[S any](e *expr.Expr, integer func(*expr.Expr) func(S) int) func(S) fraction {
	if e.Op != expr.OpAdd && e.Op != expr.OpSub && e.Op != expr.OpMul && e.Op != OpQuotient {
		value := integer(e)
		return func(s S) fraction { return fraction{num: int64(value(s)), den: 1} }
	}
	op, a, b := e.Op, realOf(e.Args[0], integer), realOf(e.Args[1], integer)
	return func(s S) fraction { return a(s).apply(op, b(s)) }
}

func evalOverReals(e *expr.Expr, values []int) int {
	return overReals(e, func(operand *expr.Expr) func([]int) int {
		return func(values []int) int { return Eval(operand, values) }
	})(values)
}

// A fraction is num/den, unless it is large.
type fraction struct {
	num, den int64
	large    *big.Rat
}

// small reports whether a sum of two products of such parts fits a word.
func (x fraction) small() bool {
	return x.large == nil && -math.MaxInt32 <= x.num && x.num <= math.MaxInt32 && x.den <= math.MaxInt32
}

func (x fraction) infinite() bool { return x.large == nil && x.den == 0 }

func (x fraction) sign() int64 {
	if x.large != nil {
		return int64(x.large.Sign())
	}
	return int64(cmp.Compare(x.num, 0))
}

func (x fraction) rat() *big.Rat {
	if x.large != nil {
		return x.large
	}
	return big.NewRat(x.num, x.den)
}

func (x fraction) apply(op expr.Op, y fraction) fraction {
	switch {
	case x.infinite() || y.infinite() || op == OpQuotient && y.sign() == 0:
		return x.applyAtInfinity(op, y)
	case !x.small() || !y.small():
		return fraction{large: applyToRats(op, x.rat(), y.rat())}
	case op == expr.OpAdd:
		return fraction{num: x.num*y.den + y.num*x.den, den: x.den * y.den}
	case op == expr.OpSub:
		return fraction{num: x.num*y.den - y.num*x.den, den: x.den * y.den}
	case op == expr.OpMul:
		return fraction{num: x.num * y.num, den: x.den * y.den}
	default:
		return fraction{num: x.num * y.den * y.sign(), den: x.den * y.num * y.sign()}
	}
}

func applyToRats(op expr.Op, x, y *big.Rat) *big.Rat {
	switch result := new(big.Rat); op {
	case expr.OpAdd:
		return result.Add(x, y)
	case expr.OpSub:
		return result.Sub(x, y)
	case expr.OpMul:
		return result.Mul(x, y)
	default:
		return result.Quo(x, y)
	}
}

// applyAtInfinity leaves the cases to floating point, in which only signs matter here.
func (x fraction) applyAtInfinity(op expr.Op, y fraction) fraction {
	var result float64
	switch a, b := x.magnitude(), y.magnitude(); {
	case op == expr.OpAdd:
		result = a + b
	case op == expr.OpSub && a == b: // as in MCMAS, even if they are infinite
	case op == expr.OpSub:
		result = a - b
	case a == 0, op == expr.OpMul && b == 0: // as in MCMAS, 0 wins
	case op == expr.OpMul:
		result = a * b
	default:
		result = a / b
	}
	switch {
	case result == 0:
		return fraction{den: 1}
	case math.IsNaN(result):
		return fraction{}
	}
	return fraction{num: int64(math.Copysign(1, result))}
}

// magnitude is the sign of a number, or an infinity.
func (x fraction) magnitude() float64 {
	if x.infinite() {
		return float64(x.num) * math.Inf(1)
	}
	return float64(x.sign())
}

func (x fraction) compare(y fraction) int {
	switch {
	case x.infinite() || y.infinite():
		if a, b := x.magnitude(), y.magnitude(); a <= b {
			return cmp.Compare(a, b)
		}
		return 1
	case x.small() && y.small():
		return cmp.Compare(x.num*y.den, y.num*x.den)
	default:
		return x.rat().Cmp(y.rat())
	}
}

func (x fraction) whole() int {
	switch {
	case x.large != nil && x.large.IsInt() && x.large.Num().IsInt64():
		return int(x.large.Num().Int64())
	case x.large != nil, x.den == 0, x.num%x.den != 0:
		return notWhole
	default:
		return int(x.num / x.den)
	}
}
