package contractfile_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/bpel/translate"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/contract/contractfile"
	"github.com/troth-verify/troth/internal/testkit/atleast"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
	"github.com/troth-verify/troth/internal/testkit/corpus"
	"github.com/troth-verify/troth/internal/testkit/systemtest"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
	"github.com/troth-verify/troth/labels"
)

// Every message activity, assign and branch of a public process has a path, and
// labels around them all change none of the process's own findings.
func TestLabelsFitEverywhereInPublicProcesses(t *testing.T) {
	compared := atleast.Count(t, 800, "processes labelled")
	for _, row := range corpus.Table(t, "bpel", "wild", "index.tsv") {
		path := corpus.Path(t, "bpel", "wild", row["file"])
		process, err := bpeltest.ReadFile(path, bpel.Options{})
		if err != nil {
			continue
		}
		want, ok := faults(t, process, bpeltest.Labels(t, process))
		document, err := xmldoc.Read(path)
		if !ok || err != nil {
			continue
		}
		compared.Add(1)
		outline := contractfile.NewOutline(document)
		marks, err := labels.Parse(process, "all.contract", labelsEverywhere(opaque.Value(process), outline))
		if err != nil {
			t.Errorf("%s: %v", path, err)
		} else if got, _ := faults(t, process, marks); !slices.Equal(got, want) {
			t.Errorf("%s has %q with labels, and %q without", path, got, want)
		}
	}
}

func labelsEverywhere(process *ast.Process, outline *contractfile.Outline) string {
	var text strings.Builder
	text.WriteString(contractfile.Heading + "\n")
	around := func(first, last, path string) {
		fmt.Fprintf(&text, "%s %s: green self\n%s %[2]s: green self\n", first, path, last)
	}
	for activity := range ast.Preorder(process) {
		head := activity.Head()
		switch head.Element {
		case "receive", "reply", "invoke", "assign", "pick", "if", "switch", "flow", "while":
			around("before", "after", outline.PathAt(head.Pos))
		}
		switch a := activity.(type) {
		case *ast.If:
			if a.Element == "if" {
				around("start of", "end of", outline.PathAt(a.Pos)+"/<then>")
				around("start of", "end of", outline.PathAt(a.Pos)+"/<else>")
			}
		case *ast.Scope:
			for _, catch := range a.Catches {
				around("start of", "end of", outline.PathAt(catch.Pos))
			}
			for _, event := range a.Events {
				around("start of", "end of", outline.PathAt(event.Pos))
			}
		}
	}
	return text.String()
}

func faults(t *testing.T, process *bpel.Process, marks *labels.Contract) (list []string, ok bool) {
	t.Helper()
	system, err := translate.Translate(t.Context(), process, marks, translate.Options{})
	if err != nil {
		return nil, false
	}
	graph, err := ctlc.Explore(t.Context(), systemtest.Model(t, system), ctlc.Options{Threads: 1, MaxStates: 100_000})
	if err != nil {
		return nil, false
	}
	for _, f := range (bpeltest.Model{System: system, Graph: graph}).Faults(t) {
		list = append(list, fmt.Sprint(f.Rule, " ", f.Line, " ", f.Message))
	}
	// A parallel loop with labels in it is unfolded to fewer rounds.
	for a := range ast.Preorder(opaque.Value(process)) {
		if loop, isLoop := a.(*ast.ForEach); isLoop && loop.Parallel {
			return list, true
		}
	}
	// Under a contract, a transform may also leave data out.
	for a := range ast.Preorder(opaque.Value(process)) {
		if assign, isAssign := a.(*ast.Assign); isAssign && slices.ContainsFunc(assign.Copies, func(c ast.Copy) bool { return c.From.Transform != nil }) {
			return list, true
		}
	}
	return append(list, fmt.Sprint(graph.Len(), " states")), true
}
