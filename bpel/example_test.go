package bpel_test

import (
	"fmt"
	"log"

	"github.com/troth-verify/troth/bpel"
)

// List the activities of a process.
func Example() {
	file, err := bpel.Open("../testdata/relay.bpel", bpel.Options{})
	if err != nil {
		log.Fatal(err)
	}
	process, err := file.Process()
	if err != nil {
		log.Fatal(err)
	}
	for a := range process.Activities() {
		fmt.Printf("line %d: %s %q\n", a.Line, a.Element, a.Name)
	}
	// Output:
	// line 4: sequence ""
	// line 4: receive "Take"
	// line 5: invoke "Pass"
}
