package packed

import (
	"slices"
	"testing"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/testkit/seeded"
	"pgregory.net/rapid"
)

func TestMain(m *testing.M) { seeded.Main(m, 300) }

// drawTypes draws types from no bits to many, with values around 0.
func drawTypes(t *rapid.T) []expr.Type {
	return rapid.SliceOfN(rapid.SampledFrom([]expr.Type{
		expr.BooleanType(), expr.RangeType(0, 2), expr.RangeType(-2, 2), expr.RangeType(1, 2), expr.RangeType(2, 2), expr.RangeType(0, 63),
		expr.RangeType(-1, 200), expr.RangeType(-3, 1<<40), expr.EnumerationType("a", "b", "c", "d"),
	}), 1, 12).Draw(t, "types")
}

func drawValues(t *rapid.T, types []expr.Type) []int {
	values := make([]int, len(types))
	for v, typ := range types {
		values[v] = rapid.OneOf(rapid.IntRange(typ.Min, min(typ.Max, 3)), rapid.Just(typ.Max)).Draw(t, "value")
	}
	return values
}

func drawExpr(t *rapid.T, variables, depth int) *expr.Expr {
	variable := expr.Ref(expr.Var(rapid.IntRange(0, variables-1).Draw(t, "variable")))
	constant := expr.Const(rapid.IntRange(-2, 4).Draw(t, "constant"))
	if depth == 0 {
		op := expr.Op(rapid.IntRange(int(expr.OpEq), int(expr.OpGe)).Draw(t, "comparison"))
		return rapid.SampledFrom([]*expr.Expr{
			expr.Binary(expr.OpEq, variable, constant), variable, expr.Binary(op, variable, constant), constant, expr.Binary(op, constant, variable),
		}).Draw(t, "leaf")
	}
	e := &expr.Expr{Op: expr.Op(rapid.IntRange(int(expr.OpNot), int(expr.OpSelect)).Draw(t, "op"))}
	arity := map[expr.Op]int{expr.OpNot: -1, expr.OpIf: 1, expr.OpAnd: 1, expr.OpSelect: 2}[e.Op] + 2
	for range arity {
		e.Args = append(e.Args, drawExpr(t, variables, rapid.IntRange(0, depth-1).Draw(t, "depth")))
	}
	return e
}

func TestEval(t *testing.T) {
	x, y := expr.Ref(0), expr.Ref(1)
	for want, e := range map[int]*expr.Expr{
		-3: expr.Binary(expr.OpDiv, x, y), -1: expr.Binary(expr.OpMod, x, y), 0: expr.Binary(expr.OpDiv, x, expr.Const(0)), -9: expr.Binary(expr.OpSub, x, y),
		-14: expr.Binary(expr.OpMul, x, y), 1: expr.And(expr.Binary(expr.OpLt, x, y), expr.Not(expr.Is(1, 3))), 2: expr.If(expr.Is(0, 7), x, y),
		30: expr.Select(y, expr.Const(10), expr.Const(20), expr.Const(30)),
	} {
		if got := Eval(e, []int{-7, 2}); got != want {
			t.Errorf("got %d, want %d", got, want)
		}
	}
}

func TestCompiledAgreesWithEval(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		types := drawTypes(t)
		layout, e := NewLayout(types), drawExpr(t, len(types), rapid.IntRange(0, 3).Draw(t, "depth"))
		value, condition := layout.value(e), layout.Condition(e)
		for range 8 {
			values := drawValues(t, types)
			state, want := layout.Pack(values), Eval(e, values)
			if !slices.Equal(layout.Unpack(state), values) || value(state) != want || condition(state) != (want != 0) {
				t.Fatalf("in %v: got %d and %t, want %d", values, value(state), condition(state), want)
			}
		}
	})
}

func TestUpdatesAreSimultaneous(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		types := drawTypes(t)
		layout, values := NewLayout(types), drawValues(t, types)
		want, inRange := slices.Clone(values), true
		var assignments []expr.Assignment
		for v := range min(len(types), 3) {
			e := drawExpr(t, len(types), rapid.IntRange(0, 1).Draw(t, "depth"))
			assignments, want[v] = append(assignments, expr.Assignment{Var: expr.Var(v), Value: e}), Eval(e, values)
			inRange = inRange && types[v].Contains(want[v])
		}
		update, to := layout.Update(assignments), layout.Pack(values)
		if ok := update.Apply(layout.Pack(values), to); ok != inRange || ok && !slices.Equal(layout.Unpack(to), want) {
			t.Fatalf("got %v, %t; want %v", layout.Unpack(to), ok, want)
		}
	})
}

func TestIndexFindsTheGuardsThatHold(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		types := drawTypes(t)
		layout := NewLayout(types)
		guards := make([]*expr.Expr, rapid.SampledFrom([]int{3, 10, 64, 130, 300}).Draw(t, "guards"))
		for i := range guards {
			guards[i] = expr.And(drawExpr(t, len(types), 0), drawExpr(t, len(types), i%3))
		}
		index := layout.Index(guards)
		few := guards[:min(len(guards), 10)]
		some, all := layout.Indexed(expr.Or(few...)), layout.Indexed(expr.And(lists.Map(few, expr.Not)...))
		for range 4 {
			values := drawValues(t, types)
			var want []int32
			for i, guard := range guards {
				if Eval(guard, values) != 0 {
					want = append(want, int32(i))
				}
			}
			if got := index.Enabled(layout.Pack(values), nil); !slices.Equal(got, want) {
				t.Fatalf("in %v: got %v, want %v", values, got, want)
			}
			state, holds := layout.Pack(values), Eval(expr.Or(few...), values) != 0
			if index.Any(state) != (len(want) > 0) || some(state) != holds || all(state) == holds {
				t.Fatalf("in %v: wrong about whether one of %v holds", values, want)
			}
		}
	})
}
