package main

import (
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

// keptReports are what users have saved: no release may write them again. Each has the
// command that wrote it, and the folder in which that ran.
var keptReports = map[string]struct{ folder, command string }{
	"v1-reports/verify.json": {"v1", "verify tender.bpel desk.rules"},
	"v2/verify.json":         {"v2", "verify depot.bpel desk.bpel loan.bpel rent.bpel"},
	"v2/monitor.json":        {"v2", "monitor desk.contract desk.csv"},
}

// With UPDATE=1, a report that is missing is written.
func TestKeptReportsOpenWhole(t *testing.T) {
	for name, made := range keptReports {
		path, folder := filepath.Join("testdata", name), filepath.Join("testdata", made.folder)
		if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) && os.Getenv("UPDATE") != "" {
			filetest.Write(t, path, string(printedIn(t, folder, made.command+" --format json")))
		}
		kept := filepath.Join("..", name)
		have := leavesOf(t, "", printedIn(t, folder, "merge --format json "+kept))
		for _, leaf := range leavesOf(t, "", []byte(filetest.Read(t, path))) {
			if !slices.Contains(have, leaf) {
				t.Errorf("%s loses %s", name, leaf)
			}
		}
		for _, format := range []string{"text", "html", "sarif", "junit"} {
			printedIn(t, folder, "merge --format "+format+" "+kept)
		}
	}
}

// leavesOf lists each number, text and truth value in some JSON, with the path to it.
func leavesOf(t *testing.T, path string, value json.RawMessage) (leaves []string) {
	t.Helper()
	var fields map[string]json.RawMessage
	var items []json.RawMessage
	switch {
	case json.Unmarshal(value, &fields) == nil && fields != nil:
		for name, field := range fields {
			leaves = append(leaves, leavesOf(t, path+"."+name, field)...)
		}
	case json.Unmarshal(value, &items) == nil && items != nil:
		for _, item := range items {
			leaves = append(leaves, leavesOf(t, path+"[]", item)...)
		}
	default:
		leaves = []string{path + " = " + string(value)}
	}
	return leaves
}

func findingsIn(t *testing.T, folder, command string) []report.Finding {
	t.Helper()
	var all report.Report
	if err := json.Unmarshal(printedIn(t, filepath.Join("testdata", folder), command+" --format json"), &all); err != nil {
		t.Fatal(err)
	}
	return lists.FlatMap(all.Results, func(r report.Result) []report.Finding { return r.Findings })
}

func TestKeptReportsServeAsBaselines(t *testing.T) {
	for name, made := range keptReports {
		if !strings.HasPrefix(made.command, "verify") {
			continue
		}
		kept, err := report.Read(filepath.Join("testdata", name))
		if err != nil {
			t.Fatal(err)
		}
		earlier := lists.Filter(lists.FlatMap(kept.Results, func(r report.Result) []report.Finding { return r.Findings }), func(f report.Finding) bool { return f.Accepted == "" })
		known := lists.Filter(findingsIn(t, made.folder, made.command+" --baseline "+filepath.Join("..", name)), report.Finding.InBaseline)
		if len(earlier) == 0 || len(known) != len(earlier) {
			t.Errorf("%s has %d findings, and %d are recognised", name, len(earlier), len(known))
		}
	}
}

func TestKeptSettingsFile(t *testing.T) {
	findings := findingsIn(t, "v2", "verify --config settings.toml depot.bpel loan.bpel")
	got := lists.Distinct(lists.Map(findings, func(f report.Finding) string {
		return string(f.Rule) + " " + string(f.Severity) + " " + string(f.Baseline)
	}))
	// The missing reply of depot.bpel is left out, no transport-fault is reported, and idle-term is an error.
	want := []string{"idle-term error unchanged", "missing-callback warning unchanged", "term-broken error unchanged", "uncorrelated-receive warning unchanged"}
	if !slices.Equal(slices.Sorted(slices.Values(got)), want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
