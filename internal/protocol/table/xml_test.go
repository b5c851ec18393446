package table

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/testkit/corpus"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

const orderXML = `<?xml version="1.0" encoding="ISO-8859-1"?>
<protocol name="Order" medium="BAG" capacity="2">
  <messages><message type="unordered">order</message></messages>
  <role name="Shop">
    <states><state type="final">Done</state><state type="initial">Idle</state></states>
    <rule id="r">
      <pre><current_state>Idle</current_state></pre>
      <post><send_message>order</send_message><next_state>Done</next_state></post>
    </rule>
    <rule>
      <pre><current_state>Done</current_state><received_message> ORDER </received_message></pre>
      <post><next_state>Invalid</next_state></post>
    </rule>
  </role>
</protocol>`

func TestXML(t *testing.T) {
	want := `Order on bag 2, starred [order]
Shop [{Idle false} {Done true} {Invalid false}]
Shop sends order (Idle -> Done)
Shop receives order (Done -> Invalid)
`
	for name, text := range map[string]string{
		"plain":      orderXML,
		"blank line": "\ufeff\r\n" + edit(orderXML, "\n", "\r\n", `"1.0"`, `"1.1"`),
		"namespace":  edit(orderXML, "<protocol", `<p:Protocol xmlns:p="urn:p" xmlns="urn:p"`, "</protocol", "</p:Protocol"),
		"entity":     edit(orderXML, "<protocol", `<!DOCTYPE protocol [<!ENTITY s "Idle">]><protocol`, "Idle", "&s;", "Done", "Do<!-- c -->ne"),
	} {
		if got := parse(t, "t.xml", []byte(text)); got != want || !rootIsProtocol(source.Decode([]byte(text))) {
			t.Errorf("%s: got\n%s", name, got)
		}
	}
}

func TestXMLErrors(t *testing.T) {
	for _, c := range []struct{ from, to, want string }{
		{"<next_state>Done", "<next_state>Dome", `t.xml:8:47: role Shop has no state "Dome"; did you mean "Done"?`},
		{"send_message", "sent_message", `t.xml:8:13: unexpected element <sent_message>; did you mean "send_message"?`},
		{"medium=", "media=", `unknown attribute "media" of <protocol>; did you mean "medium"?`},
		{`"final"`, `"fnal"`, `did you mean "final"?`},
		{` type="initial"`, "", `t.xml:4:3: role Shop must have one <state type="initial">, and has 0`},
		{"<next_state>Invalid</next_state>", "", "t.xml:10:5: a rule needs"},
		{"</protocol>", "", "t.xml:2:1: ill-formed XML"},
		{"<send_message>order</send_message>", "order", `t.xml:8:7: <post> holds the text "order" outside its elements`},
		{"<post><send", `<post send="x"><send`, `unknown attribute "send" of <post>`},
		{orderXML, `<!DOCTYPE protocol [<!ENTITY e SYSTEM "t.xml">]><protocol>&e;</protocol>`, "external entities are never read"},
		{orderXML, "<nta/>", "unexpected element <nta>"},
	} {
		_, _, err := Parse("t.xml", []byte(edit(orderXML, c.from, c.to)))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("with %s: got %v, want %s", c.to, err, c.want)
		}
	}
}

func asXML(t testing.TB, data []byte) []byte {
	t.Helper()
	p, _, err := Parse("t.csv", data)
	var out bytes.Buffer
	if err == nil {
		err = WriteXML(&out, p)
	}
	if err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestXMLRoundTrip(t *testing.T) {
	if got := parse(t, "t.xml", asXML(t, []byte(order))); got != orderDump {
		t.Errorf("got\n%s", got)
	}
}

func published(t *testing.T, name string) []byte {
	t.Helper()
	return []byte(filetest.Read(t, corpus.Path(t, "protocols", "tables", name)))
}

func TestXMLIsWhatCsv2uppaalWrites(t *testing.T) {
	// The tool sorts the messages, and leaves blank lines.
	lines := func(data []byte) []string {
		list := regexp.MustCompile(`\s*\n\s*`).Split(string(data), -1)
		slices.Sort(list[2:7])
		return list
	}
	got, want := lines(asXML(t, published(t, "STP.csv"))), lines(published(t, "STP.xml"))
	if !slices.Equal(got, want) {
		t.Errorf("got %q\nwant %q", got, want)
	}
	if parse(t, "STP.csv", published(t, "STP.csv")) != parse(t, "STP.xml", published(t, "STP.xml")) {
		t.Error("the two files are read differently")
	}
}

func TestRecognise(t *testing.T) {
	for name, c := range map[string]struct {
		content string
		want    bool
	}{
		"table.csv": {order, true}, "faulty.csv": {edit(order, `"Depot"`, `"Depot`), true}, "people.csv": {"Role,Name\nClerk,Ada", false},
		"table.xlsx": {string(workbookOf(order, "")), true}, "people.xlsx": {string(workbookOf("Role;Name", "")), false},
		"log.csv": {"in,09:00\nout,17:00\n", false}, "cut.xlsx": {string(workbookOf(order, "")[:200]), true},
		"table.xml": {orderXML, true}, "pom.xml": {"<project/>", false},
		"huge.csv": {order + strings.Repeat("\n", source.MaxFileSize), true}, "huge.xml": {"<log>" + strings.Repeat(" ", source.MaxFileSize), false},
		"inflated.xlsx": {string(workbookOf(order+"#;"+strings.Repeat("x", maxText), "")), true},
	} {
		path := filetest.Alone(t, name, c.content)
		if Recognise(path) != c.want {
			t.Errorf("%s: want %t", name, c.want)
		}
	}
}

func TestTemplateIsRejected(t *testing.T) {
	_, _, err := Parse("Template.csv", published(t, "Template.csv"))
	if err == nil || !strings.Contains(err.Error(), `cell C5: role RoleNameA has no state "StateX"`) {
		t.Errorf("got %v", err)
	}
}
