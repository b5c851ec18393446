package procurement_test

import (
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/corpus"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

const (
	process    = "procurement.bpel"
	interfaces = "procurement.wsdl"
	formulas   = "thesis.ctlc"
	contract   = "terms.contract"
)

func withTerms() *pipeline.Options {
	return &pipeline.Options{Process: pipeline.ProcessOptions{Contract: contract}}
}

func withFormulas() *pipeline.Options {
	return &pipeline.Options{Process: pipeline.ProcessOptions{Properties: formulas}}
}

func verify(t testing.TB, file string, options *pipeline.Options) report.Result {
	t.Helper()
	found, err := pipeline.Verify(t.Context(), []string{file}, options)
	if err != nil {
		t.Fatal(err)
	}
	result := found.Results[0]
	if result.States == nil || result.Limit != "" {
		t.Fatalf("not explored: %s %+v", result.Limit, result.Findings)
	}
	return result
}

func verdicts(result report.Result) map[string]bool {
	holds := map[string]bool{}
	for _, p := range result.Properties {
		holds[p.Name] = *p.Holds
	}
	return holds
}

// named lists the properties of a property file that meet a condition.
func named(result report.Result, wanted func(report.Property) bool) []string {
	var names []string
	for _, p := range result.Properties {
		if p.Expect != nil && wanted(p) {
			names = append(names, p.Name)
		}
	}
	return names
}

// changed returns a copy of the process with one piece of text replaced.
func changed(t *testing.T, old, replacement string) string {
	t.Helper()
	text := filetest.Read(t, process)
	if n := strings.Count(text, old); n != 1 {
		t.Fatalf("the process has %q %d times", old, n)
	}
	return mutant{process: strings.Replace(text, old, replacement, 1), interfaces: filetest.Read(t, interfaces)}.write(t, t.TempDir())
}

func TestPassesWithOnlyANote(t *testing.T) {
	result := verify(t, process, &pipeline.Options{})
	// The thesis's process has no fault handlers, so a failed call leaves the client with no callback.
	noted := len(result.Findings) == 1 && result.Findings[0].Rule == "transport-fault"
	if result.Status != report.Passed || !noted || len(result.Assumptions)+len(result.NotChecked) > 0 {
		t.Errorf("%s, with findings %+v, assumptions %+v and unchecked rules %v", result.Status, result.Findings, result.Assumptions, result.NotChecked)
	}
}

// The parties are those of Table 4.1, with its two columns swapped back. What
// follows a breach is its column "Recovery".
func TestClausesOfTable41(t *testing.T) {
	want := []string{
		"c1_request: Client to PSP",
		"c2_component_request: PSP to SP",
		"c3_components: SP to PSP",
		"c4a_first_update: PSP to Client, restored always",
		"c5a_free_change: Client to PSP",
		"c4b_second_update: PSP to Client, restored always",
		"c5b_late_change: Client to PSP, restored always",
		"c6_integration: PSP to Tester",
		"c7a_test_report: Tester to PSP",
		"c8a_result_to_SP: PSP to SP, restored always",
		"c8b_result_to_client: PSP to Client, restored always",
		"c7b_revision: PSP to Tester, restored never",
		"c9_software: PSP to Client",
		"c10_first_payment: Client to PSP, restored never",
		"c11_hardware_request: Client to Supplier",
		"c12_hardware: Supplier to Client, restored never",
		"c13_deployment_request: Client to Expert",
		"c14a_software_revision: PSP to Expert, restored never",
		"c14b_revision_request: Expert to Supplier",
		"c15_second_payment: Client to PSP, restored never",
		"c16_deployed_software: Expert to Client",
		"c17_portion: PSP to SP, restored always",
		"c18_completion: self to Client",
	}
	var got []string
	for _, c := range verify(t, process, &pipeline.Options{}).Clauses {
		line := fmt.Sprintf("%s: %s to %s", c.ID, c.Debtor, c.Creditor)
		if *c.Violable {
			line += ", restored " + string(c.Restored)
		}
		got = append(got, line)
		// A late change is the one clause that is kept by sending nothing.
		if c.Delivered != report.Always && c.ID != "c5b_late_change" || *c.Violable && c.Handled != report.Always {
			t.Errorf("%s is delivered %q and handled %q", c.ID, c.Delivered, c.Handled)
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func TestVerdictsThatTheThesisStates(t *testing.T) {
	got := verdicts(verify(t, process, withFormulas()))
	for want, numbers := range map[bool][]int{
		true:  {16, 24, 25, 26, 36, 38, 39, 40, 41, 44, 45, 46, 47},
		false: {17, 27, 28, 37, 43},
	} {
		for _, n := range numbers {
			if holds, checked := got[strconv.Itoa(n)]; !checked || holds != want {
				t.Errorf("formula %d: checked %t, holds %t, want %t", n, checked, holds, want)
			}
		}
	}
}

func TestEveryFormulaMeetsItsExpectation(t *testing.T) {
	result := verify(t, process, withFormulas())
	if unmet := named(result, report.Property.Unmet); unmet != nil {
		t.Errorf("unmet: %v", unmet)
	}
	vacuous := named(result, func(p report.Property) bool { return p.Vacuous })
	if want := []string{"19", "23", "38"}; !slices.Equal(vacuous, want) {
		t.Errorf("vacuous: %v, want %v", vacuous, want)
	}
	var want []string
	for n := 16; n <= 47; n++ {
		name := strconv.Itoa(n)
		if want = append(want, name); slices.Contains(vacuous, name) {
			want = append(want, name+"b")
		}
	}
	if got := named(result, func(report.Property) bool { return true }); !slices.Equal(got, want) {
		t.Errorf("formulas: %v, want %v", got, want)
	}
}

func TestUnamendedFormulas(t *testing.T) {
	result := verify(t, process, &pipeline.Options{Process: pipeline.ProcessOptions{Properties: "testdata/printed.ctlc"}})
	if unmet := named(result, report.Property.Unmet); unmet != nil {
		t.Errorf("docs/case-studies/procurement.md is wrong about %v", unmet)
	}
}

func TestVerdictsDependOnTheProcess(t *testing.T) {
	for _, c := range []struct {
		name, old, replacement string
		flipped                []string
	}{
		{"a fourth test", "$failedTests &lt; 3", "$failedTests &lt; 4", []string{"36", "37", "38", "38b"}},
		{"code without payment", `<exit name="StopWithoutFirstPayment"/>`, "<empty/>", []string{"45"}},
		{"deployment without payment", `<exit name="StopWithoutSecondPayment"/>`, "<empty/>", []string{"46"}},
		{"no direct charge", `operation="directDebit" outputVariable="portion"/>`, `operation="directDebit" outputVariable="portion"/><exit/>`, []string{"34"}},
		{"no penalty for the first update", `<invoke name="PassFirstPenalty" partnerLink="Client" operation="takePenalty" inputVariable="penalty"/>`, "", []string{"19b"}},
		{
			"no penalty for a test result",
			`<invoke name="PassPenaltyToClient" partnerLink="Client" operation="takePenalty" inputVariable="penalty"/>`, "", []string{"23b"},
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			result := verify(t, changed(t, c.old, c.replacement), withFormulas())
			if got := named(result, report.Property.Unmet); !slices.Equal(got, c.flipped) {
				t.Errorf("flipped %v, want %v", got, c.flipped)
			}
		})
	}
}

func checkAgreement(t *testing.T, c *report.Comparison) {
	t.Helper()
	if c.Agrees == nil || !*c.Agrees || len(c.LeftOut)+len(c.ReadingsDiffer) > 0 {
		t.Errorf("no agreement: %+v", c)
	}
}

func TestCrossCheck(t *testing.T) {
	options := withFormulas()
	options.Second.CrossCheck = true
	checkAgreement(t, verify(t, process, options).CrossCheck)
}

func TestReadingsOfCommitmentsAgree(t *testing.T) {
	options := withFormulas()
	standard := verdicts(verify(t, process, options))
	options.Commitments = pipeline.MCMASReading
	theirs := verdicts(verify(t, process, options))
	for _, name := range slices.Sorted(maps.Keys(standard)) {
		if holds, checked := theirs[name]; !checked || holds != standard[name] {
			t.Errorf("%s is %t by the definitions, but not as MCMAS reads it", name, standard[name])
		}
	}
}

// The generated properties take MCMAS too long for a test. The benchmark compares those too.
func TestMCMASAgreesOnTheFormulas(t *testing.T) {
	options := withFormulas()
	options.Second.MCMAS = corpus.MCMASWithCommitments(t)
	if testing.Short() {
		t.Skip("MCMAS is slow")
	}
	options.Only = named(verify(t, process, withFormulas()), func(report.Property) bool { return true })
	checkAgreement(t, verify(t, process, options).MCMAS)
}

func compile(t testing.TB, file string, options *pipeline.Options) string {
	t.Helper()
	text, warnings, err := pipeline.Compile(context.Background(), file, pipeline.ISPL, options)
	if err != nil || len(warnings) > 0 {
		t.Fatal(err, warnings)
	}
	return string(text)
}

func TestStoreVerifiesAlone(t *testing.T) {
	options := withFormulas()
	options.Process.Database = filepath.Join(t.TempDir(), "procurement.db")
	want, text := verify(t, process, options), compile(t, process, withFormulas())

	t.Chdir(filepath.Dir(options.Process.Database))
	want.File, want.Sources = "procurement.db", map[string]string{}
	if got := verify(t, want.File, &pipeline.Options{}); !reflect.DeepEqual(got, want) {
		t.Error("the store's result differs from that of the process")
	}
	if compile(t, want.File, &pipeline.Options{}) != text {
		t.Error("the store's ISPL differs from that of the process")
	}
}
