package labels_test

import (
	"fmt"
	"log"

	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/labels"
)

// A contract file puts a label on the process, before the activity Take.
func ExampleParse() {
	file, err := bpel.Open("../testdata/relay.bpel", bpel.Options{})
	if err != nil {
		log.Fatal(err)
	}
	process, err := file.Process()
	if err != nil {
		log.Fatal(err)
	}
	contract, err := labels.Parse(process, "relay.contract", "troth contract 1\nbefore Take: clause payment from Client to Bank")
	if err != nil {
		log.Fatal(err)
	}
	for _, label := range contract.Labels {
		fmt.Printf("line %d: %s, %s owes %s\n", label.Pos.Line, label.Kind, label.Clause.Debtor, label.Clause.Creditor)
	}
	// Output: line 4: commitment-label, Client owes Bank
}
