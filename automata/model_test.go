package automata

import (
	"fmt"
	"slices"
	"testing"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
)

// parallelBranches is a flow whose branches each take so many steps, and write
// a wide variable of their own as they go.
func parallelBranches(branches, steps int) *System {
	s := &System{Agents: []string{"Environment"}}
	for b := range branches {
		channel, data := expr.Var(2*b), expr.Var(2*b+1)
		s.Variables = append(s.Variables,
			Variable{Name: fmt.Sprint("channel", b), Type: expr.RangeType(0, steps)},
			Variable{Name: fmt.Sprint("data", b), Type: expr.RangeType(-1, 1<<20), Initial: -1})
		for i := range steps {
			s.Transitions = append(s.Transitions, Transition{
				Name: fmt.Sprintf("branch%d(%d)", b, i), Guard: expr.Is(channel, i),
				Assignments: []expr.Assignment{{Var: channel, Value: expr.Const(i + 1)}, {Var: data, Value: expr.Const(1000 * i)}},
			})
		}
		s.Atoms = append(s.Atoms, Atom{fmt.Sprint("done", b), expr.Is(channel, steps)})
	}
	return s
}

func modelOf(t testing.TB, system *System) *Model {
	t.Helper()
	m, err := NewModel(system)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func checkModel(t *testing.T, m *Model, verdicts map[string]bool) *ctlc.Graph {
	t.Helper()
	graph, err := ctlc.Explore(t.Context(), m, ctlc.Options{})
	if err != nil {
		t.Fatal(err)
	}
	checker, err := ctlc.NewChecker(t.Context(), graph, ctlc.Standard)
	if err != nil {
		t.Fatal(err)
	}
	for text, want := range verdicts {
		f, err := formula.Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := checker.Check(f); err != nil || got.Holds != want {
			t.Errorf("%s: got %t, %v", text, got.Holds, err)
		}
	}
	return graph
}

func TestModelInterleaves(t *testing.T) {
	for _, size := range []struct{ branches, steps, states, words int }{{2, 100, 101 * 101, 1}, {12, 1, 1 << 12, 4}} {
		m := modelOf(t, parallelBranches(size.branches, size.steps))
		graph := checkModel(t, m, map[string]bool{
			"AF final": true, "AG(final -> done0 and EX final and [] false)": true, "AG(done0 -> final)": false,
			"<branch0> true": true, `<"branch1(0)"> true`: true, "AG(done1 -> [branch1] false)": true,
			"AG(done1 -> [bra*] false)": false,
		})
		transitions := size.states / (size.steps + 1) * size.steps * size.branches
		if graph.Len() != size.states || graph.Transitions() != transitions || m.Words() < size.words {
			t.Errorf("%v: %d states of %d words, %d transitions", size, graph.Len(), m.Words(), graph.Transitions())
		}
		last := ctlc.ID(graph.Len() - 1)
		if !slices.Equal(graph.Actions(last), []ctlc.Action{ctlc.Rest}) || m.Values(graph.State(last))[1] != 1000*(size.steps-1) {
			t.Errorf("%v ends in %v", size, m.Values(graph.State(last)))
		}
	}
}

func TestModelActionPatterns(t *testing.T) {
	m := modelOf(t, parallelBranches(11, 1))
	for pattern, want := range map[string][]ctlc.Action{
		"branch1": {1}, "branch1*": {1, 10}, "branch10(0)": {10}, "branch": nil, "branch.(0)": nil, "*h2(*)": {2},
	} {
		matches, known := m.Actions(pattern)
		var got []ctlc.Action
		for action := ctlc.Rest; action < 11; action++ {
			if matches(action) {
				got = append(got, action)
			}
		}
		if !slices.Equal(got, want) || known != (want != nil) {
			t.Errorf("%s matches %v", pattern, got)
		}
	}
}

func TestModelSharesBuffersByValue(t *testing.T) {
	set := func(v expr.Var, value int) []expr.Assignment {
		return []expr.Assignment{{Var: v, Value: expr.Const(value)}}
	}
	m := modelOf(t, &System{
		Agents: []string{"Environment", "Client", "Shop"},
		Variables: []Variable{
			{Name: "buffer", Agent: 1, Type: expr.EnumerationType("empty", "pay")},
			{Name: "buffer", Agent: 2, Type: expr.EnumerationType("pay", "empty"), Initial: 1},
		},
		Transitions: []Transition{
			{Name: "send", Guard: expr.Is(0, 0), Assignments: set(0, 1)},
			{Name: "deliver", Guard: expr.And(expr.Is(0, 1), expr.Is(1, 1)), Assignments: set(1, 0)},
		},
		Atoms: []Atom{{"paid", expr.Is(1, 0)}},
	})
	checkModel(t, m, map[string]bool{
		"C(Client, Shop, paid)": false, "AX Committed(Client, Shop, paid)": true, "EX Fu(Client, Shop, paid)": false,
		"AX AX Fu(Client, Shop, paid)": true, "AG(paid -> K(Shop, paid))": true, "EF K(Client, paid)": false,
	})
}

func BenchmarkWideFlow(b *testing.B) {
	for _, size := range [][2]int{{10, 3}, {20, 1}, {3, 100}} {
		b.Run(fmt.Sprintf("%d branches of %d", size[0], size[1]), func(b *testing.B) {
			system, states := parallelBranches(size[0], size[1]), 0
			for b.Loop() {
				graph, err := ctlc.Explore(b.Context(), modelOf(b, system), ctlc.Options{})
				if err != nil {
					b.Fatal(err)
				}
				states += graph.Len()
			}
			b.ReportMetric(float64(states)/b.Elapsed().Seconds(), "states/s")
		})
	}
}
