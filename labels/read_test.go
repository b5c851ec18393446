package labels_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
	"github.com/troth-verify/troth/labels"
)

// read puts each element on a line of its own from line 2, at column 20.
func read(t *testing.T, elements ...string) (*labels.Contract, error) {
	t.Helper()
	text := "receive Client pay; invoke Shop credit"
	for _, element := range elements {
		text += "\n<extensionActivity>" + element + "</extensionActivity>"
	}
	process, err := bpeltest.ReadXML("p.bpel", []byte(bpeltest.XML(text)), bpel.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return labels.Read(process)
}

func describe(c *labels.Contract) string {
	var lines []string
	for _, l := range c.Labels {
		line := fmt.Sprint(l.Pos.Line, " ", l.Kind)
		if l.Kind == labels.Trace {
			line += fmt.Sprint(" ", l.Service, " ", l.Desired)
		} else if l.Clause != nil {
			line += fmt.Sprint(" ", l.Clause.ID, " ", l.Clause.Debtor, " ", l.Clause.Creditor, " ", l.Clause.Operation, " ", l.Clause.Recoverable)
		}
		lines = append(lines, line)
	}
	slices.Sort(lines)
	return strings.Join(lines, "\n")
}

func TestEverySpellingMeansTheSame(t *testing.T) {
	const want = `2 str-label
3 commitment-label 1 Client Shop pay true
4 trace-label Client false
5 trace-label self true
6 fulfillment-label 1 Client Shop pay true
7 recovery-label 1 Client Shop pay true
8 end-label`
	for name, elements := range map[string]string{
		"with hyphens": `<ext:str-label/>
<ext:commitment-label name="n" commitment-ID="1" debtor="Client" creditor="Shop" operation="pay"/>
<ext:trace-label service-name="Client" behavior-type="0"/>
<ext:trace-label service-name="self" behavior-type="1"/>
<ext:fulfillment-label commitment-ID="1"/>
<ext:recovery-label commitment-ID="1"/>
<ext:end-label/>`,
		"short, with bare values": `<ext:start-label/>
<ext:CommLabel name="n" CommID = 1 Debtor = "Client" creditor = "Shop" Operation=pay></ext:CommLabel>
<ext:Tracelabel ServiceName ="Client" BehaviourType = 0 ></ext:Tracelabel>
<ext:Tracelabel ServiceName="self" BehaviourType=1/>
<ext:FulLabel CommID=1 />
<ext:RecLabel CommID = 1></ext:RecLabel>
<ext:EndLabel/>`,
		"in any namespace and case": `<vendor:STR-LABEL/>
<vendor:commitmentlabel vendor:COMMITMENTID=" 1 " DEBTOR="Client" Creditor="Shop" operation="pay" tns:colour="blue" xml:lang="en"/>
<Trace-Label xmlns="urn:x" servicename="Client" behaviour-type="0" suppressJoinFailure="yes"/>
<x:TraceLabel xmlns:x="urn:y" x:service-name="self" x:behaviortype="1"/>
<fulfilment-label xmlns="" comm-id="1"/>
<tns:rec-label commitment-id="1"><documentation>Why.</documentation></tns:rec-label>
<end-label/>`,
	} {
		c, err := read(t, strings.Split(elements, "\n")...)
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := describe(c); got != want {
			t.Errorf("%s: got\n%s", name, got)
		}
	}
}

func TestAVendorsExtensionIsNoLabel(t *testing.T) {
	c, err := read(t, `<vendor:audit name="log" level="1"/>`, `<vendor:printLabel name="parcel" printer="dock"/>`)
	if err != nil || len(c.Labels) != 0 {
		t.Errorf("got %v, %v", c, err)
	}
}

func TestErrors(t *testing.T) {
	const pay = `<ext:commitment-label commitment-ID="pay" debtor="Client" creditor="Shop"/>`
	changed := func(from, to string) string { return strings.Replace(pay, from, to, 1) }
	for _, c := range []struct{ elements, want string }{
		{changed("Client", "Cleint"), `2:20: unknown service "Cleint": it is neither a partner link nor self; did you mean "Client"?`},
		{changed("Shop", "shop"), `2:20: unknown service "shop": it is neither a partner link nor self; did you mean "Shop"?`},
		{changed("Shop", "Client"), `2:20: Client is both the debtor and the creditor of "pay"`},
		{changed(` debtor="Client"`, ""), `2:20: this commitment-label needs the attribute debtor`},
		{changed(`"pay"`, `" "`), `2:20: this commitment-label needs the attribute commitment-ID`},
		{changed("debtor", "debitor"), `2:20: a commitment-label has no attribute "debitor"; did you mean "debtor"?`},
		{changed("debtor", `CommID="x" debtor`), `2:20: this commitment-label has the attribute commitment-ID twice`},
		{changed("/>", ` operation="pai"/>`), `2:20: the process takes no message from Client on the operation "pai"; did you mean "pay"?`},
		{changed(`"Client"`, `"self" operation="credits"`), `2:20: the process has no operation "credits" with Shop; did you mean "credit"?`},
		{pay + "\n" + pay, `3:20: the commitment "pay" is already opened on line 2; give this one an id of its own`},
		{pay + "\n" + `<ext:recovery-label commitment-ID="pya"/>`, `3:20: no commitment-label has the id "pya"; did you mean "pay"?`},
		{`<ext:FulLabel CommID="pay"/>`, `2:20: no commitment-label has the id "pay"`},
		{`<ext:trace-label service-name="Shopp" behavior-type="0"/>`, `2:20: unknown service "Shopp": it is neither a partner link nor self; did you mean "Shop"?`},
		{`<ext:trace-label service-name="Shop" behavior-type="2"/>`, `2:20: behavior-type must be 0 (undesired) or 1 (desired), not "2"`},
		{`<ext:trace-label service-name="Shop"/>`, `2:20: this trace-label needs the attribute behavior-type`},
		{`<ext:str-label/>` + "\n" + `<ext:str-label/>`, `3:20: there is already a str-label on line 2; only one part of a process can be verified at a time`},
		{`<ext:end-label/>` + "\n" + `<ext:str-label/>`, `2:20: this end-label comes before the str-label on line 3`},
		{`<ext:recover/>`, `2:20: "recover" is not a label; did you mean "recovery-label"?`},
		{`<vendor:ende-label/>`, `2:20: "ende-label" is not a label; did you mean "end-label"?`},
		{`<vendor:promise commitment-ID="pay"/>`, `2:20: "promise" is not a label; did you mean`},
		// An error that only follows from another is not reported.
		{changed("commitment-label", "comitment-label") + "\n" + `<ext:RecLabel CommID="pay"/>`, `2:20: "comitment-label" is not a label; did you mean "commitment-label"?`},
	} {
		_, err := read(t, strings.Split(c.elements, "\n")...)
		if err == nil || !strings.HasPrefix(err.Error(), "p.bpel:"+c.want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%s\n got %v\nwant %s", c.elements, err, c.want)
		}
	}
}

func TestAllErrorsAreReported(t *testing.T) {
	_, err := read(t, `<ext:RecLabel CommID="x"/>`, `<ext:trace-label service-name="Bank" behavior-type="red"/>`)
	if err == nil || strings.Count(err.Error(), "p.bpel:") != 3 {
		t.Errorf("got %v", err)
	}
}
