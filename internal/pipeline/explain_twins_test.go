package pipeline_test

import (
	"cmp"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/corpus"
	"github.com/troth-verify/troth/internal/testkit/filetest"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// A twins value is a faulty process of the corpus, and the same process as it was corrected.
type twins struct {
	faulty, fixed string
	compose       []string
	rules         []string // one of which the fault has
}

func twinsOfTheCorpus(t *testing.T) (all []twins) {
	t.Helper()
	for _, row := range corpus.Table(t, "bpel", "faults", "expected.tsv") {
		pair := twins{faulty: corpus.Path(t, "bpel", "faults", row["file"]), rules: []string{row["finding"]}}
		if row["with"] != "-" {
			pair.compose = []string{corpus.Path(t, "bpel", "faults", row["with"])}
		}
		pair.fixed = strings.TrimSuffix(pair.faulty, ".bpel") + ".fixed.bpel"
		all = append(all, pair)
	}
	for _, row := range corpus.Table(t, "bpel", "field", "expected.tsv") {
		pair := twins{faulty: corpus.Path(t, "bpel", "field", row["file"]), rules: strings.Split(row["wanted"], "|")}
		folder, name := filepath.Split(pair.faulty)
		if partner, ok := strings.CutPrefix(row["flags"], "--compose "); ok {
			pair.compose = []string{folder + partner}
		}
		switch name {
		case "case.bpel":
			pair.fixed = folder + "fixed.bpel"
		case "composite.xml":
			pair.fixed = filepath.Join(filepath.Clean(folder)+"-fixed", name)
		}
		all = append(all, pair)
	}
	return lists.Filter(all, func(pair twins) bool { _, err := os.Stat(pair.fixed); return err == nil })
}

// The twins were written to show faults, before any cause was computed.
func TestTheCauseIsWhatATwinChanges(t *testing.T) {
	all := twinsOfTheCorpus(t)
	if len(all) < 19 {
		t.Fatalf("only %d processes have a twin", len(all))
	}
	for _, pair := range all {
		result := verifyOne(t, pair.faulty, pipeline.Options{Compose: pair.compose})
		f, found := lists.Find(result.Findings, func(f report.Finding) bool { return slices.Contains(pair.rules, string(f.Rule)) })
		if !found {
			t.Errorf("%s has none of %v", pair.faulty, pair.rules)
			continue
		}
		cause := cmp.Or(f.Cause, &report.Cause{File: f.File, Line: f.Line, Column: f.Column})
		file, twin := cmp.Or(cause.File, pair.faulty), pair.fixed
		if file != pair.faulty {
			twin = filepath.Join(filepath.Dir(pair.fixed), filepath.Base(file))
		}
		// A large element, such as the whole process, would be around every change.
		e := elementAt(t, file, source.Pos{Line: cause.Line, Column: cause.Column})
		if e.Parent == nil || e.Parent.Parent == nil && len(e.Children) > 1 || !changes(linesOf(t, file), linesOf(t, twin), e.Pos.Line, e.End.Line) {
			t.Errorf("%s: the twin changes nothing in the <%s> on line %d: %s", file, e.Local, e.Pos.Line, f.Message)
		}
	}
}

func elementAt(t *testing.T, path string, at source.Pos) *xmldoc.Element {
	t.Helper()
	document, err := xmldoc.Parse(path, []byte(filetest.Read(t, path)))
	if err != nil {
		t.Fatal(err)
	}
	for e := document.Root; ; {
		inner, found := lists.Find(e.Children, func(c *xmldoc.Element) bool { return c.Pos.Compare(at) <= 0 && at.Compare(c.End) < 0 })
		if !found {
			return e
		}
		e = inner
	}
}

// description matches the lines in which a twin only names and describes itself.
var description = regexp.MustCompile(`<process |<documentation>`)

func linesOf(t *testing.T, path string) []string {
	t.Helper()
	return lists.Map(strings.Split(filetest.Read(t, path), "\n"), func(line string) string {
		if description.MatchString(line) {
			return ""
		}
		return line
	})
}

// changes reports whether a twin lacks some lines of a file, which count from 1, or has others between them.
func changes(faulty, fixed []string, first, last int) bool {
	return !strings.Contains("\n"+strings.Join(fixed, "\n")+"\n", "\n"+strings.Join(faulty[first-1:last], "\n")+"\n")
}
