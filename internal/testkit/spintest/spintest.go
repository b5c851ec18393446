// Package spintest runs SPIN on a system, for tests that compare with it:
// Run(t, system).States is SPIN's count of the states of its Promela export.
package spintest

import (
	"bytes"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/export/promela"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

// A Result is what SPIN's verifier printed.
type Result struct {
	States int
	// Violated has the invariants that fail, sorted, as the Promela spells them:
	// deadlock-free is deadlock_free.
	Violated []string
}

// Run exports a system and searches all its states. It skips the test unless
// spin and a C compiler are installed.
func Run(t testing.TB, system *automata.System) Result {
	t.Helper()
	return Search(t, Build(t, system, "-O0"))
}

// Build returns the path of the verifier for a system, compiled with some flags.
func Build(t testing.TB, system *automata.System, flags ...string) string {
	t.Helper()
	for _, tool := range []string{"spin", "cc"} {
		if _, err := exec.LookPath(tool); err != nil {
			t.Skipf("%s is not installed", tool)
		}
	}
	var text bytes.Buffer
	if err := promela.Write(&text, system); err != nil {
		t.Fatal(err)
	}
	dir := filepath.Dir(filetest.Alone(t, "model.pml", text.String()))
	run(t, dir, "spin", "-a", "model.pml")
	run(t, dir, "cc", append(flags, "-w", "-DSAFETY", "-DNOREDUCE", "-DBFS", "-o", "pan", "pan.c")...)
	return filepath.Join(dir, "pan")
}

// Search runs a verifier to the end of its search.
func Search(t testing.TB, verifier string) Result {
	t.Helper()
	out := run(t, filepath.Dir(verifier), verifier, "-c0", "-n", "-w22")
	stored := regexp.MustCompile(`(\S+) states, stored`).FindStringSubmatch(out)
	if stored == nil || strings.Contains(out, "Search not completed") {
		t.Fatalf("SPIN did not finish:\n%s", out)
	}
	states, err := strconv.ParseFloat(stored[1], 64)
	if err != nil {
		t.Fatal(err)
	}
	result := Result{States: int(states)}
	for _, match := range regexp.MustCompile(`assertion violated holds_(\w+)`).FindAllStringSubmatch(out, -1) {
		result.Violated = append(result.Violated, match[1])
	}
	slices.Sort(result.Violated)
	result.Violated = slices.Compact(result.Violated)
	return result
}

func run(t testing.TB, dir, program string, args ...string) string {
	t.Helper()
	command := exec.CommandContext(t.Context(), program, args...)
	command.Dir = dir
	out, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", command, err, out)
	}
	return string(out)
}
