package contractfile_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/contract/contractfile"
	"github.com/troth-verify/troth/internal/contract/terms"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
)

// events are those of the sample process, with the indexes 0 to 3, on lines 2 to 5.
const events = `event asked = A sends go
event paid = B sends pay
event passed = self sends pass to A
event late = start of Await/<onAlarm>
`

func parse(t *testing.T, statements string) *contractfile.File {
	t.Helper()
	file, err := contractfile.Parse("c", contractfile.Heading+"\n"+events+statements)
	if err != nil {
		t.Fatalf("%s: %v", statements, err)
	}
	return file
}

func dumpTerm(t terms.Term) string {
	text := fmt.Sprint(t.Kind, " ", t.E, t.T)
	switch {
	case t.Kind == terms.AtMost:
		text += fmt.Sprint(" ", t.Most)
	case t.OnFields():
		text += " " + t.Field.Path + " " + t.From.Path
	case t.Kind == terms.Owes:
		text += fmt.Sprint(" ", t.Unless, t.Else, " ", t.Debtor, ">", t.Creditor)
	}
	if t.Timed() {
		text += fmt.Sprint(" ", t.Within, t.ElseWithin)
	}
	return text
}

func TestSentences(t *testing.T) {
	for sentence, want := range map[string]string{
		"paid only after asked":                "only after [1] [0]",
		"paid OR late Only After asked; # so":  "only after [1 3] [0]",
		"no paid after late or passed":         "no after [1] [3 2]",
		"never both paid or passed and late":   "never both [1 2] [3]",
		"never “late”":                         "at most [3] [] 0",
		"paid at most once":                    "at most [1] [] 1",
		"paid at most twice":                   "at most [1] [] 2",
		"paid at most 1 time":                  "at most [1] [] 1",
		"paid at most 1000 times":              "at most [1] [] 1000",
		"late\u00a0is\tpossible -- so":         "possible [3] []",
		"a/@id of passed equals id of paid":    "equals [2] [1] a/@id id",
		"of of passed comes from owes of paid": "comes from [2] [1] of owes",

		"self owes A passed":                                       "owes [2] [] [] [] self>A",
		"self owes A passed after paid within 1.5 hours":           "owes [2] [1] [] [] self>A 1h30m0s 0s",
		"self owes A passed within 0 seconds unless late":          "owes [2] [] [3] [] self>A 0s 0s",
		"self owes A passed, unless late, within 2 Weeks":          "owes [2] [] [3] [] self>A 336h0m0s 0s",
		"B owes self paid within 1 day, else late within 1 minute": "owes [1] [] [] [3] B>self 24h0m0s 1m0s",
	} {
		if got := dumpTerm(parse(t, "term t: "+sentence).Terms[0]); got != want {
			t.Errorf("%s\ngot  %s\nwant %s", sentence, got, want)
		}
	}
}

func TestForms(t *testing.T) {
	kinds := map[terms.FormKind]string{
		terms.Takes: "takes", terms.Calls: "calls", terms.Response: "response", terms.Fault: "fault",
		terms.Reply: "reply", terms.FaultReply: "fault-reply", terms.Place: "place", terms.Logged: "logged",
	}
	dump := func(f terms.Form) string {
		text := kinds[f.Kind] + "(" + f.Party + "," + f.Operation + ")"
		for _, c := range f.Where {
			text += fmt.Sprint(" ", c.Field.Path, c.Operator, c.Value)
		}
		return text
	}
	for forms, want := range map[string]string{
		"B sends pay to self or self sends pay to B":    "takes(B,pay); calls(B,pay)",
		"B answers pay or B FAILS pay":                  "response(B,pay); fault(B,pay)",
		"self answers go or self fails go to A":         "reply(,go); fault-reply(A,go)",
		`after "Tea break" or end of <onMessage pay> ;`: "place(,); place(,)",
		`logged "Create Fine" where n>=-1.5`:            "logged(,Create Fine) n>=-1.5",
		`after sends or`:                                "takes(after,or)",
		"B sends pay where k = 'a -- b' and k != ‘c’":   "takes(B,pay) k='a -- b' k!='c'",
	} {
		if got := strings.Join(lists.Map(parse(t, "event e = "+forms).Events[4].Forms, dump), "; "); got != want {
			t.Errorf("%s\ngot  %s\nwant %s", forms, got, want)
		}
	}
}

func TestTextOfATerm(t *testing.T) {
	file := parse(t, "-- Not this.\n\n-- One\n# and two.\nterm a: never late\nterm b:  never\t paid ; -- nor this\nterm c: never below\nevent below = after Go")
	if got := fmt.Sprintf("%q", lists.Map(file.Terms, func(t terms.Term) string { return t.Text() })); got != `["One and two." "never paid" "never below"]` {
		t.Error(got)
	}
}

// In each statement, "^" marks where the only error must point.
func TestSlips(t *testing.T) {
	for marked, want := range map[string]string{
		"^evnt e = A sends go":                                                         `did you mean "event"?`,
		"  ^within 3 days":                                                             "a statement stands on one line",
		"event e^: A sends go":                                                         `expected "=", not ":"`,
		"event ^paid = A sends go":                                                     "already declared on line 3",
		"event ^final = A sends go":                                                    "give the event another name",
		"event é = A ^send go":                                                         `expected "sends", "answers" or "fails", not "send"; did you mean "sends"?`,
		"event e = self ^receives go from A":                                           "name the sender",
		"event e = A sends^ -- so":                                                     "expected a name, but the line ends",
		"event e = self sends ^pass":                                                   "say to whom",
		"event e = ^Self sends pass to A":                                              "in small letters",
		"event e = B sends pay to ^A":                                                  "goes to the process",
		"event e = A sends go ^and B sends pay":                                        `joined by "or"`,
		"event e = ^aftr Go":                                                           `did you mean "after"?`,
		"event e = after ^Og":                                                          "no activity named Og; the nearest are: ",
		"event e = after Go where ^n > 1":                                              "a place has no fields",
		"event e = A sends go where n ^≥ 5":                                            "write >=",
		"event e = A sends go where n = ^gold":                                         "write 'gold'",
		"event e = A sends go where n = ^'gold":                                        "no closing quote",
		"event e = A sends go where n < ^'gold'":                                       "compares numbers",
		"event e = ^b sends pay":                                                       `there is no party b; did you mean "B"?`,
		"event e = B sends ^pya":                                                       `did you mean "B sends pay"?`,
		"event e = self answers ^pass":                                                 `did you mean "self sends pass to A"?`,
		"term t ^paid at most once":                                                    `expected ":"`,
		"term t:^":                                                                     "expected a sentence",
		"term ^c/8: never paid":                                                        "kept for the properties of clauses",
		"term t: never paid\nterm ^t: never late":                                      "already declared on line 6",
		"term t: ^nevr paid":                                                           `did you mean "never"?`,
		"term t: never ^piad":                                                          `there is no event piad; did you mean "paid"?`,
		"term t: paid only ^afer asked":                                                `did you mean "after"?`,
		"term t: no paid ^before asked":                                                `write "E only after T"`,
		"term t: B ^sends pay at most once":                                            "first declare one",
		"term t: paid at most ^once.":                                                  `did you mean "once"?`,
		"term t: paid at ^least once":                                                  `write "E is possible"`,
		"term t: paid at most ^two times":                                              "a number in digits",
		"term t: paid at most ^1001 times":                                             "the limit of 1000",
		"term t: n of passed ^come from n of paid":                                     `expected "equals" or "comes from", not "come"; did you mean "comes"?`,
		"term ^t: n of passed equals n of late":                                        "a form with no fields",
		"term t: self ^ows A passed":                                                   `did you mean "owes"?`,
		"term t: B owes self paid, ^unles late":                                        `"unless" or "else", not "unles"; did you mean "unless"?`,
		"term t: A or ^B owes self paid":                                               "one term for each",
		"term t: B owes ^B paid":                                                       "both the debtor and the creditor",
		"term t: B owes self paid ^withn 3 days":                                       `did you mean "within"?`,
		"term t: B owes self paid within 3 ^dasy":                                      `did you mean "days"?`,
		"term t: B owes self paid within 1 ^month":                                     "expected weeks, days, hours, minutes or seconds",
		"term t: B owes self paid within ^P3D":                                         "such as 2 days",
		"term t: B owes self paid within ^-1 days":                                     "such as 2 days",
		"term t: B owes self paid within ^3 after asked":                               "such as 2 days",
		"term t: B owes self paid within ^36501 days":                                  "above the limit of 36",
		"term t: B owes self paid within ^0.0001 seconds":                              "below the limit of 1 millisecond",
		"term t: B owes self paid within 1 day ^and 2 hours":                           "a duration has one unit",
		"term t: B owes self paid after asked ^after late":                             `"after" twice`,
		"term t: B owes self paid ^else late within 1 day":                             `needs a "within"`,
		"term t: B owes self paid, unless late ^within 1 day":                          `not to its "unless"`,
		"term t: B owes self paid within 1 day, else passed within 1 hour ^after late": `not to its "else"`,

		"event e = A sends go where ^ns1:grade = 'good'":  `leave out "ns1:"`,
		"term t: ^order/ns1:n of passed equals n of paid": `leave out "ns1:"`,
		"term t: B owes self paid within 3 ^working days": `leave out "working"`,
		"term t: B owes self paid\n  ^after asked":        "join this line to the one above",
		"term t: B owes self paid\n  ^, unless late":      "join this line to the one above",
		"term t: paid ^exactly once":                      `"E at most once", and an obligation`,
		"^// a remark":                                    `a comment starts with "--"`,
		"term t: never paid ^// a remark":                 `a comment starts with "--"`,
		"term t: self ^must send passed":                  `"DEBTOR owes CREDITOR EVENT"`,

		"term t: never paid\nbefore Await: ^stop":                        "speaks of whole runs",
		"term t: never paid\nbefore Await: ^start":                       "speaks of whole runs",
		"event e ^A sends go\nterm t: never e":                           `expected "="`,
		"^term t: never " + strings.Repeat("paid or ", 1250):             "the limit of 10000 bytes",
		numbered("event e%d = after Go\n", 996) + "event ^e = after Go":  "the limit of 1000 events",
		numbered("term t%d: never paid\n", 2000) + "term ^t: never paid": "the limit of 2000 terms",
	} {
		before, after, _ := strings.Cut(events+marked, "^")
		at := source.Pos{Line: 2 + strings.Count(before, "\n"), Column: 1 + len([]rune(before[strings.LastIndex(before, "\n")+1:]))}
		_, _, err := mark(t, bpeltest.XML(sample), before+after)
		if got := source.DiagnosticsOf(err); len(got) != 1 || got[0].Pos != at || !strings.Contains(got[0].Message, want) {
			t.Errorf("%.100s\ngot  %v\nwant %v: %s", marked, err, at, want)
		}
	}
}

func numbered(format string, count int) string {
	var text strings.Builder
	for i := range count {
		fmt.Fprintf(&text, format, i)
	}
	return text.String()
}

func TestSlipsInSyntaxAndInNamesComeTogether(t *testing.T) {
	_, _, err := mark(t, bpeltest.XML(sample), "event a = A send go\nevent b = C sends go\nevent c = B sends pays\nevent d = after Og\nterm t: a only after e\nterm u: b iz possible")
	if lines := fmt.Sprint(lists.Map(source.DiagnosticsOf(err), func(d source.Diagnostic) int { return d.Line })); lines != "[2 3 4 5 6 7]" {
		t.Error(err)
	}
}

// Every cut of some events and terms is read, or refused on the line of the cut.
func TestCutTerms(t *testing.T) {
	for _, whole := range []string{
		"event e = B sends pay where “a/b” >= 1 and k = 'é' or end of Await/<onMessage pay> or logged \"a\\\"b\"",
		"term t: B owes self paid or late within 2 days after asked, unless passed, else late within 1 hour;",
	} {
		for n := range whole {
			_, _, err := mark(t, bpeltest.XML(sample), events+whole[:n])
			if got := source.DiagnosticsOf(err); err != nil && (got[0].Line != 6 || got[0].Column > n+1) {
				t.Errorf("%s: %v", whole[:n], err)
			}
		}
	}
}
