package summary_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/contract/summary"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
)

// A scenario is a process with what its contract's summary must say.
type scenario struct {
	name, process string
	// summary has brief for each clause, and behaviours those of the first,
	// with "!" before an undesired one. An empty behaviours is not checked.
	summary, behaviours string
	// findings are given as "severity rule line: lines of the run's messages".
	// Those about deadlines are left out, unless deadlines is set.
	findings  string
	deadlines bool
	// says are words of a finding or its run.
	says string
}

var with = bpeltest.With

func run(t *testing.T, scenarios []scenario) {
	for _, s := range scenarios {
		t.Run(s.name, func(t *testing.T) {
			m := bpeltest.Explore(t, s.process, "")
			summaries, findings, _ := summary.Summarize(t.Context(), m.System, m.Graph, ctlc.Options{})
			var briefs, behaviours, found []string
			for _, summary := range summaries {
				briefs = append(briefs, brief(summary))
			}
			for _, b := range summaries[0].Behaviours {
				behaviours = append(behaviours, map[bool]string{false: "!"}[b.Desired]+b.Message)
			}
			var said string
			for _, f := range findings {
				if lines, text := replay(t, m, f.Trace); f.Rule != summary.NoDeadline || s.deadlines {
					found = append(found, fmt.Sprintf("%s %s %d:%s", f.Severity, f.Rule, f.Line, lines))
					said += f.Message + text + "\n"
				}
			}
			equal(t, "summary", strings.Join(briefs, " | "), s.summary)
			equal(t, "findings", strings.Join(found, " | "), s.findings)
			if s.behaviours != "" {
				equal(t, "behaviours", strings.Join(behaviours, " "), s.behaviours)
			}
			if !strings.Contains(said, s.says) || t.Failed() {
				t.Errorf("want the words %q in: %s", s.says, said)
			}
			crossCheck(t, s.process)
		})
	}
}

// crossCheck requires that no formula contradicts the summary.
func crossCheck(t *testing.T, process string) {
	found, err := pipeline.Verify(t.Context(), []string{bpeltest.File(t, process)}, &pipeline.Options{Second: pipeline.SecondOpinions{CrossCheck: true}})
	if err != nil {
		t.Fatal(err)
	}
	if r := found.Results[0]; r.CrossCheck == nil || r.CrossCheck.Agrees == nil || !*r.CrossCheck.Agrees {
		t.Errorf("the cross-check gives %+v, with %v", r.CrossCheck, r.Findings)
	}
}

func equal(t *testing.T, what, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %q, want %q", what, got, want)
	}
}

// replay checks that a trace is a run, and returns its messages' lines and its text.
func replay(t *testing.T, m bpeltest.Model, trace []ctlc.Action) (lines, text string) {
	t.Helper()
	var state ctlc.ID
steps:
	for _, action := range trace {
		step := m.Transitions[action]
		text += "; " + step.Text
		if part := annotation.Of(m.System).Steps[action]; part.Sender != automata.Environment || part.Receiver != automata.Environment {
			lines += fmt.Sprint(" ", step.Origin.Line)
		}
		for i, enabled := range m.Graph.Actions(state) {
			if enabled == action {
				state = m.Graph.Successors(state)[i]
				continue steps
			}
		}
		t.Fatalf("the last step cannot happen in%s", text)
	}
	return lines, text
}
