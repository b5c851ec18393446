package xpath_test

import (
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/xml/xpath"
)

// nodes are the children of the document that xmllint gets too.
var nodes = map[string]string{"five": " 5 ", "no": "false", "blank": "", "word": "abc"}

func lookup(e xpath.Expr) (xpath.Value, bool) {
	text, ok := nodes[strings.TrimPrefix(e.String(), "/r/")]
	return xpath.NodeValue(text), ok
}

func evaluate(t *testing.T, text string) string {
	t.Helper()
	if v, known := xpath.Eval(parse(t, text), lookup); known {
		return v.AsString()
	}
	return "unknown"
}

// The values are the examples and rules of XPath 1.0, sections 3.4 to 4.4.
func TestEval(t *testing.T) {
	for text, want := range map[string]string{
		"5 mod -2": "1", "-5 mod 2": "-1", "1 div 0": "Infinity", "0 div 0": "NaN", "-0": "0", "1 div -0": "-Infinity",
		"3 > 2 > 1": "false", "1000000 * 1000000 * 1000000 * 1000": "1000000000000000000000",
		"substring('12345', 1.5, 2.6)": "234", "substring('12345', 0, 3)": "12", "substring('12345', 0 div 0, 3)": "",
		"substring('12345', -42, 1 div 0)": "12345", "substring('12345', -1 div 0, 1 div 0)": "", "substring('héé', 2)": "éé",
		"substring-before('1999/04/01', '/')": "1999", "substring-after('1999/04/01', '19')": "99/04/01",
		"substring-before('a', 'b')": "", "translate('--aaa--', 'abc-', 'ABC')": "AAA", "translate('bar', 'abc', 'ABC')": "BAr",
		"normalize-space('  a \n b ')": "a b", "string-length('héé')": "3", "concat(1, true(), 'x')": "1truex",
		"round(2.5)": "3", "round(-2.5)": "-2", "1 div round(-0.2)": "-Infinity", "round(0.49999999999999994)": "0",
		"floor(-1.5)": "-2", "ceiling(1.2)": "2", "number('1e3')": "NaN", "number('+1')": "NaN", "number(' -.5 ')": "-0.5",
		"starts-with('ab', '') and contains('ab', 'b')": "true", "boolean(/r/no)": "true", "boolean(0 div 0)": "false",

		"$x and false()": "false", "true() or $x": "true", "$x or false()": "unknown", "not($x) and true()": "unknown",
		"$x = $x": "unknown", "p:not(1)": "unknown", "string()": "unknown", "count(/r/five)": "unknown",
	} {
		if got := evaluate(t, text); got != want {
			t.Errorf("%s = %q, want %q", text, got, want)
		}
	}
}

func compareWithLibxml2(t *testing.T, cases []string) {
	t.Helper()
	if _, err := exec.LookPath("xmllint"); err != nil {
		t.Skip("xmllint is not installed")
	}
	document := "<r>"
	for name, text := range nodes {
		document += fmt.Sprintf("<%s>%s</%[1]s>", name, text)
	}
	command := exec.Command("xmllint", "--xpath", "concat("+strings.Join(cases, ", '|', ")+", '|')", "-")
	command.Stdin = strings.NewReader(document + "</r>")
	out, err := command.Output()
	answers := strings.Split(string(out), "|")
	if err != nil || len(answers) != len(cases)+1 {
		t.Fatalf("xmllint gave %d answers: %v", len(answers)-1, err)
	}
	for i, text := range cases {
		if got := evaluate(t, text); got != answers[i] {
			t.Errorf("%q is %q, but %q for libxml2", text, got, answers[i])
		}
	}
}

func TestComparisonsAgreeWithLibxml2(t *testing.T) {
	operands := []string{"5", "0", "1", "(0 div 0)", "'5'", "' 5 '", "''", "'abc'", "'false'", "true()", "false()"}
	for name := range nodes {
		operands = append(operands, "/r/"+name)
	}
	for _, op := range []string{"=", "!=", "<", "<=", ">", ">="} {
		var cases []string
		for _, x := range operands {
			for _, y := range operands {
				cases = append(cases, x+" "+op+" "+y)
			}
		}
		compareWithLibxml2(t, cases)
	}
}
