package render

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
)

func FuzzMerge(f *testing.F) {
	yes, no := new(true), new(false)
	run := []report.Step{{Line: 2, Action: "a", Scene: report.Scene{Role: "R", Takes: "m", Sends: "n", Values: map[string]string{"R": "Invalid"}}}}
	table := report.Result{File: "t.csv", Medium: "set", Channels: "single", States: new(3), Properties: []report.Property{
		{Name: "correct", Holds: no, Expect: yes, Trace: run}, {Name: "bounded", WithinCapacity: yes, Expect: yes, Reason: "r"},
	}}
	queue := table
	queue.Medium, queue.Capacity = "fifo", 2
	shard := report.New([]report.Result{table, queue})
	shard.Shard = &report.Shard{Index: 1, Count: 1, Files: 1, Positions: []int{0, 0}}
	seeds := []*report.Report{shard, report.New([]report.Result{{
		File: "p.bpel", States: new(1), Automaton: &report.Automaton{}, Parameters: []report.Parameter{{Name: "N", Value: "2"}}, Rules: []report.Rule{{Name: "r", Line: 1, Firings: 1000}},
		Clauses: []report.Clause{{ID: "c", Debtor: "self", Activated: report.Always, Violable: yes, Behaviours: []report.Behaviour{{Message: "null"}}}},
	}})}
	seeds = append(seeds, report.New([]report.Result{{File: "m.ispl", States: new(1), MCMAS: &report.Comparison{}}}))
	for _, result := range everyOutcome().Results {
		seeds = append(seeds, report.New([]report.Result{result}))
	}
	for _, seed := range seeds {
		text, _ := json.Marshal(seed)
		f.Add(text)
	}
	path := filepath.Join(f.TempDir(), "r.json")
	f.Fuzz(func(t *testing.T, data []byte) {
		if err := os.WriteFile(path, data, 0o600); err != nil {
			t.Fatal(err)
		}
		r, err := report.Merge([]string{path})
		if err == nil {
			checkFormats(t, r)
		} else if list, _ := errors.AsType[source.Diagnostics](err); len(list) == 0 || list[0].Line > 1+strings.Count(source.Decode(data), "\n") {
			t.Errorf("the error %v has no place in the file", err)
		}
	})
}

// checkFormats wants each format to be well formed, and green exactly if the report is.
func checkFormats(t *testing.T, r *report.Report) {
	t.Helper()
	text := map[Format][]byte{}
	for _, format := range Formats {
		text[format] = rendered(t, r, Style{Format: format, Verbose: len(r.Results) == 1})
		if bytes.ContainsFunc(text[format], func(c rune) bool { return c != '\n' && source.IsTerminalControl(c) }) {
			t.Errorf("%s has a control character: %q", format, text[format])
		}
	}
	passed := r.Status() == report.Passed
	var back report.Report
	if err := json.Unmarshal(text[JSON], &back); err != nil || report.New(back.Results).Status() != r.Status() {
		t.Errorf("%v in %s", err, text[JSON])
	}
	var suites junitSuites
	if err := xml.Unmarshal(text[JUnit], &suites); err != nil || (suites.Failures+suites.Errors == 0) != passed {
		t.Errorf("%s, with %v in %s", r.Status(), err, text[JUnit])
	}
	var log sarifLog
	if err := json.Unmarshal(text[SARIF], &log); err != nil || (log.Runs[0].Invocations[0].ExitCode == 0) != passed {
		t.Errorf("%s, with %v in %s", r.Status(), err, text[SARIF])
	}
	run := log.Runs[0]
	alarms := slices.ContainsFunc(run.Results, func(r sarifResult) bool { return r.Level == source.Error && len(r.Suppressions) == 0 })
	if (!alarms && run.Invocations[0].ExecutionSuccessful) != passed {
		t.Errorf("%s, in %s", r.Status(), text[SARIF])
	}
	if bytes.Contains(text[HTML], []byte("<title>Passed")) != passed {
		t.Errorf("%s, in %s", r.Status(), text[HTML])
	}
	if bytes.Count(text[HTML], []byte("<script")) != 1 || bytes.Contains(text[HTML], []byte("<b a=")) {
		t.Errorf("a name became markup in %s", text[HTML])
	}
}
