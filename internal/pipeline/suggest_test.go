package pipeline

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/contract/summary"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
)

// checkDraft returns how many clauses the draft of a process has. With it, the
// process must have the findings that it has alone, and missing deadlines.
func checkDraft(t *testing.T, path, file string) int {
	t.Helper()
	alone, err := Verify(t.Context(), []string{path}, &Options{})
	if err != nil {
		t.Fatal(err)
	}
	text, err := Suggest(t.Context(), path, &Options{})
	if err != nil {
		if alone.Status() != report.Error {
			t.Errorf("%s: %v", path, err)
		}
		return 0
	}
	if err := os.WriteFile(file, text, 0o600); err != nil {
		t.Fatal(err)
	}
	drafted, err := Verify(t.Context(), []string{path}, &Options{Process: ProcessOptions{Contract: file}})
	if err != nil {
		t.Fatal(err)
	}
	rules := func(r *report.Report) []source.Rule {
		var list []source.Rule
		for _, f := range r.Results[0].Findings {
			if f.Rule != summary.NoDeadline {
				list = append(list, f.Rule)
			}
		}
		slices.Sort(list)
		return list
	}
	if got, want := rules(drafted), rules(alone); !slices.Equal(got, want) || drafted.Status() != alone.Status() {
		t.Errorf("%s has %v with its draft, and %v alone:\n%s", path, got, want, text)
	}
	return len(drafted.Results[0].Clauses)
}

func TestDraftsOfRandomProcessesVerify(t *testing.T) {
	clauses, file := 0, filepath.Join(t.TempDir(), "draft.contract")
	for seed := range uint64(40) {
		clauses += checkDraft(t, bpeltest.File(t, bpeltest.Unmarked(bpeltest.Random(seed))), file)
	}
	if clauses < 40 {
		t.Errorf("the drafts have only %d clauses", clauses)
	}
}

func TestDraftsOfApplicationsVerify(t *testing.T) {
	paths, isApplication := publicProcesses(t)
	paths = slices.DeleteFunc(paths, func(path string) bool { return !isApplication[path] })
	clauses, drafts, file := 0, 0, filepath.Join(t.TempDir(), "draft.contract")
	for _, path := range paths {
		n := checkDraft(t, path, file)
		clauses, drafts = clauses+n, drafts+min(n, 1)
	}
	t.Logf("%d of %d applications get clauses, %d in all", drafts, len(paths), clauses)
	if 2*drafts < len(paths) {
		t.Error("most applications should get a clause")
	}
}
