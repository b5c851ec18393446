package catalogue

import (
	"reflect"
	"strings"
	"testing"
)

func TestProseIsJoinedAndExamplesKeepTheirLines(t *testing.T) {
	const text = `group: Loops
page: docs/loops.md

rule: spin
summary: It spins: for ever.
remedy: Stop
  it.
example:
  <while>
    <empty/>
  </while>

rule: halt
summary: It halts.
`
	want := Group{"Loops", "docs/loops.md", []Entry{
		{Rule: "spin", Summary: "It spins: for ever.", Remedy: "Stop it.", Example: "<while>\n  <empty/>\n</while>"},
		{Rule: "halt", Summary: "It halts."},
	}}
	for _, text := range []string{text, strings.ReplaceAll(text, "\n", "\r\n")} {
		if got, err := readGroup(text); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("got %q, %v", got, err)
		}
	}
}

func TestMisplacedFieldsAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"rule: a\nremdy: b":               "line 2:",
		"rule: a\nsummary: b\nsummary: c": "line 3:",
		"summary: of no rule":             "line 1:",
		"rule: a\n  of no field":          "line 2:",
	} {
		if _, err := readGroup(text); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}
