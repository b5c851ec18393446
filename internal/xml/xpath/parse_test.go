package xpath_test

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

var start = source.Pos{Line: 3, Column: 10}

func parse(t *testing.T, text string) xpath.Expr {
	t.Helper()
	e, err := xpath.Parse(text, start, "f")
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return e
}

var normalForms = map[string]string{
	`$ con1="it's"`:                         `$con1 = "it's"`,
	"(1+2)*3-(4-5)":                         "(1 + 2) * 3 - (4 - 5)",
	"((1*2)+3)":                             "1 * 2 + 3",
	"$a or($b and $c)or not($d)":            "$a or $b and $c or not($d)",
	"- - $a|$b":                             "--$a | $b",
	"-(1 div 2)":                            "-(1 div 2)",
	"$a-1 -1":                               "$a-1 - 1",
	"div div div":                           "div div div",
	"* * *":                                 "* * *",
	"/":                                     "/",
	"(/)*2":                                 "(/) * 2",
	".5+5.+007":                             "0.5 + 5 + 7",
	"$m.part/child::p:a[2][@k='v']/text ()": "$m.part/p:a[2][@k = 'v']/text()",
	"/descendant-or-self::node()/a/attribute::*/self::node()/parent::node()": "//a/@*/./..",
	"ancestor :: p:*//b":          "ancestor::p:*//b",
	"($a|$b)[1]/c":                "($a | $b)[1]/c",
	"($a/b)[1]":                   "($a/b)[1]",
	"p:f(1,'x')/comment()":        "p:f(1, 'x')/comment()",
	"processing-instruction('x')": "processing-instruction('x')",
	"$می\u200cخواهم/二〇二〇・年":       "$می\u200cخواهم/二〇二〇・年",
	"$société/数量<=1":              "$société/数量 <= 1",
}

func TestNormalForm(t *testing.T) {
	for text, want := range normalForms {
		e := parse(t, text)
		if e.String() != want || !reflect.DeepEqual(parse(t, want), e) {
			t.Errorf("%s: got %s, want %s", text, e, want)
		}
	}
}

func TestSyntaxErrors(t *testing.T) {
	for text, want := range map[string]string{
		"":             "f:3:10: bad XPath: expected a value, but the expression ends",
		"$a = \n ":     "f:3:14: bad XPath: expected a value, but the expression ends",
		"$é == 1":      `f:3:14: bad XPath: expected a value, found "="`,
		"$a\n  && $b":  `f:4:3: bad XPath: expected an operator, found "&"`,
		"f('x)":        "f:3:12: bad XPath: this string is never closed",
		"(1":           `f:3:12: bad XPath: expected ")", but the expression ends`,
		"$a/":          "f:3:13: bad XPath: expected the name of a node",
		"up::a":        `f:3:10: bad XPath: expected an axis, found "up"`,
		"$1":           "f:3:11: bad XPath: expected the name of a variable",
		"$a\u00a0= 1":  "f:3:12: bad XPath: a no-break space; write a plain one",
		"$a = ‘x’":     "f:3:15: bad XPath: the typographic quote ‘; write a plain one",
		"1 + not(1,2)": "f:3:14: bad XPath: not cannot take 2 arguments",

		strings.Repeat("(", 300_000):         "nested deeper than the limit",
		strings.Repeat("-", 300_000) + "1":   "nested deeper than the limit",
		strings.Repeat("a[", 300_000):        "nested deeper than the limit",
		strings.Repeat("not(", 300_000):      "nested deeper than the limit",
		strings.Repeat("1+", 300_000) + "1":  "more than the limit of 10000 operators",
		strings.Repeat("a/", 300_000) + "a":  "more than the limit of 10000 operators",
		"a" + strings.Repeat("[1]", 300_000): "more than the limit of 10000 operators",
		"f(" + strings.Repeat("1,", 300_000): "more than the limit of 10000 operators",
	} {
		if _, err := xpath.Parse(text, start, "f"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30q: got %v, want %s", text, err, want)
		}
	}
}

func TestPreorderFindsEveryVariable(t *testing.T) {
	e := &xpath.Binary{Op: xpath.Or, X: parse(t, "f(-$a.p/x[$b])[$c]"), Y: xpath.NewOpaque("if ($d.q) then $e else $e")}
	var got []string
	for node := range xpath.Preorder(e) {
		if v, ok := node.(*xpath.Variable); ok {
			got = append(got, v.Name+":"+v.Part)
		}
	}
	if want := []string{"a:p", "b:", "c:", "d:q", "e:"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func FuzzParse(f *testing.F) {
	for text := range normalForms {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		e, err := xpath.Parse(text, start, "f")
		if err != nil {
			return
		}
		if again := parse(t, e.String()); !reflect.DeepEqual(again, e) {
			t.Errorf("%q prints as %q, which is another tree", text, e)
		}
		xpath.Eval(e, lookup)
	})
}
