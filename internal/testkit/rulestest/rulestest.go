// Package rulestest has what the tests of the case studies in rule files share.
// For mutation testing, Variant(t, "lock.rules", "<= 1", "<= 0") is a copy of a file
// with one fault, to give to [Verify].
package rulestest

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/protocol/rules"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/filetest"
	"github.com/troth-verify/troth/internal/testkit/systemtest"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Verify does what "troth verify" does, and fails unless the search ends.
func Verify(t testing.TB, path string, options pipeline.RuleOptions, only ...string) report.Result {
	t.Helper()
	found, err := pipeline.Verify(t.Context(), []string{path}, &pipeline.Options{Rules: options, Only: only})
	check(t, err)
	result := found.Results[0]
	if result.States == nil || result.Limit != "" {
		t.Fatalf("%s was not explored: %s %v", path, result.Limit, result.Findings)
	}
	return result
}

// Variant copies a file with some passages replaced, given as old and new in
// turn, and returns the path of the copy.
func Variant(t testing.TB, path string, replacements ...string) string {
	t.Helper()
	text, err := source.ReadText(path)
	check(t, err)
	for ; len(replacements) > 1; replacements = replacements[2:] {
		if !strings.Contains(text, replacements[0]) {
			t.Fatalf("%s lacks %q", path, replacements[0])
		}
		text = strings.ReplaceAll(text, replacements[0], replacements[1])
	}
	return filetest.Alone(t, filepath.Base(path), text)
}

// System lowers a file.
func System(t testing.TB, path string, set map[string]string) *automata.System {
	t.Helper()
	text, err := source.ReadText(path)
	check(t, err)
	model, err := rules.Compile(path, text, set)
	check(t, err)
	return model.System
}

// Shape returns the number of final states, and the depth of a breadth-first search.
func Shape(t testing.TB, system *automata.System) (finals, depth int) {
	t.Helper()
	graph, err := ctlc.Explore(t.Context(), systemtest.Model(t, system), ctlc.Options{})
	check(t, err)
	for id := range ctlc.ID(graph.Len()) {
		if graph.Actions(id)[0] == ctlc.Rest {
			finals++
		}
	}
	return finals, len(graph.PathTo(ctlc.ID(graph.Len()-1)).Steps) - 1
}
