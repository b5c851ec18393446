package pipeline_test

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/atleast"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

// Whatever the process, a cause stands at the start of an element, the message names its
// line, and one step at most is marked.
func TestCausesOfRandomProcesses(t *testing.T) {
	causes := atleast.Count(t, 20, "causes")
	for seed := range uint64(24) {
		folder, process := t.TempDir(), bpeltest.Random(seed)
		var options pipeline.Options
		switch seed % 3 {
		case 0:
			process = bpeltest.Wide(seed)
		case 1:
			all := bpeltest.RandomServices(seed)
			for i, other := range all[1:] {
				options.Compose = append(options.Compose, filetest.Write(t, filepath.Join(folder, fmt.Sprintf("s%d.bpel", i)), bpeltest.XML(other)))
			}
			process = all[0]
		}
		filetest.Write(t, filepath.Join(folder, "p.contract"), bpeltest.RandomTerms(seed, process))
		result := verifyOne(t, filetest.Write(t, filepath.Join(folder, "p.bpel"), bpeltest.XML(process)), options)
		if result.States == nil {
			t.Errorf("seed %d: %q", seed, lists.Map(result.Findings, report.Finding.Headline))
		}
		for _, f := range result.Findings {
			if marked := lists.Filter(f.Trace, func(s report.Step) bool { return s.Cause }); len(marked) > 1 || strings.Contains(f.Message, "internal error") {
				t.Errorf("seed %d: %d steps are marked for: %s", seed, len(marked), f.Message)
			}
			if f.Cause == nil {
				continue
			}
			causes.Add(1)
			line := strings.Split(filetest.Read(t, cmp.Or(f.Cause.File, result.File)), "\n")[f.Cause.Line-1]
			if line[f.Cause.Column-1] != '<' || !strings.Contains(f.Message, fmt.Sprint("line ", f.Cause.Line)) {
				t.Errorf("seed %d: the cause is at %d:%d of %q for: %s", seed, f.Cause.Line, f.Cause.Column, line, f.Message)
			}
		}
	}
}
