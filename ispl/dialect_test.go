package ispl

import (
	"strings"
	"testing"
)

func TestOtherDialectsAreNamed(t *testing.T) {
	const model = `Agent P
  Vars: Tr : boolean; end Vars Actions = {a}; Protocol: Other : {a}; end Protocol Evolution: end Evolution
end Agent
Evaluation p if P.Tr = true; end Evaluation InitStates P.Tr = true; end InitStates
Formulae
  p; -- not <<x>>
end Formulae`
	for _, c := range []struct{ old, new, want string }{
		{"Agent P\n", "Agent P\n  StrType:\r\n ir; end StrType", `m.ispl:2:3: "StrType" belongs to another dialect: that of MCMAS-ACGS`},
		{"Formulae\n", "Formulae_ast\n", "MCMAS-ACGS"},
		{"p; --", "<<x>> [[y]] (P, x) F p; --", `m.ispl:6:3: "<<x>>" belongs to another dialect: that of strategy logic`},
		{"p; --", "#PR [[y]] (P, y) F p; --", "strategy logic"},
		{"p; --", "p;\n EF Tr(P, P, p, p); --", `m.ispl:7:5: "Tr" belongs to another dialect: that of MCMAS-T, which has trust operators`},
		{"p; --", "Tp(P, P, p, p, >= 0.5); --", "trust operators"},
		{"p; --", "AsS(P, P, P, p, p); --", "commitments can be assigned"},
		{"p; --", "LDL [p*] p; --", "MCMAS-LDLK"},
		{"Agent P", "Template P", "MCMAS-P"},
		{"p; --", "p p; --", `m.ispl:6:5: expected "and"`},
		{"p; --", "FuS(P, P, SCC(P, P, p, p)); --", "what is owed under that condition"},
	} {
		if _, err := Parse("m.ispl", strings.Replace(model, c.old, c.new, 1)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %s", c.new, err, c.want)
		}
	}
}
