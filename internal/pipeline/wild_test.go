package pipeline

import (
	"os"
	"regexp"
	"slices"
	"testing"
	"time"

	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/bpel/translate"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/check/faults"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/atleast"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
	"github.com/troth-verify/troth/internal/testkit/corpus"
	"github.com/troth-verify/troth/internal/testkit/systemtest"
)

// publicProcesses lists the files of the wild corpus, and which are applications.
func publicProcesses(t testing.TB) (paths []string, isApplication map[string]bool) {
	isApplication = map[string]bool{}
	for _, row := range corpus.Table(t, "bpel", "wild", "index.tsv") {
		path := corpus.Path(t, "bpel", "wild", row["file"])
		paths, isApplication[path] = append(paths, path), row["kind"] == "application"
	}
	return paths, isApplication
}

func TestPublicProcessesAreExploredAndCrossChecked(t *testing.T) {
	paths, isApplication := publicProcesses(t)
	all, err := Verify(t.Context(), paths, &Options{Second: SecondOpinions{CrossCheck: true}})
	if err != nil {
		t.Fatal(err)
	}
	applications, explored := 0, 0
	for _, result := range all.Results {
		done := result.States != nil && result.Status != report.Undecided
		if done && (result.CrossCheck == nil || result.CrossCheck.Agrees == nil || !*result.CrossCheck.Agrees) {
			t.Errorf("%s: the cross-check gives %+v", result.File, result.CrossCheck)
		}
		if isApplication[result.File] {
			applications++
			if done {
				explored++
			}
		}
	}
	if 100*explored < 98*applications || applications == 0 {
		t.Errorf("%d of %d applications were explored to the end", explored, applications)
	}
}

var replyTag = regexp.MustCompile(`(?s)<(\w+:)?reply\b[^>]*?(/>|>.*?</(\w+:)?reply>)`)

// The reply is the only one, and the WSDL says that its operation is two-way.
func TestApplicationWithoutItsReplyMissesIt(t *testing.T) {
	paths, isApplication := publicProcesses(t)
	mutants := atleast.Count(t, 50, "mutants checked")
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		whole, err := bpeltest.ReadXML(path, data, bpel.Options{})
		if !isApplication[path] || err != nil || !hasOneDefinedReply(opaque.Value(whole)) {
			continue
		}
		mutant, err := bpeltest.ReadXML(path, replyTag.ReplaceAll(data, []byte("<${1}empty/>")), bpel.Options{})
		if err != nil {
			continue // the reply was an end of a link
		}
		mutants.Add(1)
		if !slices.ContainsFunc(faultsOf(t, mutant), func(f faults.Finding) bool { return f.Rule == annotation.MissingReply }) {
			t.Errorf("%s: no missing-reply", path)
		}
	}
}

func hasOneDefinedReply(process *ast.Process) bool {
	var replies []*ast.Reply
	for a := range ast.Preorder(process) {
		if reply, ok := a.(*ast.Reply); ok {
			replies = append(replies, reply)
		}
	}
	if len(replies) != 1 {
		return false
	}
	operation := process.Info.Operations[replies[0].PartnerLink]
	return operation.Defined && operation.TwoWay
}

func faultsOf(t *testing.T, process *bpel.Process) []faults.Finding {
	t.Helper()
	system, err := translate.Translate(t.Context(), process, bpeltest.Labels(t, process), translate.Options{})
	if err != nil {
		t.Fatal(err)
	}
	graph, err := ctlc.Explore(t.Context(), systemtest.Model(t, system), ctlc.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return bpeltest.Model{System: system, Graph: graph}.Faults(t)
}

// BenchmarkPublicProcesses verifies each file on its own.
func BenchmarkPublicProcesses(b *testing.B) {
	paths, _ := publicProcesses(b)
	times := make([]time.Duration, len(paths))
	for b.Loop() {
		for i, path := range paths {
			start := time.Now()
			if _, err := Verify(b.Context(), []string{path}, &Options{}); err != nil {
				b.Fatal(err)
			}
			times[i] = time.Since(start)
		}
	}
	slices.Sort(times)
	for unit, tenths := range map[string]int{"median-ms": 5, "nine-in-ten-ms": 9, "slowest-ms": 10} {
		b.ReportMetric(times[(len(times)-1)*tenths/10].Seconds()*1000, unit)
	}
}
