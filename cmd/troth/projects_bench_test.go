//go:build linux

package main

import (
	"io/fs"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/troth-verify/troth/internal/testkit/corpus"
)

// BenchmarkComposites starts the program once for each public composite. Each must get a
// verdict, within 5 seconds of processor time and 1 GiB.
func BenchmarkComposites(b *testing.B) {
	var paths []string
	_ = filepath.WalkDir(corpus.Path(b, "bpel", "projects"), func(path string, _ fs.DirEntry, _ error) error {
		if filepath.Base(path) == "composite.xml" {
			paths = append(paths, path)
		}
		return nil
	})
	for troth := buildTroth(b); b.Loop(); {
		var longest time.Duration
		largest := 0.0
		for _, path := range paths {
			run := measureChecker(b, troth, "verify", path)
			decided := strings.Contains(run.output, "\nPASSED: ") || strings.Contains(run.output, "\nFAILED: ")
			if !decided || !strings.Contains(run.output, " states") || run.cpu > 5*time.Second || run.peakMiB > 1024 {
				b.Errorf("%s takes %v and %.0f MiB, and prints\n%.500s", path, run.cpu, run.peakMiB, run.output)
			}
			longest, largest = max(longest, run.cpu), max(largest, run.peakMiB)
		}
		b.ReportMetric(float64(len(paths)), "composites")
		b.ReportMetric(longest.Seconds(), "longest-s")
		b.ReportMetric(largest, "peak-MiB")
	}
}
