package xpath_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/bpel/xpath"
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

func TestComparisonsAgreeWithLibxml2(t *testing.T) {
	if _, err := exec.LookPath("xmllint"); err != nil {
		t.Skip("xmllint is not installed")
	}
	document, operands := "<r>", []string{"5", "0", "1", "(0 div 0)", "'5'", "' 5 '", "''", "'abc'", "'false'", "true()", "false()"}
	for name, text := range nodes {
		document += fmt.Sprintf("<%s>%s</%[1]s>", name, text)
		operands = append(operands, "/r/"+name)
	}
	path := filepath.Join(t.TempDir(), "nodes.xml")
	if err := os.WriteFile(path, []byte(document+"</r>"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, op := range []string{"=", "!=", "<", "<=", ">", ">="} {
		var cases []string
		for _, x := range operands {
			for _, y := range operands {
				cases = append(cases, x+" "+op+" "+y)
			}
		}
		out, err := exec.Command("xmllint", "--xpath", "concat("+strings.Join(cases, ", ' ', ")+")", path).Output()
		answers := strings.Fields(string(out))
		if err != nil || len(answers) != len(cases) {
			t.Fatalf("xmllint gave %d answers: %v", len(answers), err)
		}
		for i, text := range cases {
			if got := evaluate(t, text); got != answers[i] {
				t.Errorf("%s is %s, but %s for libxml2", text, got, answers[i])
			}
		}
	}
}
