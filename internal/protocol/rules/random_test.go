package rules_test

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/protocol/rules"
	"github.com/troth-verify/troth/internal/testkit/atleast"
	"github.com/troth-verify/troth/internal/testkit/seeded"
	"github.com/troth-verify/troth/internal/testkit/systemtest"
)

func TestMain(m *testing.M) { seeded.Main(m, 100) }

const mostWorlds = 1500

func compile(t rapid.TB, text string) *rules.Model {
	t.Helper()
	model, err := rules.Compile("x.rules", text, nil)
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return model
}

// compileDrawn skips the rare file whose nested loops unfold beyond the limit.
func compileDrawn(t *rapid.T, text string) *rules.Model {
	model, err := rules.Compile("x.rules", text, nil)
	if err != nil && strings.Contains(err.Error(), "unfolds to more than") {
		t.Skip()
	}
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return model
}

func explore(t rapid.TB, model ctlc.Model) *ctlc.Checker {
	t.Helper()
	graph, err := ctlc.Explore(context.Background(), model, ctlc.Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	checker, err := ctlc.NewChecker(context.Background(), graph, ctlc.Standard)
	if err != nil {
		t.Fatal(err)
	}
	return checker
}

func holds(t rapid.TB, checker *ctlc.Checker, p automata.Property) bool {
	t.Helper()
	verdict, err := checker.Check(p.Formula)
	if err != nil {
		t.Fatal(err)
	}
	return verdict.Holds
}

func TestLoweringAgreesWithTheReference(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawProtocol(t)
		worlds, steps, ok := p.explore(mostWorlds)
		if !ok {
			t.Skip()
		}
		want := [3]int{len(worlds), steps, countOf(slices.Collect(maps.Values(worlds)))}

		model := compileDrawn(t, p.text)
		compiled := systemtest.Model(t, model.System)
		graph := explore(t, compiled).Graph()
		got := [3]int{graph.Len(), graph.Transitions(), 0}
		for id := range ctlc.ID(graph.Len()) {
			if _, ok := model.FaultIn(compiled.Values(graph.State(id))); ok {
				got[2]++
			}
		}
		if got != want {
			t.Fatalf("states, steps and states with a fault: got %v, want %v\n%s", got, want, p.text)
		}
	})
}

// drawProperties returns formulas that treat all members alike.
func drawProperties(t *rapid.T) (text string) {
	d := drawer{T: t}
	for i, form := range []string{
		"AG %s", "EF %s", "AF %s", "EG %s", "AG (%s -> AF final)", "AG EF %s", "AG [0] %s", "max Z: %s and <0 or 1> Z",
	} {
		text += fmt.Sprintf("property %d: "+form+"\n", i, "("+d.condition(2).text+")")
	}
	return text
}

func TestSymmetryAgreesWithTheFullSearch(t *testing.T) {
	compared := atleast.Count(t, 400, "verdicts compared")
	rapid.Check(t, func(t *rapid.T) {
		p := drawProtocol(t)
		worlds, _, ok := p.explore(mostWorlds)
		if !ok {
			t.Skip()
		}
		text := p.text + drawProperties(t)
		model := compileDrawn(t, text)
		full := systemtest.Model(t, model.System)
		reduced, err := model.Reduce(full, func(string) bool { return true })
		if err != nil {
			t.Skip()
		}
		small, large := explore(t, reduced), explore(t, full)
		if got, want := small.Graph().Len(), orbits(worlds); got != want {
			t.Fatalf("%d states for %d orbits\n%s", got, want, text)
		}
		for _, property := range model.System.Properties {
			if slices.ContainsFunc(model.Faults, func(f rules.Fault) bool { return f.Property == property.Name }) {
				continue // it has no verdict
			}
			compared.Add(1)
			if holds(t, small, property) != holds(t, large, property) {
				t.Fatalf("the verdicts of %s differ\n%s", property.Name, text)
			}
			trace, err := small.Trace(property.Formula)
			if err != nil || trace != nil && !isRun(large.Graph(), trace) {
				t.Fatalf("the trace of %s is no real run: %v\n%s", property.Name, err, text)
			}
		}
	})
}

func isRun(graph *ctlc.Graph, trace *ctlc.Trace) bool {
	at, ok := graph.Find(trace.Steps[0].State)
	if !ok || at != 0 {
		return false
	}
	for _, step := range trace.Steps[1:] {
		i := slices.Index(graph.Actions(at), step.Action)
		if i < 0 {
			return false
		}
		if at = graph.Successors(at)[i]; !slices.Equal(graph.State(at), step.State) {
			return false
		}
	}
	return trace.Loop < 0 || slices.Equal(graph.State(at), trace.Steps[trace.Loop].State)
}
