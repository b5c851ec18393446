package ispl

import (
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/testkit/corpus"
	"github.com/troth-verify/troth/ispl/internal/ast"
)

func load(t testing.TB, path string) *Model {
	t.Helper()
	text, err := source.ReadText(path)
	if err != nil {
		t.Fatal(err)
	}
	return compileText(t, path, text)
}

func compileText(t testing.TB, path, text string) *Model {
	t.Helper()
	f, err := Parse(path, text)
	if err != nil {
		t.Fatal(err)
	}
	m, err := Compile(f)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func explore(t testing.TB, m *Model, reading ctlc.Reading) *ctlc.Checker {
	t.Helper()
	g, err := ctlc.Explore(t.Context(), m, ctlc.Options{MaxStates: 5_000_000})
	if err != nil {
		t.Fatal(err)
	}
	c, err := ctlc.NewChecker(t.Context(), g, reading)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// verdicts has a T or an F for each formula.
func verdicts(t testing.TB, m *Model, c *ctlc.Checker) string {
	t.Helper()
	var letters strings.Builder
	for _, line := range m.file.Formulae {
		verdict, err := c.Check(line.Formula)
		if err != nil {
			t.Fatal(err)
		}
		letters.WriteString(map[bool]string{true: "T", false: "F"}[verdict.Holds])
	}
	return letters.String()
}

func TestCorpus(t *testing.T) {
	for _, table := range []struct {
		path    string
		models  int
		reading ctlc.Reading
	}{
		{"public/expected.tsv", 45, ctlc.Standard},
		{"random/expected.tsv", 60, ctlc.Standard},
		{"commitments/expected.tsv", 30, ctlc.MCMAS},
		{"commitments/expected-standard.tsv", 30, ctlc.Standard},
		{"large/expected.tsv", 4, ctlc.Standard},
	} {
		t.Run(strings.TrimSuffix(table.path, ".tsv"), func(t *testing.T) {
			path := corpus.Path(t, "ispl", table.path)
			rows := corpus.Table(t, "ispl", table.path)
			if len(rows) != table.models {
				t.Errorf("%s has %d models, want %d", table.path, len(rows), table.models)
			}
			for _, row := range rows {
				t.Run(row["file"], func(t *testing.T) {
					m := load(t, filepath.Join(filepath.Dir(path), row["file"]))
					c := explore(t, m, table.reading)
					if states, got := strconv.Itoa(c.Graph().Len()), verdicts(t, m, c); states != row["distinct_states"] || got != row["verdicts"] {
						t.Errorf("got %s states and %s, want %s and %s", states, got, row["distinct_states"], row["verdicts"])
					}
					replayTraces(t, m, c)
					roundTrip(t, m.file)
				})
			}
		})
	}
}

func TestPaymentExample(t *testing.T) {
	m := load(t, "../testdata/payment/payment.ispl")
	for _, reading := range []ctlc.Reading{ctlc.Standard, ctlc.MCMAS} {
		c := explore(t, m, reading)
		if got := verdicts(t, m, c); c.Graph().Len() != 12 || got != "TTFTTTTTFFTFT" {
			t.Errorf("got %d states and %s", c.Graph().Len(), got)
		}
	}
}

func TestTracesOfRandomModelsReplay(t *testing.T) {
	traces := 0
	for seed := range uint64(200) {
		m, err := Compile(&File{randomFile(seed)})
		if err != nil {
			t.Fatal(err)
		}
		traces += replayTraces(t, m, explore(t, m, ctlc.Standard))
	}
	if traces < 200 {
		t.Errorf("only %d traces", traces)
	}
}

// replayTraces follows each formula's trace on the syntax tree, by the reference.
func replayTraces(t *testing.T, m *Model, c *ctlc.Checker) (count int) {
	t.Helper()
	for _, line := range m.file.Formulae {
		trace, err := c.Trace(line.Formula)
		if err != nil {
			t.Fatal(err)
		}
		if trace == nil {
			continue
		}
		count++
		if first := valuationOf(m, trace.Steps[0].State); !first.holds(m.file.InitStates, "") {
			t.Errorf("%v: the trace starts at %v", line.Formula, first)
		}
		for i, step := range trace.Steps[1:] {
			if _, ok := c.Graph().Find(step.State); !ok {
				t.Errorf("%v: step %d is not reachable", line.Formula, i+1)
			}
			replayStep(t, m, trace.Steps[i].State, step)
		}
		if trace.Loop >= 0 && !slices.Equal(trace.Steps[trace.Loop].State, trace.Steps[len(trace.Steps)-1].State) {
			t.Errorf("%v: the loop does not close", line.Formula)
		}
	}
	return count
}

func replayStep(t *testing.T, m *Model, from ctlc.State, step ctlc.Step) {
	t.Helper()
	before, after := valuationOf(m, from), valuationOf(m, step.State)
	agent := func(name string) *ast.Agent {
		return m.file.Agents[slices.IndexFunc(m.file.Agents, func(a *ast.Agent) bool { return a.Name == name })]
	}
	switch step.Link {
	case ctlc.Transition:
		replay(t, m, from, step)
	case ctlc.Indistinguishable:
		for _, name := range step.Agents {
			if before.local(m.file, agent(name)) != after.local(m.file, agent(name)) {
				t.Errorf("%s can tell %v from %v", name, before, after)
			}
		}
	case ctlc.Accessible:
		if debtor := agent(step.Agents[0]); before.local(m.file, debtor) != after.local(m.file, debtor) {
			t.Errorf("the debtor %s differs in %v and %v", debtor.Name, before, after)
		}
	case ctlc.Committed:
	case ctlc.Green:
		if a := agent(step.Agents[0]); a.RedStates != nil && after.holds(a.RedStates, a.Name) {
			t.Errorf("%s is red in %v", a.Name, after)
		}
	default:
		t.Errorf("a step has the link %q", step.Link)
	}
}

// local is what an agent sees of a state.
func (v valuation) local(f *ast.File, a *ast.Agent) string {
	var seen []string
	for _, own := range a.Vars {
		seen = append(seen, v[a.Name+"."+own.Name])
	}
	for _, public := range f.Agents[0].Obsvars {
		seen = append(seen, v[ast.Environment+"."+public.Name])
	}
	for _, observed := range a.Lobsvars {
		seen = append(seen, v[ast.Environment+"."+observed.Name])
	}
	return strings.Join(seen, " ")
}
