package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/testkit/filetest"
)

// TestCIPage follows docs/guides/ci.md in a legacy workspace. Its script must then fail
// the job and still write both reports, and pass once the baseline is written again.
func TestCIPage(t *testing.T) {
	r := &reader{T: t, folder: t.TempDir()}
	if err := os.CopyFS(r.folder, os.DirFS("testdata/legacy")); err != nil {
		t.Fatal(err)
	}
	r.followPage("docs/guides/ci.md")
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip(err)
	}
	job := func(status int, verdict string) {
		script := exec.CommandContext(t.Context(), "sh", "-e", "check.sh")
		script.Dir = r.folder
		if log, err := script.CombinedOutput(); script.ProcessState.ExitCode() != status || !strings.Contains(string(log), verdict) {
			t.Fatalf("%v\n%s", err, log)
		}
	}
	job(1, "FAILED: against the baseline")
	for name, want := range map[string]string{"troth.sarif": `"baselineState": "new"`, "troth.xml": `<failure type="missing-reply"`} {
		if !strings.Contains(filetest.Read(t, filepath.Join(r.folder, name)), want) {
			t.Errorf("%s lacks %s", name, want)
		}
	}
	r.run("troth verify --projects soa/ --format json -o troth-baseline.json")
	job(0, "PASSED: against the baseline")
}
