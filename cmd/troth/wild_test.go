//go:build linux

package main

import (
	"slices"
	"testing"
	"time"

	"github.com/troth-verify/troth/internal/testkit/corpus"
)

// BenchmarkPublicProcesses starts the program once for each file, and once for
// their folder.
func BenchmarkPublicProcesses(b *testing.B) {
	rows, troth := corpus.Table(b, "bpel", "wild", "index.tsv"), buildTroth(b)
	times := make([]time.Duration, len(rows))
	var folder time.Duration
	for b.Loop() {
		for i, row := range rows {
			times[i] = measureChecker(b, troth, "verify", corpus.Path(b, "bpel", "wild", row["file"])).wall
		}
		folder = measureChecker(b, troth, "verify", corpus.Path(b, "bpel", "wild")).wall
	}
	slices.Sort(times)
	b.ReportMetric(times[len(times)/2].Seconds()*1000, "median-ms")
	b.ReportMetric(times[len(times)*9/10].Seconds()*1000, "nine-in-ten-ms")
	b.ReportMetric(folder.Seconds()*1000/float64(len(rows)), "in-folder-mean-ms")
}
