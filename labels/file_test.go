package labels_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/bpel/translate"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
	"github.com/troth-verify/troth/labels"
)

const shop = `<process name="Shop" xmlns="http://docs.oasis-open.org/wsbpel/2.0/process/executable">
<partnerLinks><partnerLink name="Client" myRole="shop"/><partnerLink name="Bank" partnerRole="bank"/></partnerLinks>
<sequence name="All">
  <receive name="Order" partnerLink="Client" operation="order" createInstance="yes"/>
  <flow><links><link name="l"/></links>
    <if name="Check"><sources><source linkName="l"/></sources><condition>true()</condition><empty/></if>
    <invoke name="Charge" partnerLink="Bank" operation="charge"><targets><target linkName="l"/></targets></invoke>
  </flow>
</sequence>
</process>`

func readShop(t *testing.T) *bpel.Process {
	t.Helper()
	process, err := bpeltest.ReadXML("shop.bpel", []byte(shop), bpel.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return process
}

func TestAContractFileLeavesTheTreeAsItIs(t *testing.T) {
	process := readShop(t)
	contract, err := labels.Parse(process, "shop.contract", `troth contract 1
end of All: green Client
before Charge: fulfil pay
start of Check/<else>: red Client
end of Check/<then>: green Client
start of All: clause pay from Client to Bank`)
	if err != nil {
		t.Fatal(err)
	}
	var kinds []labels.Kind
	for _, label := range contract.Labels {
		kinds = append(kinds, label.Kind)
	}
	if want := []labels.Kind{labels.Commitment, labels.Trace, labels.Trace, labels.Fulfillment, labels.Trace}; !reflect.DeepEqual(kinds, want) {
		t.Errorf("the labels are %v, not %v", kinds, want)
	}
	if _, err := translate.Translate(t.Context(), process, contract, translate.Options{}); err != nil {
		t.Fatal(err)
	}
	if !reflect.DeepEqual(opaque.Value(process).Scope, opaque.Value(readShop(t)).Scope) {
		t.Error("the tree differs from one that no contract has been read for")
	}
	if plain := bpeltest.Labels(t, process); len(plain.Labels) > 0 {
		t.Errorf("the process now has %d labels of its own", len(plain.Labels))
	}
}

// Such a contract would attach no label, and so would check nothing.
func TestAContractServesOnlyItsOwnProcess(t *testing.T) {
	for name, contract := range map[string]*labels.Contract{"another's": bpeltest.Labels(t, readShop(t)), "zero": {}, "nil": nil} {
		_, err := translate.Translate(t.Context(), readShop(t), contract, translate.Options{})
		if err == nil || !strings.Contains(err.Error(), "needs a contract") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestAFormOnTheRightOperationIsToldItsVerb(t *testing.T) {
	twoWay := strings.Replace(shop, `operation="charge"`, `operation="charge" inputVariable="bill" outputVariable="receipt"`, 1)
	twoWay = strings.Replace(twoWay, "<sequence", `<variables><variable name="bill" messageType="Bill"/><variable name="receipt" messageType="Receipt"/></variables><sequence`, 1)
	process, err := bpeltest.ReadXML("shop.bpel", []byte(twoWay), bpel.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for form, want := range map[string]string{
		"Bank sends charge":   "Bank answers charge",
		"Bank fails charg":    "Bank fails charge",
		"self answers charge": "self sends charge to Bank",
	} {
		_, err := labels.Parse(process, "shop.contract", "troth contract 2\nevent paid = "+form)
		if err == nil || !strings.Contains(err.Error(), `did you mean "`+want+`"?`) {
			t.Errorf("%s: got %v, want the hint %s", form, err, want)
		}
	}
}

func TestAClauseMayNameAnOperationThatOnlyAnEventHandlerTakes(t *testing.T) {
	const text = `<process name="Shop" xmlns="http://docs.oasis-open.org/wsbpel/2.0/process/executable">
<partnerLinks><partnerLink name="Client" myRole="shop"/></partnerLinks>
<sequence>
  <receive partnerLink="Client" operation="order" createInstance="yes"/>
  <scope name="Open">
    <eventHandlers><onEvent partnerLink="Client" operation="pay"><scope><empty/></scope></onEvent></eventHandlers>
    <wait><for>'PT1H'</for></wait>
  </scope>
</sequence>
</process>`
	process, err := bpeltest.ReadXML("shop.bpel", []byte(text), bpel.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if _, err := labels.Parse(process, "shop.contract", "troth contract 1\nbefore Open: clause payment from Client to self on pay"); err != nil {
		t.Error(err)
	}
}

func TestATermWithSwappedPartiesGetsAWarning(t *testing.T) {
	const events = "troth contract 2\nevent charged = self sends charge to Bank\nevent ordered = Client sends order\nterm t: "
	for term, want := range map[string]string{
		"Bank owes self charged":   `write "self owes Bank"`,
		"self owes Client ordered": `write "Client owes self"`,
		"self owes Client ordered within 1 day, else charged within 1 hour": "",
		"self owes Bank charged":   "",
		"Client owes Bank charged": "", // the process passes it on
	} {
		contract, err := labels.Parse(readShop(t), "shop.contract", events+term)
		if err != nil {
			t.Fatal(err)
		}
		if got := contract.Warnings; (got == nil) != (want == "") || got != nil && !strings.HasSuffix(got[0].Message, want) {
			t.Errorf("%s: got %v, want %q", term, got, want)
		}
	}
}
