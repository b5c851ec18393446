package formula_test

import (
	"testing"

	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/testkit/syntaxtest"
)

func FuzzParse(f *testing.F) {
	for _, text := range []string{
		`AG(p -> AF(q or !r)) and E(p U "two words") -- so`,
		"A(!at(Ship) W Fu(i, j, pay)) or Committed(i, j, C(i, j, a-b.c))",
		"K(i, GK(g, GCK(g, DK(g, O(i, i.RedStates)))))",
		"<g>X p and <g>(p U q) and <a, b*> [] [*c] true",
		"min Z: max Y: Z or EX Y and false",
		"LTL G(p -> X F q) and !p U K(i, q)",
		"CTL* A(G p and q) -> E(!p and q U r)",
	} {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		text := source.Decode(data)
		parsed, err := formula.Parse(text)
		if syntaxtest.Refused(t, "formula", text, err) {
			return
		}
		if again, err := formula.Parse(parsed.String()); err != nil || !same(parsed, again) {
			t.Fatalf("%v came back as %v, %v", parsed, again, err)
		}
	})
}
