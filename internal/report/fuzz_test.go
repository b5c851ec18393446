package report

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/source"
)

func FuzzMerge(f *testing.F) {
	yes, no := new(true), new(false)
	run := []Step{{Line: 2, Action: "a", Scene: Scene{Role: "R", Takes: "m", Sends: "n", Values: map[string]string{"R": "Invalid"}}}}
	table := Result{File: "t.csv", Medium: "set", Channels: "single", States: new(3), Properties: []Property{
		{Name: "correct", Holds: no, Expect: yes, Trace: run}, {Name: "bounded", WithinCapacity: yes, Expect: yes, Reason: "r"},
	}}
	queue := table
	queue.Medium, queue.Capacity = "fifo", 2
	shard := New([]Result{table, queue})
	shard.Shard = &Shard{Index: 1, Count: 1, Files: 1, Positions: []int{0, 0}}
	seeds := []*Report{shard, New([]Result{{
		File: "p.bpel", States: new(1), Automaton: &Automaton{}, Parameters: []Parameter{{"N", "2"}}, Rules: []Rule{{"r", 1, 1000}},
		Clauses: []Clause{{ID: "c", Debtor: self, Activated: Always, Violable: yes, Behaviours: []Behaviour{{Message: silence}}}},
	}})}
	for _, result := range everyOutcome().Results {
		seeds = append(seeds, New([]Result{result}))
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
		r, err := Merge([]string{path})
		if err == nil {
			checkFormats(t, r)
		} else if list, _ := errors.AsType[source.Diagnostics](err); len(list) == 0 || list[0].Line > 1+strings.Count(source.Decode(data), "\n") {
			t.Errorf("the error %v has no place in the file", err)
		}
	})
}

// checkFormats wants each format to be well formed, and green exactly if the report is.
func checkFormats(t *testing.T, r *Report) {
	t.Helper()
	text := map[Format][]byte{}
	for _, format := range Formats {
		text[format] = rendered(t, r, Style{Format: format, Verbose: len(r.Results) == 1})
		if bytes.ContainsFunc(text[format], func(c rune) bool { return c != '\n' && source.SteersTerminal(c) }) {
			t.Errorf("%s has a control character: %q", format, text[format])
		}
	}
	passed := r.Status() == Passed
	var back Report
	if err := json.Unmarshal(text[JSON], &back); err != nil || New(back.Results).Status() != r.Status() {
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
	if bytes.Count(text[HTML], []byte("<script")) != 1 || bytes.Contains(text[HTML], []byte("<b a=")) {
		t.Errorf("a name became markup in %s", text[HTML])
	}
}
