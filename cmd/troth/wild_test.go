//go:build linux

package main

import (
	"context"
	"io/fs"
	"math"
	"os/exec"
	"path/filepath"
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

// BenchmarkBesideBPEL2oWFN starts each program once for each public application. Troth
// verifies it, and BPEL2oWFN only translates it to a Petri net. Those that BPEL2oWFN
// refuses, or does not finish in a few seconds, are left out. Each program's least
// processor time counts.
func BenchmarkBesideBPEL2oWFN(b *testing.B) {
	translator, troth := corpus.BPEL2oWFN(b), buildTroth(b)
	translation := func(path string) []string { return []string{"-i", path, "-m", "petrinet", "-f", "lola"} }
	var paths []string
	for _, row := range corpus.Table(b, "bpel", "wild", "index.tsv") {
		if path := corpus.Path(b, "bpel", "wild", row["file"]); row["kind"] == "application" {
			ctx, cancel := context.WithTimeout(b.Context(), 3*time.Second)
			if exec.CommandContext(ctx, translator, translation(path)...).Run() == nil {
				paths = append(paths, path)
			}
			cancel()
		}
	}
	if len(paths) == 0 {
		b.Fatal("BPEL2oWFN translates none of the applications")
	}
	ours, theirs := slices.Repeat([]float64{math.Inf(1)}, len(paths)), slices.Repeat([]float64{math.Inf(1)}, len(paths))
	for b.Loop() {
		for i, path := range paths {
			ours[i] = min(ours[i], measureChecker(b, troth, "verify", path).cpu.Seconds())
			theirs[i] = min(theirs[i], measureChecker(b, translator, translation(path)...).cpu.Seconds())
		}
	}
	median := func(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(len(paths)), "processes")
	b.ReportMetric(1000*median(ours), "median-cpu-ms")
	b.ReportMetric(1000*median(theirs), "bpel2owfn-median-cpu-ms")
	b.ReportMetric(median(theirs)/median(ours), "cpu-bpel2owfn/troth")
}

// BenchmarkSuggest reports the processor time of suggest over that of verify, for all
// public processes and for the worst. One that looks slow gets the best of five runs.
func BenchmarkSuggest(b *testing.B) {
	var paths []string
	for _, collection := range []string{"wild", "projects"} {
		_ = filepath.WalkDir(corpus.Path(b, "bpel", collection), func(path string, _ fs.DirEntry, _ error) error {
			if filepath.Ext(path) == ".bpel" {
				paths = append(paths, path)
			}
			return nil
		})
	}
	for troth := buildTroth(b); b.Loop(); {
		var suggesting, verifying, longest time.Duration
		worst, worstPath := 0.0, ""
		for _, path := range paths {
			s, v := measureChecker(b, troth, "suggest", path).cpu, measureChecker(b, troth, "verify", path).cpu
			for run := 1; run < 5 && s > v*3/2; run++ {
				s, v = min(s, measureChecker(b, troth, "suggest", path).cpu), min(v, measureChecker(b, troth, "verify", path).cpu)
			}
			suggesting, verifying, longest = suggesting+s, verifying+v, max(longest, s)
			if ratio := s.Seconds() / v.Seconds(); ratio > worst {
				worst, worstPath = ratio, path
			}
		}
		b.ReportMetric(suggesting.Seconds()/verifying.Seconds(), "x-verify")
		b.ReportMetric(worst, "x-verify-worst")
		b.ReportMetric(longest.Seconds(), "longest-s")
		if b.Logf("the worst of %d is %s", len(paths), worstPath); worst > 5 {
			b.Error("suggest should take at most five times as long as verify")
		}
	}
}
