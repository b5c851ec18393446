package ispl

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/ispl/internal/ast"
)

const small = `Agent Environment
  Obsvars: open : boolean; end Obsvars
  Vars: coin : {head, tail}; secret : 0 .. 3; end Vars
  Actions = {toss};
  Protocol: Other : {toss}; end Protocol
  Evolution: open = true if P.Action = call; end Evolution
end Agent
Agent P
  Lobsvars = {coin};
  Vars: x : 0 .. 2; guess : {none, head, tail}; end Vars
  Actions = {call, wait};
  Protocol: x = 0 : {call}; Other : {wait}; end Protocol
  Evolution: x = 1 if Action = call; end Evolution
end Agent
Evaluation
  called if P.x = 1;
end Evaluation
InitStates P.x = 0 and P.guess = none and Environment.open = false and Environment.secret = 0; end InitStates
Groups g = {P}; end Groups
Formulae AF called; end Formulae
`

// edited returns the small model, with each old text replaced by the next one.
func edited(t *testing.T, edits ...string) string {
	t.Helper()
	text := small
	for i := 0; i < len(edits); i += 2 {
		if !strings.Contains(text, edits[i]) {
			t.Fatalf("the model has no %q", edits[i])
		}
		text = strings.Replace(text, edits[i], edits[i+1], 1)
	}
	return text
}

func messages(text string) string {
	f, err := Parse("m", text)
	if err != nil {
		return err.Error()
	}
	m, err := Compile(f)
	if err != nil {
		return err.Error()
	}
	return source.Diagnostics(m.Warnings()).Error()
}

func TestMessages(t *testing.T) {
	for _, c := range []struct{ old, edit, want string }{
		{small, "", `m:1:1: expected an agent section, but nothing follows`},
		{"Agent Environment", "agent Other", `m:1:1: expected an agent section, found "agent"; letter case matters, so "agent" is not "Agent"`},
		{"Agent Env", "Semantics = Single; Agent Env", `m:1:13: expected "MultiAssignment" or "SingleAssignment" or "MA" or "SA", found "Single"`},
		{"Agent P", "Agent", `m:9:3: expected a name, found the keyword "Lobsvars"`},
		{"0 .. 2;", "0 .. 2", `m:10:20: expected ";", found "guess"`},
		{"0 .. 2", "int", `m:10:13: expected "boolean", a range such as 0 .. 3, or values in braces, found "int"`},
		{"0 .. 2", "0 .. 99999999999", `m:10:18: the number 99999999999 is too large`},
		{"{call, wait}", "{call wait}", `m:11:19: expected "," or "}", found "wait"`},
		{"{call};", "call;", `m:12:21: expected a list in braces, found "call"`},
		{"x = 0 :", "x != 0 :", `m:12:15: ISPL writes "<>" for "!="`},
		{"x = 0 :", "x == 0 :", `m:12:16: expected a name, a value or a condition, found "="`},
		{"if Action = call;", "if ;", `m:13:23: expected a condition, found ";"`},
		{"x = 1 if Action", "x < 1 if Action", `m:13:14: expected assignments before "if", as in "x = 1 and y = 2"`},
		{"end Evolution\nend Agent\nEval", "end Agent\nEval", `m:13:42: expected "Evolution", found the keyword "Agent"`},
		{"AF called;", "AF(called; EX;\nA(called);", "m:20:19: expected \")\", but nothing follows\nm:21:9: expected \"U\", found \")\""},
		{"end Formulae", "end Formulae x", `m:20:34: "x" is out of place here`},

		{"0 .. 2", "2 .. 0", `m:10:9: the range 2 .. 0 of x is empty`},
		{"{coin}", "{con}", `m:9:15: the Environment has no variable "con"; did you mean "coin"?`},
		{"{call};", "{cal};", `m:12:22: P has no action "cal"; did you mean "call"?`},
		{"x = 0 :", "x < 3 :", `m:12:17: 3 is outside the range 0 .. 2 of x`},
		{"x = 0 :", "guess < head :", `m:12:13: guess is an enumeration, which only "=" and "<>" can compare`},
		{"x = 0 :", "guess = heads :", `m:12:21: guess has no value "heads"; did you mean "head"?`},
		{"x = 0 :", "gues = head :", `m:12:13: P has no variable "gues"; did you mean "guess"?`},
		{"x = 0 :", "open = true :", `m:12:13: P has no variable "open"; did you mean "Environment.open"?`},
		{"x = 0 :", strings.Repeat("x * ", 200) + "x = 0 :", `m:12:13: this multiplies or divides more than the limit of 200 numbers`},
		{"AF called;", "", `m: the section Formulae is empty, so no formula is checked`},
		{"0 .. 2", "0 … 2", `m:10:15: unexpected character '…': write two full stops`},
		{"called if P.x = 1;", "called if P.x = 1; appele\u0301 if P.x = 1; appelé if P.x = 2;", `m:16:41: this replaces the atom appelé of line 16`},
		{"x = 0 :", "x = true :", `m:12:17: x is a number, but true is a boolean`},
		{"x = 0 :", "x + guess = 1 :", `m:12:17: "+" needs a number, but guess is an enumeration`},
		{"x = 0 :", "Environment.open :", `m:12:13: Environment.open is not a condition; compare it with a value, as in "x = true"`},
		{"x = 0 :", "Environment.secret = 0 :", `m:12:13: P cannot see Environment.secret: an agent reads its own variables, Obsvars and its Lobsvars`},
		{"x = 0 :", "Action = call :", `m:12:13: only the condition of an evolution line can test an action`},
		{"x = 1 if", "guess = Environment.coin if", `m:13:22: an assignment cannot read Environment.coin, which is not one of the Obsvars`},
		{"x = 1 if", "x = 1 and x = 2 if", `m:13:24: this line assigns x twice`},
		{"P.Action", "p.Action", `m:6:29: the model has no agent "p"; did you mean "P"?`},
		{"if P.x = 1", "if x = 1", `m:16:13: x needs the name of its agent here, as in "P.x"`},
		{"P.x = 0 and", "P.x < 1 and", `m:18:12: InitStates can only say that a variable equals ("=") a value or another variable`},
		{"x : 0", "head : boolean; x : 0", `m:10:9: head is the name of both a variable and a value of guess`},
		{"x : 0 .. 2;", "x : 0 .. 2; x : boolean;", `m:10:21: P already has a variable x; the first declaration counts`},
		{"Evaluation\n", "Evaluation called if P.x = 2;\n", `m:16:3: this replaces the atom called of line 15`},
	} {
		if got := messages(edited(t, c.old, c.edit)); got != c.want {
			t.Errorf("%q\n got %s\nwant %s", c.edit, got, c.want)
		}
	}
}

func TestAllErrorsComeAtOnce(t *testing.T) {
	got := messages("Semantics = SA;" + edited(t, "x = 1 if", "x = 1 and guess = head if", "{P}", "{Q}", "AF called", "K(p, caled)"))
	for _, want := range []string{"m:13:24: under SingleAssignment", `m:19:13: the model has no agent "Q"`, `"P"?`, `"called"?`} {
		if !strings.Contains(got, want) {
			t.Errorf("%s\nlacks %s", got, want)
		}
	}
}

func TestEveryBeginningOfAFileIsRefusedWithAPlace(t *testing.T) {
	for length := range len(small) - 1 {
		_, err := ast.Parse("m", small[:length])
		if list, _ := errors.AsType[source.Diagnostics](err); len(list) == 0 || list[0].Line == 0 {
			t.Errorf("%d bytes: %v", length, err)
		}
	}
}

func TestArithmeticIsOverTheReals(t *testing.T) {
	for condition, want := range map[string]string{
		"3 / (x + 2) > 1": "T", "(3 / (x + 2)) * 2 = 3": "T", "0 / x = 0": "T", "2 / x > 2000000000": "T",
		"(0 - 2) / x < 0": "T", "(x + 1) / 49 * 49 = 1": "T", "(x + 1) / 3 = 0": "F",
		"(x + 65536) * 65536 * 65536 * 65536 > 0": "T",
		// These are the answers of MCMAS 1.3.0.
		"(x + 1) / 0 - 2 / 0 = 0": "T", "(x + 1) / 0 / (2 / 0) > 0": "F", "(x + 1) / 0 / (2 / 0) <= 0": "F",
		"(x + 1) / 0 + (x - 1) / 0 >= 0": "F", "(x + 1) / 0 + (x - 1) / 0 <> 0": "T", "!((x + 1) / 0 / (2 / 0) > 0)": "T",
		// Floating point would get these wrong.
		"(x + 1) / 2000000 / 2000000 > 0": "T",
		"(x + 2000000000) * 2000000000 * 2000000000 + 1 > (x + 2000000000) * 2000000000 * 2000000000": "T",
		"(x + 2147483646) / 2147483645 = 2147483647 / 2147483646":                                     "F",
	} {
		m := compileText(t, "m", edited(t, "if Action = call", "if "+condition))
		if got := verdicts(t, m, explore(t, m, ctlc.Standard)); got != want {
			t.Errorf("%s: got %s", condition, got)
		}
	}
}

func TestFindings(t *testing.T) {
	const overflow = "m:13:14: this line of P can compute a value that its variable cannot hold, and then gives no successor"
	const effect = "; AX and AF hold of anything there, and EX and EG of nothing"
	for _, c := range []struct {
		edits []string
		want  string
	}{
		{nil, ""},
		{[]string{"P.x = 0 and", "P.x = 0 and P.x = 1 and"}, "m:18:12: no state meets InitStates, so every formula is true"},
		{[]string{"Formulae", "Fairness !called; end Fairness Formulae"}, "m:20:10: no path is fair, so every formula is true"},
		{[]string{"Other : {wait};", ""}, "m:8:7: 2 reachable states have no successor, the nearest since the protocol of P allows no action" + effect},
		{[]string{"x = 1 if", "x = (x + 1) / 2 if"}, "m:13:14: 2 reachable states have no successor, the nearest since every joint action overflows" + effect + overflow},
		{[]string{"x = 1 if", "x = x - 1 if x = 0; x = 1 if"}, overflow},
		{[]string{"x = 1 if", "x = x - 1 if x = 0 and Action = wait; x = 1 if"}, ""},
	} {
		m := compileText(t, "m", edited(t, c.edits...))
		findings, err := m.Findings(explore(t, m, ctlc.Standard))
		var got strings.Builder
		for _, h := range findings {
			fmt.Fprint(&got, h.Diagnostic)
		}
		if err != nil || got.String() != c.want {
			t.Errorf("%q: %v\n got %s\nwant %s", c.edits, err, &got, c.want)
		}
	}
}
