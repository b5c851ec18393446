// Package corpus finds the input files and the peer tools of tests. Our own
// inputs are in the project, and public ones outside it: Path(t, "bpel", "faults")
// is testdata/corpus/bpel/faults, and Path(t, "bpel", "wild") is
// $TROTH_CORPUS/bpel/wild.
package corpus

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// own is the project's part of the corpus. It is found before a test can change
// its working directory.
var own = filepath.Join(moduleRoot(), "testdata", "corpus")

func moduleRoot() string {
	dir, _ := os.Getwd()
	for !exists(filepath.Join(dir, "go.mod")) && dir != filepath.Dir(dir) {
		dir = filepath.Dir(dir)
	}
	return dir
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// Path returns a path or a pattern in the corpus, whose first two elements name a
// collection. It skips the test if that is public and TROTH_CORPUS is not set.
func Path(t testing.TB, elements ...string) string {
	t.Helper()
	path := filepath.Join(elements...)
	if parts := strings.Split(filepath.ToSlash(path), "/"); len(parts) > 1 && exists(filepath.Join(own, parts[0], parts[1])) {
		return filepath.Join(own, path)
	}
	return filepath.Join(fromEnvironment(t, "TROTH_CORPUS"), path)
}

// MCMAS returns the binary of MCMAS 1.3, or skips the test.
func MCMAS(t testing.TB) string {
	t.Helper()
	return fromEnvironment(t, "MCMAS")
}

// MCMASWithCommitments returns the binary of that fork, or skips the test.
func MCMASWithCommitments(t testing.TB) string {
	t.Helper()
	return fromEnvironment(t, "MCMAS_SC")
}

// BPEL2oWFN returns the binary of that translator to Petri nets, or skips the test.
func BPEL2oWFN(t testing.TB) string {
	t.Helper()
	return fromEnvironment(t, "BPEL2OWFN")
}

func fromEnvironment(t testing.TB, name string) string {
	t.Helper()
	path := os.Getenv(name)
	if path == "" {
		t.Skipf("%s is not set", name)
	}
	return path
}
