package pipeline

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
	"github.com/troth-verify/troth/internal/testkit/corpus"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

// quickSearch spares the search of the few large models. Their drafts must still load.
const quickSearch = 3000

func draftOf(t testing.TB, path string) Draft {
	t.Helper()
	drafts, err := Suggest(t.Context(), []string{path}, false, &Options{Threads: 1, MaxStates: quickSearch})
	if err != nil {
		t.Fatal(err)
	}
	return drafts[0]
}

func verifiedWith(t testing.TB, path, contract string) report.Result {
	t.Helper()
	return verifiedWithin(t, path, contract, quickSearch)
}

func verifiedWithin(t testing.TB, path, contract string, maxStates int) report.Result {
	t.Helper()
	found, err := Verify(t.Context(), []string{path}, &Options{Threads: 1, MaxStates: maxStates, Process: ProcessOptions{Contract: contract}})
	if err != nil {
		t.Fatal(err)
	}
	return found.Results[0]
}

// draftedTerm matches a term, and the comments below it.
var draftedTerm = regexp.MustCompile(`(?m)^term .*\n(?:--.*\n)*`)

// A tally counts the processes that get terms, and what their drafts say of those.
type tally struct{ processes, terms, broken, unchecked int }

// add holds a draft to verify: it must load, and call broken just the terms that are.
func (n *tally) add(t *testing.T, path, file string) {
	t.Helper()
	draft := draftOf(t, path)
	if draft.Problems != nil {
		if alone := verifiedWith(t, path, ""); alone.Status != report.Error {
			t.Errorf("%s can be verified, but gets no draft: %v", path, draft.Problems)
		}
		return
	}
	result, written := verifiedWith(t, path, filetest.Write(t, file, draft.Text)), draftedTerm.FindAllString(draft.Text, -1)
	if result.Status == report.Error && verifiedWith(t, path, "").Status != report.Error || len(result.Terms) != len(written) {
		t.Errorf("%s has %v with its draft:\n%s", path, result.Findings, draft.Text)
		return
	}
	if result.Limit != "" && len(written) > 0 && !strings.Contains(draft.Text, "No term was checked") {
		result = verifiedWithin(t, path, file, 10*quickSearch) // the draft's reduced search has decided some terms
	}
	n.processes, n.terms = n.processes+min(len(written), 1), n.terms+len(written)
	for i, term := range result.Terms {
		switch broken := strings.Contains(written[i], "\n-- BROKEN"); {
		case strings.Contains(written[i], "\n-- NOT CHECKED"), strings.Contains(draft.Text, "No term was checked"):
			n.unchecked++
		case broken != (term.Holds != nil && !*term.Holds), term.Holds == nil && !strings.Contains(written[i], "\n-- WARNING"):
			t.Errorf("%s: verify finds %v, and the draft has\n%s", path, result.Findings, written[i])
		case broken:
			n.broken++
		}
	}
}

func TestDraftsOfRandomProcessesAgreeWithVerify(t *testing.T) {
	n, file := tally{}, filepath.Join(t.TempDir(), "draft.contract")
	for seed := range uint64(40) {
		n.add(t, bpeltest.File(t, bpeltest.Unmarked(bpeltest.Random(seed))), file)
	}
	if n.terms < 30 {
		t.Errorf("the drafts have only %d terms", n.terms)
	}
}

func wildAndProjects(t testing.TB) []string {
	t.Helper()
	inputs := slices.Concat(expand(corpus.Path(t, "bpel", "wild"), isProcess), expand(corpus.Path(t, "bpel", "projects"), isProcess))
	return lists.Map(inputs, func(in input) string { return in.path })
}

func TestDraftsOfPublicProcessesAgreeWithVerify(t *testing.T) {
	n, file, paths := tally{}, filepath.Join(t.TempDir(), "draft.contract"), wildAndProjects(t)
	for _, path := range paths {
		n.add(t, path, file)
	}
	t.Logf("%d of %d processes get terms, %d in all; %d are broken, and %d not checked", n.processes, len(paths), n.terms, n.broken, n.unchecked)
	if 2*n.processes < len(paths) || 20*n.unchecked > n.terms {
		t.Error("most processes should get a term, and nearly all terms a verdict")
	}
}

// The full graph of 14 parallel calls has over 2^14 states, and the reduced one a few for each call.
func TestADraftIsCheckedByTheReducedSearchWhereVerifyIs(t *testing.T) {
	path := filetest.Alone(t, "wide.bpel", `<process name="Wide" xmlns="http://docs.oasis-open.org/wsbpel/2.0/process/executable">
<partnerLinks><partnerLink name="Client" myRole="wide"/><partnerLink name="Log" partnerRole="log"/></partnerLinks>
<variables><variable name="order" element="order"/></variables>
<sequence><receive partnerLink="Client" operation="ask" variable="order" createInstance="yes"/>
<reply partnerLink="Client" operation="ask" variable="order"/>
<flow>`+strings.Repeat(`<invoke partnerLink="Log" operation="note" inputVariable="order"/>`, 14)+`</flow></sequence></process>`)
	if result := verifiedWith(t, path, ""); !result.Reduced || result.Status != report.Passed {
		t.Fatalf("verify gives %s, and reduced is %t", result.Status, result.Reduced)
	}
	if text := draftOf(t, path).Text; !draftedTerm.MatchString(text) || strings.Contains(text, "stopped at a limit") {
		t.Errorf("the draft has no term, or one that was not checked:\n%s", text)
	}
}
