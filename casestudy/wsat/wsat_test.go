package wsat_test

import (
	"fmt"
	"slices"
	"strconv"
	"testing"

	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/rulestest"
	"github.com/troth-verify/troth/internal/testkit/spintest"
)

const file = "wsat.rules"

// The states are the paper's, from TLC. The rest come from independent models
// in Promela and Python.
var sizes = []struct{ participants, states, transitions, depth, finals int }{
	{1, 132, 238, 14, 16},
	{2, 2082, 5544, 24, 104},
	{3, 32244, 116340, 34, 628},
	{4, 504306, 2320172, 44, 3680},
}

func with(participants int) pipeline.RuleOptions {
	return pipeline.RuleOptions{Set: map[string]string{"N": strconv.Itoa(participants)}}
}

func isConsistent(t testing.TB, result report.Result) {
	t.Helper()
	if result.Status != report.Passed || len(result.Findings) > 0 || !*result.Properties[0].Holds {
		t.Errorf("got %s, with %v", result.Status, result.Findings)
	}
	if len(result.Rules) != 23 || slices.ContainsFunc(result.Rules, func(r report.Rule) bool { return r.Firings == 0 }) {
		t.Errorf("not every rule fires: %v", result.Rules)
	}
}

func TestThePapersStateCounts(t *testing.T) {
	for _, want := range sizes {
		result := rulestest.Verify(t, file, with(want.participants))
		isConsistent(t, result)
		got := want
		got.states, got.transitions = *result.States, *result.Transitions
		got.finals, got.depth = rulestest.Shape(t, rulestest.System(t, file, with(want.participants).Set))
		if got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}

// Each has, for one participant and for two, the states and the steps of the
// shortest run that breaks the invariant.
var seededFaults = []struct {
	rule, old, new string
	want           [2][2]int
}{
	{"1", " and no q in Participant: st[q] = registering\n", "\n", [2][2]int{{154, 4}, {3224, 4}}},
	{"4", " and no q in Participant: reg[q] = durable", "", [2][2]int{{147, 6}, {2685, 6}}},
	{"6", " and no q in Participant: reg[q] = prepared", "", [2][2]int{{138, 10}, {2322, 10}}},
	{"17", " and mayVote(p)", "", [2][2]int{{132, 0}, {2296, 10}}},
}

func TestSeededFaults(t *testing.T) {
	for _, fault := range seededFaults {
		path := rulestest.Variant(t, file, fault.old, fault.new)
		for i, want := range fault.want {
			options := with(i + 1)
			result := rulestest.Verify(t, path, options)
			consistency := result.Properties[0]
			if got := [2]int{*result.States, len(consistency.Trace)}; got != want || *consistency.Holds != (want[1] == 0) {
				t.Errorf("rule %s, N=%d: got %v, want %v", fault.rule, i+1, got, want)
			}
			options.Symmetry = true
			if got := len(rulestest.Verify(t, path, options).Properties[0].Trace); got != want[1] {
				t.Errorf("rule %s, N=%d, with symmetry: got %d steps, want %d", fault.rule, i+1, got, want[1])
			}
		}
	}
}

func TestACoordinatorThatKeepsItsRecords(t *testing.T) {
	path := rulestest.Variant(t, file, "; forget }", " }")
	for i, want := range []int{140, 2338, 38900} {
		if got := *rulestest.Verify(t, path, with(i+1)).States; got != want {
			t.Errorf("N=%d: got %d states, want %d", i+1, got, want)
		}
	}
}

func TestSPINAgrees(t *testing.T) {
	if spin := spintest.Run(t, rulestest.System(t, file, with(3).Set)); spin.States != 32244 || spin.Violated != nil {
		t.Errorf("got %+v", spin)
	}
	fault := seededFaults[3]
	spin := spintest.Run(t, rulestest.System(t, rulestest.Variant(t, file, fault.old, fault.new), with(2).Set))
	if spin.States != fault.want[1][0] || !slices.Equal(spin.Violated, []string{"consistency"}) {
		t.Errorf("without the guard of rule %s: got %+v", fault.rule, spin)
	}
}

func BenchmarkFiveParticipants(b *testing.B) {
	for b.Loop() {
		result := rulestest.Verify(b, file, with(5))
		isConsistent(b, result)
		if *result.States != 8000412 || *result.Transitions != 44962476 {
			b.Fatalf("got %d states and %d transitions", *result.States, *result.Transitions)
		}
	}
}

func BenchmarkSymmetry(b *testing.B) {
	for participants := 5; participants <= 7; participants++ {
		b.Run(fmt.Sprint("N=", participants), func(b *testing.B) {
			options := with(participants)
			options.Symmetry = true
			for b.Loop() {
				result := rulestest.Verify(b, file, options)
				isConsistent(b, result)
				b.ReportMetric(float64(*result.States), "states")
			}
		})
	}
}
