package procurement_test

import (
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/troth-verify/troth/internal/check/peer"
	"github.com/troth-verify/troth/internal/testkit/corpus"
)

// BenchmarkVerify leaves out the start of the program and the report, for profiles.
func BenchmarkVerify(b *testing.B) {
	for b.Loop() {
		verify(b, process, withFormulas())
	}
}

// BenchmarkBesideMCMAS sets the whole program, from the BPEL to the report,
// beside MCMAS on the ISPL that was emitted beforehand. Both check every
// property, and must agree. One round takes MCMAS about a minute.
func BenchmarkBesideMCMAS(b *testing.B) {
	const runs = 10 // of ours in each round, since one is too short to time well
	mcmas := corpus.MCMASWithCommitments(b)
	troth := filepath.Join(b.TempDir(), "troth")
	run(b, "go", "build", "-o", troth, "../../cmd/troth")
	result, model := verify(b, process, withFormulas()), compile(b, process, withFormulas())

	var ours, theirs time.Duration
	for b.Loop() {
		start := time.Now()
		for range runs {
			run(b, troth, "verify", process, "--properties", formulas)
		}
		middle := time.Now()
		answer, err := peer.MCMAS(b.Context(), mcmas, model, len(result.Properties))
		ours, theirs = ours+middle.Sub(start)/runs, theirs+time.Since(middle)
		if err != nil {
			b.Fatal(err)
		}
		if !answer.Counts(*result.States) {
			b.Errorf("%d states, but MCMAS has %.0f", *result.States, answer.States)
		}
		for i, p := range result.Properties {
			if *p.Holds != answer.Verdicts[i] {
				b.Errorf("%s is %t, but not for MCMAS", p.Name, *p.Holds)
			}
		}
	}
	b.ReportMetric(ours.Seconds()/float64(b.N), "troth-s")
	b.ReportMetric(theirs.Seconds()/float64(b.N), "mcmas-s")
	b.ReportMetric(float64(theirs)/float64(ours), "mcmas/troth")
}

func run(b *testing.B, program string, arguments ...string) {
	b.Helper()
	if output, err := exec.CommandContext(b.Context(), program, arguments...).CombinedOutput(); err != nil {
		b.Fatalf("%s: %v\n%s", program, err, output)
	}
}
