package render

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
)

// JUnit XML has no standard. These types keep to the schema of Jenkins's xUnit
// plugin, junit-10.xsd.
type (
	junitSuites struct {
		XMLName xml.Name `xml:"testsuites"`
		Name    string   `xml:"name,attr"`
		junitCounts
		Suites []junitSuite `xml:"testsuite"`
	}
	junitCounts struct {
		Tests    int `xml:"tests,attr"`
		Failures int `xml:"failures,attr"`
		Errors   int `xml:"errors,attr"`
	}
	junitSuite struct {
		Name string `xml:"name,attr"`
		junitCounts
		Skipped int         `xml:"skipped,attr"`
		File    string      `xml:"file,attr"`
		Cases   []junitCase `xml:"testcase"`
		Output  string      `xml:"system-out"`
	}
	junitCase struct {
		Name    string        `xml:"name,attr"`
		Class   string        `xml:"classname,attr"`
		Failure *junitProblem `xml:"failure"`
		Error   *junitProblem `xml:"error"`
		Skipped *junitProblem `xml:"skipped"`
		Output  string        `xml:"system-out,omitempty"`
	}
	junitProblem struct {
		Type    string `xml:"type,attr"`
		Message string `xml:"message,attr"`
		Text    string `xml:",chardata"`
	}
)

// junit writes a suite for each result. It has a failure or an error exactly if
// the result fails the run.
func junit(r *report.Report, style Style) ([]byte, error) {
	all := junitSuites{Name: "troth"}
	for i := range r.Results {
		all.Suites = append(all.Suites, suiteOf(&r.Results[i], Style{Formulas: style.Formulas, Verbose: style.Verbose}))
	}
	if r.Baseline != nil {
		all.Suites = append(all.Suites, baselineSuite(r))
	}
	for _, suite := range all.Suites {
		all.Tests, all.Failures, all.Errors = all.Tests+suite.Tests, all.Failures+suite.Failures, all.Errors+suite.Errors
	}
	text, err := xml.MarshalIndent(all, "", "  ")
	return fmt.Appendf(nil, "%s%s\n", xml.Header, text), err
}

// baselineSuite has a test that passes for each finding that was fixed, and what is new as its output.
func baselineSuite(r *report.Report) junitSuite {
	p := &textWriter{}
	p.changes(r)
	p.baselineVerdict(r)
	suite := junitSuite{Name: "baseline", File: source.EscapeControls(r.Baseline.File), Output: p.out.String()}
	for i, f := range r.Baseline.Fixed {
		name := fmt.Sprintf("fixed %d: %s in %s", i+1, f.Rule, f.File)
		suite.Cases = append(suite.Cases, junitCase{Name: source.EscapeControls(name), Class: suite.Name, Output: source.EscapeControls(f.Message)})
	}
	suite.Tests = len(suite.Cases)
	return suite
}

func suiteOf(r *report.Result, style Style) junitSuite {
	p := &textWriter{Style: style}
	p.result(r)
	suite := junitSuite{Name: source.EscapeControls(r.Title()), File: source.EscapeControls(r.File), Output: p.out.String()}
	outcomes := outcomesOf(r)
	if r.Graded("error") == 0 && r.Status != report.Error && r.Limit == "" && r.Recording == nil {
		outcomes = append(outcomes, outcome{name: "no errors"})
	}
	seen := map[string]int{}
	for _, o := range outcomes {
		c := junitCase{Name: source.EscapeControls(o.name), Class: suite.Name}
		if seen[o.name]++; seen[o.name] > 1 { // servers merge the tests of one name
			c.Name += fmt.Sprintf(" (%d)", seen[o.name])
		}
		p.out.Reset()
		if o.Severity != "" {
			p.finding(r, o.Finding)
		}
		problem := &junitProblem{source.EscapeControls(string(o.Rule)), source.EscapeControls(cmp.Or(o.Accepted, o.Message)), strings.TrimSpace(p.out.String())}
		switch {
		case o.Accepted != "":
			c.Skipped, suite.Skipped = problem, suite.Skipped+1
		case o.incomplete():
			c.Error, suite.Errors = problem, suite.Errors+1
		case r.FailsOn(o.Finding):
			c.Failure, suite.Failures = problem, suite.Failures+1
		default:
			c.Output = problem.Text
		}
		suite.Cases, suite.Tests = append(suite.Cases, c), suite.Tests+1
	}
	for _, t := range r.Terms {
		if t.Tally == nil || t.Broken() {
			continue
		}
		c := junitCase{Name: source.EscapeControls("term " + t.Name), Class: suite.Name, Output: source.EscapeControls(t.Text) + "\n" + source.EscapeControls(t.Remark())}
		if t.Verdict() != "kept" {
			c.Skipped, suite.Skipped = &junitProblem{Type: t.Verdict(), Message: source.EscapeControls(t.Remark())}, suite.Skipped+1
		}
		suite.Cases, suite.Tests = append(suite.Cases, c), suite.Tests+1
	}
	return suite
}
