package render

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/base/source"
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

func TestGravestFindingsKeepTheirRuns(t *testing.T) {
	finding := func(severity source.Severity, action string) report.Finding {
		return report.Finding{Rule: "r", Severity: severity, Trace: slices.Repeat([]report.Step{{Action: action}}, mostSteps)}
	}
	r := report.New([]report.Result{{File: "a", Findings: []report.Finding{finding(source.Warning, "dawdles"), finding(source.Error, "stumbles")}}})
	for _, format := range Formats {
		text, whole := string(rendered(t, r, Style{Format: format})), format == JSON
		if !strings.Contains(text, "stumbles") || strings.Contains(text, "dawdles") != whole || strings.Contains(text, "its run, of 10,000 steps") == whole {
			t.Errorf("%s: %.300s", format, text)
		}
	}
}

func TestApproximateClauseSaysSo(t *testing.T) {
	r := report.New([]report.Result{{File: "a", States: new(1), Clauses: []report.Clause{{Activated: report.Always, Approximate: true}}}})
	for _, format := range []Format{Text, HTML} {
		if text := rendered(t, r, Style{Format: format}); !bytes.Contains(text, []byte("ome of these answers depend on")) {
			t.Errorf("%s does not", format)
		}
	}
}

func TestClauseInWords(t *testing.T) {
	quiet, late := report.Behaviour{Message: "null", Desired: true}, report.Behaviour{Message: "null"}
	for want, c := range map[string]report.Clause{
		"NEVER: no run reaches":                    {Activated: report.Never},
		"Yes, by staying silent.":                  {Activated: report.Always, Behaviours: []report.Behaviour{quiet}},
		"sends a or b, or stays silent":            {Activated: report.Always, Behaviours: []report.Behaviour{{Message: "a"}, late, {Message: "b"}}},
		"what the process owes does not reach":     {Activated: report.Always, Debtor: "self", Delivered: report.Sometimes},
		"the process NEVER REACTS":                 {Activated: report.Always, Violable: new(true), Handled: report.Never},
		"DOES NOT REACT; in others Ann returns":    {Activated: report.Always, Debtor: "Ann", Violable: new(true), Handled: report.Sometimes, Restored: report.Sometimes},
		"always reacts, and Ann can always return": {Activated: report.Always, Debtor: "Ann", Violable: new(true), Handled: report.Always, Restored: report.Always},
	} {
		var p textWriter
		if p.clause(c); !strings.Contains(p.out.String(), want) {
			t.Errorf("no %q in\n%s", want, &p.out)
		}
	}
}
