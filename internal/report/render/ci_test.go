package render

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"errors"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/antchfx/xmlquery"
	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
)

const markupName = "<b a=\"1\">&'{0}[x](y)]]>\x1b[2J\xff\uffff"

// everyOutcome has a result of each status, and each cause of one.
func everyOutcome() *report.Report {
	yes, no := new(true), new(false)
	run := []report.Step{{Line: 4, Action: "asks"}, {File: "my app/worker.bpel", Line: 9, Action: "works", Changes: "n = 1"}, {Action: "idles", Loop: true}}
	reply := report.Finding{Rule: "missing-reply", Severity: source.Error, Line: 4, Column: 3, Message: "no reply", Trace: run}
	return report.New([]report.Result{
		{File: "./my app/a#1.bpel", States: new(3), Findings: []report.Finding{reply, reply}, Assumptions: []report.Assumption{{Line: 2, Message: "guessed"}}},
		{File: "old.bpel", States: new(3), Findings: []report.Finding{
			{Rule: "SA00010", Severity: source.Error, File: "old.wsdl", Line: 7, Message: "no type", Accepted: "retired in May"},
			{Rule: "no-deadline", Severity: source.Warning, Line: 8, Message: "no alarm"},
		}},
		{File: "m.ispl", States: new(3), MCMAS: &report.Comparison{Agrees: no}, Properties: []report.Property{
			{Name: "safe", Holds: no, Expect: yes, Trace: run}, {Name: "live", Holds: yes, Expect: yes}, {Name: "question", Holds: no},
		}},
		{File: "t.csv", Medium: "set", States: new(3), Properties: []report.Property{{Name: "correct", Holds: no, Expect: yes}}},
		{File: "big.rules", States: new(3), Limit: "out of time", Properties: []report.Property{{Name: "open", Expect: yes}}},
		{File: "gone.bpel", Findings: []report.Finding{{Rule: source.Input, Severity: source.Error, Message: "cannot read"}}},
		{File: markupName, Findings: []report.Finding{{Rule: "new", Severity: source.Note, Message: markupName, Trace: []report.Step{{Action: markupName}}}}},
		{File: "fine.bpel"},
	})
}

func rendered(t *testing.T, r *report.Report, style Style) []byte {
	t.Helper()
	text, err := Report(r, style)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func TestSARIF(t *testing.T) {
	var log sarifLog
	if err := json.Unmarshal(rendered(t, everyOutcome(), Style{Format: SARIF, Version: "v1.2.3"}), &log); err != nil {
		t.Fatal(err)
	}
	run := log.Runs[0]
	if log.Version != "2.1.0" || run.Tool.Driver.Version != "v1.2.3" || run.Invocations[0].ExecutionSuccessful || len(run.Invocations[0].Notifications) != 1 {
		t.Errorf("the log is %+v", log)
	}
	var got []string
	for _, r := range run.Results {
		got = append(got, string(r.Level)+" "+string(r.RuleID)+" "+r.Locations[0].Physical.Artifact.URI)
		if rule := run.Tool.Driver.Rules[r.RuleIndex]; rule.ID != r.RuleID || rule.Help.Text == "" && rule.ID != "new" {
			t.Errorf("%s has the rule %+v", r.RuleID, rule)
		}
		if suppressed := len(r.Suppressions) == 1 && r.Suppressions[0].Justification == "retired in May"; suppressed != (r.RuleID == "SA00010") {
			t.Errorf("%s has the suppressions %v", r.RuleID, r.Suppressions)
		}
	}
	want := []string{
		"error missing-reply my%20app/a%231.bpel", "error missing-reply my%20app/a%231.bpel",
		"error SA00010 old.wsdl", "warning no-deadline old.bpel", "error unmet-property m.ispl", "error disagreement m.ispl",
		"error correct t.csv", "warning undecided big.rules", "warning undecided big.rules", "error input gone.bpel",
	}
	if len(got) != len(want)+1 || !slices.Equal(got[:len(want)], want) {
		t.Fatalf("the results are\n%s", strings.Join(got, "\n"))
	}
	steps := run.Results[0].CodeFlows[0].ThreadFlows[0].Locations
	if at := steps[1].Location; len(steps) != 3 || at.Physical.Artifact.URI != "my%20app/worker.bpel" ||
		at.Physical.Region.StartLine != 9 || at.Message.Text != "works: n = 1" {
		t.Errorf("the code flow is %+v", steps)
	}
	if text := run.Results[len(want)].Message.Text; !strings.HasPrefix(text, `<b a="1">&'{{0}}[x] (y)]]>\x1b[2J`) {
		t.Errorf("the name became %q", text)
	}
}

func TestSARIFAddresses(t *testing.T) {
	for _, c := range []struct {
		path string
		want sarifArtifact
	}{
		{"my app/Société 100%.bpel", sarifArtifact{"my%20app/Soci%C3%A9t%C3%A9%20100%25.bpel", "%SRCROOT%"}},
		{"a:b/[c]?.bpel", sarifArtifact{"./a:b/%5Bc%5D%3F.bpel", "%SRCROOT%"}},
		{"/srv/a b.bpel", sarifArtifact{URI: "file:///srv/a%20b.bpel"}},
		{"C:/src/a.bpel", sarifArtifact{URI: "file:///C:/src/a.bpel"}},
		{"//server/share/a.bpel", sarifArtifact{URI: "file://server/share/a.bpel"}},
	} {
		if got := sarifArtifactOf(c.path, c.want.Base == ""); got != c.want {
			t.Errorf("%s: got %v, want %v", c.path, got, c.want)
		}
	}
}

func TestJUnit(t *testing.T) {
	r := everyOutcome()
	text := rendered(t, r, Style{Format: JUnit, Colour: true})
	var back junitSuites
	if err := xml.Unmarshal(text, &back); err != nil {
		t.Fatal(err)
	}
	for i, suite := range back.Suites {
		if (suite.Failures+suite.Errors == 0) != (r.Results[i].Status == report.Passed) || suite.Tests == 0 {
			t.Errorf("a result that %s has the suite %+v", r.Results[i].Status, suite)
		}
	}
	document, err := xmlquery.Parse(bytes.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	for query, want := range map[string]int{
		`//testsuite`: 8, `//failure`: 5, `//error`: 3, `//b`: 0,
		`/testsuites[@tests=count(//testcase) and @failures=5 and @errors=3]`:                   1,
		`//testcase[@name="missing-reply, line 4 (2)"]/failure[contains(., "1. asks, line 4")]`: 1,
		`//testcase[@name="property live" and not(*)]`:                                          1,
		`//testcase[contains(@name, "question")]`:                                               0,
		`//testsuite[@skipped=1]/testcase/skipped[@message="retired in May"]`:                   1,
		`//testsuite[@name="t.csv on SET"]/testcase/failure[@type="correct"]`:                   1,
		`//testsuite[starts-with(@name, '<b a="1">&')]`:                                         1,
	} {
		if got := len(xmlquery.Find(document, query)); got != want {
			t.Errorf("%s finds %d, want %d", query, got, want)
		}
	}
}

// SARIF_SCHEMA names sarif-schema-2.1.0.json, from OASIS.
func TestSARIFSchema(t *testing.T) {
	path := os.Getenv("SARIF_SCHEMA")
	if path == "" {
		t.Skip("SARIF_SCHEMA is not set")
	}
	compiler := jsonschema.NewCompiler()
	compiler.AssertFormat()
	schema, err := compiler.Compile(path)
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range []*report.Report{everyOutcome(), report.New(nil)} {
		log, err := jsonschema.UnmarshalJSON(bytes.NewReader(rendered(t, r, Style{Format: SARIF})))
		if err != nil {
			t.Fatal(err)
		}
		if err := schema.Validate(log); err != nil {
			t.Error(err)
		}
	}
}

// JUNIT_SCHEMA names junit-10.xsd, from Jenkins's xUnit plugin.
func TestJUnitSchema(t *testing.T) {
	path := os.Getenv("JUNIT_SCHEMA")
	if path == "" {
		t.Skip("JUNIT_SCHEMA is not set")
	}
	for _, r := range []*report.Report{everyOutcome(), report.New(nil)} {
		command := exec.CommandContext(t.Context(), "xmllint", "--noout", "--nonet", "--schema", path, "-")
		command.Stdin = bytes.NewReader(rendered(t, r, Style{Format: JUnit}))
		if out, err := command.CombinedOutput(); err != nil {
			t.Errorf("%v\n%s", err, out)
		}
	}
}

func TestSARIFKeepsToGitHubsLimits(t *testing.T) {
	long := report.Finding{Rule: "deadlock", Severity: source.Error, Trace: slices.Repeat([]report.Step{{Action: "go"}}, 12_000)}
	long.Trace[len(long.Trace)-1].Action = "stop"
	notes := slices.Repeat([]report.Finding{{Rule: "dead-copy", Severity: source.Note}}, 25_000)
	text, err := Report(report.New([]report.Result{{File: "a.bpel", Findings: append(notes, long)}}), Style{Format: SARIF})
	var log sarifLog
	if err := errors.Join(err, json.Unmarshal(text, &log)); err != nil {
		t.Fatal(err)
	}
	results := log.Runs[0].Results
	if len(results) != 25_000 || results[0].RuleID != "deadlock" || len(log.Runs[0].Invocations[0].Notifications) != 1 {
		t.Fatalf("%d results, of which the first is %s", len(results), results[0].RuleID)
	}
	if steps := results[0].CodeFlows[0].ThreadFlows[0].Locations; len(steps) > 1000 || steps[len(steps)-1].Location.Message.Text != "stop" {
		t.Errorf("the run has %d steps, or has lost its end", len(steps))
	}
}
