package report

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/base/source"
)

func TestStatus(t *testing.T) {
	yes, no := new(true), new(false)
	unmet := []Property{{Holds: no, Expect: yes}}
	for name, c := range map[string]struct {
		result Result
		want   int
	}{
		"nothing":               {Result{}, 0},
		"a false question":      {Result{Properties: []Property{{Holds: no}}}, 0},
		"false as expected":     {Result{Properties: []Property{{Holds: no, Expect: no}}}, 0},
		"a warning about input": {Result{Findings: []Finding{{Rule: source.Input, Severity: source.Warning}}}, 0},
		"an unmet expectation":  {Result{Properties: unmet}, 1},
		"an error":              {Result{Findings: []Finding{{Rule: "deadlock", Severity: source.Error}}}, 1},
		"a fault before limit":  {Result{Properties: unmet, Limit: "time"}, 1},
		"the cross-check":       {Result{CrossCheck: &Comparison{Agrees: no}}, 1},
		"MCMAS":                 {Result{MCMAS: &Comparison{Agrees: no}}, 1},
		"unreadable":            {Result{Properties: unmet, Findings: []Finding{{Rule: source.Input, Severity: source.Error}}}, 2},
		"a limit":               {Result{Limit: "time"}, 3},
		"an open property":      {Result{Properties: []Property{{Expect: yes}}}, 3},
	} {
		if got := New([]Result{c.result}).Status().ExitCode(); got != c.want {
			t.Errorf("%s: exit status %d, want %d", name, got, c.want)
		}
	}
	if got := New([]Result{{}, {Limit: "time"}, {Properties: unmet}}).Status(); got != Failed {
		t.Errorf("passed, undecided and failed make %s", got)
	}
}

func TestNullsInJSON(t *testing.T) {
	text, err := json.Marshal(Result{Clauses: []Clause{{Activated: Never}}, Properties: []Property{{}}, Findings: []Finding{}})
	for _, want := range []string{`"activated":"never","delivered":null`, `"holds":null`, `"findings":[]`} {
		if err != nil || !strings.Contains(string(text), want) {
			t.Errorf("no %s in %s", want, text)
		}
	}
}
