//go:build linux

package main

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/troth-verify/troth/internal/testkit/filetest"
)

// procurementIn writes the case study with each of its days as one unit, and returns
// the arguments that verify it. The hour that a repair may take becomes half a unit.
func procurementIn(b *testing.B, unit, xsdDuration string) []string {
	b.Helper()
	dir := b.TempDir()
	rewrite := func(name string, edits ...[2]string) string {
		text := filetest.Read(b, filepath.Join("../../casestudy/procurement", name))
		for _, edit := range edits {
			text = regexp.MustCompile(edit[0]).ReplaceAllString(text, edit[1])
		}
		filetest.Write(b, filepath.Join(dir, name), text)
		return filepath.Join(dir, name)
	}
	rewrite("procurement.wsdl")
	return []string{
		"verify", rewrite("procurement.bpel", [2]string{`'P(\d+)D'`, xsdDuration}),
		"--contract", rewrite("terms.contract", [2]string{`within (\d+) days`, "within $1 " + unit}, [2]string{`within 1 hour`, "within 0.5 " + unit}),
	}
}

// BenchmarkTerms verifies the case study's 50 terms with durations in seconds, and with
// each 86,400 times as long. The runs alternate, so that other load falls on both alike.
func BenchmarkTerms(b *testing.B) {
	troth := buildTroth(b)
	variants := [][]string{procurementIn(b, "seconds", "'PT${1}S'"), procurementIn(b, "days", "'P${1}D'")}
	var cpu [2]time.Duration
	var peakMiB float64
	for b.Loop() {
		for i, arguments := range variants {
			m := measureChecker(b, troth, arguments...)
			if !strings.Contains(m.output, "\nPASSED: no errors; 50 terms kept") {
				b.Fatalf("not all of 50 terms hold:\n%s", m.output)
			}
			cpu[i], peakMiB = cpu[i]+m.cpu, max(peakMiB, m.peakMiB)
		}
	}
	b.ReportMetric(cpu[0].Seconds()/float64(b.N), "seconds-cpu-s")
	b.ReportMetric(cpu[1].Seconds()/float64(b.N), "days-cpu-s")
	b.ReportMetric(float64(cpu[1])/float64(cpu[0]), "days/seconds")
	b.ReportMetric(peakMiB, "peak-MiB")
	if max(cpu[0], cpu[1]) >= time.Duration(b.N)*time.Second || peakMiB >= 200 {
		b.Error("50 terms should take under 1 s and 200 MiB")
	}
}
