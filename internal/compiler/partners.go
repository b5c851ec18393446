package compiler

import (
	"path/filepath"
	"slices"

	"github.com/troth-verify/troth/bpel/translate"
	"github.com/troth-verify/troth/internal/base/output"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/contract/contractfile"
)

// A partner is a process that is composed with the main one.
type partner struct {
	translate.Partner
	source       *Source
	contractFile string
	// acceptances are the only part of the partner's own contract file that is used.
	acceptances []annotation.Acceptance
	warnings    source.Diagnostics
}

func readPartners(main string, options Options) ([]partner, error) {
	var partners []partner
	seen := []string{main}
	for _, path := range options.Compose {
		if slices.ContainsFunc(seen, func(other string) bool { return output.Same(path, other) }) {
			return nil, source.Errorf(path, source.Pos{}, "--compose names a process that is already part of the composition")
		}
		s, err := ReadRunnable(path, options.BPEL)
		if err != nil {
			return nil, err
		}
		p, err := newPartner(s, source.SeenFrom(main, path), options)
		if err != nil {
			return nil, err
		}
		p.warnings = append(p.warnings, uncheckedTerms(path, p.contractFile)...)
		seen, partners = append(seen, path), append(partners, p)
	}
	return partners, nil
}

// newPartner reads the labels and acceptances of a partner. The system refers to its file by
// name.
func newPartner(s *Source, name string, options Options) (partner, error) {
	contract, err := s.Labels("")
	if err != nil {
		return partner{}, err
	}
	p := partner{Partner: translate.Partner{File: name, Process: s.Process, Contract: contract}, source: s, warnings: s.Warnings()}
	if s.IsRelay() {
		return p, nil
	}
	options.show(s, contract)
	if p.contractFile, err = options.Contracts.Find(s.Path); err != nil {
		return partner{}, err
	}
	p.acceptances, _, err = s.Acceptances(p.contractFile)
	for i := range p.acceptances {
		p.acceptances[i].From.Composed = name
	}
	return p, err
}

// uncheckedTerms warns of the terms in the contract file of a composed process.
func uncheckedTerms(process, contract string) (warnings source.Diagnostics) {
	if contract == "" {
		return nil
	}
	if file, err := contractfile.Read(contract); err == nil && file.Terms != nil {
		warnings.Warnf(contract, file.Terms[0].Pos, "the terms in this file were not checked, since only those of the main process are; verify %s as the main process too", filepath.Base(process))
	}
	return warnings
}
