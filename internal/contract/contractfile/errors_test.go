package contractfile_test

import (
	"strings"
	"testing"

	"golang.org/x/text/unicode/norm"

	"github.com/troth-verify/troth/internal/contract/contractfile"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
)

const sample = `receive A go x @Go
pick @Await
  on B pay y
    invoke A pass y @Pass
  on B refuse y
    exit @Quit
  alarm
    invoke A pass x @Pass
wait @Tea break`

func TestErrors(t *testing.T) {
	for statements, want := range map[string]string{
		"before Pass: red B":                        "2:8: Pass fits 2 places in test.bpel; write one of: Await/<onMessage pay>/Pass (line 4), Await/<onAlarm>/Pass (line 8)",
		"before Awaits: red B":                      "2:8: test.bpel has no activity named Awaits; the nearest are: Await (line 2), ",
		"start of Await/onAlarm: red B":             "2:16: Await in test.bpel has no activity named onAlarm; for an element, write <onAlarm>",
		"end of Await/<onMessage>: red B":           "write one of: Await/<onMessage pay> (line 3), Await/<onMessage refuse> (line 5)",
		"end of Await/<onAlarm 2>: red B":           "2:14: Await in test.bpel has no <onAlarm 2>; the nearest are: Await/<onAlarm> (line 7)",
		"start of Await: red B":                     "2:10: this <pick> has several ways through it",
		"start of Go: red B":                        "no activity runs inside the <receive> on line 1",
		"before <onAlarm>: red B":                   `write "start of <onAlarm>"`,
		"before <variable x>: red B":                "the <variable> on line 1 is not an activity",
		"after Quit: red B":                         `nothing runs after this <exit>; write "before Quit"`,
		"before Tea break: red B":                   `2:12: expected ":" after the place (a name with spaces needs quotes), not "break:"`,
		`before "Tea: red B`:                        "2:8: this name has no closing quote",
		"before Go: red C":                          `2:12: unknown service "C"`,
		"before Go: recover c":                      `2:12: no commitment-label has the id "c"`,
		"before Go: red B green B":                  `2:18: expected the end of the line, not "green"`,
		"before Go: clause c from B":                `2:27: expected "to"`,
		"before Go: accept deadlock: no":            `write "at Go:"`,
		"at Go: accept deadlock":                    "the reason why",
		"at Go: accept deadlock:  ":                 "the reason why",
		"start of <onAlarm 0>: red B":               "a number from 1",
		"before Go: red B – late":                   `2:18: unexpected character '–': it is a typographic dash`,
		strings.Repeat("after Go: red B\n", 20_001): "20002:1: the file has more than the limit of 20000 statements",
		"party P = A, C":                            "2:14: test.bpel has no partner link C; it has: A, B",
		"party A = B":                               "2:7: A is the name of a partner link",
		"party self = B":                            "2:7: self names the process",
		"party P = A\nparty Q = A":                  "3:11: the partner link A already belongs to the party P",
		"party P = A\nparty P = B":                  "3:7: the party P is already declared on line 2",

		"after Go: stop\nafter Go: start":                                "this end-label comes before the str-label",
		"party P = A, B\nafter Go: clause c from A to B":                 "3:11: P is both the debtor and the creditor",
		"after Go: clause c from B to A\nafter Go: clause c from B to A": `3:11: the commitment "c" is already opened on line 2 of test.contract`,
		"after Go: clause c from B to A on pays":                         `2:11: the process takes no message from B on the operation "pays"; did you mean "pay"?`,
	} {
		_, _, err := mark(t, bpeltest.XML(sample), statements)
		if err == nil || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), "test.contract:") {
			t.Errorf("%.200s\ngot  %v\nwant %s", statements, err, want)
		}
	}
}

func TestHeading(t *testing.T) {
	for text, want := range map[string]string{
		"":                         "c:1:1: the contract file is empty",
		"before Go: red B\nand on": `c:1:1: a contract file must begin with the line "troth contract 2"`,
		"troth contract":           "c:1:15: expected the version",
		"\ntroth contract 3\nnew":  "c:2:16: the file has format version 3, and this Troth reads only up to version 2; use a newer Troth",
	} {
		if _, err := contractfile.Parse("c", text); err == nil || !strings.HasPrefix(err.Error(), want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%q\ngot  %v\nwant %s", text, err, want)
		}
	}
}

func TestSpellings(t *testing.T) {
	xml := bpeltest.XML(sample)
	want := outcome(t, xml, "before Await: clause c from B to A\nstart of <onAlarm>: red B\nafter <wait>: green B")
	for _, statements := range []string{
		"# so\n\tBEFORE  <pick Await> : Clause c From B To A; -- and so\nstart of Await / <bpel:onAlarm 1>:red B\nafter \"Tea break\": green B\n\n",
		"before\u00a0Await: clause \"c\" from B to A\nstart of <process>/Await/<onAlarm>: red B # late\nafter “Tea break”: green B",
	} {
		if got := outcome(t, xml, statements); got != want {
			t.Errorf("%s\ngives\n%s\nwant\n%s", statements, got, want)
		}
	}
}

func TestAccentsMatchInEitherForm(t *testing.T) {
	const process, statements = "receive Société go x @Reçu\ninvoke B pay x y", "party Pé = Société\nafter <receive Reçu Société>: clause c from B to Pé\nbefore Reçu: red Société"
	want := outcome(t, bpeltest.XML(process), statements)
	if got := outcome(t, bpeltest.XML(process), norm.NFD.String(statements)); norm.NFC.String(got) != want {
		t.Errorf("a decomposed contract gives\n%s\nwant\n%s", got, want)
	}
	if got := outcome(t, norm.NFD.String(bpeltest.XML(process)), statements); norm.NFC.String(got) != want {
		t.Errorf("a decomposed process gives\n%s\nwant\n%s", got, want)
	}
}

// Every cut of a file is read or refused, and none panics.
func TestCutFiles(t *testing.T) {
	const whole = "party P = A, \"B\"\nstart of Await/<bpel:onMessage B pay 1>/“Pass”: clause c from P to self on pay\nat Go: accept deadlock: so\n"
	refused := 0
	for n := range whole {
		if _, _, err := mark(t, bpeltest.XML(sample), whole[:n]); err != nil {
			refused++
		}
	}
	if refused < len(whole)/2 {
		t.Errorf("only %d of %d cuts were refused", refused, len(whole))
	}
}
