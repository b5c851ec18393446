package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

// keptStores are what users have saved: no release may write them again, nor
// their results. Each has the arguments that compiled it, in its folder.
var keptStores = map[string]string{
	"v1/hire.db":   "hire.bpel --properties hire.ctlc",
	"v1/tender.db": "tender.bpel --compose tender_bank.bpel",
	"v2/loan.db":   "loan.bpel",
	"v2/desk.db":   "desk.bpel",
	"v2/depot.db":  "depot.bpel --compose depot_packer.bpel",
	"v2/rent.db":   "rent.bpel",
}

// With UPDATE=1, a store that is missing is written, with its results.
func TestKeptStoresGiveTheirResults(t *testing.T) {
	for store, arguments := range keptStores {
		folder, name := filepath.Split(filepath.Join("testdata", store))
		pinned := filepath.Join(folder, name+".results")
		if _, err := os.Stat(filepath.Join(folder, name)); errors.Is(err, fs.ErrNotExist) && os.Getenv("UPDATE") != "" {
			printedIn(t, folder, "compile --db "+name+" "+arguments)
			filetest.Write(t, pinned, resultsOf(t, folder, name))
		}
		want, err := os.ReadFile(pinned)
		if err != nil {
			t.Fatal(err)
		}
		image, err := os.ReadFile(filepath.Join(folder, name))
		alone := t.TempDir()
		if err := errors.Join(err, os.WriteFile(filepath.Join(alone, name), image, 0o600)); err != nil {
			t.Fatal(err)
		}
		if got := resultsOf(t, alone, name); got != string(want) {
			t.Errorf("%s gives\n%s\nbut it gave\n%s", store, got, want)
		}
		for _, use := range []string{"compile --to promela", "compile --to dot", "verify --format html"} {
			printedIn(t, alone, use+" "+name)
		}
	}
}

// printedIn runs the program on input that it must be able to use.
func printedIn(t *testing.T, folder, arguments string) []byte {
	t.Helper()
	command := exec.CommandContext(t.Context(), "troth", strings.Fields(arguments)...)
	command.Dir, command.Stderr = folder, t.Output()
	printed, err := command.Output()
	if status := command.ProcessState.ExitCode(); status != 0 && status != 1 {
		t.Fatalf("troth %s: %v\n%s", arguments, err, printed)
	}
	return printed
}

// resultsOf leaves out the words of a report, which a release may improve.
func resultsOf(t *testing.T, folder, store string) string {
	t.Helper()
	var found report.Report
	if err := json.Unmarshal(printedIn(t, folder, "verify --cross-check --format json "+store), &found); err != nil {
		t.Fatal(err)
	}
	r, text := found.Results[0], new(strings.Builder)
	fmt.Fprintf(text, "%s, %d states, %d transitions, cross-check agrees: %t\n", r.Status, *r.States, *r.Transitions, *r.CrossCheck.Agrees)
	for _, term := range r.Terms {
		fmt.Fprintf(text, "term %s on line %d: %s\n", term.Name, term.Line, term.Verdict())
	}
	for _, c := range r.Clauses {
		fmt.Fprintf(text, "clause %s from %s to %s: activated %q, delivered %q, violable %t, handled %q, restored %q, behaviours %v\n",
			c.ID, c.Debtor, c.Creditor, c.Activated, c.Delivered, *c.Violable, c.Handled, c.Restored,
			lists.Map(c.Behaviours, func(b report.Behaviour) string { return fmt.Sprintf("{%s %t}", b.Message, b.Desired) }))
	}
	for _, f := range r.Findings {
		fmt.Fprintf(text, "%s %s at %s:%d:%d, %d steps, accepted %q\n", f.Severity, f.Rule, f.File, f.Line, f.Column, len(f.Trace), f.Accepted)
	}
	for _, p := range r.Properties {
		fmt.Fprintf(text, "property %s: %t\n", p.Name, *p.Holds)
	}
	for _, a := range r.Assumptions {
		fmt.Fprintf(text, "assumption at %s:%d\n", a.File, a.Line)
	}
	fmt.Fprintln(text, "not checked:", r.NotChecked)
	return text.String()
}
