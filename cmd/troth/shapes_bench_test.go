//go:build linux

package main

import (
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/testkit/bpeltest"
	"github.com/troth-verify/troth/internal/testkit/corpus"
)

// BenchmarkShapes verifies each large process, as it is and with two faults.
func BenchmarkShapes(b *testing.B) {
	troth := buildTroth(b)
	for _, row := range corpus.Table(b, "bpel", "shapes", "expected.tsv") {
		b.Run(row["folder"], func(b *testing.B) {
			for b.Loop() {
				for _, variant := range []struct{ prefix, status string }{{"", row["status"]}, {"faulty-", "failed"}} {
					main, others := bpeltest.LargeProcess(b, row["folder"], variant.prefix != "")
					args := []string{"verify", main, "--format", "json", "--timeout", "1m"}
					for _, other := range others {
						args = append(args, "--compose", other)
					}
					run := measureChecker(b, troth, args...)
					if !strings.Contains(run.output, `"status": "`+variant.status+`"`) || strings.Contains(run.output, `"limit":`) {
						b.Errorf("the %sprocess has not %s", variant.prefix, variant.status)
					}
					b.ReportMetric(run.wall.Seconds(), variant.prefix+"s")
					b.ReportMetric(run.peakMiB, variant.prefix+"MiB")
				}
			}
		})
	}
}
