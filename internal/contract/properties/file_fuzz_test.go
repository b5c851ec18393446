package properties_test

import (
	"testing"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
	"github.com/troth-verify/troth/internal/testkit/syntaxtest"
	"github.com/troth-verify/troth/internal/testkit/systemtest"
)

func FuzzPropertyFile(f *testing.F) {
	f.Add([]byte(propertyText))
	f.Add([]byte(`atom a = not($tests = 1 or $verdict != "good"); property p: LTL G(a -> F K(Lab, final));`))
	f.Add([]byte("atom a = pay;\natom b = C(Client, Provider, a) or a;\nproperty p: min Z: b or <*> Z;"))
	f.Fuzz(func(t *testing.T, data []byte) {
		text := source.Decode(data)
		system, err := bpeltest.Translate(tested, text)
		if syntaxtest.Refused(t, "test.ctlc", text, err) {
			return
		}
		var formulas []*formula.Formula
		for _, p := range system.Properties {
			if _, err := formula.Parse(p.Formula.String()); err != nil {
				t.Fatalf("a store could not read %v: %v", p.Formula, err)
			}
			if p.Expect != automata.ExpectNothing {
				formulas = append(formulas, p.Formula)
			}
		}
		syntaxtest.Check(t, systemtest.Model(t, system), formulas)
	})
}
