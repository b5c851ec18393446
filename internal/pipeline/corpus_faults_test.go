package pipeline_test

import (
	"slices"
	"testing"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/testkit/atleast"
	"github.com/troth-verify/troth/internal/testkit/corpus"
)

// habits are the warnings that a correct process may get.
var habits = []source.Rule{annotation.MissingCallback, annotation.UnboundedWait, annotation.UncorrelatedReceive}

func TestFaultsOfTheCorpus(t *testing.T) {
	crossChecked := atleast.Count(t, 15, "processes cross-checked")
	for _, row := range corpus.Table(t, "bpel", "faults", "expected.tsv") {
		t.Run(row["file"], func(t *testing.T) {
			options := pipeline.Options{Second: pipeline.SecondOpinions{CrossCheck: true}}
			if row["with"] != "-" {
				options.Compose = []string{corpus.Path(t, "bpel", "faults", row["with"])}
			}
			result := verifyOne(t, corpus.Path(t, "bpel", "faults", row["file"]), options)
			var got, want []string
			for _, f := range result.Findings {
				if f.Severity != source.Note && !slices.Contains(habits, f.Rule) {
					got = append(got, string(f.Severity)+" "+string(f.Rule))
				}
			}
			if row["finding"] != "none" {
				want = []string{"error " + row["finding"]}
			}
			if !slices.Equal(got, want) {
				t.Errorf("got %q, want %q", got, want)
			}
			if result.States == nil { // a static rule has refused it
				return
			}
			crossChecked.Add(1)
			if c := result.CrossCheck; c.Agrees == nil || !*c.Agrees {
				t.Errorf("the cross-check disagrees: %v", c.Differences)
			}
		})
	}
}
