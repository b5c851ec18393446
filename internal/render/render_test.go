package render

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/report"
)

func TestNamesStayHarmless(t *testing.T) {
	const name = "a\x1b[2J\u009b\u202e\r\n\x7fé<"
	steps := []report.Step{{Action: name}}
	r := report.New([]report.Result{{
		File: name, States: new(1), Limit: name,
		Clauses:     []report.Clause{{ID: name, Debtor: name, Creditor: name, Behaviours: []report.Behaviour{{Message: name}}}},
		Properties:  []report.Property{{Name: name, Text: name, Formula: name, Holds: new(false), Expect: new(true), Trace: steps}},
		Findings:    []report.Finding{{Message: name, Trace: steps}},
		Assumptions: []report.Assumption{{Message: name}},
	}})
	for _, format := range Formats {
		text, err := Report(r, Style{Format: format, Formulas: true})
		if err != nil || strings.ContainsAny(string(text), "\x1b\u009b\u202e\r\x7f") || !strings.Contains(string(text), "é") {
			t.Errorf("%s: %v\n%q", format, err, text)
		}
	}
	text, _ := Report(r, Style{Format: JSON})
	var back report.Report
	if err := json.Unmarshal(text, &back); err != nil || back.Results[0].File != name {
		t.Errorf("the JSON reads back as %+v, %v", back, err)
	}
}

func TestClauseInWords(t *testing.T) {
	quiet, late := report.Behaviour{Message: "null", Desired: true}, report.Behaviour{Message: "null"}
	for want, c := range map[string]report.Clause{
		"NEVER: no run reaches":                 {Activated: report.Never},
		"Yes, by staying silent.":               {Behaviours: []report.Behaviour{quiet}},
		"sends a or b, or stays silent":         {Behaviours: []report.Behaviour{{Message: "a"}, late, {Message: "b"}}},
		"what the process owes does not reach":  {Debtor: "self", Delivered: report.Sometimes},
		"the process NEVER REACTS":              {Violable: new(true), Handled: report.Never},
		"DOES NOT REACT; in others Ann makes":   {Debtor: "Ann", Violable: new(true), Handled: report.Sometimes, Restored: report.Sometimes},
		"always reacts, and Ann can always mak": {Debtor: "Ann", Violable: new(true), Handled: report.Always, Restored: report.Always},
	} {
		var p page
		if p.clause(c, false); !strings.Contains(p.out.String(), want) {
			t.Errorf("no %q in\n%s", want, &p.out)
		}
	}
}
