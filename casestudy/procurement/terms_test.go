package procurement_test

import (
	"maps"
	"path/filepath"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

func TestEveryTermHolds(t *testing.T) {
	options := withTerms()
	options.Process.Properties, options.Second.CrossCheck = formulas, true
	result := verify(t, process, options)
	noted := len(result.Findings) == 1 && result.Findings[0].Rule == "transport-fault" // as without the terms
	if result.Status != report.Passed || !noted || len(result.Assumptions) > 0 {
		t.Errorf("%s, with findings %+v and assumptions %+v", result.Status, result.Findings, result.Assumptions)
	}
	checkAgreement(t, result.CrossCheck)
	if len(result.Terms) != 50 {
		t.Errorf("%d terms, but docs/reference/performance.md has figures for 50", len(result.Terms))
	}
	for _, term := range result.Terms {
		if term.Broken() || term.Undecided() || term.Vacuous {
			t.Errorf("%s does not hold, or holds idly", term.Name)
		}
	}
}

// A test report's "passed" is an xsd:boolean, beside which XPath takes 'false' as true.
func TestEventsOnABooleanField(t *testing.T) {
	check := func(text string) report.Result {
		file := filepath.Join(t.TempDir(), contract)
		filetest.Write(t, file, "troth contract 2\n"+text)
		found, err := pipeline.Verify(t.Context(), []string{process}, &pipeline.Options{Process: pipeline.ProcessOptions{Contract: file}})
		if err != nil {
			t.Fatal(err)
		}
		return found.Results[0]
	}
	holds := map[string]bool{}
	for _, term := range check(`
event good = Tester answers test where passed = 'true'
event bad = Tester answers test where passed = 'false'
event zero = Tester answers test where passed = '0'
event other = Tester answers test where passed != 'false'
term good_once: good or other at most once
term bad_once: bad at most once
term zero_once: zero at most once
term bad_thrice: bad or zero at most 3 times
`).Terms {
		holds[term.Name] = !term.Broken()
	}
	if want := map[string]bool{"good_once": true, "bad_once": false, "zero_once": false, "bad_thrice": true}; !maps.Equal(holds, want) {
		t.Errorf("got %v, want %v", holds, want)
	}
	if got := firstError(check("event good = Tester answers test where passed = 'yes'\n")); !strings.Contains(got, "passed is a boolean") {
		t.Errorf("a text that is no truth value gives %q", got)
	}
}
