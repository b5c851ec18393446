package eventlog

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

func readAll(t *testing.T, options Options, files ...string) *Log {
	t.Helper()
	options.Fields, options.Detailed = []string{"amount", "shop"}, map[string]bool{"café": true, "paid": true}
	l := New(options)
	for i, text := range files {
		if err := l.Read(fmt.Sprint("log", i+1), iotest.HalfReader(strings.NewReader(text))); err != nil {
			t.Fatal(err)
		}
	}
	return l
}

// dump has each case with its events, their days and hours in 2026, and the values of their two fields.
func dump(l *Log) string {
	var cases []string
	var c Case
	for i := range l.Cases() {
		l.Load(i, &c)
		text := string(c.Name) + ":"
		for _, e := range c.Events {
			text += fmt.Sprintf(" %s@%s[%s|%s]", l.Activity(e.Activity), UTC(e.At).Format("Jan2/15"), l.Value(&c, e, 0).Text, l.Value(&c, e, 1).Text)
		}
		cases = append(cases, text)
	}
	slices.Sort(cases)
	return strings.Join(cases, "; ")
}

func gzipped(text string) string {
	var packed bytes.Buffer
	w, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed)
	_, _ = io.WriteString(w, text)
	_ = w.Close()
	return packed.String()
}

// These three are the same log.
const (
	sampleCSV = `case,activity,time,amount,case:shop
A,paid,2026-03-15 10:00,,
B,café,2026-03-04 08:00,7,
A,café,2026-03-04 09:00,12.5,R&D
`
	sampleJSON = `{"case": "A", "activity": "paid", "time": "2026-03-15T11:00:00+01:00", "amount": null, "tags": [{"a": "]"}]}
{"time":"2026-03-04 08:00","activity":"caf\u00e9","case":"B","amount":7}

{"case": "A", "activity": "café", "time": 1772614800, "amount": "12.5", "case:shop": "R&D", "note": "a \"b\", {c}"}
`
	sampleXES = `<?xml version="1.0" encoding="UTF-8"?>
<!-- <trace> in a comment -->
<log xmlns="http://www.xes-standard.org/">
  <global scope="event"><string key="amount" value="UNKNOWN"/></global>
  <trace>
    <string key="concept:name" value="A"/>
    <event><string key="concept:name" value="paid"/><date key="time:timestamp" value="2026-03-15T10:00:00Z"/>
      <list key="parts"><values><float key="amount" value="1"/></values></list></event>
    <event>
      <string value='caf&#xE9;' key='concept:name'><string key="concept:name" value="a > b"/></string>
      <date key="time:timestamp" value="2026-03-04T09:00:00.000+00:00" /><float key="amount" value="12.5"></float>
    </event>
    <string key="shop" value="R&amp;D"/>
  </trace>
  <trace><event><int key="amount" value="7"/><string key="concept:name" value="café"/><date key="time:timestamp" value="2026-03-04T08:00:00"/></event><string key="concept:name" value="B"/></trace>
</log>
`
	sampleDump = "A: café@Mar4/09[12.5|R&D] paid@Mar15/10[|R&D]; B: café@Mar4/08[7|]"
)

func TestOneLogInManyForms(t *testing.T) {
	csv := func(pairs ...string) []string { return []string{strings.NewReplacer(pairs...).Replace(sampleCSV)} }
	header, rows, _ := strings.Cut(sampleCSV, "\n")
	forms := map[string][]string{
		"semicolons": csv(",", ";"), "tabs": csv(",", "\t"), "bars": csv(",", "|"), "spaces": csv(",", " , "), "a separator at each end": csv("\n", ",\n"),
		"quotes":              csv("A,", `"A" ,`, "R&D", ` "R&D"`, "activity", `"activity"`),
		"usual names":         csv("case,activity,time,amount,case:shop", "Case ID,Activity,Complete Timestamp,AMOUNT,(case) shop"),
		"names of XES":        csv("case,activity,time", "case:concept:name,concept:name,time:timestamp"),
		"title":               {"sep=,\nOrders, \"March\n\n,,\n" + sampleCSV + ",,,,\n  \n"},
		"day first":           csv("2026-03-15", "15.03.2026", "2026-03-04", "04.03.2026"),
		"month first":         {header + "\nB,café,3/4/2026 8:00 AM,7,\nA,paid,3/15/2026 10:00,,\nA,café,3/4/2026 9:00,12.5,R&D"},
		"date and time":       csv(",time,", ",date,time,", " ", ","),
		"a wrapped name":      {"\"Orders\nof March\"\n\"Case\nID\",activity,\"Time\n\n(UTC)\",amount,case:shop\n" + rows},
		"a date in the title": {"Exported,2026-03-31\n,,2026-03-31,,\n" + sampleCSV},
		"accents apart":       csv("é", "e\u0301"),
		"a cell with lines":   {"note," + header + "\n\"a\n\"\"b\"\",\n\nc\"," + strings.ReplaceAll(strings.TrimSpace(rows), "\n", "\n5\" disk,")},
		"joined files":        {header + "\nA,paid,2026-03-15 10:00,,\n\ufeff" + strings.Replace(sampleCSV, "A,paid,2026-03-15 10:00,,\n", "", 1)},
		"several files":       {"time;activity;case\n2026-03-15 10:00;paid;A", strings.SplitN(sampleJSON, "\n", 2)[1]},
		"nested JSON":         {strings.NewReplacer(`"case": "A"`, `"case": {"id": "A"}`, `"case":"B"`, `"case":{"id":"B"}`).Replace(sampleJSON)},
		"XES with a prefix":   {strings.NewReplacer("</", "</x:", "<!", "<!", "<?", "<?", "<", "<x:").Replace(sampleXES)},
		"declared encoding":   {filetest.SaveAs(t, charmap.CodePage850)(strings.Replace(sampleXES, "UTF-8", "IBM850", 1))},
	}
	for format, text := range map[string]string{"CSV": sampleCSV, "JSON Lines": sampleJSON, "XES": sampleXES} {
		for how, saved := range map[string]string{
			"": text, "gzipped": gzipped(text), "in two gzip members": gzipped(text[:50]) + gzipped(text[50:]), "with a mark": "\ufeff" + text, "padded": text + "\x1a",
			"with CRLF": strings.ReplaceAll(text, "\n", "\r\n"), "with CR": strings.ReplaceAll(text, "\n", "\r"),
			"in UTF-16": filetest.SaveAs(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM))(text), "in windows-1252": filetest.SaveAs(t, charmap.Windows1252)(text),
		} {
			forms[format+" "+how] = []string{saved}
		}
	}
	for name, files := range forms {
		if l := readAll(t, Options{}, files...); l.Problems != nil {
			t.Errorf("%s: %v", name, l.Problems)
		} else if got := dump(l); got != sampleDump {
			t.Errorf("%s:\ngot  %s\nwant %s", name, got, sampleDump)
		}
	}
}

func TestOrderAndPlaces(t *testing.T) {
	l := readAll(t, Options{Case: "ORDER", Activity: "what", Time: "when"},
		"order,what,when,note\r\nA,third,2026-03-02,\"x\r\ny\"\r\nA,first,2026-03-01,\r\n", "order,what,when\n", "\n"+`{"order":"A","what":"second","when":"2026-03-01"}`)
	var c Case
	var got []string
	l.Load(0, &c)
	for _, e := range c.Events {
		got = append(got, fmt.Sprintf("%s %s:%d", l.Activity(e.Activity), l.Files[e.File].Name, e.Line))
	}
	if want := []string{"first log1:4", "second log3:2", "third log1:2"}; !slices.Equal(got, want) || l.Problems.Error() != "log2: the file has no events" {
		t.Errorf("got %q and %v", got, l.Problems)
	}
}

func TestDateApartFromTime(t *testing.T) {
	for text, options := range map[string]Options{
		"date,time\nA,a,15.03.26,09.10.11":                              {TimeFormat: DayFirst},
		"Date,Start Date,Start Time\nA,a,2026-01-01,2026-03-15,9:10 AM": {Time: "Start Time"},
		"Datum,Uhrzeit\nA,a,15.03.2026,0910":                            {Time: "Uhrzeit"},
		"date,timestamp\nA,a,2026-01-01,15 Mar 2026 09:10":              {},
	} {
		if l := readAll(t, options, "case,activity,"+text); l.Problems != nil || dump(l) != "A: a@Mar15/09[|]" {
			t.Errorf("%q gives %s, %v", text, dump(l), l.Problems)
		}
	}
}

func TestEachTraceIsACase(t *testing.T) {
	const named = `<trace><string key="concept:name" value="A"/></trace>`
	if got := dump(readAll(t, Options{}, "<log>"+named+named+"<trace/></log>", sampleCSV)); !strings.HasPrefix(got, "A:; A:; A: café") || !strings.HasSuffix(got, "; trace 3:") {
		t.Error(got)
	}
}

func TestProblems(t *testing.T) {
	const header, event = "case,activity,time\n", `<event><string key="concept:name" value="a"/><date key="time:timestamp" value="2026-03-15"/></event>`
	const object = `{"case":"A","activity":"a","time":"2026-03-15"}` + "\n"
	packed := gzipped(header + strings.Repeat("A,a,2026-03-15\n", 1000))
	for want, text := range map[string]string{
		"log1: the file is empty":                                    " \n",
		"log1: this is no event log":                                 "Dear Sir\n",
		"this is a zip archive or a workbook":                        "PK\x03\x04",
		"gzip data is cut off":                                       packed[:len(packed)-3],
		"gzip data is cut off or damaged":                            packed[:5],
		`2:1: no column has a usual name for the case, so name`:      "Orders\norder;activity;time\n1;a;2026-03-15",
		`the time could be in "start" or "end", so choose`:           "case,activity,start,end\n",
		"1:1: this row looks like an event, but it stands above":     "A,a,2026-03-15\n" + header + "b,a,2026-03-15\n",
		"for the case, activity or time, so name one with --case,":   "A,a,2026-03-15\n",
		`2:1: the case "1,23457E+15" is a long number that a`:        "case;activity;time\n1,23457E+15;a;2026-03-15\n",
		`2:22: the times in "time" have no zone`:                     "case,activity,time,TZ\nA,a,2026-03-15 09:30,CET\n",
		`3:5: the file may be cut off`:                               header + "A,a,2026-03-15\nA,a,2026-03-1",
		`has their time of day, add --time "Local Time"`:             "case,activity,date,Local Time\nA,a,2026-03-15,09:30\n",
		"3:1: this line looks like an event, but it is read as text": "case,activity,time,note\nA,a,2026-03-15,\"big\nB,a,2026-03-15,5\"\n",
		`2:3: this event has no activity: its "activity" is NULL`:    header + "A,NULL,2026-03-15\n",
		`2:1: the key "Amount" is not taken for the contract's`:      object + strings.Replace(object, "{", `{"Amount":1,`, 1),
		`the column "time" comes twice`:                              "case,activity,time,time\n",
		`the column "amount" comes twice`:                            "case,activity,time,amount,amount\n",
		`3:1: this row has no case: its "case" is empty`:             header + "A,a,2026-03-15\n,a,2026-03-15\n",
		`2:1: this row has no case: its "case" is NULL`:              header + "NULL,a,2026-03-15\n",
		`2:3: this event has no activity`:                            header + "A,,2026-03-15\n",
		`2:1: this event has no time`:                                header + "A,a\n",
		`2:5: cannot read the time "soon"`:                           header + "é,a,soon\n",
		`2:5: the date of "03/04/2026" could be day first or`:        header + "A,a,03/04/2026\nA,a,05/05/2026\n",
		`3:5: the date of "04/13/2026" is month first, but that`:     header + "A,a,13/04/2026\nA,a,04/13/2026\n",
		"2:16: this row has 4 cells, but there are 3 columns":        header + "A,a,2026-03-15,x\n",
		"3:1: this row has 6 cells for 5 columns":                    "case,activity,time,amount,note\nA,a,2026-03-15,1,\nA,a,2026-03-15,12,5,\n",
		"2:1: this row has 3 cells for 4 columns":                    "case,activity,time,amount\nA,a,2026-03-15\n",
		"2:4: the quote before this cell is never closed":            header + "A,\"a,2026-03-15\nA,a,2026-03-15\n",
		"2:4: text follows the closing quote":                        header + "A,\"a,2026-03-15\nA,\"a\",2026-03-15\n",
		"22:5: there are more errors from here on":                   header + strings.Repeat("A,a,x\n", 100),
		"2:1: this row is longer than the limit of 16 MiB":           header + strings.Repeat("x", MaxLine+1),
		"is read as windows-1252":                                    header + "A,\xe7\xe0\xea\xe0\xe7,2026-03-15\n",
		"1:1: this is a JSON array":                                  "[\n" + object + "]",
		"1:1: this line is not a JSON object":                        "{\n\"case\": 1\n}",
		"2:13: this line is not valid JSON":                          object + `{"case":"A",}`,
		`2:1: this row has no case: its "case" is empty or`:          object + `{"activity":"a","time":"2026-03-15"}`,
		`2:18: the key "case" comes twice`:                           object + `{"case":1,"case":2}`,
		"2:1: this object is nested deeper than the limit":           object + `{"a":` + strings.Repeat("[", 200),
		"no key has a usual name for the activity":                   `{"case":1,"time":2}`,
		"expected the <log> of XES, not <process>":                   "<process/>",
		"the file is cut off: it ends within <trace>":                "<log><trace>" + event,
		"2:1: this tag is cut off or malformed":                      "<log><trace>\n<event a=\"b",
		"expected </trace>, not </log>":                              "<log><trace></log>",
		"1:6: this event has no case":                                "<log>" + event + "</log>",
		`2:3: this event has no time: its "time:timestamp"`:          "<log><trace>\n  <event><string key=\"concept:name\" value=\"a\"/></event></trace></log>",
		"may not declare entities":                                   `<!DOCTYPE log [<!ENTITY a "b">]><log/>`,
		"begins no known reference":                                  `<log><trace><string key="concept:name" value="&a;"/></trace></log>`,
		`this is never closed with "-->"`:                            "<log><!-- <trace/></log>",
		"this element is nested deeper than the limit of 100":        "<log>" + strings.Repeat("<a>", 200),
		`the attribute "concept:name" comes twice in this event`:     "<log><trace>" + strings.Replace(event, "<date", `<string key="concept:name" value="b"/><date`, 1),
		"this tag or text is longer than the limit of 16 MiB":        "<log>" + strings.Repeat(" ", MaxLine),
		"unpacks to more than the limit of 64 GiB, or of 500 time":   gzipped("<log>") + strings.Repeat(gzipped("<a/>"+strings.Repeat(" ", 4<<20)), 20),
	} {
		if got := readAll(t, Options{}, text).Problems.Error(); !strings.Contains(got, want) {
			t.Errorf("%.80q gives %q, want %q", text, got, want)
		}
	}
}

func TestMemoryLimit(t *testing.T) {
	text := "case,activity,time\n" + strings.Repeat("A,a,2026-03-15\n", 1000)
	if err := New(Options{MaxMemory: 10_000}).Read("log", strings.NewReader(text)); !errors.Is(err, ErrMemory) {
		t.Error(err)
	}
}

func TestNumbers(t *testing.T) {
	// Each list is the values of one field, of which the first is read.
	for values, want := range map[string]string{
		"12.5": "12.5", "-1.2005E+3": "-1200.5", "+7": "7", "−7": "-7", ".5": "0.5", "12,5": "12.5", "1,200.50": "1200.5", "1.200,50": "1200.5", "1\u00a0200,5": "1200.5", "1'200": "1200",
		"1,200,300": "1.2003e+06", "0,125": "0.125", "1.234": "could group", "1.234|2.5": "1.234", "1.234|2,5": "1234", "1,234|2,5": "1.234", "1,234|2.5": "1234", "5|2,5": "5",
		"1,234": "could group", "1,234|2,5|2.5": "could group", "12,34,5": "no unit", "30 EUR": "no unit", "0x10": "no unit", "1_000": "no unit", "1 2": "no unit", "１２": "no unit",
		"unknown": "no digits", "Infinity": "no digits",
	} {
		text := "case;activity;time;amount\n"
		for value := range strings.SplitSeq(values, "|") {
			text += "A;paid;2026-03-15;" + value + "\n"
		}
		var c Case
		l := readAll(t, Options{}, text)
		l.Load(0, &c)
		if n, err := l.Value(&c, c.Events[0], 0).Number(); err == nil && fmt.Sprint(n) != want || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%q is %v, %v; want %s", values, n, err, want)
		}
	}
	for date, doubtful := range map[string]bool{"15.03.2026": true, "2026-03-15": false} {
		var c Case
		l := readAll(t, Options{}, "case\tactivity\ttime\tamount\nA\tpaid\t"+date+"\t1.200")
		l.Load(0, &c)
		if n, err := l.Value(&c, c.Events[0], 0).Number(); errors.Is(err, errAmbiguousMark) != doubtful {
			t.Errorf("beside %s, 1.200 is %v, %v", date, n, err)
		}
	}
	for pair, want := range map[[2]string]bool{
		{"a", "a"}: true, {"12", "12.0"}: true, {"1.234", "1.2340"}: true, {"1200.50", "1.2005e3"}: true, {"", ""}: false, {"a", "A"}: false, {"007", "7"}: false, {"12345678901234567", "12345678901234568"}: false,
	} {
		if got := (Value{Text: []byte(pair[0])}).Equals(Value{Text: []byte(pair[1])}); got != want {
			t.Errorf("%q are equal: %t", pair, got)
		}
	}
}

// fuzz checks that a file is either refused with a reason, or read with each event in exactly one case.
func fuzz(f *testing.F, seeds ...string) {
	for _, text := range seeds {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		l := readAll(t, Options{}, text)
		if slices.ContainsFunc(l.Problems, func(d source.Diagnostic) bool { return d.File != "log1" || d.Message == "" }) {
			t.Fatal(l.Problems)
		} else if l.Problems.Err() != nil {
			return
		}
		var c Case
		events := 0
		for i := range l.Cases() {
			l.Load(i, &c)
			for _, e := range c.Events {
				_, _ = l.Value(&c, e, 0).Number()
				if events++; e.At < l.First || e.At > l.Last || e.Line < 1 {
					t.Errorf("%+v", e)
				}
			}
		}
		if events != l.Events() || events == 0 && l.Problems == nil {
			t.Errorf("%d of %d events, and no warning", events, l.Events())
		}
	})
}

func FuzzCSV(f *testing.F) {
	fuzz(f, sampleCSV, gzipped(sampleCSV), "Orders\r\nCase ID;Activity;Date;Time;amount\r\n\"A\";\"paid\r\n\"\"\";13.04.2026;9:00;1.200,5\r\n")
}

func FuzzJSONLines(f *testing.F) {
	fuzz(f, sampleJSON, `{"case":{"id":1.0},"event":"paid","ts":1772614800000,"a":{"b":{}}}`)
}

func FuzzXES(f *testing.F) { fuzz(f, sampleXES, "<!DOCTYPE log><log><![CDATA[<]]><trace/></log>") }
