package troth_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/troth-verify/troth"
	"github.com/troth-verify/troth/ctlc"
)

const shop = "casestudy/tutorial/shop.bpel"

var withContract = troth.Options{Contract: "testdata/price.contract"}

func TestASystemAnswersAsTheReportDoes(t *testing.T) {
	var text bytes.Buffer
	if err := orExit(troth.Verify(t.Context(), []string{shop}, withContract)).Write(&text, troth.JSON); err != nil {
		t.Fatal(err)
	}
	var written struct {
		Results []struct {
			States     int
			Properties []struct {
				Name  string
				Holds bool
			}
		}
	}
	if err := json.Unmarshal(text.Bytes(), &written); err != nil {
		t.Fatal(err)
	}
	want := written.Results[0]

	system := orExit(troth.Compile(t.Context(), shop, withContract))
	graph := orExit(ctlc.Explore(t.Context(), system.Model(), ctlc.Options{}))
	if graph.Len() != want.States {
		t.Errorf("%d states, and the report has %d", graph.Len(), want.States)
	}
	checker, n := orExit(ctlc.NewChecker(t.Context(), graph, ctlc.Standard)), 0
	for name, f := range system.Properties() {
		if holds := orExit(checker.Check(f)).Holds; name != want.Properties[n].Name || holds != want.Properties[n].Holds {
			t.Errorf("%s is %v, and the report has %v", name, holds, want.Properties[n])
		}
		n++
	}
	if n == 0 || n != len(want.Properties) {
		t.Errorf("%d properties, and the report has %d", n, len(want.Properties))
	}
}

func TestASavedSystemOpensAsItWas(t *testing.T) {
	system, path := orExit(troth.Compile(t.Context(), shop, withContract)), filepath.Join(t.TempDir(), "shop.db")
	if err := system.Save(path); err != nil {
		t.Fatal(err)
	}
	before, after := orExit(system.ISPL()), orExit(orExit(troth.Compile(t.Context(), path, troth.Options{})).ISPL())
	if !bytes.Contains(before, []byte("Agent Buyer")) || !bytes.Equal(before, after) {
		t.Errorf("before:\n%s\nafter:\n%s", before, after)
	}
}

func TestSaveSparesOtherFiles(t *testing.T) {
	path := filepath.Join(t.TempDir(), "notes.db")
	if err := os.WriteFile(path, []byte("notes"), 0o600); err != nil {
		t.Fatal(err)
	}
	system := orExit(troth.Compile(t.Context(), shop, troth.Options{}))
	if system.Save(path) == nil || system.Save("") == nil || string(orExit(os.ReadFile(path))) != "notes" {
		t.Error("a store was written over the notes, or with no name")
	}
}

func TestAFaultyFileIsAnErrorWithItsPlace(t *testing.T) {
	path := filepath.Join(t.TempDir(), "broken.bpel")
	if err := os.WriteFile(path, []byte("<process>\n  <sequence></flow>"), 0o600); err != nil {
		t.Fatal(err)
	}
	_, err := troth.Compile(t.Context(), path, troth.Options{})
	refusal, ok := errors.AsType[*troth.InputError](err)
	if !ok || refusal.Findings[0].File != path || refusal.Findings[0].Line != 2 || !strings.HasPrefix(err.Error(), path+":2:") {
		t.Errorf("Compile: %#v", err)
	}
	report := orExit(troth.Verify(t.Context(), []string{shop, path}, troth.Options{}))
	findings := report.Findings()
	if last := findings[len(findings)-1]; report.Status() != troth.Unusable || last.File != path || last.Line != 2 {
		t.Errorf("Verify: %s, %v", report.Status(), findings)
	}
	if _, err := troth.Compile(t.Context(), "casestudy/wsba/abp.csv", troth.Options{}); err == nil {
		t.Error("a state table was taken for a process")
	}
}

func TestAWrongCallNeverPasses(t *testing.T) {
	for _, options := range []troth.Options{{Engine: "orakle"}, {PartnerFaults: "All"}, {MaxStates: -1}} {
		if _, err := troth.Verify(t.Context(), []string{shop}, options); err == nil {
			t.Errorf("%+v was taken", options)
		}
	}
	if _, err := troth.Verify(t.Context(), nil, troth.Options{}); err == nil {
		t.Error("no files were verified without an error")
	}
	if orExit(troth.Verify(t.Context(), []string{shop}, troth.Options{})).Write(&bytes.Buffer{}, "pdf") == nil {
		t.Error("an unknown format was taken")
	}
}

func TestALimitLeavesItUndecided(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for _, report := range []*troth.Report{
		orExit(troth.Verify(ended, []string{shop}, troth.Options{})),
		orExit(troth.Verify(t.Context(), []string{shop}, troth.Options{MaxStates: 2})),
	} {
		if report.Status() != troth.Undecided {
			t.Errorf("the status is %s", report.Status())
		}
	}
}

func TestThePageDrawsTheProcessWithItsContract(t *testing.T) {
	for _, options := range []troth.Options{{}, withContract} {
		var page strings.Builder
		if err := orExit(troth.Verify(t.Context(), []string{shop}, options)).Write(&page, troth.HTML); err != nil {
			t.Fatal(err)
		}
		drawn, labelled := strings.Contains(page.String(), `<svg class="process"`), strings.Contains(page.String(), `<g class="mark"`)
		if !drawn || labelled != (options.Contract != "") {
			t.Errorf("with the contract %q: drawn is %t, and labelled is %t", options.Contract, drawn, labelled)
		}
	}
}
