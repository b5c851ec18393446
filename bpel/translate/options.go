package translate

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/netbuild"
	"github.com/troth-verify/troth/internal/contract/properties"
	"github.com/troth-verify/troth/labels"
)

// Options are what a translation needs beside the process and its contract.
type Options struct {
	// Properties, unless nil, take the place of those that are generated from the clauses,
	// and of a property file that the contract names.
	Properties *PropertyFile
	// PartnerFaults says which faults an invoke may get.
	PartnerFaults PartnerFaults
	// Partners are processes that are checked together with this one, as with --compose. Each
	// takes the place of a partner link's unknown service.
	Partners []Partner

	wiring //nolint:unused // reached through package opaque
}

// A wiring has the wires that a flag or a project states.
type wiring = opaque.Handle[netbuild.Stated] //nolint:unused // as its field

// A Partner is a process that is checked together with the main one.
type Partner struct {
	// File is the name by which findings refer to the process's file, relative
	// to the folder of the main one. It must not be empty.
	File     string
	Process  *bpel.Process
	Contract *labels.Contract
}

// PartnerFaults is a choice of the faults that partners may answer with.
type PartnerFaults string

// The choices. The zero value is ExpectedFaults.
const (
	// ExpectedFaults are those that the operation declares or a handler catches.
	ExpectedFaults PartnerFaults = "expected"
	// AllFaults adds a fault of the transport to every invoke.
	AllFaults PartnerFaults = "all"
	// NoFaults lets every invoke succeed.
	NoFaults PartnerFaults = "none"
)

// A PropertyFile has a user's own atoms and properties, such as
//
//	atom large = $order.amount > 100;
//	property checked: AG (large -> AF approved);
//
// It is an input of the translation, since the model has to keep the values that
// its atoms compare.
type PropertyFile struct {
	Path string // for errors
	Text string
}

// parse returns nil for no file.
func (f *PropertyFile) parse() (*properties.File, error) {
	if f == nil {
		return nil, nil
	}
	return properties.Parse(f.Path, f.Text)
}

// check refuses a call that would silently give the model of something else.
func (o Options) check(process *bpel.Process, contract *labels.Contract) error {
	files := map[string]bool{}
	for _, p := range append([]Partner{{Process: process, Contract: contract}}, o.Partners...) {
		switch {
		case opaque.Value(p.Contract) == nil || opaque.Value(p.Contract).Process != opaque.Value(p.Process):
			return errors.New("each process needs a contract that package labels has read from it")
		case files[p.File] && (p.File == "" || !o.stated().Complete): // a project has a copy for each caller
			return fmt.Errorf("the partner %s needs a file name of its own", p.Process.Name())
		}
		files[p.File] = true
	}
	return source.OneOf("choice of partner faults", o.PartnerFaults, ExpectedFaults, AllFaults, NoFaults)
}

// propertiesOf returns the user's own properties, or nil if there are none.
func (o Options) propertiesOf(contract *labels.Contract) (*properties.File, error) {
	table := opaque.Value(contract)
	if o.Properties != nil || table.PropertyFile == "" {
		return o.Properties.parse()
	}
	text, err := source.ReadText(table.PropertyFile)
	if err != nil {
		return nil, source.Errorf(table.PropertiesAt.File, table.PropertiesAt.Pos, "the property file cannot be used: %v", err)
	}
	return (&PropertyFile{Path: table.PropertyFile, Text: text}).parse()
}

func (o Options) stated() netbuild.Stated { return *cmp.Or(opaque.Value(&o), &netbuild.Stated{}) }
