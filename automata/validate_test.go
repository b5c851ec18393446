package automata

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/source"
)

func TestBadAutomataAreRefused(t *testing.T) {
	cycle := &expr.Expr{Op: expr.OpNot}
	cycle.Args = []*expr.Expr{cycle}
	guard := func(e *expr.Expr) func(*System) { return func(s *System) { s.Transitions[0].Guard = e } }
	typed := func(t expr.Type) func(*System) { return func(s *System) { s.Variables[0].Type = t } }
	for _, c := range []struct {
		spoil func(*System)
		want  string
	}{
		{func(s *System) { s.Agents = nil }, "there is no agent"},
		{func(s *System) { s.Agents = []string{"A", "B", "A"} }, `two agents have the name "A"`},
		{func(s *System) { s.Variables[0].Agent = -1 }, `"channel0" belongs to agent -1`},
		{func(s *System) { s.Variables[0].Name = "data0" }, `two variables with the name "data0"`},
		{func(s *System) { s.Variables[0].Initial = 3 }, "3 is outside 0 .. 2"},
		{typed(expr.Type{}), "no valid type"},
		{typed(expr.Type{Kind: 9, Max: 2}), "no valid type"},
		{typed(expr.EnumerationType()), "no valid type"},
		{typed(expr.RangeType(2, 0)), "no valid type"},
		{func(s *System) { s.Transitions[0].Actor = 1 }, `"branch0(0)" has the actor 1`},
		{guard(nil), "has no valid guard: an expression is nil"},
		{guard(expr.Binary(expr.OpEq, expr.Ref(0), nil)), "an expression is nil"},
		{guard(expr.Ref(2)), "it reads variable 2"},
		{guard(cycle), "contains itself"},
		{guard(expr.Binary(expr.OpIf, expr.Ref(0), expr.Ref(0))), `"if" cannot have 2 operands`},
		{guard(expr.Binary(128, expr.Ref(0), expr.Ref(0))), "no operator 128"},
		{func(s *System) { s.Transitions[0].Assignments[0].Var = 2 }, "assigns variable 2"},
		{func(s *System) { s.Transitions[0].Assignments[0].Value = nil }, `gives "channel0" no valid value`},
		{func(s *System) { s.Transitions[0].Assignments[1].Var = 0 }, `gives "channel0" two values`},
		{func(s *System) { s.Transitions[0].Assumptions = []int{0} }, "no such assumption"},
		{func(s *System) { s.Atoms[0].Condition = nil }, `the atom "done0"`},
	} {
		s := parallelBranches(1, 2)
		c.spoil(s)
		_, refusal := NewModel(s)
		for _, err := range []error{Validate(s), refusal} {
			if err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("got %v, want %q", err, c.want)
			}
		}
	}
	if Validate(nil) == nil {
		t.Error("a nil system is valid")
	}
}

func TestValidateNamesABadProperty(t *testing.T) {
	done, cycle := formula.Atom("done0"), &formula.Formula{Op: formula.OpNot}
	cycle.Args = []*formula.Formula{cycle}
	for i, bad := range []Property{
		{}, {Formula: formula.Atom("done1")}, {Formula: &formula.Formula{Op: formula.OpAG}},
		{Formula: formula.Named(formula.OpK, "Nobody", done)}, {Formula: done, Expect: "maybe"},
		{Formula: formula.Commitment(formula.OpC, "Environment", "Nobody", done)}, {Formula: cycle},
	} {
		s := parallelBranches(1, 2)
		s.Properties = []Property{{Name: "good", Formula: done}}
		if err := Validate(s); err != nil {
			t.Fatal(err)
		}
		bad.Name = "bad"
		s.Properties = append(s.Properties, bad)
		if err := Validate(s); err == nil || !strings.HasPrefix(err.Error(), `the property "bad"`) {
			t.Errorf("case %d: got %v", i, err)
		}
	}
}

// Dropping the step would leave a dead end, where AF holds of anything.
func TestAValueOutsideItsTypeFailsTheSearch(t *testing.T) {
	s := parallelBranches(1, 2)
	s.Transitions[1].Assignments[0].Value = expr.Binary(expr.OpAdd, expr.Ref(0), expr.Const(2))
	const want = `the transition "branch0(1)" gives "channel0" the value 3, which is outside its type`
	for _, threads := range []int{1, 2} {
		if graph, err := ctlc.Explore(t.Context(), modelOf(t, s), ctlc.Options{Threads: threads}); graph != nil || err == nil || err.Error() != want {
			t.Errorf("got %v", err)
		}
	}
}

func TestDiagnosticsOfAnError(t *testing.T) {
	at := Pos{Line: 3, Column: 7}
	if list := Diagnostics(fmt.Errorf("wrapped: %w", source.Errorf("f", at, "wrong"))); len(list) != 1 || list[0].Pos != at || list[0].Severity != Error {
		t.Errorf("got %v", list)
	}
	if list := Diagnostics(errors.New("plain")); len(list) != 1 || list[0].Message != "plain" || Diagnostics(nil) != nil {
		t.Errorf("got %v", list)
	}
}
