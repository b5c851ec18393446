package bpeltest

import (
	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/labels"
)

// ReadFile opens a process and builds its tree.
func ReadFile(path string, options bpel.Options) (*bpel.Process, error) {
	file, err := bpel.Open(path, options)
	if err != nil {
		return nil, err
	}
	return file.Process()
}

// ReadXML is ReadFile for a process whose text is at hand.
func ReadXML(path string, xml []byte, options bpel.Options) (*bpel.Process, error) {
	file, err := bpel.Parse(path, xml, options)
	if err != nil {
		return nil, err
	}
	return file.Process()
}

// Labels returns those that are written in a process.
func Labels(t T, process *bpel.Process) *labels.Contract {
	t.Helper()
	contract, err := labels.Read(process)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return contract
}
