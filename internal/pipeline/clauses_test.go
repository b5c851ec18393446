package pipeline_test

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/contract/summary"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/atleast"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

func TestAClauseHoldsOnlyIfNoAnswerIsInDoubt(t *testing.T) {
	const opening = "receive Shop order goods\ncommit pay Client Shop\n"
	const paid = "pick\n\ton Client pay money\n\t\tinvoke Shop credit money\n\talarm P2D\n\t\tred Client; recover pay\n"
	for name, c := range map[string]struct {
		process string
		want    report.ClauseVerdict
		doubt   string
	}{
		"no doubt": {opening + paid, report.ClauseHolds, ""},
		"a breach that only an approximation shows": {
			opening + "receive Client pay money; invoke Shop credit money\nif vendor:late($money)\n\tred Client; recover pay", report.Uncertain, "approximation",
		},
		"an ignored breach that the timers rule out": {opening + paid + "\talarm P30D\n\t\tred Client; exit", report.Uncertain, "timers"},
		"a bound of the model":                       {opening + paid + "set n = 0\nparallel $goods\n\tscope\n\t\tset n = $n + 1\nif $n > 5\n\tinvoke Post ship goods", report.Uncertain, "bound"},
		"an ignored breach beside a delivery in doubt": {
			opening + "pick\n\ton Client pay money\n\t\tinvoke Bank cash money receipt; invoke Shop credit receipt\n\talarm P2D\n\t\tred Client", report.Unhandled, "",
		},
	} {
		for _, search := range []pipeline.Search{pipeline.FullSearch, pipeline.ReducedSearch} {
			found, err := pipeline.Verify(t.Context(), []string{bpeltest.File(t, c.process)}, &pipeline.Options{Search: search})
			if err != nil || found.Unusable() {
				t.Fatal(name, err, found.InputErrors())
			}
			clause := found.Results[0].Clauses[0]
			if doubts := clause.Doubts(); clause.Verdict() != c.want || !strings.Contains(doubts, c.doubt) || c.doubt == "" && doubts != "" {
				t.Errorf("%s, search %v: got %s with %q, want %s with %q", name, search, clause.Verdict(), doubts, c.want, c.doubt)
			}
		}
	}
}

func TestAResponseIsSaidToAnswer(t *testing.T) {
	path := bpeltest.File(t, "receive Shop order goods\ncommit pay Client Shop\ninvoke Client bill goods money; invoke Shop credit money")
	found, err := pipeline.Verify(t.Context(), []string{path}, &pipeline.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if got := found.Results[0].Clauses[0].Choices(true); got != "Client answers bill." {
		t.Errorf("got %q", got)
	}
}

func TestAFindingNamesThePartyOfAPartnerLink(t *testing.T) {
	path := bpeltest.File(t, bpeltest.Unmarked("receive Shop order goods\nreceive Link1 pay money"))
	filetest.Write(t, strings.TrimSuffix(path, ".bpel")+".contract", "troth contract 2\nparty Client = Link1")
	found, err := pipeline.Verify(t.Context(), []string{path}, &pipeline.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if findings := found.Results[0].Findings; !slices.ContainsFunc(findings, func(f report.Finding) bool {
		return strings.Contains(f.Message, `"pay" message from Client (on Link1)`)
	}) {
		t.Errorf("got %v", findings)
	}
}

// A clause holds only if no error names it, and fails only if some finding does.
func TestVerdictsOfRandomClausesMatchTheirFindings(t *testing.T) {
	holding, failing := atleast.Count(t, 5, "clauses that hold"), atleast.Count(t, 5, "clauses that fail")
	for seed := range uint64(24) {
		process := bpeltest.Random(seed)
		if seed%4 == 0 {
			process = bpeltest.Wide(seed)
		}
		result := verifyOne(t, bpeltest.File(t, process), pipeline.Options{})
		for _, c := range result.Clauses {
			own := lists.Filter(result.Findings, func(f report.Finding) bool {
				return slices.Contains(summary.Rules, f.Rule) && strings.Contains(f.Message, strconv.Quote(c.ID))
			})
			switch {
			case c.Fails():
				if failing.Add(1); own == nil && !c.Untested() {
					t.Errorf("seed %d: %s is %s with no finding", seed, c.ID, c.Verdict())
				}
			case slices.ContainsFunc(own, report.Finding.Fails):
				t.Errorf("seed %d: %s has an error, and the verdict %s", seed, c.ID, c.Verdict())
			case !c.NeedsAttention():
				holding.Add(1)
			}
		}
	}
}
