package troth_test

import (
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth"
	"github.com/troth-verify/troth/internal/testkit/corpus"
)

// TestFieldCases runs the small processes that stand for faults met in practice,
// and for good processes that are easily taken for faulty ones.
func TestFieldCases(t *testing.T) {
	for _, row := range corpus.Table(t, "bpel", "field", "expected.tsv") {
		t.Run(row["file"], func(t *testing.T) {
			var options troth.Options
			if engine, ok := strings.CutPrefix(row["flags"], "--engine "); ok {
				options.Engine = troth.Engine(engine)
			} else if partner, ok := strings.CutPrefix(row["flags"], "--compose "); ok {
				options.Compose = []string{corpus.Path(t, "bpel", "field", path.Dir(row["file"]), partner)}
			} else if row["flags"] != "-" {
				t.Fatalf("cannot follow the flags %s", row["flags"])
			}
			report := orExit(troth.Verify(t.Context(), []string{corpus.Path(t, "bpel", "field", row["file"])}, options))
			statuses := []troth.Status{troth.Status(row["status"])}
			if row["status"] == "-" {
				statuses = []troth.Status{troth.Passed, troth.Failed}
			}
			if !slices.Contains(statuses, report.Status()) {
				t.Errorf("the status is %s, not one of %s", report.Status(), statuses)
			}
			// A rule is met by an error or a warning, and "note:" lets a note do too.
			hasOneOf := func(column string) bool {
				rules := strings.Split(row[column], "|")
				return slices.ContainsFunc(report.Findings(), func(f troth.Finding) bool {
					return f.Severity != troth.Note && slices.Contains(rules, f.Rule) || slices.Contains(rules, "note:"+f.Rule)
				})
			}
			if row["wanted"] != "-" && !hasOneOf("wanted") || hasOneOf("unwanted") {
				t.Errorf("want %s and not %s, since: %s", row["wanted"], row["unwanted"], row["why"])
			}
			if t.Failed() {
				for _, f := range report.Findings() {
					t.Logf("line %d: %s: %s [%s]", f.Line, f.Severity, f.Message, f.Rule)
				}
			}
		})
	}
}
