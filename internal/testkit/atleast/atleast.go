// Package atleast keeps a test from passing by doing nothing. A test that passes
// over some cases, or loops over files, says how many it must really check:
//
//	compared := atleast.Count(t, 150, "models compared")
//	for _, model := range models {
//		if fits(model) {
//			compare(t, model)
//			compared.Add(1)
//		}
//	}
package atleast

import (
	"flag"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
)

// Count returns a counter, and fails the test if that is below a minimum when
// the test and all its subtests have ended. The minimum does not apply if -run
// selects only some subtests.
func Count(t testing.TB, minimum int, what string) *atomic.Int64 {
	t.Helper()
	count := new(atomic.Int64)
	t.Cleanup(func() {
		t.Helper()
		if t.Failed() || t.Skipped() || strings.Contains(flag.Lookup("test.run").Value.String(), "/") {
			return
		}
		t.Logf("%d %s", count.Load(), what)
		if count.Load() < int64(minimum) {
			t.Errorf("want at least %d %s", minimum, what)
		}
	})
	return count
}

// Files returns the paths that match a pattern, and ends the test if there are
// fewer than a minimum.
func Files(t testing.TB, minimum int, pattern string) []string {
	t.Helper()
	paths, err := filepath.Glob(pattern)
	if err != nil {
		t.Fatal(err)
	}
	if len(paths) < minimum {
		t.Fatalf("%d files match %s, want at least %d", len(paths), pattern, minimum)
	}
	return paths
}
