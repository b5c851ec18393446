package ispl

import (
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/testkit/syntaxtest"
)

func FuzzModel(f *testing.F) {
	f.Add([]byte(small))
	f.Add([]byte(strings.Replace(small, "Formulae AF called;", `Fairness called; end Fairness
		Formulae LTL G(called -> F K(P, called)); CTL* E(G F called); <g>X called; GCK(g, called);
		min Z: called or EX Z; A(called W O(P, P.RedStates)); Committed(P, Environment, called);`, 1)))
	f.Add([]byte(strings.NewReplacer("0 .. 3", "-2147483647 .. 2147483647", "x = 1 if", "x = (x + 4) * 3 / 6 - 1 if").Replace(small)))
	for seed := range uint64(12) {
		f.Add([]byte(randomFile(seed).String()))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		text := source.Decode(data)
		file, err := Parse("m", text)
		if syntaxtest.Refused(t, "m", text, err) {
			return
		}
		defer roundTrip(t, file.tree)
		model, err := Compile(file)
		if syntaxtest.Refused(t, "m", text, err) {
			return
		}
		syntaxtest.Check(t, model, file.Formulas())
	})
}
