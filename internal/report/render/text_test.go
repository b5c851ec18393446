package render

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

func TestSourceLine(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.bpel")
	text := "\t\t<é/>\t<b/>  \r\n" + strings.Repeat("x", 500) + "<c/>" + strings.Repeat("y", 500) + "\n\x1b[2J<d/>\n"
	filetest.Write(t, path, text)
	for at, want := range map[source.Pos]string{
		{Line: 1, Column: 8}:   "  1 | <é/> <b/>\n    |      ^\n",
		{Line: 1, Column: 1}:   "  1 | <é/> <b/>\n    | ^\n",
		{Line: 1, Column: 900}: "  1 | <é/> <b/>\n    |          ^\n",
		{Line: 1}:              "  1 | <é/> <b/>\n",
		{Line: 2, Column: 501}: "  2 | ..." + strings.Repeat("x", 24) + "<c/>" + strings.Repeat("y", 60) + "...\n    | " + strings.Repeat(" ", 27) + "^\n",
		{Line: 3, Column: 5}:   "  3 | \\x1b[2J<d/>\n    |        ^\n",
		{Line: 4, Column: 1}:   "", {Line: 99}: "", {Line: -1}: "",
	} {
		var p textWriter
		if p.sourceLine(path, at, red, ""); p.out.String() != want {
			t.Errorf("at %v:\n%swant\n%s", at, &p.out, want)
		}
	}
	for _, other := range []string{path + ".gone", filepath.Dir(path)} {
		var p textWriter
		if p.sourceLine(other, source.Pos{Line: 1}, red, ""); p.out.Len() > 0 {
			t.Errorf("%s has the excerpt %q", other, &p.out)
		}
	}
}

func TestColourAddsNothingElse(t *testing.T) {
	plain, coloured := string(rendered(t, everyOutcome(), Style{})), string(rendered(t, everyOutcome(), Style{Colour: true}))
	if !strings.Contains(coloured, "\x1b[1;31merror:\x1b[0m") || strings.Contains(plain, "\x1b") ||
		regexp.MustCompile("\x1b\\[[0-9;]+m").ReplaceAllString(coloured, "") != plain {
		t.Errorf("plain:\n%s\nin colour:\n%q", plain, coloured)
	}
}

func TestAcceptedFindingTakesOneLine(t *testing.T) {
	r := report.New([]report.Result{{File: "a", Findings: []report.Finding{
		{Rule: "deadlock", Severity: source.Error, Line: 2, Column: 1, Message: "stuck", Accepted: "known", Trace: []report.Step{{Action: "waits"}}},
	}}})
	const want = "a:2:1: accepted: known [deadlock]\na: PASSED: no errors; 1 accepted.\n"
	if got := string(rendered(t, r, Style{})); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	if got := string(rendered(t, r, Style{Verbose: true})); !strings.Contains(got, "error: stuck") || !strings.Contains(got, "1. waits") {
		t.Errorf("verbose, it is\n%s", got)
	}
}

func TestManyResultsEndWithThoseNotPassed(t *testing.T) {
	results := []report.Result{{File: "fine"}}
	for range 22 {
		results = append(results, report.Result{File: "slow", Limit: "out of time"})
	}
	want := "Not passed\n" + strings.Repeat("  slow: UNDECIDED: out of time.\n", 20) + "  and 2 more\n\n23 results: 1 passed and 22 undecided.\n"
	if got := string(rendered(t, report.New(results), Style{})); !strings.HasSuffix(got, want) {
		t.Errorf("got\n%s", got)
	}
}

func TestNotesAndAssumptionsAreFolded(t *testing.T) {
	result := report.Result{File: "a", States: new(1)}
	for line := 1; line <= 9; line++ {
		result.Assumptions = append(result.Assumptions, report.Assumption{Line: line, Message: "guessed"})
		result.Findings = append(result.Findings, report.Finding{Rule: "r", Severity: source.Note, Line: line, Trace: []report.Step{{Action: "waits"}}})
	}
	for verbose, counts := range map[bool]map[string]int{
		false: {"guessed": 5, "note:": 1, "waits": 0, "see all 9": 1, "8 more notes": 1},
		true:  {"guessed": 9, "note:": 9, "waits": 9, "--verbose": 0},
	} {
		text := string(rendered(t, report.New([]report.Result{result}), Style{Verbose: verbose}))
		for word, want := range counts {
			if got := strings.Count(text, word); got != want {
				t.Errorf("%q occurs %d times, want %d, in\n%s", word, got, want, text)
			}
		}
	}
}
