package formula

import (
	"slices"
	"testing"

	"github.com/troth-verify/troth/internal/seeded"
	"pgregory.net/rapid"
)

func TestMain(m *testing.M) { seeded.Main(m, 3000) }

var awkwardNames = rapid.SampledFrom([]string{
	"p", "Z", "a-b", "x.y", "Société", "two words", `"`, "1", "", "C", "W", "U", "G", "AG", "and", "true", "min",
	"LTL", "CTL", "at", "at(A)", "at(a b)", "a--b", "a*",
})

// drawFormula draws from the operators of one logic: 0, OpLTL or OpCTLStar.
func drawFormula(t *rapid.T, logic Op, depth int, bound []string) *Formula {
	ops := []Op{OpTrue, OpFalse, OpAtom, OpAtom}
	if len(bound) > 0 {
		ops = append(ops, OpVariable)
	}
	if depth > 0 {
		ops = append(ops, OpNot, OpAnd, OpOr, OpImplies, OpK, OpDK, OpFu, OpCommitted)
		if logic == 0 {
			ops = append(ops, OpEX, OpAG, OpEU, OpAU, OpAW, OpCanX, OpCanU, OpBox, OpDiamond, OpMin, OpMax)
		} else {
			ops = append(ops, OpA, OpE, OpX, OpF, OpG, OpU)
		}
	}
	name := func() string { return awkwardNames.Draw(t, "name") }
	below := func() *Formula { return drawFormula(t, logic, depth-1, bound) }
	switch op := rapid.SampledFrom(ops).Draw(t, "op"); op {
	case OpTrue, OpFalse:
		return New(op)
	case OpAtom:
		return Atom(name())
	case OpVariable:
		return Named(op, rapid.SampledFrom(bound).Draw(t, "variable"))
	case OpAnd, OpOr, OpImplies, OpU, OpEU, OpAU, OpAW:
		return New(op, below(), below())
	case OpK, OpDK, OpCanX:
		return Named(op, name(), below())
	case OpCanU:
		return Named(op, name(), below(), below())
	case OpFu, OpCommitted:
		return Commitment(op, name(), name(), below())
	case OpBox, OpDiamond:
		return Modality(op, rapid.SliceOfN(awkwardNames, 0, 2).Draw(t, "actions"), below())
	case OpMin, OpMax:
		bound = append(slices.Clip(bound), "Z")
		return Named(op, "Z", below())
	default:
		return New(op, below())
	}
}

func same(f, g *Formula) bool {
	return f.Op == g.Op && f.Name == g.Name && f.Debtor == g.Debtor && f.Creditor == g.Creditor &&
		slices.Equal(f.Actions, g.Actions) && slices.EqualFunc(f.Args, g.Args, same)
}

func TestWhatIsPrintedParsesBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		logic := rapid.SampledFrom([]Op{0, OpLTL, OpCTLStar}).Draw(t, "logic")
		f := drawFormula(t, logic, 4, nil)
		if logic != 0 {
			f = New(logic, f)
		}
		if g, err := Parse(f.String()); err != nil || !same(f, g) {
			t.Fatalf("%v came back as %v, %v", f, g, err)
		}
	})
}
