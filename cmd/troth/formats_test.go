package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

// Every later release has to read these files with the same meaning.
const firstFormats = "testdata/v1"

func verifyOne(t *testing.T, path string, options pipeline.Options) report.Result {
	t.Helper()
	all, err := pipeline.Verify(t.Context(), []string{path}, &options)
	if err != nil {
		t.Fatal(err)
	}
	return all.Results[0]
}

// verifyText verifies a model, or else the process order.bpel in its folder
// under a contract or property file.
func verifyText(t *testing.T, path string) report.Result {
	t.Helper()
	var options pipeline.Options
	switch strings.ToLower(filepath.Ext(path)) {
	case ".ctlc":
		options.Process.Properties = path
	case ".contract":
		options.Process.Contract = path
	default:
		return verifyOne(t, path, options)
	}
	return verifyOne(t, filepath.Join(firstFormats, "order.bpel"), options)
}

// wantMet checks that a result passed, with so many properties that have an expectation.
func wantMet(t *testing.T, result report.Result, properties int) {
	t.Helper()
	for _, p := range result.Properties {
		if p.Expect == nil {
			continue
		}
		if properties--; p.Holds == nil || *p.Holds != *p.Expect || p.Vacuous {
			t.Errorf("%s: %s is not %t, or vacuous", result.File, p.Name, *p.Expect)
		}
	}
	if result.Status != report.Passed || properties != 0 {
		t.Fatalf("%s: %s, with %d properties missing: %+v", result.File, result.Status, properties, result.Findings)
	}
}

func TestVersion1RuleFiles(t *testing.T) {
	desk := verifyText(t, filepath.Join(firstFormats, "desk.rules"))
	wantMet(t, desk, 14)
	// Between the first state and the last lie nine, for each client that may come first.
	if got := fmt.Sprint(*desk.States, desk.Rules); got != "20 [{ask 27 8} {2a 31 6} {2b 36 6} {announce 43 2} {close 44 2} {resend 45 0}]" {
		t.Errorf("got %s", got)
	}
	wantMet(t, verifyText(t, filepath.Join(firstFormats, "ring.rules")), 13)
}

func TestVersion1PropertyFile(t *testing.T) {
	result := verifyText(t, filepath.Join(firstFormats, "order.ctlc"))
	wantMet(t, result, 23)
	if !slices.ContainsFunc(result.Properties, func(p report.Property) bool {
		return p.Name == "guarded" && p.Text == "Nothing is booked without credit."
	}) {
		t.Error("the comment above a property is not its text")
	}
}

func TestVersion1ContractFile(t *testing.T) {
	result := verifyText(t, filepath.Join(firstFormats, "order.contract"))
	wantMet(t, result, 0)
	var got []string
	for _, c := range result.Clauses {
		var breaches []string
		for _, b := range c.Behaviours {
			if !b.Desired {
				breaches = append(breaches, b.Message)
			}
		}
		slices.Sort(breaches)
		got = append(got, fmt.Sprintf("%s %s>%s: %s %s %t %v %v %v", c.ID, c.Debtor, c.Creditor,
			c.Activated, c.Delivered, *c.Violable, c.Handled, c.Restored, breaches))
	}
	for _, f := range result.Findings {
		if f.Accepted != "" {
			got = append(got, fmt.Sprintf("%s %d: %s", f.Rule, f.Line, f.Accepted))
		}
	}
	want := []string{
		"answer self>Buyer: always always false   []",
		"credit Bank>Buyer: always always true sometimes sometimes [decide later null]",
		"booking Carrier>self: sometimes always true sometimes sometimes [Full transportFault]",
		"SA00025 15: nothing reads it -- and this belongs to the reason",
		"unhandled-violation 29: the buyer is told",
		"unhandled-violation 35: the buyer is told",
	}
	if slices.Sort(got); !slices.Equal(got, slices.Sorted(slices.Values(want))) {
		t.Errorf("got\n%s", strings.Join(got, "\n"))
	}
}

// wantRefusal checks that a result is an error whose first message has these words.
func wantRefusal(t *testing.T, result report.Result, words string) {
	t.Helper()
	i := slices.IndexFunc(result.Findings, func(f report.Finding) bool { return f.Rule == "input" })
	if result.Status != "error" || i < 0 || !strings.Contains(result.Findings[i].Message, words) || len(result.Findings[i].Message) > 300 {
		t.Errorf("got %s with %.500s, want %q", result.Status, fmt.Sprint(result.Findings), words)
	}
}

func TestNewerVersionsAreRefused(t *testing.T) {
	for name, heading := range map[string]string{"a.rules": "version", "a.ctlc": "version", "a.contract": "troth contract"} {
		result := verifyText(t, filetest.Alone(t, name, "-- from the future\n"+heading+" 3\n@ new ¶ symbols"))
		wantRefusal(t, result, "the file has format version 3, and this Troth reads only up to version ")
	}
}

func TestVersion2ContractFile(t *testing.T) {
	var got []string
	for _, term := range verifyOne(t, "testdata/v2/loan.bpel", pipeline.Options{}).Terms {
		got = append(got, strings.TrimSpace(term.Name+" "+term.Verdict()+" "+term.Remark()))
	}
	want := []string{
		"rating holds", "answer holds At worst the process takes 2 days and 12 hours.", "quick BROKEN", "order holds", "final holds",
		"either holds", "once holds", "chance holds", "amount holds", "interest holds", "exact BROKEN", "record undecided",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s", strings.Join(got, "\n"))
	}
}
