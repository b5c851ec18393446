package rules_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/protocol/rules"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

var mark = regexp.MustCompile(` -- (\d+: .*)`)

func TestErrorsNameTheirPlaceAndCause(t *testing.T) {
	for chunk := range strings.SplitSeq(filetest.Read(t, "testdata/errors.txt"), "\n---\n") {
		text := declarations + chunk
		var want []string
		for i, line := range strings.Split(text, "\n") {
			if found := mark.FindStringSubmatch(line); found != nil {
				want = append(want, fmt.Sprintf("x.rules:%d:%s", i+1, found[1]))
			}
		}
		if _, err := rules.Compile("x.rules", text, nil); fmt.Sprint(err) != strings.Join(want, "\n") {
			t.Errorf("%s\n got: %v", chunk, err)
		}
	}
}

func TestWrongFilesAndSettings(t *testing.T) {
	const file = "parameter N = 1\nparameter lossy = false\nvar x: 1..N\nrule r { x := N }"
	const tooNew = "the file has format version 2, and this Troth reads only up to version 1; use a newer Troth"
	for _, c := range []struct{ text, name, value, want string }{
		{"", "", "", "x.rules: the file has no rule"},
		{"-- new\nversion 2\nrule r @ {}", "", "", "x.rules:2:9: " + tooNew},
		{"\u00a0version -- of the format\n2 rule r {}", "", "", "x.rules:2:1: " + tooNew},
		{"version 0 rule r {}", "", "", "x.rules:1:9: the first version of the format is 1"},
		{file, "n", "2", `x.rules: there is no parameter "n" to set; did you mean "N"?`},
		{file, "N", "two", `x.rules:1:11: cannot set N to "two": it is a number, such as 1`},
		{file, "lossy", "1", `x.rules:2:11: cannot set lossy to "1": it is true or false, such as false`},
		{file, "N", "0", "x.rules:3:9: this type is empty: 1..0"},
	} {
		settings := map[string]string{c.name: c.value}
		delete(settings, "")
		if _, err := rules.Compile("x.rules", c.text, settings); fmt.Sprint(err) != c.want {
			t.Errorf("got  %v\nwant %s", err, c.want)
		}
	}
}

func TestWhatUnfoldsTooFarIsRefused(t *testing.T) {
	nested := func(f, x string) string { return strings.Repeat(f+"(", 80) + x + strings.Repeat(")", 80) }
	for name, text := range map[string]string{
		"conditions": "define f(x) = x and x\nrule r when " + nested("f", "flag") + " { n := 1 }",
		"formulas":   "define f(x) = EX x and x\nrule r { n := 1 }\nproperty p: " + nested("f", "flag"),
		"messages":   "define f(x) = ping(x, x)\nrule r when " + nested("f", "stop") + " = stop { n := 1 }",
		"statements": "rule r { for i in 1..200 { flag := flag = (n = 1) } }",
		"instances":  "rule r(a in 1..60000, b in 1..60000) when false { n := 1 }",
		"arms":       "rule r { if flag {}" + strings.Repeat(" else if flag {}", 30_000) + " }",
		"negations":  "rule r when " + strings.Repeat("not ", 300_000) + "flag { n := 1 }",
		"blocks":     "rule r " + strings.Repeat("{ if flag ", 300_000),
	} {
		t.Run(name, func(t *testing.T) {
			_, err := rules.Compile("x.rules", declarations+text, nil)
			if !regexp.MustCompile(`unfolds to more than|nested more than`).MatchString(fmt.Sprint(err)) {
				t.Errorf("got %.200v", err)
			}
		})
	}
}
