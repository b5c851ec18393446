package main

import (
	"encoding/json"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/testkit/filetest"
)

var quotation = regexp.MustCompile(`(?m)^> (.*)$`)

// TestCookbook verifies both versions of each process of docs/guides/cookbook.md. The one with
// the - lines must fail with the error that the page quotes. The one with the + lines
// must keep the term, put it to the test, and have no error or warning.
func TestCookbook(t *testing.T) {
	recipes := strings.Split(filetest.Read(t, "../../docs/guides/cookbook.md"), "\n### ")[1:]
	if len(recipes) != 20 {
		t.Errorf("the page promises twenty recipes, and has %d", len(recipes))
	}
	for _, recipe := range recipes {
		title, _, _ := strings.Cut(recipe, "\n")
		t.Run(title, func(t *testing.T) {
			quoted := quotation.FindStringSubmatch(recipe)
			if quoted == nil {
				t.Fatal("the recipe quotes no error")
			}
			shown := strings.ReplaceAll(quoted[1], `\`, "") // Markdown needs \< and \$
			if got := cook(t, recipe, '+'); got.status != 1 || got.verdict != "broken" || !slices.Contains(got.findings, "error: "+shown) {
				t.Errorf("with the - lines: %+v\nbut the page shows: %s", got, shown)
			}
			if got := cook(t, recipe, '-'); got.status != 0 || got.verdict != "holds" || len(got.findings) > 0 {
				t.Errorf("with the + lines: %+v", got)
			}
		})
	}
}

// A recipeResult is what verify says of a process with one term.
type recipeResult struct {
	status   int
	verdict  string
	findings []string // the errors and warnings
}

// cook puts a recipe into the frames, without the lines that have some sign, and verifies it.
func cook(t *testing.T, recipe string, without byte) recipeResult {
	t.Helper()
	r := &reader{T: t, folder: t.TempDir()}
	if err := os.CopyFS(r.folder, os.DirFS("../../docs/guides/cookbook")); err != nil {
		t.Fatal(err)
	}
	command := []string{"troth verify order.bpel --cross-check --format json"}
	for _, block := range namedBlock.FindAllStringSubmatch(recipe, -1) {
		kind, file, text := block[1], block[2], block[3]
		if kind == "text" {
			r.follow(kind, file, "troth contract 2\n"+text)
			continue
		}
		var activities strings.Builder
		for line := range strings.Lines(text) {
			if line[0] != without {
				activities.WriteString("+" + line[1:])
			}
		}
		r.follow(kind, file, "-<!-- activities -->\n"+activities.String())
		if file != "order.bpel" {
			command = append(command, "--compose", file)
		}
	}

	var report struct {
		Results []struct {
			Terms []struct {
				Holds   *bool
				Vacuous bool
			}
			Findings []struct{ Severity, Message, Rule string }
		}
	}
	printed := r.run(strings.Join(command, " "))
	if err := json.Unmarshal([]byte(printed), &report); err != nil || len(report.Results) != 1 || len(report.Results[0].Terms) != 1 {
		t.Fatalf("this is no report of one term (%v):\n%s", err, printed)
	}
	result := recipeResult{status: r.status}
	switch term := report.Results[0].Terms[0]; {
	case term.Holds == nil:
		result.verdict = "undecided"
	case term.Vacuous:
		result.verdict = "idle"
	case *term.Holds:
		result.verdict = "holds"
	default:
		result.verdict = "broken"
	}
	for _, f := range report.Results[0].Findings {
		if f.Severity != "note" {
			result.findings = append(result.findings, fmt.Sprintf("%s: %s [%s]", f.Severity, f.Message, f.Rule))
		}
	}
	return result
}
