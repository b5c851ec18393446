package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// The recipe of docs/ci.md must fail its job and still write both reports.
func TestCIRecipe(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip(err)
	}
	page, err := os.ReadFile("../../docs/ci.md")
	if err != nil {
		t.Fatal(err)
	}
	_, recipe, _ := strings.Cut(string(page), "```sh\n")
	recipe, _, _ = strings.Cut(recipe, "```")
	const setUp = "mkdir processes; echo 'var n: 0..1 rule up { n := n + 1 }' > processes/up.rules\n"
	job := exec.CommandContext(t.Context(), "sh", "-ec", setUp+recipe)
	job.Dir = t.TempDir()
	if log, err := job.CombinedOutput(); job.ProcessState.ExitCode() != 1 || !strings.Contains(string(log), "FAILED") {
		t.Fatalf("%v\n%s", err, log)
	}
	for name, want := range map[string]string{"troth.sarif": `"ruleId": "out-of-range"`, "troth.xml": `<failure type="out-of-range"`} {
		if text, err := os.ReadFile(filepath.Join(job.Dir, name)); !strings.Contains(string(text), want) {
			t.Errorf("%s lacks %s: %v", name, want, err)
		}
	}
}
