package pipeline_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

func contractBeside(t *testing.T, process, statements string) {
	t.Helper()
	filetest.Write(t, strings.TrimSuffix(process, ".bpel")+".contract", "troth contract 2\n"+statements)
}

func wantMessage(t *testing.T, result report.Result, file string, line int, text string) {
	t.Helper()
	if !slices.ContainsFunc(result.Findings, func(f report.Finding) bool {
		return filepath.Base(f.File) == file && f.Line == line && strings.Contains(f.Message, text)
	}) {
		t.Errorf("want %s:%d: %s, got %+v", file, line, text, result.Findings)
	}
}

func TestTermsOfAComposedProcessAreNotDroppedInSilence(t *testing.T) {
	path, options := compose(t, "receive c go x\ninvoke b work x y", echo)
	contractBeside(t, options.Compose[0], "event answered = self answers work\nterm mute: never answered")
	wantMessage(t, verifyEveryWay(t, path, options), "b.contract", 3, "were not checked")
}

func TestAPropertyCannotReplaceThatOfATerm(t *testing.T) {
	path, options := compose(t, echo)
	contractBeside(t, path, "event answered = self answers work\nterm once: answered at most once")
	options.Process.Properties = filetest.Write(t, path+".ctlc", "property other: EF answered;\nproperty once: EF answered;")
	wantMessage(t, verifyOne(t, path, options), "a.bpel.ctlc", 2, `the contract has a term "once"`)
}

func TestFieldOfAMessageWithNoDefinitionBeginsWithItsPart(t *testing.T) {
	path, options := compose(t, "receive a work x\nset y.body/sum = $x.body/sum\nreply a work y")
	filetest.Write(t, path, strings.ReplaceAll(filetest.Read(t, path), `element="tns:data"`, `messageType="tns:data"`))
	const events = "event asked = a sends work\nevent answered = self answers work\n"
	contractBeside(t, path, events+"term same: sum of answered equals body/sum of asked")
	wantMessage(t, verifyOne(t, path, options), "a.contract", 4, "as in PART/sum")
	contractBeside(t, path, events+"term same: body/sum of answered equals body/sum of asked")
	if got := verifyOne(t, path, options).Terms[0].Verdict(); got != "holds" {
		t.Errorf("with its part, the term is %s", got)
	}
}

func TestOnlyTellsOfATermWithNoFormula(t *testing.T) {
	path, options := compose(t, echo)
	contractBeside(t, path, "event answered = self answers work\nterm soon: self owes a answered within 1 day")
	options.Only = []string{"soon"}
	if got := verifyOne(t, path, options); got.Status != report.Error || !strings.Contains(got.Findings[0].Message, `the term "soon" has none`) {
		t.Errorf("%+v", got)
	}
}

func TestAFieldThatOccursNowhereGetsAWarning(t *testing.T) {
	path, options := compose(t, "receive a work x\nset y/quantity = $x/quantity\nreply a work y")
	const events = "event asked = a sends work\nevent answered = self answers work\n"
	for statement, isWrong := range map[string]bool{
		"term same: quantty of answered equals quantity of asked":  true,
		"event big = a sends work where quantty > 5":               true,
		"term same: quantity of answered equals quantity of asked": false,
	} {
		contractBeside(t, path, events+statement)
		if result := verifyOne(t, path, options); isWrong {
			wantMessage(t, result, "a.contract", 4, `"quantty" occurs nowhere in the process`)
			wantMessage(t, result, "a.contract", 4, `that does occur is "quantity"`)
		} else if said := messagesOf(result, "input"); said != "" {
			t.Errorf("%s: %s", statement, said)
		}
	}
	contractBeside(t, path, events+"term same: $y/quantity of answered equals quantity of asked")
	wantMessage(t, verifyOne(t, path, options), "a.contract", 4, "leave out the variable $y")
}
