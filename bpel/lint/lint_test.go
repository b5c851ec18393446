package lint_test

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/bpel/lint"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/testkit/atleast"
	"github.com/troth-verify/troth/internal/testkit/corpus"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

func check(t *testing.T, path string, engine ast.Engine) *lint.Result {
	t.Helper()
	file, err := bpel.Open(path, bpel.Options{Engine: engine})
	if err != nil {
		t.Fatal(err)
	}
	return lint.Check(file)
}

var mark = regexp.MustCompile(`SA\d{5}|undeclared-name`)

// Each faulty line in testdata ends in a comment with the rules that it breaks.
func TestMarkedLines(t *testing.T) {
	var got, want []string
	for _, path := range atleast.Files(t, 10, "testdata/*.*") {
		text, err := source.ReadText(path)
		if err != nil {
			t.Fatal(err)
		}
		for i, line := range strings.Split(text, "\n") {
			for _, rule := range mark.FindAllString(line, -1) {
				want = append(want, fmt.Sprintf("%s:%d: %s", path, i+1, rule))
			}
		}
		if filepath.Ext(path) == ".bpel" {
			for _, d := range check(t, path, ast.UnknownEngine).Findings {
				got = append(got, fmt.Sprintf("%s:%d: %s", d.File, d.Line, d.Rule))
			}
		}
	}
	for _, finding := range slices.Concat(got, want) {
		if found, marked := slices.Contains(got, finding), slices.Contains(want, finding); found != marked {
			t.Errorf("%s: found is %t, marked is %t", finding, found, marked)
		}
	}
	page, err := source.ReadText("../../docs/reference/lint.md")
	for n := 1; n <= 95; n++ {
		// The standard has no rule 49, and rule 60 is about runs.
		rule := fmt.Sprintf("SA%05d", n)
		if n != 49 && n != 60 && !strings.Contains(strings.Join(want, " "), rule) {
			t.Errorf("%s has no example", rule)
		}
		if !strings.Contains(page, rule) {
			t.Errorf("%s is not in the manual (%v)", rule, err)
		}
	}
}

func TestSeverityDependsOnEngine(t *testing.T) {
	for engine, want := range map[ast.Engine]string{
		ast.StandardEngine: "SA00004 warning SA00027 error SA00032 error SA00033 error",
		ast.UnknownEngine:  "SA00004 warning SA00027 warning SA00032 error SA00033 error",
		ast.Oracle:         "SA00004 warning SA00027 warning SA00032 warning SA00033 error",
	} {
		var got []string
		for _, d := range check(t, "testdata/copies.bpel", engine).Findings {
			if strings.Contains(want, string(d.Rule)) {
				got = append(got, string(d.Rule), string(d.Severity))
			}
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%q: got %v", engine, got)
		}
	}
}

func TestRulesWithoutDefinitionsAreNotChecked(t *testing.T) {
	path := filetest.Alone(t, "alone.bpel", filetest.Read(t, "testdata/messages.bpel"))
	result := check(t, path, ast.UnknownEngine)
	for _, rule := range []source.Rule{"SA00005", "SA00046", "SA00047", "SA00048", "SA00050", "SA00053", "SA00054", "SA00058"} {
		listed := slices.ContainsFunc(result.NotChecked, func(gap lint.Gap) bool { return slices.Contains(gap.Rules, rule) })
		if !listed || errorsOf(result)[rule] {
			t.Errorf("%s: listed is %t, and the errors are %v", rule, listed, errorsOf(result))
		}
	}
	if gaps := check(t, "testdata/messages.bpel", ast.UnknownEngine).NotChecked; gaps != nil {
		t.Errorf("with its definitions: %v", gaps)
	}
}

func errorsOf(result *lint.Result) map[source.Rule]bool {
	rules := map[source.Rule]bool{}
	for _, d := range result.Findings {
		if d.Severity == source.Error {
			rules[d.Rule] = true
		}
	}
	return rules
}

func TestBetsyInvalidProcesses(t *testing.T) {
	rules := map[string]bool{}
	for _, row := range corpus.Table(t, "bpel", "betsy-sa", "expected.tsv") {
		rules[row["rule"]] = true
		if !errorsOf(check(t, corpus.Path(t, "bpel", "betsy-sa", row["process"]), ast.UnknownEngine))[source.Rule(row["rule"])] {
			t.Errorf("%s is not caught", row["process"])
		}
	}
	if len(rules) != 71 {
		t.Errorf("the suite has %d rules", len(rules))
	}
}

func TestValidProcesses(t *testing.T) {
	fixed := atleast.Files(t, 8, corpus.Path(t, "bpel", "faults", "*.fixed.bpel"))
	wantNoErrors(t, append(fixed, "../../testdata/payment/payment.bpel"))
}

func TestBetsyValidProcesses(t *testing.T) {
	wantNoErrors(t, atleast.Files(t, 200, corpus.Path(t, "bpel", "betsy", "*", "*.bpel")))
}

func wantNoErrors(t *testing.T, paths []string) {
	t.Helper()
	for _, path := range paths {
		if errors := errorsOf(check(t, path, ast.UnknownEngine)); len(errors) > 0 {
			t.Errorf("%s: %v", path, errors)
		}
	}
}
