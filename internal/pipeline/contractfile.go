package pipeline

import (
	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/contract/contractfile"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
	"github.com/troth-verify/troth/labels"
)

// remarks are what the user says of a process in its comments and its contract file.
type remarks struct {
	file        *contractfile.File // nil if there is none
	outline     *contractfile.Outline
	acceptances []annotation.Acceptance
	warnings    source.Diagnostics
}

// readRemarks reads the contract file that is named, or else the one beside the process.
func readRemarks(process *xmldoc.Document, named string, contracts *contractfile.Finder) (*remarks, error) {
	r := &remarks{}
	var err error
	if named == "" {
		if named, err = contracts.Find(process.File); err != nil {
			return r, err
		}
	}
	if named != "" {
		if r.file, err = contractfile.Read(named); err != nil {
			return r, err
		}
	} else if process.Comments == nil {
		return r, nil
	}
	r.outline = contractfile.NewOutline(process)
	r.acceptances, r.warnings = r.outline.Acceptances(r.file)
	return r, r.warnings.Err()
}

// markProcess returns all the labels of a process, whose tree gets those of its
// contract file.
func markProcess(process *bpel.Process, options *Options) (*labels.Contract, *remarks, error) {
	r, err := readRemarks(opaque.Value(process).Document, options.Process.Contract, options.contracts)
	if err != nil {
		return nil, nil, err
	}
	marks, err := r.labels(process)
	return marks, r, err
}

func (r *remarks) labels(process *bpel.Process) (*labels.Contract, error) {
	if r.file == nil {
		return labels.Read(process)
	}
	return r.file.Apply(opaque.Value(process), r.outline)
}
