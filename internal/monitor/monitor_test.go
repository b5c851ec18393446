package monitor

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/troth-verify/troth/internal/contract/contractfile"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/corpus"
)

func TestPublicLogs(t *testing.T) {
	results := map[string]report.Result{}
	for _, row := range corpus.Table(t, "logs", "expected.tsv") {
		run := row["log"] + " " + row["flags"]
		if _, done := results[run]; !done {
			contract, err := contractfile.Read(corpus.Path(t, "logs", row["contract"]))
			if err != nil {
				t.Fatal(err)
			}
			results[run], _ = Check(contract, []string{corpus.Path(t, "logs", row["log"])}, Options{Complete: row["flags"] == "--complete"})
		}
		got := map[string]int{}
		for _, term := range results[run].Terms {
			if term.Name == row["term"] {
				got["cases"], got["events"] = results[run].Cases, results[run].Events
				for _, s := range report.Standings {
					got[string(s)] = *term.Of(s)
				}
			}
		}
		for _, column := range []string{"cases", "events", "kept", "broken", "repaired", "open", "idle"} {
			if strconv.Itoa(got[column]) != row[column] {
				t.Errorf("%s, %s: %d %s, want %s", run, row["term"], got[column], column, row[column])
			}
		}
	}
}

var start = time.Date(2026, 3, 1, 0, 0, 0, 0, time.UTC)

// checkCases takes each case as rows like "t@0 e@2=15": an activity, its hour, and perhaps its field v.
func checkCases(t *testing.T, contract string, options Options, cases ...string) report.Result {
	t.Helper()
	log := "case,activity,time,v\n"
	for i, rows := range cases {
		for row := range strings.FieldsSeq(rows) {
			row, value, _ := strings.Cut(row, "=")
			activity, hour, _ := strings.Cut(row, "@")
			after, err := time.ParseDuration(hour + "h")
			if err != nil {
				t.Fatal(err)
			}
			log += fmt.Sprintf("c%d,%s,%s,%s\n", i+1, activity, start.Add(after).Format(time.RFC3339Nano), value)
		}
	}
	file, err := contractfile.Parse("test.contract", "troth contract 2\n"+contract)
	if err != nil {
		t.Fatal(err)
	}
	options.Stdin = strings.NewReader(log)
	result, _ := Check(file, []string{StandardInput}, options)
	return result
}

const events = `event e = P sends x
event t = logged "t"
event u = logged "u"
event r = logged "r" or P sends y
event big = logged "t" where v >= 10 and v != 13
`

// The expected standings follow from the definitions in docs/reference/terms.md. The row x only moves "now".
func TestStandings(t *testing.T) {
	for sentence, cases := range map[string]map[string]string{
		"A owes B e within 2 hours after t": {
			"t@0 e@2": "kept", "t@0 e@0": "kept", "e@0 t@0 x@3": "broken", "t@0 e@2.000001": "broken", "e@2 t@0": "kept", "t@0 x@2": "open", "t@0 x@2.000001": "broken",
			"e@0": "idle", "t@0 t@1 e@2 x@9": "kept", "t@0 t@2 e@3": "broken", "t@0 e@1 t@2": "open", "t@0 t@9": "broken", "t@0 x@1 end": "broken",
		},
		"A owes B e within 2 hours after t, unless u, else r within 1 hour": {
			"t@0 u@2 x@9": "kept", "t@0 u@2.5 x@9": "broken", "t@0 r@2": "repaired", "t@0 r@3": "repaired", "t@0 r@1 x@9": "broken", "t@0 r@3.1": "broken", "t@0 r@2 e@2": "kept",
			"t@0 e@2.5": "open", "t@0 x@3": "open", "t@0 r@2 t@4": "open", "t@0 r@2 t@4 e@5": "repaired", "t@0 t@1 r@2.5 x@9": "broken", "t@0 t@1 r@3": "repaired",
		},
		"A owes B e after t":        {"t@0 x@9999": "open", "t@0 end": "broken", "t@0 e@9999 end": "kept", "x@0 end": "idle"},
		"A owes B e within 2 hours": {"x@0 t@1 e@2": "kept", "x@0 t@1 e@3": "broken", "e@0 x@3": "broken", "x@0": "open"},
		"A owes B e after big":      {"t@0=10": "open", "t@0=9.5": "idle", "t@0=13.0": "idle", "t@0": "idle", "t@0=unknown": "idle"},
		"e only after t":            {"t@0 e@0": "kept", "e@0 t@0": "broken", "x@0": "kept"},
		"big only after t":          {"t@0=10": "broken", "t@0 t@1=10": "kept"},
		"no e after t":              {"e@0 t@1": "kept", "t@0 e@1": "broken"},
		"never both e and t":        {"e@0 t@1": "broken", "t@0 e@1": "broken", "t@0 t@1": "kept"},
		"t or big at most once":     {"t@0=10": "kept", "t@0 t@1": "broken"},
		"never e":                   {"e@0": "broken", "x@0": "kept"},
		"e is possible":             {"e@0": "kept", "x@0": "kept"},
		"v of e equals v of t":      {"t@0=1 t@1=2 e@2=2.0": "kept", "t@0=1 t@1=2 e@2=1": "broken", "e@0=1": "broken", "t@0 e@1": "broken", "t@0=1": "kept"},
		"v of e comes from v of t":  {"e@0=1": ""},
	} {
		for rows, want := range cases {
			rows, ended := strings.CutSuffix(rows, " end")
			result := checkCases(t, events+"term it: "+sentence, Options{Complete: ended}, rows)
			if got := strings.TrimPrefix(result.Terms[0].InWords(), "1 "); got != want || (report.New([]report.Result{result}).Status() == report.Failed) != (want == "broken") {
				t.Errorf("%s, on %s: %q, want %q", sentence, rows, got, want)
			}
		}
	}
}

func TestLatenessAndWorstCases(t *testing.T) {
	now := time.Duration(start.Add(100 * time.Hour).UnixNano())
	term := checkCases(t, events+"term it: A owes B e within 4 hours after t, else r within 1 hour", Options{Now: &now},
		"t@0 e@1", "t@0 e@4", "t@0 r@4 e@5", "t@0 e@7", "t@24 e@54", "t@48", "t@99", "x@0").Terms[0]
	l := term.Lateness
	if l.Late != 3 || l.Missing != 1 || l.MedianSeconds != 3*3600 || l.MostSeconds != 26*3600 || *term.ShareKept != 2.0/6 {
		t.Errorf("%+v, share %v", l, *term.ShareKept)
	}
	var got []string
	for _, b := range l.Bands {
		got = append(got, strconv.Itoa(b.Cases))
	}
	for _, p := range term.Trend {
		got = append(got, "\n"+p.Name, p.InWords())
	}
	for _, c := range term.Worst {
		got = append(got, "\n"+c.Name, c.Reason)
	}
	want := `1 0 0 1 1 0 1 0 1 
2026-03-01 2 kept, 1 repaired, 1 broken and 1 idle 
2026-03-02 1 broken 
2026-03-03 1 broken 
2026-03-04  
2026-03-05 1 open 
c5 "e" came 1 day and 2 hours late; it was not repaired by "r" within 1 hour 
c6 "e" is still missing, 2 days after the deadline; it was not repaired by "r" within 1 hour 
c4 "e" came 3 hours late; it was not repaired by "r" within 1 hour 
c3 "e" came 1 hour late; "r" repaired it`
	if strings.Join(got, " ") != want {
		t.Error(strings.Join(got, " "))
	}
}

func TestALongCaseShowsItsDecisiveRows(t *testing.T) {
	c := checkCases(t, events+"term it: A owes B e within 1 hour after t", Options{}, strings.Repeat("x@0 ", 500)+"t@1 "+strings.Repeat("x@3 ", 500)+"e@4").Terms[0].Worst[0]
	if last := c.Events[len(c.Events)-1]; len(c.Events)+c.LeftOut != 1002 || len(c.Events) > 30 || last.Line != 1003 || last.Remark != "late" {
		t.Errorf("%+v", c)
	}
}

func TestMismatchesAreTold(t *testing.T) {
	const rows = "Ordered@0=5 offered@1=Yes Offered@2 paid@3=n/a sent@4=yes sent@5=YES billed@6=30EUR"
	for declaration, want := range map[string]string{
		`P sends order`:                        `warning: the event e matches no row, since none has the activity "e"; the nearest activities are`,
		`logged "order"`:                       `the nearest activities are "Ordered", `,
		`logged "paid" or logged "biled"`:      `this form of the event e matches no row, since none has the activity "biled"; the nearest activities are "billed"`,
		`logged "offered"`:                     `does not match the rows with the activity "Offered"`,
		`logged "Ordered" where w > 1`:         `none has a field "w"; the nearest fields are "v"`,
		`logged "Offered" where v > 1`:         `none has a value for "v"`,
		`logged "Ordered" where v > 5`:         `v > 5 is never true`,
		`logged "Ordered" where v = 'five'`:    `v is never "five"; the only value is "5"`,
		`logged "sent" where v = 'yes'`:        `takes the value "YES" of v to differ from "yes"`,
		`logged "paid" where v > 1`:            `warning: the contract compares v with a number, and "n/a" is none`,
		`logged "billed" where v > 1`:          `error: the contract compares v with a number, and "30EUR" cannot be read`,
		`logged "offered" or logged "Offered"`: "",
	} {
		var got string
		for _, f := range checkCases(t, "event e = "+declaration+"\nterm it: e at most 9 times", Options{}, rows).Findings {
			got += fmt.Sprintf("%s: %s\n", f.Severity, f.Message)
		}
		if !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s gives %q, want %q", declaration, got, want)
		}
	}
}

func TestEventsAfterNowCount(t *testing.T) {
	now := time.Duration(start.Add(time.Hour).UnixNano())
	got := checkCases(t, events+"term it: A owes B e within 2 hours after t", Options{Now: &now}, "t@0 e@2", "t@0 e@3", "t@0 x@9", "t@5").Terms[0]
	if got.InWords() != "1 kept, 1 broken and 2 open" {
		t.Error(got.InWords())
	}
}

func TestDoubtfulExportsAreTold(t *testing.T) {
	const header, stages = "case,activity,time,lifecycle\n", "A,a,2026-03-15,start\nA,a,2026-03-16,complete\n"
	numbered := header
	for i := range 21 {
		numbered += fmt.Sprintf("%d,a,2026-03-15,\n", i)
	}
	for _, c := range []struct {
		where, want string
		logs        []string
	}{
		{"", "0.csv:3, and both count", []string{header + "A,a,2026-03-14,\nA,a,2026-03-15,\n", header + "A,b,2026-03-15,\nA,a,2026-03-15,\n"}},
		{"", "", []string{header + "A,a,2026-03-15,\nA,a,2026-03-15,\n", header + "B,a,2026-03-15,\nA,a,2026-03-16,\n"}},
		{"", `write: logged "a" where "lifecycle" = 'complete'`, []string{header + stages}},
		{`where "lifecycle" = 'complete'`, "", []string{header + stages}},
		{"", "", []string{header + "A,a,2026-03-15,COMPLETE\nA,a,2026-03-16,complete\nA,b,2026-03-16,start\n"}},
		{"where v > 1", `1.csv:2, since that file has no field "v"`, []string{"case,activity,time,v\nA,a,2026-03-15,2\n", header + "B,a,2026-03-15,\n"}},
		{"where v > 1", "", []string{"case,activity,time,case:v\nA,a,2026-03-15,2\n", header + "A,a,2026-03-16,\n"}},
		{"", "no two rows are of the same case", []string{numbered}},
	} {
		contract, err := contractfile.Parse("test.contract", "troth contract 2\nevent e = logged \"a\" "+c.where+"\nterm it: e at most 9 times")
		if err != nil {
			t.Fatal(err)
		}
		var paths []string
		for i, text := range c.logs {
			paths = append(paths, filepath.Join(t.TempDir(), fmt.Sprint(i, ".csv")))
			if err := os.WriteFile(paths[i], []byte(text), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		result, _ := Check(contract, paths, Options{})
		if found := result.Findings; len(found) != min(len(c.want), 1) || c.want != "" && !strings.Contains(found[0].Message, c.want) {
			t.Errorf("%q gives %+v, want %q", c.logs, found, c.want)
		}
	}
}

func TestTextStaysText(t *testing.T) {
	for text, want := range map[string]string{
		"A7": "A7", "173688": "173688", "0": "0", "case-1": "case-1", "7b": "7b", "a;b": "a;b", "=1+1": "'=1+1", "+A": "'+A", "-2": "'-2", "@SUM(A1)": "'@SUM(A1)", " =A1": "' =A1",
		"007": "'007", "1E5": "'1E5", "3-4": "'3-4", "1.10": "'1.10", "1234567890123456": "'1234567890123456", "a;=1": "a;'=1", "a\n=1": `a\n=1`,
	} {
		if got := asText(text); got != want {
			t.Errorf("%q becomes %q, want %q", text, got, want)
		}
	}
}
