package packed

import (
	"math"
	"math/big"
	"testing"

	"github.com/troth-verify/troth/automata/expr"
	"pgregory.net/rapid"
)

// drawArithmetic returns a term without a division by zero, and its value.
func drawArithmetic(t *rapid.T, depth int) (*expr.Expr, *big.Rat) {
	if depth == 0 {
		n := rapid.SampledFrom([]int{0, 1, -1, 2, 3, -7, 49, 65536, math.MaxInt32, -math.MaxInt32, math.MaxInt32 - 1}).Draw(t, "number")
		return expr.Const(n), big.NewRat(int64(n), 1)
	}
	a, x := drawArithmetic(t, depth-1)
	b, y := drawArithmetic(t, rapid.IntRange(0, depth-1).Draw(t, "depth"))
	switch op := rapid.SampledFrom([]expr.Op{expr.OpAdd, expr.OpSub, expr.OpMul, OpQuotient}).Draw(t, "op"); {
	case op == expr.OpAdd:
		return expr.Binary(op, a, b), x.Add(x, y)
	case op == expr.OpSub:
		return expr.Binary(op, a, b), x.Sub(x, y)
	case op == OpQuotient && y.Sign() != 0:
		return expr.Binary(op, a, b), x.Quo(x, y)
	}
	return expr.Binary(expr.OpMul, a, b), x.Mul(x, y)
}

func TestRealsAreExact(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, x := drawArithmetic(t, rapid.IntRange(0, 4).Draw(t, "depth"))
		b, y := drawArithmetic(t, 2)
		if got := Eval(expr.Binary(OpCompare, a, b), nil); got != x.Cmp(y) {
			t.Fatalf("comparing %v with %v gives %d", x, y, got)
		}
		want := notWhole
		if x.IsInt() && x.Num().IsInt64() {
			want = int(x.Num().Int64())
		}
		if got := Eval(Whole(a), nil); got != want {
			t.Fatalf("%v is taken for %d", x, got)
		}
	})
}

func TestDivisionByZero(t *testing.T) {
	over := func(a, b *expr.Expr) *expr.Expr { return expr.Binary(OpQuotient, a, b) }
	zero, huge := expr.Const(0), expr.Binary(expr.OpMul, expr.Const(math.MaxInt64), expr.Const(math.MaxInt64))
	above, below := over(expr.Const(2), zero), over(expr.Const(-2), zero)
	for name, c := range map[string]struct {
		a, b *expr.Expr
		want int
	}{
		"0/0 = 0":         {over(zero, zero), zero, 0},
		"2/0 > huge":      {above, huge, 1},
		"-2/0 < 0":        {below, zero, -1},
		"2/0 = huge/0":    {above, over(huge, zero), 0},
		"2/0 / -1 = -2/0": {over(above, expr.Const(-1)), below, 0},
		"0 * (2/0) = 0":   {expr.Binary(expr.OpMul, zero, above), zero, 0},
		"1 / (2/0) = 0":   {over(expr.Const(1), above), zero, 0},
		"2/0 - huge > 0":  {expr.Binary(expr.OpSub, above, huge), zero, 1},
	} {
		if got := Eval(expr.Binary(OpCompare, c.a, c.b), nil); got != c.want {
			t.Errorf("%s: got %d", name, got)
		}
	}
}
