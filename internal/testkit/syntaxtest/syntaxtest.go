// Package syntaxtest has what the fuzz targets of the text formats share.
// For example, [Refused] fails a target whose error points at line 9 of 3 lines.
package syntaxtest

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/source"
)

// Refused reports whether there is an error. It must consist of diagnostics, and
// those about the file must have a place in its text, or none.
func Refused(t *testing.T, file, text string, err error) bool {
	t.Helper()
	if err == nil {
		return false
	}
	list, ok := errors.AsType[source.Diagnostics](err)
	if !ok || len(list) == 0 {
		t.Fatalf("%v is no diagnostic", err)
	}
	lines := strings.Split(text, "\n")
	for _, d := range list {
		if d.File == file && d.Line > 0 && (d.Line > len(lines) || d.Column < 1 || d.Column > utf8.RuneCountInString(lines[d.Line-1])+1) {
			t.Fatalf("the text has no such place: %v", d)
		}
		if d.Message == "" || strings.Contains(d.Message, "%!") && !strings.Contains(text, "%") {
			t.Fatalf("the message is garbled: %v", d)
		}
	}
	return true
}

// Check explores a few states of a model, and has the checker decide and explain
// formulas that a reader has accepted. Only a limit may stop it.
func Check(t *testing.T, model ctlc.Model, formulas []*formula.Formula) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Second)
	defer cancel()
	graph, err := ctlc.Explore(ctx, model, ctlc.Options{Threads: 1, MaxStates: 200, MaxMemory: 256 << 20})
	onlyLimit(t, err)
	checker, err := ctlc.NewChecker(ctx, graph, ctlc.Standard)
	onlyLimit(t, err)
	for _, f := range formulas {
		_, err := checker.Check(f)
		onlyLimit(t, err)
		_, err = checker.Trace(f)
		onlyLimit(t, err)
	}
}

func onlyLimit(t *testing.T, err error) {
	t.Helper()
	if _, limit := errors.AsType[*ctlc.LimitError](err); err != nil && !limit {
		t.Fatal(err)
	}
}
