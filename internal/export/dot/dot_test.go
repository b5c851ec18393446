package dot_test

import (
	"bytes"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/export/dot"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
	"github.com/troth-verify/troth/internal/testkit/systemtest"
)

const concurrent = `receive A go x
flow
  branch
    invoke A one x
  branch
    invoke A two x
  branch
    invoke B other x
pick
  on A stop y
    empty
  alarm
    empty`

func translate(t *testing.T, text string) *automata.System {
	t.Helper()
	system, err := bpeltest.Translate(text, "")
	if err != nil {
		t.Fatal(err)
	}
	return system
}

// words lists the sequences of labels from a state to a final one.
func words(a dot.Automaton, from int, prefix string) (all []string) {
	if a.States[from].Final {
		all = append(all, strings.TrimPrefix(prefix, ", "))
	}
	for _, e := range a.Edges {
		if e.From == from {
			all = append(all, words(a, e.To, prefix+", "+e.Label)...)
		}
	}
	return all
}

func TestServiceSeesEveryOrderOfItsOwnMessages(t *testing.T) {
	system := translate(t, concurrent)
	graph, err := ctlc.Explore(t.Context(), systemtest.Model(t, system), ctlc.Options{})
	if err != nil {
		t.Fatal(err)
	}
	a, ok := dot.Service(system, graph, automata.Agent(slices.Index(system.Agents, "A")))
	want := []string{
		"sends go, receives one, receives two", "sends go, receives one, receives two, sends stop",
		"sends go, receives two, receives one", "sends go, receives two, receives one, sends stop",
	}
	if got := words(a, 0, ""); !ok || !slices.Equal(got, want) || len(a.States) != 6 {
		t.Errorf("%d states accept %q, want 6 and %q", len(a.States), got, want)
	}
}

func TestCompositionIsConnected(t *testing.T) {
	a := dot.Composition(translate(t, concurrent))
	for i, s := range a.States {
		if i != a.Initial && !slices.ContainsFunc(a.Edges, func(e dot.Edge) bool { return e.To == i }) {
			t.Errorf("nothing leads to %s", s.Name)
		}
		if !s.Final && !slices.ContainsFunc(a.Edges, func(e dot.Edge) bool { return e.From == i }) {
			t.Errorf("nothing leads from %s", s.Name)
		}
	}
}

func TestGraphvizReadsNamesAsText(t *testing.T) {
	if _, err := exec.LookPath("dot"); err != nil {
		t.Skip("Graphviz is not installed")
	}
	const name = "\"]; <b> &lt; \\N \x1b\\"
	odd := dot.Automaton{Name: name, States: []dot.State{{Name: name}}, Edges: []dot.Edge{{Label: name}}}
	graphviz := exec.Command("dot", "-Tsvg")
	graphviz.Stdin = bytes.NewReader(dot.Write("odd", []dot.Automaton{dot.Composition(translate(t, concurrent)), odd}))
	svg, err := graphviz.Output()
	if want := `>&quot;]; &lt;b&gt; &amp;lt; \N \x1b\<`; err != nil || strings.Count(string(svg), want) != 3 {
		t.Errorf("dot: %v; want %s three times in\n%s", err, want, svg)
	}
}
