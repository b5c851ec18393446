package formula_test

import (
	"strings"
	"testing"

	"github.com/troth-verify/troth/ctlc/formula"
)

func parse(t *testing.T, text string) *formula.Formula {
	t.Helper()
	f, err := formula.Parse(text)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return f
}

func TestParseAndPrint(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{"a or b and !c -> d -> e", "(a or (b and !c)) -> (d -> e)"},
		{"a and b and (c and d)", "a and b and (c and d)"},
		{"AG a and EF !b", "AG(a) and EF(!b)"},
		{"A(a and b U c) or E(true U false)", "A((a and b) U c) or E(true U false)"},
		{"A(!at(Ship-Code) W Fu(Client, Provider, pay))", "A(!at(Ship-Code) W Fu(Client, Provider, pay))"},
		{"a-b->Société.x--comment", "a-b -> Société.x"},
		{"C(C, E, C) and Committed(A, and, W)", "C(C, E, C) and Committed(A, and, W)"},
		{`at("two words") or "1st" or "plain" or AG`, `at("two words") or "1st" or plain or "AG"`},
		{"K(i, GCK(g, p)) and O(Environment, K)", "K(i, GCK(g, p)) and O(Environment, K)"},
		{"<g>X p and <g>(p U q) or <g>G<h>F!p", "(<g>X(p) and <g>(p U q)) or <g>G(<h>F(!p))"},
		{"[send, re*y] <a>(p or q) and <> [] p", `[send, "re*y"] <a> (p or q) and <> [] p`},
		{`p and max Z: Z and "Z" or min Y: <a> Y`, `p and (max Z: (Z and "Z") or (min Y: <a> Y))`},
		// MCMAS 1.3 prints the same grouping for these.
		{"LTL G p and !p U q U r", "LTL (G(p)) and !((p U q) U r)"},
		{"CTL* A G p and q", "CTL* A(G(p and q))"},
		{"CTL* A F p or q -> r", "CTL* (A(F(p or q))) -> r"},
		{"CTL* A(G (p or q) and r)", "CTL* A((G(p or q)) and r)"},
		{"CTL* E(p U q and r)", "CTL* E(p U (q and r))"},
		{"CTL* E(!p -> q U r)", "CTL* E((!p -> q) U r)"},
		{"CTL* A G !p and q", "CTL* (A(G(!p))) and q"},
		{"AG LTL G p or q", "AG(LTL (G(p)) or q)"},
		{"(CTL* A(!p W q)) and r", "(CTL* A((!p) W q)) and r"},
		{"EF at(“two words”)\u00a0or\u200b„x“", `EF(at("two words")) or x`},
		{"ag(p AND True OR ef q)", "AG((p and True) or EF(q))"},
		{"ag and AND", "ag and AND"},
		{"K(or, a AND b and c)", "K(or, a and b and c)"},
		{"P . RedStates", "P.RedStates"},
	} {
		got := parse(t, c.text).String()
		if again := parse(t, got).String(); got != c.want || again != c.want {
			t.Errorf("%s\n got %s\nthen %s\nwant %s", c.text, got, again, c.want)
		}
	}
}

func TestErrors(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{"", "p:3:10: expected a formula, but nothing follows"},
		{"AG(a and\n  )", `p:4:3: expected a formula, found ")"`},
		{"a b", `p:3:12: expected "and", "or", "->" or the end of the formula, found "b"`},
		{"E(a W b)", `p:3:14: expected "U", found "W"`},
		{"C(i, f)", `p:3:16: expected ",", found ")"`},
		{"Committd(i, j, f)", `p:3:10: there is no operator "Committd"; did you mean "Committed"?`},
		{"G p", "p:3:10: G on its own is an operator only in a formula that starts with LTL or CTL*"},
		{"é # b", `p:3:12: unexpected character '#': a comment starts with "--"`},
		{"a –> b", `p:3:12: unexpected character '–': it is a typographic dash; write "-", or "--" before a comment`},
		{"a && b", `p:3:12: unexpected character '&': write "and"`},
		{"(ag p) or AG q", `p:3:14: expected ")", found "p"; letter case matters, so "ag" is not "AG"`},
		{"fu(i, j, p)", `p:3:10: there is no operator "fu"; did you mean "Fu"?`},
		{`"a`, "p:3:10: this quotation mark is not closed on its line"},
		{strings.Repeat("!", 1e5) + "a", "p:3:5010: this is nested more than 5000 levels deep"},
		{strings.Repeat("a or ", 1e5) + "a", "p:3:250007: this expression has more than 50000 operators in a row"},
	} {
		if _, err := formula.ParseAt("p", formula.Pos{Line: 3, Column: 10}, c.text); err == nil || err.Error() != c.want {
			t.Errorf("%.40s\n got %v\nwant %s", c.text, err, c.want)
		}
	}
}

func TestExpand(t *testing.T) {
	got := formula.Expand(parse(t, "EF A(p W Committed(i, j, q))")).String()
	const committed = "(C(i, j, q) and !C(i, j, !q))"
	if want := "EF(!E(!" + committed + " U (!p and !" + committed + ")))"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
