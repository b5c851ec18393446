// Package corpus finds, for tests, the public files and the peer tools that
// are kept outside the project: Path(t, "bpel", "wild") is $TROTH_CORPUS/bpel/wild.
package corpus

import (
	"os"
	"path/filepath"
	"testing"
)

// Path returns a path below the folder in TROTH_CORPUS, or skips the test.
func Path(t testing.TB, elements ...string) string {
	t.Helper()
	return filepath.Join(append([]string{fromEnvironment(t, "TROTH_CORPUS")}, elements...)...)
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

func fromEnvironment(t testing.TB, name string) string {
	t.Helper()
	path := os.Getenv(name)
	if path == "" {
		t.Skipf("%s is not set", name)
	}
	return path
}
