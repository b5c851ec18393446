package rules_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/testkit/filetest"
	"github.com/troth-verify/troth/internal/testkit/spintest"
	"github.com/troth-verify/troth/internal/testkit/systemtest"
)

func meetsExpectations(t *testing.T, text string) *ctlc.Graph {
	t.Helper()
	system := compile(t, text).System
	checker := explore(t, systemtest.Model(t, system))
	for _, p := range system.Properties {
		if holds(t, checker, p) != (p.Expect == automata.ExpectTrue) {
			t.Errorf("%s is not %s", p.Name, p.Expect)
		}
	}
	return checker.Graph()
}

var version1 = []string{"../../../cmd/troth/testdata/v1/desk.rules", "../../../cmd/troth/testdata/v1/ring.rules"}

func TestEveryConstructBesideSPIN(t *testing.T) {
	for _, path := range version1 {
		text := filetest.Read(t, path)
		graph := meetsExpectations(t, text)
		if spin := spintest.Run(t, compile(t, text).System); spin.States != graph.Len() || spin.Violated != nil {
			t.Errorf("%s: SPIN has %+v, and we have %d states", path, spin, graph.Len())
		}
	}
}

func TestMembersThatAQuantifierSkipsAreNoVacuity(t *testing.T) {
	const model = "party P = 1..2 var on[P]: bool var some: set of P rule r(p in P) { on[p] := true; some := {P(1)} } property p: "
	for property, want := range map[string]bool{
		"forall a in P: forall b in P: a != b -> EF (on[a] and not on[b])":    false,
		"forall a in P: forall b in P: AG (a != b and on[a] -> AF on[b])":     false,
		"AG forall a in some: AF on[a]":                                       false,
		"AG forall a in P: on[a] and size(some) = 0 -> AF not on[a]":          true,
		"(forall a in P: EF on[a]) and AG (size(some) > 2 -> AF size(P) = 0)": true,
	} {
		system := compile(t, model+property).System
		verdict, err := explore(t, systemtest.Model(t, system)).Check(system.Properties[0].Formula)
		if err != nil || verdict != (ctlc.Verdict{Holds: true, Vacuous: want}) {
			t.Errorf("%s: got %+v, %v", property, verdict, err)
		}
	}
}

func manualsExample(t testing.TB) string {
	t.Helper()
	_, rest, _ := strings.Cut(filetest.Read(t, "../../../docs/reference/rules.md"), "```text lock.rules\n")
	example, _, _ := strings.Cut(rest, "```")
	return example
}

func TestTheManualsExample(t *testing.T) {
	// With two workers: all idle; one waits or works (4); both wait, in either
	// order (2); one works while the other waits (2).
	if got := meetsExpectations(t, manualsExample(t)).Len(); got != 9 {
		t.Errorf("got %d states, want 9", got)
	}
}

func TestMeaning(t *testing.T) {
	for name, text := range map[string]string{
		"a firing that changes nothing is no step": `
			rule resend { marked := P }
			property p: AF final and AX not <resend> true`,
		"names that look the same are the same": "var été: bool\nrule r „so“ { e\u0301te\u0301 := true }\nproperty p:\u00a0AX été",
		"when does not look for a later message": `
			rule fill when n = 0 { n := 1; send level(0) to q; send level(1) to q }
			rule r take level(x in 0..1) from q when x = 1 { flag := true }
			invariant p: not flag`,
		"when sees the message, and the body does not": `
			rule fill when n = 0 and not flag { flag := true; send stop to q }
			rule r take stop from q when size(q) = 1 { n := 2 - size(q) }
			property p: AF n = 2`,
		"arguments are taken at the call": `
			effect twice(x) { n := x + 1; n := x + 1 }
			rule r when n = 0 { twice(n) }
			property p: AX n = 1`,
		"a fixpoint in a definition does not capture": `
			define reach(f) = min Z: f or <true> Z
			rule r when n < 2 { n := n + 1 }
			property p: reach(n = 1 and reach(n = 2)) and not max Z: reach(<true> Z)`,
		"a definition may compare a constant argument with others": `
			define rank(s) = if s = idle then 0 else if s in {busy, over} then 1 else 2
			rule r { n := rank(busy) }
			property p: AX n = 1`,
		"a rule without instances is no action": `
			rule r when false { n := 1 }
			rule s { n := 1 }
			property p: [r] false and not <r> true and <not r> true and [r and s] false`,
		"many conditional sends do not unfold exponentially": `
			var wide: queue[30] of 1..30
			var total: 0..60
			rule r when total = 0 {
				for i in 1..30 { if n < i mod 3 { send i to wide; total := total + 2 } else { total := total + 1 } }
			}
			property p: AX (size(wide) = 20 and total = 50 and 29 in wide and 30 not in wide)`,
		"size is not reserved": `
			var size: 0..3
			rule r { size := size(P) }
			property p: AX size = 3`,
		"members can be ordered": `
			rule r(p in P - marked) when no o in P - marked: o < p { marked := marked + {p} }
			property p: AX marked = {P(1)} and AG (n = 0 -> P(n + 3) not in marked or final)`,
	} {
		t.Run(name, func(t *testing.T) { meetsExpectations(t, declarations+text) })
	}
}

func TestFaults(t *testing.T) {
	for text, want := range map[string]string{
		"rule r { n := n + 1 }":                            "2 steps, then out-of-range: n is given a value that is not in 0..2",
		"rule r { n := n - 1 }":                            "0 steps, then out-of-range: n is given a value that is not in 0..2",
		"rule r { n := n + 3; n := 0 }":                    "0 steps, then out-of-range: n is given a value that is not in 0..2",
		"rule r { send stop to q }":                        "3 steps, then queue-overflow: the queue q overflows: it has room for 3 messages",
		"rule r when phase[owner] = over { n := 1 }":       "0 steps, then out-of-range: the subscript of phase is not in {P(1), P(2), P(3)}",
		"rule r take _ from box[owner] { n := 1 }":         "0 steps, then out-of-range: the subscript of box is not in {P(1), P(2), P(3)}",
		"rule r { owner := P(n) }":                         "0 steps, then out-of-range: a P has a number in 1..3",
		"var m: {null, 1..2}\nrule r { n := m * 1 }":       "0 steps, then out-of-range: this value is not a number",
		"rule r when n < 2 { n := n + 1 }":                 "none",
		"rule r when size(q) < 3 { send stop to q }":       "none",
		"rule r { if owner != null { box[owner] := {} } }": "none",
		`var m: {null, P} := P(1)
		 define always(c) = AG c
		 rule r { m := null }
		 property p: m != null -> always(phase[m] = idle)`: "1 steps, then out-of-range: the subscript of phase is not in {P(1), P(2), P(3)}",
	} {
		model := compile(t, declarations+text)
		compiled := systemtest.Model(t, model.System)
		graph, got := explore(t, compiled).Graph(), "none"
		for id := range ctlc.ID(graph.Len()) {
			if fault, ok := model.FaultIn(compiled.Values(graph.State(id))); ok {
				got = fmt.Sprintf("%d steps, then %s: %s", len(graph.PathTo(id).Steps)-1, fault.Rule, fault.Message)
				break
			}
		}
		if got != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestSymmetryIsRefused(t *testing.T) {
	const rule = "rule r(p in P) { owner := p }\n"
	for text, want := range map[string]string{
		"rule r { owner := P(1) }":                              "12:19: --symmetry cannot be used: this names one P",
		"type Rest = P - {P(1)}\n" + rule:                       "12:18: --symmetry cannot be used: this names one P",
		"rule r(a in P, b in P) when a < b { owner := a }":      "12:31: --symmetry cannot be used: this puts one P before another",
		"rule r { for p in marked { owner := p } }":             "12:10: --symmetry cannot be used: the turns of this loop share owner, so their order may matter",
		"rule r { for p in P { send ping(p) to q } }":           "12:10: --symmetry cannot be used: the turns of this loop share q.1, so their order may matter",
		"rule r { for m in Message { q := {}; send m to q } }":  "12:10: --symmetry cannot be used: the turns of this loop share q.1, so their order may matter",
		rule + "property a: forall p in P: EF owner = p":        "13:13: --symmetry cannot be used for property a (--only can leave it out): this follows one P through time",
		rule + "property a: <r(P(2))> true":                     "13:16: --symmetry cannot be used for property a (--only can leave it out): this names one P",
		rule + "property unchecked: <r(P(2))> true":             "",
		"var leader: P := P(2)\n" + rule:                        "",
		"rule r { for p in P { phase[p] := busy } }":            "",
		"rule r(a in P) { for p in P { if p = a { n := 1 } } }": "",
		"rule r { for p in P { marked := marked + {p} } }":      "12:10: --symmetry cannot be used: the turns of this loop share marked.P(1), so their order may matter",
		"rule r { for p in P { send p to marked } }":            "",
	} {
		model := compile(t, declarations+text)
		_, err := model.Reduce(systemtest.Model(t, model.System), func(name string) bool { return name != "unchecked" })
		if got := strings.TrimPrefix(fmt.Sprint(err), "x.rules:"); (err != nil || want != "") && got != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

// The orbits of these models are structures whose numbers are in the OEIS.
func TestSymmetryCountsUnlabelledStructures(t *testing.T) {
	for _, c := range []struct {
		name, text string
		want       int
	}{
		{"graphs on 6 nodes, A000088", `party V = 1..6 var e[V, V]: bool
			rule r(a in V, b in V) when a != b { e[a, b] := true; e[b, a] := true }`, 156},
		{"directed graphs on 4 nodes, A000273", `party V = 1..4 var e[V]: set of V
			rule r(a in V, b in V - {a}) { send b to e[a] }`, 218},
		{"functions on 6 points, A001372", `party V = 1..6 var f[V]: V
			rule r(a in V, b in V) { f[a] := b }`, 130},
		{"multisets of 4 from 8, on members wider than a word, A000332", `party V = 1..4 var x[V, 1..3]: 0..2000000000
			rule r(a in V, i in 1..3) { x[a, i] := 2000000000 }`, 330},
		{"binary 3 by 4 matrices, A028657", `party R = 1..3 party C = 1..4 var m: set of {one(R, C)}
			rule r(a in R, b in C) { send one(a, b) to m }`, 87},
	} {
		model := compile(t, c.text)
		reduced, err := model.Reduce(systemtest.Model(t, model.System), nil)
		if err != nil {
			t.Fatal(err)
		}
		if got := explore(t, reduced).Graph().Len(); got != c.want {
			t.Errorf("%s: got %d, want %d", c.name, got, c.want)
		}
	}
}

func TestChangesAreInTheFilesTerms(t *testing.T) {
	model := compile(t, declarations+"rule r(p in P) { phase[p] := busy; send p to marked; send ping(p) to q; send stop to q }")
	compiled := systemtest.Model(t, model.System)
	graph := explore(t, compiled).Graph()
	got := model.Changes(compiled.Values(graph.State(0)), compiled.Values(graph.State(2)))
	if want := "phase[2] = busy; marked = {P(2)}; q = [ping(P(2)), stop]"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
