package labels_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
	"github.com/troth-verify/troth/internal/testkit/filetest"
	"github.com/troth-verify/troth/labels"
)

const (
	agency = `<process name="Agency" xmlns="http://docs.oasis-open.org/wsbpel/2.0/process/executable" xmlns:t="urn:t">
<import namespace="urn:t" location="cars.wsdl" importType="http://schemas.xmlsoap.org/wsdl/"/>
<partnerLinks><partnerLink name="Travel" myRole="agency"/><partnerLink name="Air" myRole="agency"/>
  <partnerLink name="Cars" partnerLinkType="t:Cars" partnerRole="cars"/></partnerLinks>
<sequence>
  <receive partnerLink="Travel" operation="plan" createInstance="yes"/>
  <invoke partnerLink="Cars" operation="reserveCar"/>
  <receive partnerLink="Air" operation="booked"/>
  <reply partnerLink="Travel" operation="plan"/>
</sequence>
</process>`
	cars = `<definitions targetNamespace="urn:t" xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:t="urn:t" xmlns:p="http://docs.oasis-open.org/wsbpel/2.0/plnktype">
<message name="M"/>
<portType name="Desk"><operation name="reserveCar"><input message="t:M"/></operation><operation name="cancelCar"><input message="t:M"/></operation></portType>
<p:partnerLinkType name="Cars"><p:role name="cars" portType="t:Desk"/></p:partnerLinkType>
</definitions>`
)

func TestAdviceOnEventsAndTerms(t *testing.T) {
	folder := t.TempDir()
	filetest.Write(t, filepath.Join(folder, "cars.wsdl"), cars)
	process, err := bpeltest.ReadXML(filepath.Join(folder, "agency.bpel"), []byte(agency), bpel.Options{})
	if err != nil {
		t.Fatal(err)
	}
	const events = "troth contract 2\nevent booked = Air sends booked\nevent planned = self answers plan\n"
	for statement, want := range map[string]string{
		"event e = self sends cancelCar to Cars": `the WSDL has the operation "cancelCar", but no activity uses it with Cars`,
		"event e = self sends returnCar to Cars": "with Cars it uses only reserveCar",
		"event e = self sends reservCar to Cars": `did you mean "self sends reserveCar to Cars"?`,
		"event e = Client sends plan":            `the process uses the operation "plan" with Travel`,
		"event e = Travl sends plan":             `did you mean "Travel"?`,
		"event e = Client sends order":           "the parties are Travel, Air, Cars and self",
		"term t: Client owes self booked":        "the parties are Travel, Air, Cars and self",
		"term t: Cars owes self booked":          "what Cars owes is sent by Air",
		"term t: self owes Air planned":          "the reply that Air is owed goes to Travel",
		"term t: Air owes Travel booked":         "",
		"term t: self owes Travel planned":       "",
	} {
		said := ""
		if contract, err := labels.Parse(process, "agency.contract", events+statement); err != nil {
			said = err.Error()
		} else if contract.Warnings != nil {
			said = fmt.Sprint(contract.Warnings)
		}
		if !strings.Contains(said, want) || want == "" && said != "" {
			t.Errorf("%s: got %q, want %q", statement, said, want)
		}
	}
}
