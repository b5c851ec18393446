package translate_test

import (
	"context"
	"fmt"
	"log"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/automata"
	"github.com/troth-verify/troth/internal/automata/store"
	"github.com/troth-verify/troth/internal/bpel"
	"github.com/troth-verify/troth/internal/bpel/translate"
	"github.com/troth-verify/troth/internal/ispl"
	"github.com/troth-verify/troth/internal/labels"
)

const relayProcess = `<process name="Relay" targetNamespace="urn:relay" xmlns="http://docs.oasis-open.org/wsbpel/2.0/process/executable">
  <partnerLinks>
    <partnerLink name="Buyer" partnerLinkType="BuyerLink" myRole="shop"/>
    <partnerLink name="Seller" partnerLinkType="SellerLink" partnerRole="seller"/>
  </partnerLinks>
  <variables><variable name="order" element="order"/></variables>
  <sequence>
    <receive partnerLink="Buyer" operation="order" variable="order" createInstance="yes"/>
    <invoke partnerLink="Seller" operation="ship" inputVariable="order"/>
  </sequence>
</process>`

func orExit[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// Compile a process, walk its states, and write it as ISPL.
func Example() {
	process := orExit(bpel.Parse("relay.bpel", []byte(relayProcess), bpel.Options{}))
	contract := orExit(labels.Read(process))
	system := orExit(translate.Translate(process, contract, translate.Options{}))

	graph := orExit(ctlc.Explore(context.Background(), automata.NewModel(system), ctlc.Options{}))
	for _, step := range graph.PathTo(ctlc.ID(graph.Len() - 1)).Steps[1:] {
		fmt.Println(system.Transitions[step.Action].Text)
	}

	stored := orExit(store.New(system))
	defer func() { _ = stored.Close() }()
	encoding := orExit(ispl.Encode(system, orExit(stored.Project())))
	for _, agent := range encoding.File.Agents {
		fmt.Println("Agent", agent.Name)
	}
	// Output:
	// Buyer sends order
	// The process sends ship to Seller, passing on Buyer's order
	// The process ends
	// Agent Environment
	// Agent Buyer
	// Agent Seller
}
