package bpeltest

import "github.com/troth-verify/troth/bpel"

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
