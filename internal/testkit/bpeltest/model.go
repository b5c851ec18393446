package bpeltest

import (
	"context"
	"strings"
	"testing"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/bpel/translate"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/check/faults"
	"github.com/troth-verify/troth/internal/testkit/filetest"
	"github.com/troth-verify/troth/internal/testkit/systemtest"
	"github.com/troth-verify/troth/labels"
)

// T is what the helpers need of a test, or of a run of rapid.
type T interface {
	Helper()
	Fatalf(format string, args ...any)
}

// File writes a process to a temporary folder, and returns its path.
func File(t testing.TB, text string) string {
	t.Helper()
	return filetest.Alone(t, "test.bpel", XML(text))
}

// Translate compiles a process, in the notation or in XML, with the text of a
// property file. Partners answer with faults only if it has a catchAll.
func Translate(text, propertyText string) (*automata.System, error) {
	if !strings.Contains(text, "<process") {
		text = XML(text)
	}
	process, err := ReadXML("test.bpel", []byte(text), bpel.Options{})
	if err != nil {
		return nil, err
	}
	marks, err := labels.Read(process)
	if err != nil {
		return nil, err
	}
	var options translate.Options
	if propertyText != "" {
		options.Properties = &translate.PropertyFile{Path: "test.ctlc", Text: propertyText}
	}
	if !strings.Contains(text, "catchAll") {
		options.PartnerFaults = translate.NoFaults
	}
	return translate.Translate(context.Background(), process, marks, options)
}

// A Model is a compiled process with all its states.
type Model struct {
	*automata.System
	Graph *ctlc.Graph
}

// Explore compiles and explores a process that has no errors.
func Explore(t T, text, propertyText string) Model {
	t.Helper()
	system, err := Translate(text, propertyText)
	if err != nil {
		t.Fatalf("%v", err)
	}
	graph, err := ctlc.Explore(context.Background(), systemtest.Model(t, system), ctlc.Options{Threads: 1, MaxStates: 1 << 21})
	if err != nil {
		t.Fatalf("%v", err)
	}
	return Model{system, graph}
}

// Verdicts checks every property.
func (m Model) Verdicts(t T) map[string]ctlc.Verdict {
	t.Helper()
	checker, err := ctlc.NewChecker(context.Background(), m.Graph, ctlc.Standard)
	if err != nil {
		t.Fatalf("%v", err)
	}
	verdicts := map[string]ctlc.Verdict{}
	for _, p := range m.Properties {
		if verdicts[p.Name], err = checker.Check(p.Formula); err != nil {
			t.Fatalf("%s: %v", p.Name, err)
		}
	}
	return verdicts
}

// Approximate reports whether some run rests on an approximation.
func (m Model) Approximate() bool {
	for action, count := range m.Graph.Firings() {
		if count > 0 && len(m.Transitions[action].Assumptions) > 0 {
			return true
		}
	}
	return false
}

// Faults returns the faults that the process has whatever its contract.
func (m Model) Faults(t T) []faults.Finding {
	t.Helper()
	findings, err := faults.Find(context.Background(), m.System, m.Graph)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return findings
}

// With returns a variant of a process, in which some pairs of texts are replaced.
func With(process string, pairs ...string) string {
	for i := 0; i < len(pairs); i += 2 {
		if !strings.Contains(process, pairs[i]) {
			panic("the process has no " + pairs[i])
		}
	}
	return strings.NewReplacer(pairs...).Replace(process)
}
