package lint_test

import (
	"fmt"
	"log"

	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/bpel/lint"
)

// A process must start by receiving a message, and this one does not.
func ExampleCheck() {
	const text = `<process name="Idle" targetNamespace="urn:idle"
		xmlns="http://docs.oasis-open.org/wsbpel/2.0/process/executable"><empty/></process>`
	file, err := bpel.Parse("idle.bpel", []byte(text), bpel.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, finding := range lint.Check(file).Findings {
		fmt.Println(finding.File, finding.Severity, finding.Rule)
	}
	// Output: idle.bpel error SA00015
}
