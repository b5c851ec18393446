package promela_test

import (
	"io"
	"reflect"
	"strings"
	"testing"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/export/promela"
	"github.com/troth-verify/troth/internal/testkit/spintest"
)

func property(t *testing.T, name, text string) automata.Property {
	t.Helper()
	f, err := formula.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return automata.Property{Name: name, Formula: f}
}

// The system swaps two numbers while it counts from -2 to 2, and at any time may
// set a flag that nothing reads. So it has 5 * 2 states.
func TestSPINKeepsTheMeaningOfASystem(t *testing.T) {
	const a, b, count, flag = 0, 1, 2, 3
	ref, number := expr.Ref, expr.Const
	system := &automata.System{
		Name: "a */ b",
		Variables: []automata.Variable{
			{Name: "do", Type: expr.RangeType(0, 300), Initial: 300},
			{Name: "do!", Type: expr.RangeType(0, 300), Initial: 7},
			{Name: "größe[1]", Type: expr.RangeType(-2, 2), Initial: -2},
			{Name: "now", Type: expr.BooleanType()},
		},
		Transitions: []automata.Transition{
			{Name: "swap", Guard: expr.Binary(expr.OpLt, ref(count), number(2)), Assignments: []expr.Assignment{
				{Var: a, Value: ref(b)}, {Var: b, Value: ref(a)}, {Var: count, Value: expr.Binary(expr.OpSub, ref(count), number(-1))},
			}},
			{Name: "flag", Guard: expr.Is(count, -2), Assignments: []expr.Assignment{{Var: flag, Value: number(1)}}},
		},
		Atoms: []automata.Atom{
			{Name: "swapped", Condition: expr.Binary(expr.OpEq, expr.Binary(expr.OpAdd, ref(a), ref(b)), number(307))},
			{Name: "last", Condition: expr.Is(count, 2)},
			{Name: "zero", Condition: expr.Is(count, 0)},
			{Name: "quotient", Condition: expr.Not(expr.Binary(expr.OpEq, expr.Binary(expr.OpDiv, number(4), ref(count)), number(0)))},
			{Name: "chosen", Condition: expr.Select(ref(count), expr.Bool(true), expr.Bool(false))},
		},
		Properties: []automata.Property{
			property(t, "sum", "AG swapped"),
			property(t, "rests last", "AG((final -> last) and (last -> final))"),
			property(t, "never rests", "!EF final"),
			property(t, "never last", "AG !last"),
			property(t, "division", "AG((zero or quotient) and !(zero and quotient))"),
			property(t, "selection", "AG((zero -> chosen) and (chosen -> zero))"),
			property(t, "no invariant", "AG EF zero"),
		},
	}
	want := spintest.Result{States: 10, Violated: []string{"never_last", "never_rests"}}
	if got := spintest.Run(t, system); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	var text strings.Builder
	if err := promela.Write(&text, system); err != nil || !strings.Contains(text.String(), "Left out, as it is no invariant: no invariant.") {
		t.Errorf("got %v and\n%s", err, &text)
	}
}

func TestSystemThatDoesNothing(t *testing.T) {
	if got := spintest.Run(t, &automata.System{}); got.States != 1 {
		t.Errorf("got %v", got)
	}
}

func TestWideIntegersAreRefused(t *testing.T) {
	system := &automata.System{Variables: []automata.Variable{{Name: "wide", Type: expr.RangeType(0, 1<<40)}}}
	if err := promela.Write(io.Discard, system); err == nil || !strings.Contains(err.Error(), "wide") {
		t.Errorf("got %v", err)
	}
}

func TestTheLastAtomOfANameCounts(t *testing.T) {
	write := func(atoms ...automata.Atom) string {
		var text strings.Builder
		err := promela.Write(&text, &automata.System{
			Variables:  []automata.Variable{{Name: "x", Type: expr.RangeType(0, 2)}},
			Atoms:      atoms,
			Properties: []automata.Property{property(t, "safe", "AG p")},
		})
		if err != nil {
			t.Fatal(err)
		}
		return text.String()
	}
	first, last := automata.Atom{Name: "p", Condition: expr.Is(0, 0)}, automata.Atom{Name: "p", Condition: expr.Is(0, 2)}
	if both := write(first, last); both != write(last) || both == write(first) {
		t.Errorf("the model does not assert x == 2:\n%s", both)
	}
}
