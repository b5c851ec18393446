package properties_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

const tested = `
var tests int
set tests = 0
commit payment Client Provider
until $verdict = 'good' or $tests = 3
	set tests = $tests + 1; invoke Lab test - verdict
receive Client pay money
invoke Provider credit money
invoke Client ship @ShipCode`

func TestAPropertyFile(t *testing.T) {
	m := bpeltest.Explore(t, tested, propertyText)
	verdicts := m.Verdicts(t)
	var got []string
	for _, p := range m.Properties {
		if p.Expect != automata.ExpectNothing {
			got = append(got, fmt.Sprintf("%s %s %v %q", p.Name, p.Expect, verdicts[p.Name], p.Text))
		} else if p.Name == "payment/9" {
			t.Error("the generated payment/9 is not replaced")
		}
	}
	equal(t, "properties", strings.Join(got, "\n"), `paid_first true {true false} "The code is shipped only once it is paid."
17 false {false false} ""
third true {true false} ""
empty true {true true} ""
payment/9 false {false false} ""`)
}

const propertyText = `-- A comment; with a semicolon and a quote'.
atom third_test = $tests >= 3;
atom odd = $verdict = 'a;b -- c';  atom paid = Fu(Client, Provider, pay);
atom fourth_test = $tests > 3;

-- The code is shipped
-- only once it is paid.
property paid_first: A(!at(ShipCode) W paid);
property 17 expect false:
  EF(Committed(Client, Provider, null)); -- never delivered
PROPERTY third EXPECT TRUE : EF third_test and EF odd;;
property empty: AG(fourth_test -> false);
property payment/9 expect false: EF Client_red;
`

func TestPropertyFileErrors(t *testing.T) {
	doubling := "atom a0 = pay;\n"
	for i := range 40 {
		doubling += fmt.Sprintf("atom a%d = a%d and a%[2]d;\n", i+1, i)
	}
	var uses string
	for i := range 40 {
		uses += fmt.Sprintf("property p%d: a14;\n", i)
	}
	for _, c := range []struct{ text, want string }{
		{"property p: EF pay", `1:1: this statement does not end with ";"`},
		{"property p: EF pay\nproperty q: EF pay;", `1:1: this statement does not end with ";"`},
		{"\n  propety p: EF pay;", `2:3: expected "atom NAME = …;" or "property NAME: …;"`},
		{"property : EF pay;", `1:10: this property has no name`},
		{"property paid first: EF pay;", `1:15: expected ":" or "expect" after the name of the property "paid"`},
		{"property p expect maybe: EF pay;", `1:19: expected "true" or "false" after "expect"`},
		{"property p: pay;\nproperty p: pay;", `2:10: the property "p" is already defined on line 1`},
		{"atom a: pay;", `1:7: expected "=" after the name of the atom "a"`},
		{"property p: ;", `1:13: `},
		{"property p:\n\tAG(pay and);", `2:12: `},
		{"property é: EF pya;", `1:16: unknown atom "pya"; did you mean "pay"?`},
		{"property p: EF at(Shipcode);", `1:16: no activity has the name in at(Shipcode); did you mean "at(ShipCode)"?`},
		{"property p: EF C(Client, Provder, pay);", `1:16: unknown service "Provder"; did you mean "Provider"?`},
		{"property p: K(Labb, pay);", `1:13: `},
		{"atom a = b;\natom b = pay;", `1:10: the atom "b" is used before its definition`},
		{"atom a = a;", `1:10: the atom "a" is used before its definition`},
		{"atom a = $test > 1;", `1:10: the process has no variable "test"; did you mean "tests"?`},
		{"atom a = $tests >;", `1:18: `},
		{"atom a = tests >= 3;", `1:10: a comparison needs a variable of the process, which starts with "$"`},
		{"atom a = vendor:approves($verdict);", `1:10: the model cannot decide`},
		{"property p: EF($tests > 2);", `1:16: a formula cannot read a variable`},
		{"atom true = pay;", `1:6: true is a word of formulas; give the atom another name`},
		{"– so\nproperty p: pay;", `1:1: unexpected character '–': it is a typographic dash`},
		{"property p: EF pay\nPROPERTY q: EF pay;", `1:1: this statement does not end with ";"`},
		{"-- new\nVersion 2 @", `2:9: the file has format version 2, and this Troth reads only up to version 1; use a newer Troth`},
		{"atom a = " + strings.Repeat("!", 2000) + "pay;\nproperty p: " + strings.Repeat("AG ", 2000) + "a;", `2:13: with its atoms and brackets spelled out, this formula is nested too deeply`},
		{strings.Join(strings.SplitAfter(doubling, "\n")[:15], "") + uses, `31:15: with their atoms spelled out, the properties up to here have more than 1,000,000 parts`},
		{doubling, `16:12: with its atoms spelled out`},
	} {
		if _, err := bpeltest.Translate(tested, c.text); err == nil || !strings.HasPrefix(err.Error(), "test.ctlc:"+c.want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%.60s\n got %.200v\nwant %s", c.text, err, c.want)
		}
	}
}

func TestSpellingsOfAPropertyFile(t *testing.T) {
	const process = "receive Provider go\ncommit payment Société Provider\ninvoke Société ask - reply @Re\u0301ponse\ninvoke Provider credit reply"
	meaning := func(text string) string {
		system, err := bpeltest.Translate(process, text)
		if err != nil {
			t.Fatalf("%s\n%v", text, err)
		}
		return system.Properties[len(system.Properties)-1].Formula.String()
	}
	want := meaning("atom sûr = $reply = 'a; b';\nproperty p: EF(sûr and at(Re\u0301ponse) and K(Société, Fu(Société, Provider, ask)));")
	for _, text := range []string{
		"VERSION 1;\natom\u00a0sûr\u00a0=\u00a0$reply\u00a0=\u00a0‘a; b’;\u200b\nproperty it's: EF(sûr and at(“Réponse”) and K(Société, Fu(Société, Provider, ask)));",
		"version 1\natom sûr = $reply = „a; b“;\n\ufeffproperty p: EF(su\u0302r and at(Réponse) and K(Socie\u0301te\u0301, Fu(Socie\u0301te\u0301, Provider, ask)));",
	} {
		if got := meaning(text); got != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

// A store keeps a property as text, with the atoms put in.
func TestAtomsInsideAnotherLogicSurviveAStore(t *testing.T) {
	options := withProperties(t, `
		atom paid_first = E(!at(ShipCode) U pay); atom ships_first = E(!pay U at(ShipCode));
		atom waits = A(!at(ShipCode) W pay);      atom pays = LTL G(sent_pay -> F final);
		property a: LTL paid_first;               property b expect false: LTL ships_first;
		property c: CTL* waits and paid_first;    property d: AG pays;`)
	options.Process.Database = filepath.Join(t.TempDir(), "test.db")
	for _, result := range []report.Result{
		verify(t, bpeltest.File(t, tested), options), verify(t, options.Process.Database, pipeline.Options{}),
	} {
		own := result.Properties[len(result.Properties)-4:]
		for i, want := range []bool{true, false, true, true} {
			if p := own[i]; p.Holds == nil || *p.Holds != want {
				t.Errorf("%s: %s is not %t", result.File, p.Formula, want)
			}
		}
	}
}

func verify(t *testing.T, path string, options pipeline.Options) report.Result {
	t.Helper()
	all, err := pipeline.Verify(t.Context(), []string{path}, &options)
	if err != nil {
		t.Fatal(err)
	}
	return all.Results[0]
}

func withProperties(t *testing.T, text string) pipeline.Options {
	t.Helper()
	path := filetest.Alone(t, "test.ctlc", text)
	return pipeline.Options{Process: pipeline.ProcessOptions{Properties: path}}
}

func TestAtomsOnAStore(t *testing.T) {
	options := withProperties(t, "atom third = $tests >= 3; atom good = $verdict = 'good';")
	options.Process.Database = filepath.Join(t.TempDir(), "test.db")
	verify(t, bpeltest.File(t, tested), options)

	known := verify(t, options.Process.Database, withProperties(t, `atom both = $tests>=3 and not($verdict="good");
		property p: EF both and AG(at(ShipCode) -> !pay) and EF Fu(Client, Provider, money);`))
	if p := known.Properties[len(known.Properties)-1]; p.Name != "p" || !*p.Holds {
		t.Errorf("got %+v", p)
	}
	unknown := verify(t, options.Process.Database, withProperties(t, "\natom second = $tests >= 2;"))
	if f := unknown.Findings[0]; unknown.Status != "error" || f.Line != 2 || f.Column != 15 || !strings.Contains(f.Message, "cannot decide $tests >= 2") {
		t.Errorf("got %+v", unknown)
	}
}
