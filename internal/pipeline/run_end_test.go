package pipeline_test

import (
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
)

func TestARunEndsWithTheStepThatShowsItsFinding(t *testing.T) {
	for _, c := range []struct {
		rule                    source.Rule
		process, contract, last string
	}{
		{"unbounded-wait", "receive a work x; invoke b ask x; receive b tell y; reply a work y", "", "The process waits for b"},
		{"term-broken", "receive a work x; invoke b ask x", "event asked = self sends ask to b\nterm t: never asked", "The process sends ask to b"},
		{"term-broken", "receive a work x", "event big = a sends work where n > 5\nterm t: never big", `The event "big" happens`},
	} {
		path := bpeltest.File(t, c.process)
		contractBeside(t, path, c.contract)
		options := pipeline.Options{}
		options.Process.PartnerFaults = "all"
		f, found := lists.Find(verifyOne(t, path, options).Findings, func(f report.Finding) bool { return f.Rule == c.rule })
		if !found {
			t.Fatalf("%s has no %s", c.process, c.rule)
		}
		if last := f.Trace[len(f.Trace)-1].Action; !strings.HasPrefix(last, c.last) || strings.Contains(last, "fails") {
			t.Errorf("the run of %s ends with %q, not with %q", c.rule, last, c.last)
		}
	}
}
