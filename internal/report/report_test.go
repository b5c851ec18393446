package report

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/source"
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

func TestNamesStayHarmless(t *testing.T) {
	const name = "a\x1b[2J\u009b\u202e\r\n\x7fé<"
	steps := []Step{{Action: name}}
	r := New([]Result{{
		File: name, States: new(1), Limit: name,
		Clauses:     []Clause{{ID: name, Debtor: name, Creditor: name, Behaviours: []Behaviour{{Message: name}}}},
		Properties:  []Property{{Name: name, Text: name, Formula: name, Holds: new(false), Expect: new(true), Trace: steps}},
		Findings:    []Finding{{Message: name, Trace: steps}},
		Assumptions: []Assumption{{Message: name}},
	}})
	for _, format := range Formats {
		text, err := r.Render(Style{Format: format, Formulas: true})
		if err != nil || strings.ContainsAny(string(text), "\x1b\u009b\u202e\r\x7f") || !strings.Contains(string(text), "é") {
			t.Errorf("%s: %v\n%q", format, err, text)
		}
	}
	text, _ := r.Render(Style{Format: JSON})
	var back Report
	if err := json.Unmarshal(text, &back); err != nil || back.Results[0].File != name {
		t.Errorf("the JSON reads back as %+v, %v", back, err)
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

func TestClauseInWords(t *testing.T) {
	quiet, late := Behaviour{Message: silence, Desired: true}, Behaviour{Message: silence}
	for want, c := range map[string]Clause{
		"NEVER: no run reaches":                 {Activated: Never},
		"Yes, by staying silent.":               {Behaviours: []Behaviour{quiet}},
		"sends a or b, or stays silent":         {Behaviours: []Behaviour{{Message: "a"}, late, {Message: "b"}}},
		"what the process owes does not reach":  {Debtor: self, Delivered: Sometimes},
		"the process NEVER REACTS":              {Violable: new(true), Handled: Never},
		"DOES NOT REACT; in others Ann makes":   {Debtor: "Ann", Violable: new(true), Handled: Sometimes, Restored: Sometimes},
		"always reacts, and Ann can always mak": {Debtor: "Ann", Violable: new(true), Handled: Always, Restored: Always},
	} {
		var p page
		if p.clause(c, false); !strings.Contains(p.out.String(), want) {
			t.Errorf("no %q in\n%s", want, &p.out)
		}
	}
}
