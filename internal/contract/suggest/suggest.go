// Package suggest drafts a contract file for a process that has no labels.
//
// It proposes a clause for each request that the process must answer and for
// each message that it waits for, with the parties that the data flows to as
// creditors. Then it verifies the draft. A guess that does not hold becomes a
// comment and the next is tried, so that what is left verifies as it stands.
//
// This is guess and check. For example, if the process waits in the receive Quote
// for price from Supplier, and sends that data on to Buyer, the first guess is
//
//	before Quote: clause price from Supplier to Buyer on price
//
// If some run does not pass the data on, the next guess has "to self".
package suggest

import (
	"context"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/bpel/translate"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler"
	"github.com/troth-verify/troth/internal/contract/contractfile"
	"github.com/troth-verify/troth/labels"
)

// Options are those with which the draft is going to be verified.
type Options struct {
	PartnerFaults translate.PartnerFaults
	Search        ctlc.Options
}

// A draft is a contract file in the making.
type draft struct {
	path    string
	process *bpel.Process
	options Options
	outline *contractfile.Outline

	parties  []*party
	promises []*promise
	// faults are the errors that the process has whatever its contract.
	faults source.Diagnostics
	// unchecked says why the clauses could not be verified, if so.
	unchecked string
}

// Draft returns the text of a contract file for a process.
func Draft(ctx context.Context, s *compiler.Source, options Options) ([]byte, error) {
	d := &draft{path: s.Path, process: s.Process, options: options, faults: s.Rules.Findings}
	d.outline = contractfile.NewOutline(opaque.Value(s.File).Document)
	if s.Rules.Meaningless {
		d.unchecked = "its errors leave the order of the activities undefined"
		return []byte(d.text()), nil
	}
	if s.Err != nil {
		return nil, s.Err
	}
	if own, err := labels.Read(s.Process); err != nil {
		return nil, err
	} else if len(own.Labels) > 0 {
		return nil, source.Errorf(d.path, own.Labels[0].Pos, "this process has labels already, so it needs no draft; verify it as it is")
	}
	d.parties = findParties(opaque.Value(s.Process))
	d.findPromises(opaque.Value(s.Process))
	if err := d.settle(ctx); err != nil {
		return nil, err
	}
	return []byte(d.text()), nil
}

// translate goes through the text, so that what is checked is what the user gets.
func (d *draft) translate(ctx context.Context) (*automata.System, error) {
	marks, err := labels.Parse(d.process, "the draft", d.text())
	if err != nil {
		return nil, err
	}
	return translate.Translate(ctx, d.process, marks, translate.Options{PartnerFaults: d.options.PartnerFaults})
}
