package ctlc_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/testkit/atleast"
)

func visits(trace *ctlc.Trace) []int {
	var run []int
	for _, step := range trace.Steps {
		run = append(run, int(step.State[0]))
	}
	return run
}

// replay fails unless a trace is a fair run of the model, with jumps only
// between related states, from an initial state that has the verdict.
func replay(t *rapid.T, r *reference, f *formula.Formula, trace *ctlc.Trace) {
	if trace == nil {
		return
	}
	run := visits(trace)
	if !slices.Contains(r.initial, run[0]) || r.eval(f).has(run[0]) != r.holds(f) || trace.Steps[0].Link != ctlc.Start {
		t.Fatalf("%s: the trace %v starts in the wrong state", f, run)
	}
	for i, step := range trace.Steps {
		if !r.all.has(run[i]) || i > 0 && !r.links(run[i-1], step) {
			t.Fatalf("%s: step %d of %v is no %s", f, i, run, step.Link)
		}
	}
	if trace.Loop < 0 {
		return
	}
	if trace.Loop >= len(run)-1 || run[trace.Loop] != run[len(run)-1] {
		t.Fatalf("%s: %v does not return to step %d", f, run, trace.Loop)
	}
	for _, fair := range r.fair {
		if !slices.ContainsFunc(run[trace.Loop:], fair.has) {
			t.Fatalf("%s: the loop of %v is unfair", f, run)
		}
	}
}

func (r *reference) links(from int, step ctlc.Step) bool {
	to := int(step.State[0])
	switch step.Link {
	case ctlc.Transition:
		return slices.Contains(r.steps(from), toyStep{int(step.Action), to})
	case ctlc.Indistinguishable:
		return r.alike(step.Agents...)(from, to)
	case ctlc.Accessible:
		if r.reading != ctlc.Standard {
			return r.alike(step.Agents[0])(from, to)
		}
		return r.accessible(step.Agents[0], step.Agents[1])(from, to)
	default:
		return step.Link == ctlc.Green && !r.toy.states[to].atoms["r"]
	}
}

// alone returns the model that has just the run of a trace.
func alone(m *toy, trace *ctlc.Trace) *toy {
	run := visits(trace)
	if trace.Loop >= 0 {
		run = run[:len(run)-1]
	}
	single := &toy{initial: []int{0}}
	for i, s := range run {
		state := toyState{atoms: m.states[s].atoms}
		if next := i + 1; next < len(run) {
			state.joint = [][][]int{{{next}}}
		} else if trace.Loop >= 0 {
			state.joint = [][][]int{{{trace.Loop}}}
		}
		single.states = append(single.states, state)
	}
	return single
}

// Where one run can refute a formula, it fails on its counterexample alone.
func TestCounterexamplesRefute(t *testing.T) {
	checked := atleast.Count(t, 400, "counterexamples checked")
	rapid.Check(t, func(t *rapid.T) {
		m := drawToy(t, 8)
		checker := must(ctlc.NewChecker(t.Context(), must(ctlc.Explore(t.Context(), m, ctlc.Options{})), ctlc.Standard))
		formulas := []*formula.Formula{formula.New(formula.OpA, grammar{inPath: true}.draw(t, 3))}
		for _, text := range []string{
			"AG(p -> AF q)", "AG(p -> AX AX q)", "A(p U q)", "A(p W q)", "AG(p -> A(q U r)) and AF r", "!E(p U (q and EG r))",
			"max Z: p and [] Z", "min Z: p or q and [] Z",
		} {
			formulas = append(formulas, parse(text))
		}
		for _, f := range formulas {
			if must(checker.Check(f)).Holds {
				continue
			}
			trace := must(checker.Trace(f))
			if trace == nil {
				t.Fatalf("%s has no counterexample", f)
			}
			// A finite trace stands for its infinite continuations, of which a
			// model that has it alone has none.
			if f.Op != formula.OpA || trace.Loop >= 0 {
				checked.Add(1)
				if newReference(alone(m, trace), ctlc.Standard).holds(f) {
					t.Fatalf("%s holds on its counterexample %v, loop %d", f, visits(trace), trace.Loop)
				}
			}
		}
	})
}

// shortestRun tries all runs within a set, shortest first, until one is done.
func shortestRun(m *toy, within states, done func(run []int) bool) int {
	var runs [][]int
	for _, s := range m.initial {
		runs = append(runs, []int{s})
	}
	for ; !done(runs[0]); runs = runs[1:] {
		if last := runs[0][len(runs[0])-1]; within.has(last) {
			for _, step := range m.steps(last) {
				runs = append(runs, append(slices.Clip(runs[0]), step.to))
			}
		}
	}
	return len(runs[0])
}

func TestWitnessesAreShortest(t *testing.T) {
	compared := atleast.Count(t, 100, "witnesses compared")
	rapid.Check(t, func(t *rapid.T) {
		m := drawToy(t, 12)
		r := newReference(m, ctlc.Standard)
		checker := must(ctlc.NewChecker(t.Context(), must(ctlc.Explore(t.Context(), m, ctlc.Options{})), ctlc.Standard))
		within, target := r.eval(parse("p or r")), r.eval(parse("q and !p"))
		for text, done := range map[string]func([]int) bool{
			"!E((p or r) U (q and !p))": func(run []int) bool { return target.has(run[len(run)-1]) },
			"!EG(p or r)":               func(run []int) bool { return slices.Index(run, run[len(run)-1]) < len(run)-1 },
		} {
			if f := parse(text); !r.holds(f) {
				compared.Add(1)
				if got, want := visits(must(checker.Trace(f))), shortestRun(m, within, done); len(got) != want {
					t.Fatalf("%s: got %v, want %d states", f, got, want)
				}
			}
		}
	})
}

func describe(trace *ctlc.Trace) string {
	if trace == nil {
		return "none"
	}
	var words []string
	for i, step := range trace.Steps {
		if len(step.Agents) > 0 {
			words = append(words, fmt.Sprint(step.Link, step.Agents))
		}
		words = append(words, fmt.Sprint(step.State[0]))
		if i == trace.Loop {
			words = append(words, "loop")
		}
	}
	return strings.TrimSpace(strings.Join(append(words, trace.Note), " "))
}

func TestTraces(t *testing.T) {
	// Agent a sends m in state 1, and b has it in 2 and in 4.
	m := chainToy([][]int{{1}, {2, 4}, {3}, {2}, {4}}, map[string][]int{"p": {1}, "q": {4}, "r": {0, 1, 2}})
	for s, values := range map[int][6]int{1: {0, 1, 0}, 2: {0, 1, 1}, 3: {1, 1, 1}, 4: {0, 1, 1, 1}} {
		m.states[s].values = values
	}
	checker := check(t, m)
	for text, want := range map[string]string{
		"AG !q":                        "0 1 4",
		"AG(p -> AF q)":                "0 1 2 loop 3 2",
		"EF(p and EX EG q)":            "0 1 4 loop 4",
		"AG(p or !p)":                  "none",
		"EF(p and q)":                  "none",
		"AG !r":                        "0",
		"AG(p -> K(a, !q))":            "0 1 indistinguishable[a] 4",
		"AG(q -> GCK(ab, r or q))":     "0 1 4 indistinguishable[a] 2 indistinguishable[b] 3",
		"AG(p -> C(a, b, q))":          "0 1 accessible[a b] 2",
		"AG(p -> Fu(a, b, r))":         "0 1 what a sent has not reached b: the variables that they share differ",
		"Fu(a, c, r)":                  "0 a and c share no variable",
		"O(a, q)":                      "0 green[a] 3",
		"LTL F G q or G F p":           "0 1 2 loop 3 2",
		"min Z: q or <> true and [] Z": "0 1 2 loop 3 2",
		"min Z: q or <> Z":             "0 1 4",
	} {
		if got := describe(must(checker.Trace(parse(text)))); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}
