package expr

import "math"

// Whole returns the value of arithmetic over the reals, or one that lies outside
// every type if that is not a whole number.
func Whole(e *Expr) *Expr { return &Expr{Op: OpWhole, Args: []*Expr{e}} }

// tolerance lets 1/49*49 be 1, though floating point makes it a little less.
const tolerance = 1e-12

// overReals compiles OpWhole or OpCompare. The operands below the arithmetic are
// whole numbers, which integer compiles.
func overReals[S any](e *Expr, integer func(*Expr) func(S) int) func(S) int {
	a := realValue(e.Args[0], integer)
	if e.Op == OpWhole {
		return func(s S) int {
			x := a(s)
			if whole := math.Round(x); math.Abs(x) < 1<<53 && compareReals(x, whole) == 0 {
				return int(whole)
			}
			return math.MinInt
		}
	}
	b := realValue(e.Args[1], integer)
	return func(s S) int { return compareReals(a(s), b(s)) }
}

func compareReals(a, b float64) int {
	switch rounding := min(tolerance*max(1, math.Abs(a)), 0.25); {
	case a == b, math.Abs(a-b) <= rounding:
		return 0
	case a < b:
		return -1
	default:
		return 1
	}
}

func realValue[S any](e *Expr, integer func(*Expr) func(S) int) func(S) float64 {
	if e.Op != OpAdd && e.Op != OpSub && e.Op != OpMul && e.Op != OpQuotient {
		value := integer(e)
		return func(s S) float64 { return float64(value(s)) }
	}
	op, a, b := e.Op, realValue(e.Args[0], integer), realValue(e.Args[1], integer)
	return func(s S) float64 {
		switch x, y := a(s), b(s); {
		case op == OpAdd:
			return x + y
		case op == OpSub:
			return x - y
		case x == 0, op == OpMul && y == 0:
			return 0 // also against infinity, and never a negative zero
		case op == OpMul:
			return x * y
		default:
			return x / y
		}
	}
}

func evalOverReals(e *Expr, values []int) int {
	return overReals(e, func(operand *Expr) func([]int) int {
		return func(values []int) int { return Eval(operand, values) }
	})(values)
}
