package rules_test

import (
	"strings"
	"testing"

	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/protocol/rules"
	"github.com/troth-verify/troth/internal/testkit/filetest"
	"github.com/troth-verify/troth/internal/testkit/syntaxtest"
	"github.com/troth-verify/troth/internal/testkit/systemtest"
)

func FuzzCompile(f *testing.F) {
	for _, path := range version1 {
		f.Add([]byte(filetest.Read(f, path)))
	}
	f.Add([]byte(manualsExample(f)))
	f.Add([]byte("var x: -2147483647..2147483647\nrule r { x := (x * 3 - 1) mod 7 }\ninvariant p: x + 1 > x"))
	for chunk := range strings.SplitSeq(filetest.Read(f, "testdata/errors.txt"), "\n---\n") {
		f.Add([]byte(declarations + mark.ReplaceAllString(chunk, "")))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		text := source.Decode(data)
		model, err := rules.CompileSmall("x.rules", text)
		if syntaxtest.Refused(t, "x.rules", text, err) {
			return
		}
		var formulas []*formula.Formula
		for _, p := range model.System.Properties {
			formulas = append(formulas, p.Formula)
		}
		compiled := systemtest.Model(t, model.System)
		syntaxtest.Check(t, compiled, formulas)
		if reduced, err := model.Reduce(compiled, func(string) bool { return true }); !syntaxtest.Refused(t, "x.rules", text, err) {
			syntaxtest.Check(t, reduced, formulas)
		}
	})
}
