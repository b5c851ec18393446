package ispl_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/automata/store"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/check/formulas"
	"github.com/troth-verify/troth/internal/check/peer"
	"github.com/troth-verify/troth/internal/testkit/corpus"
	"github.com/troth-verify/troth/internal/testkit/seeded"
	"github.com/troth-verify/troth/internal/testkit/systemtest"
	"github.com/troth-verify/troth/ispl"
)

func TestMain(m *testing.M) { seeded.Main(m, 100) }

func tryEncode(system *automata.System) (*ispl.Encoding, error) {
	s, err := store.New(system)
	if err != nil {
		return nil, err
	}
	defer func() { _ = s.Close() }()
	projections, err := s.Project()
	if err != nil {
		return nil, err
	}
	return ispl.Encode(s.System(), projections)
}

func encodedText(t rapid.TB, system *automata.System) string {
	t.Helper()
	encoding, err := tryEncode(system)
	if err != nil {
		t.Fatal(err)
	}
	return encoding.File.String()
}

// An encodedOutcome is what must survive the encoding.
type encodedOutcome struct {
	states   int
	verdicts []bool
}

func outcomeOn(t rapid.TB, model ctlc.Model, reading ctlc.Reading, formulas []*formula.Formula) encodedOutcome {
	t.Helper()
	graph, err := ctlc.Explore(context.Background(), model, ctlc.Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	checker, err := ctlc.NewChecker(context.Background(), graph, reading)
	if err != nil {
		t.Fatal(err)
	}
	outcome := encodedOutcome{states: graph.Len()}
	for _, f := range formulas {
		verdict, err := checker.Check(f)
		if err != nil {
			t.Fatal(err)
		}
		outcome.verdicts = append(outcome.verdicts, verdict.Holds)
	}
	return outcome
}

func directOutcome(t rapid.TB, system *automata.System, reading ctlc.Reading) encodedOutcome {
	var asked []*formula.Formula
	for _, p := range system.Properties {
		if reading == ctlc.MCMAS {
			p.Formula = formulas.WithContent(p.Formula)
		}
		asked = append(asked, p.Formula)
	}
	return outcomeOn(t, systemtest.Model(t, system), reading, asked)
}

func wantSameOutcomeInISPL(t rapid.TB, system *automata.System) {
	t.Helper()
	text := encodedText(t, system)
	file, err := ispl.Parse("encoded", text)
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	model, err := ispl.Compile(file)
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	formulas := file.Formulas()[:len(system.Properties)]
	for _, reading := range []ctlc.Reading{ctlc.Standard, ctlc.MCMAS} {
		got, want := outcomeOn(t, model, reading, formulas), directOutcome(t, system, reading)
		if got.states != want.states || !slices.Equal(got.verdicts, want.verdicts) {
			t.Fatalf("ISPL gives %v, the system %v\n%s", got, want, text)
		}
	}
}

func TestEncodingKeepsStatesAndVerdicts(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for range 5 {
			wantSameOutcomeInISPL(t, systemtest.Draw(t))
		}
	})
}

func wantSameOutcomeInMCMAS(t *rapid.T, program string, system *automata.System) {
	text := encodedText(t, system)
	answer, err := peer.MCMAS(context.Background(), program, text, max(1, len(system.Properties)))
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	want := directOutcome(t, system, ctlc.MCMAS)
	if !answer.Counts(want.states) || !slices.Equal(answer.Verdicts[:len(want.verdicts)], want.verdicts) {
		t.Fatalf("MCMAS gives %v, the system %v\n%s", answer, want, text)
	}
}

func TestMCMASAgreesOnEncodings(t *testing.T) {
	program := corpus.MCMAS(t)
	rapid.Check(t, func(t *rapid.T) {
		system := systemtest.Draw(t)
		system.Properties = slices.DeleteFunc(system.Properties, func(p automata.Property) bool {
			text := formula.Expand(p.Formula).String()
			return strings.Contains(text, "C(") || strings.Contains(text, "Fu(")
		})
		wantSameOutcomeInMCMAS(t, program, system)
	})
}

func TestMCMASWithCommitmentsAgreesOnEncodings(t *testing.T) {
	program := corpus.MCMASWithCommitments(t)
	rapid.Check(t, func(t *rapid.T) { wantSameOutcomeInMCMAS(t, program, systemtest.Draw(t)) })
}

func TestEncodedNames(t *testing.T) {
	system := &automata.System{
		Agents: []string{"process", "C", "Environment", "a-b", "a_b", "Société", "客户", "3rd", "Maße"},
		Variables: []automata.Variable{
			{Name: "pay", Type: expr.EnumerationType("pay", "x<3", "x>3", "end")},
			{Name: "a b", Agent: 1, Type: expr.BooleanType()},
			{Name: "a-b", Agent: 2, Type: expr.BooleanType()},
			{Name: "a-b", Agent: 3, Type: expr.RangeType(-1, 3)},
		},
		Atoms: []automata.Atom{{Name: "at(Pay)", Condition: expr.Is(0, 0)}},
		Properties: []automata.Property{{
			Name: "first", Text: "It is\npaid\x1b.", Expect: automata.ExpectFalse,
			Formula: formula.Commitment(formula.OpFu, "C", "Environment", formula.Atom("at(Pay)")),
		}},
	}
	text := encodedText(t, system)
	for _, want := range []string{
		"Agent C_\n", "Agent Environment_\n", "-- a-b\nAgent a_b_2\n", "Agent a_b\n", "-- Société\nAgent Societe\n",
		"Agent u5BA2u6237\n", "Agent n3rd\n", "Agent Masse\n",
		"pay : {pay_2, x_lt_3, x_gt_3, end_};", "a_b : boolean;", "a_b_2 : boolean;", "a_b_2 : -1 .. 6;",
		"-- first (expected false): It is paid .\n  Fu(C_, Environment_, at_Pay) and at_Pay;",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in\n%s", want, text)
		}
	}
}

// shifter has one transition with a choice in each of its assignments.
func shifter(slots int) *automata.System {
	system := &automata.System{Agents: []string{"Environment"}, Transitions: []automata.Transition{{Name: "shift", Guard: expr.Bool(true)}}}
	for i := range slots {
		system.Variables = append(system.Variables, automata.Variable{Name: fmt.Sprint("slot", 1000+i), Type: expr.RangeType(0, 2)})
		before := expr.Var((i + slots - 1) % slots)
		value := expr.If(expr.Is(before, 0), expr.Const(1+i%2), expr.Ref(before))
		system.Transitions[0].Assignments = append(system.Transitions[0].Assignments, expr.Assignment{Var: expr.Var(i), Value: value})
	}
	return system
}

func TestEncodingOfChoicesIsLinear(t *testing.T) {
	wantSameOutcomeInISPL(t, shifter(40))
	if small, large := len(encodedText(t, shifter(40))), len(encodedText(t, shifter(400))); large > 10*small {
		t.Errorf("40 slots take %d bytes, and 400 take %d", small, large)
	}
}

func TestEncodeLeavesOutWhatISPLLacks(t *testing.T) {
	system, final := shifter(2), formula.Atom(automata.Final)
	system.Properties = []automata.Property{
		{Name: "modal", Formula: formula.Modality(formula.OpBox, []string{"shift"}, final)}, {Name: "plain", Formula: final},
	}
	encoding, err := tryEncode(system)
	if err != nil || !slices.Equal(encoding.Properties, []int{1}) || !strings.Contains(encoding.File.String(), "-- modal\n  -- (left out") {
		t.Errorf("got %+v, %v", encoding, err)
	}
}

func TestEncodeRefuses(t *testing.T) {
	nested, sum := formula.Atom(automata.Final), expr.Const(0)
	for i := range 60 {
		nested = formula.Commitment(formula.OpCommitted, "Environment", "Environment", nested)
		sum = expr.Binary(expr.OpAdd, sum, expr.Is(expr.Var(i), 1))
	}
	for want, change := range map[string]func(*automata.System){
		"too large once":     func(s *automata.System) { s.Properties = []automata.Property{{Formula: nested}} },
		"unknown atom":       func(s *automata.System) { s.Properties = []automata.Property{{Formula: formula.Atom("x")}} },
		"too many cases":     func(s *automata.System) { s.Transitions[0].Guard = expr.Binary(expr.OpEq, sum, expr.Const(30)) },
		"too large a number": func(s *automata.System) { s.Variables[0].Type.Max = 1 << 40 },
		"belongs to":         func(s *automata.System) { s.Agents, s.Variables[0].Agent = append(s.Agents, "Other"), 1 },
	} {
		system := shifter(60)
		change(system)
		if _, err := tryEncode(system); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// turnTaking has a service that may act while its turn follows the channel.
func turnTaking() *automata.System {
	const channel, turn = 0, 1
	return &automata.System{
		Agents:    []string{"Environment", "Buyer"},
		Variables: []automata.Variable{{Name: "channel", Type: expr.BooleanType()}, {Name: "turn", Agent: 1, Type: expr.BooleanType()}},
		Transitions: []automata.Transition{{
			Name: "pay", Actor: 1, Guard: expr.And(expr.Is(channel, 0), expr.Is(turn, 0)),
			Assignments: []expr.Assignment{{Var: channel, Value: expr.Const(1)}, {Var: turn, Value: expr.Const(1)}},
		}},
	}
}

// In ISPL, each of these would lose a condition or gain a loop.
func TestEncodeRefusesATurnThatIsOutOfStep(t *testing.T) {
	wantSameOutcomeInISPL(t, turnTaking())
	for name, change := range map[string]func(*automata.System){
		"no channel":    func(s *automata.System) { s.Transitions[0].Guard = expr.Is(1, 0) },
		"at the start":  func(s *automata.System) { s.Variables[1].Initial = 1 },
		"one is set":    func(s *automata.System) { s.Transitions[0].Assignments = s.Transitions[0].Assignments[1:] },
		"set unequally": func(s *automata.System) { s.Transitions[0].Assignments[0].Value = expr.Const(0) },
	} {
		system := turnTaking()
		change(system)
		if _, err := tryEncode(system); err == nil || !strings.Contains(err.Error(), "reads a variable of Buyer") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestEncodeRefusesOtherProjections(t *testing.T) {
	type all = []automata.Projection
	s := orExit(store.New(turnTaking()))
	defer func() { _ = s.Close() }()
	if _, err := ispl.Encode(turnTaking(), orExit(s.Project())); err != nil {
		t.Errorf("the projections of an equal system: %v", err)
	}
	for name, change := range map[string]func(all) all{
		"none":        func(all) all { return nil },
		"too many":    func(p all) all { return append(p, automata.Projection{Agent: 2}) },
		"swapped":     func(p all) all { return all{p[1], p[0]} },
		"no move":     func(p all) all { p[1].Moves = nil; return p },
		"no variable": func(p all) all { p[1].Variables = nil; return p },
		"other value": func(p all) all { p[0].Moves[0].Assignments[0].Value = expr.Const(0); return p },
		"nil":         func(p all) all { p[0].Moves[0].Conditions[0] = nil; return p },
		"shared":      func(p all) all { p[1].Shared[1] = 5; return p },
	} {
		if _, err := ispl.Encode(s.System(), change(orExit(s.Project()))); err == nil || !strings.Contains(err.Error(), "not those of the system") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestZeroValuesAreRefused(t *testing.T) {
	_, errStore := store.New(nil)
	_, errEncode := ispl.Encode(nil, nil)
	_, errCompile := ispl.Compile(new(ispl.File))
	if errStore == nil || errEncode == nil || errCompile == nil {
		t.Errorf("got %v, %v and %v", errStore, errEncode, errCompile)
	}
}
