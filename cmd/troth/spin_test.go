//go:build linux

package main

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/testkit/corpus"
)

// BenchmarkWSATBesideSPIN checks WS-AT with five participants, on one thread and
// on two, beside SPIN on a Promela model that was written for it. SPIN's compile
// is not counted, and each program's quickest run is.
func BenchmarkWSATBesideSPIN(b *testing.B) {
	if _, err := exec.LookPath("spin"); err != nil {
		b.Skip("spin is not installed")
	}
	dir := b.TempDir()
	runTool(b, dir, "spin", "-DN=5", "-a", corpus.Path(b, "protocols", "wsat.pml"))
	runTool(b, dir, "cc", "-O2", "-w", "-DSAFETY", "-DNOREDUCE", "-o", "pan", "pan.c")
	troth := buildTroth(b)

	var spin, one, two measurement
	keepQuickest := func(best *measurement, m measurement, states, verdict string) {
		if !strings.Contains(m.output, states) || !strings.Contains(m.output, verdict) {
			b.Fatalf("want %q and %q in:\n%s", states, verdict, m.output)
		}
		if best.wall == 0 || m.wall < best.wall {
			*best = m
		}
	}
	verify := func(best *measurement, threads string) {
		m := measureChecker(b, troth, "verify", "--threads", threads, "--set", "N=5", "../../casestudy/wsat/wsat.rules")
		keepQuickest(best, m, "8,000,412 states", "PASSED")
	}
	for b.Loop() {
		keepQuickest(&spin, measureChecker(b, filepath.Join(dir, "pan"), "-w24"), "8000412 states, stored", "errors: 0")
		verify(&one, "1")
		verify(&two, "2")
	}
	b.ReportMetric(float64(two.wall), "ns/op")
	b.ReportMetric(two.peakMiB, "peak-MiB")
	b.ReportMetric(two.peakMiB*(1<<20)/8_000_412, "peak-bytes/state")
	b.ReportMetric(spin.wall.Seconds(), "spin-s")
	b.ReportMetric(float64(spin.wall)/float64(two.wall), "spin/troth")
	b.ReportMetric(float64(spin.cpu)/float64(two.cpu), "cpu-spin/troth")
	b.ReportMetric(two.peakMiB/spin.peakMiB, "memory-troth/spin")
	b.ReportMetric(float64(one.wall)/float64(two.wall), "one/two-threads")
}
