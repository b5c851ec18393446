package ctlc_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
)

// meddler is counters whose stepper does something more, before its steps.
type meddler struct {
	counters
	meddle func(from ctlc.State, out *ctlc.Steps)
}

func (m meddler) Stepper() func(ctlc.State, *ctlc.Steps) {
	step := m.counters.Stepper()
	return func(from ctlc.State, out *ctlc.Steps) {
		m.meddle(from, out)
		step(from, out)
		from[0] = 0
	}
}

func TestAModelSeesOnlyItsOwnSteps(t *testing.T) {
	m := meddler{counters{2, 10}, func(_ ctlc.State, out *ctlc.Steps) {
		if out.Drop(); out.Len() != 0 {
			t.Errorf("a stepper starts with %d steps", out.Len())
		}
		out.Reset()
	}}
	if g := must(ctlc.Explore(t.Context(), m, ctlc.Options{})); g.Len() != 100 || g.Transitions() != 200 {
		t.Errorf("%d states and %d transitions", g.Len(), g.Transitions())
	}
}

func TestAMisbehavingModelGetsAnError(t *testing.T) {
	// Far enough in for a second thread to have started.
	late := func(fault func(*ctlc.Steps)) ctlc.Model {
		return meddler{counters{3, 40}, func(from ctlc.State, out *ctlc.Steps) {
			if from[0] > 30 {
				fault(out)
			}
		}}
	}
	for want, m := range map[string]ctlc.Model{
		"has states of 0 words":                           counters{0, 2},
		"adds a state of 1 words, but its states have 3":  late(func(out *ctlc.Steps) { out.Add(0, ctlc.State{0}) }),
		"internal error: no way (at ctlc/misuse_test.go:": late(func(*ctlc.Steps) { panic("no way") }),
	} {
		if g, err := ctlc.Explore(t.Context(), m, ctlc.Options{Threads: 4}); g != nil || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

type faultyAtoms struct{ counters }

func (faultyAtoms) Atom(string) (func(ctlc.State) bool, bool) {
	return func(s ctlc.State) bool { return s[s[0]/39*3] == 0 }, true
}

func TestAPanicInAnEvaluationIsAnError(t *testing.T) {
	g := must(ctlc.Explore(t.Context(), faultyAtoms{counters{3, 40}}, ctlc.Options{Threads: 4}))
	// The second is true at once, and only its premise is evaluated everywhere.
	for _, text := range []string{"AF p", "p -> true"} {
		verdict, err := must(ctlc.NewChecker(t.Context(), g, ctlc.Standard)).Check(parse(text))
		if verdict.Holds || err == nil || !strings.Contains(err.Error(), "index out of range") {
			t.Errorf("%s: got %+v, %v", text, verdict, err)
		}
	}
}

func TestAMalformedFormulaGetsAnError(t *testing.T) {
	high, ring := formula.Atom("high"), formula.New(formula.OpNot, nil)
	ring.Args[0] = formula.New(formula.OpEF, ring)
	checker := must(ctlc.NewChecker(t.Context(), must(ctlc.Explore(t.Context(), sorted{counters{2, 3}}, ctlc.Options{})), ctlc.Standard))
	for f, want := range map[*formula.Formula]string{
		nil:                                     "a formula is missing",
		formula.New(formula.OpAG, nil):          "a formula is missing",
		formula.New(formula.OpAG, high, high):   "the operator cannot have 2 operands",
		formula.New(formula.OpAU, high):         "the operator cannot have 1 operands",
		formula.New(formula.OpAnd):              "the operator cannot have 0 operands",
		formula.New(formula.Op(200), high):      "unknown operator 200",
		ring:                                    "the formula is an operand of itself",
		formula.Named(formula.OpVariable, "Z"):  "no min or max binds the variable Z",
		formula.Named(formula.OpK, "one", high): "this operator tells agents apart, which a search up to symmetry does not",
	} {
		_, err := checker.Check(f)
		if faults, _ := errors.AsType[formula.Errors](err); len(faults) != 1 || faults[0].Message != want {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if _, err := ctlc.NewChecker(t.Context(), checker.Graph(), 9); err == nil {
		t.Error("an unknown reading was taken")
	}
}
