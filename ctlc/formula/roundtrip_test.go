package formula_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/testkit/seeded"
)

func TestMain(m *testing.M) { seeded.Main(m, 3000) }

var awkwardNames = rapid.SampledFrom([]string{
	"p", "Z", "a-b", "x.y", "Société", "two words", `"`, "1", "", "C", "W", "U", "G", "AG", "and", "true", "min",
	"LTL", "CTL", "at", "at(A)", "at(a b)", "a--b", "a*",
})

// drawFormula draws from the operators of one logic: 0, OpLTL or OpCTLStar.
func drawFormula(t *rapid.T, logic formula.Op, depth int, bound []string) *formula.Formula {
	ops := []formula.Op{formula.OpTrue, formula.OpFalse, formula.OpAtom, formula.OpAtom}
	if len(bound) > 0 {
		ops = append(ops, formula.OpVariable)
	}
	if depth > 0 {
		ops = append(ops, formula.OpNot, formula.OpAnd, formula.OpOr, formula.OpImplies, formula.OpK, formula.OpDK, formula.OpFu, formula.OpCommitted)
		ops = append(ops, formula.OpAW, formula.OpLTL, formula.OpCTLStar)
		if logic == 0 {
			ops = append(ops, formula.OpEX, formula.OpAG, formula.OpEU, formula.OpAU, formula.OpCanX, formula.OpCanU, formula.OpBox, formula.OpDiamond, formula.OpMin, formula.OpMax)
		} else {
			ops = append(ops, formula.OpA, formula.OpE, formula.OpX, formula.OpF, formula.OpG, formula.OpU)
		}
	}
	name := func() string { return awkwardNames.Draw(t, "name") }
	below := func() *formula.Formula { return drawFormula(t, logic, depth-1, bound) }
	switch op := rapid.SampledFrom(ops).Draw(t, "op"); op {
	case formula.OpTrue, formula.OpFalse:
		return formula.New(op)
	case formula.OpAtom:
		return formula.Atom(name())
	case formula.OpVariable:
		return formula.Named(op, rapid.SampledFrom(bound).Draw(t, "variable"))
	case formula.OpAnd, formula.OpOr, formula.OpImplies, formula.OpU, formula.OpEU, formula.OpAU, formula.OpAW:
		return formula.New(op, below(), below())
	case formula.OpK, formula.OpDK, formula.OpCanX:
		return formula.Named(op, name(), below())
	case formula.OpCanU:
		return formula.Named(op, name(), below(), below())
	case formula.OpFu, formula.OpCommitted:
		return formula.Commitment(op, name(), name(), below())
	case formula.OpBox, formula.OpDiamond:
		return formula.Modality(op, rapid.SliceOfN(awkwardNames, 0, 2).Draw(t, "actions"), below())
	case formula.OpMin, formula.OpMax:
		bound = append(slices.Clip(bound), "Z")
		return formula.Named(op, "Z", below())
	case formula.OpLTL, formula.OpCTLStar:
		return formula.New(op, drawFormula(t, op, depth-1, bound))
	default:
		return formula.New(op, below())
	}
}

func same(f, g *formula.Formula) bool {
	return f.Op == g.Op && f.Name == g.Name && f.Debtor == g.Debtor && f.Creditor == g.Creditor &&
		slices.Equal(f.Actions, g.Actions) && slices.EqualFunc(f.Args, g.Args, same)
}

func TestWhatIsPrintedParsesBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		logic := rapid.SampledFrom([]formula.Op{0, formula.OpLTL, formula.OpCTLStar}).Draw(t, "logic")
		f := drawFormula(t, logic, 4, nil)
		if logic != 0 {
			f = formula.New(logic, f)
		}
		if g, err := formula.Parse(f.String()); err != nil || !same(f, g) {
			t.Fatalf("%v came back as %v, %v", f, g, err)
		}
	})
}
