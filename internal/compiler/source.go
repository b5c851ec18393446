package compiler

import (
	"fmt"
	"slices"
	"strings"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/bpel/lint"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/contract/contractfile"
	"github.com/troth-verify/troth/labels"
)

// A Source is a process that has been read, and checked by the static rules.
type Source struct {
	Path  string
	File  *bpel.File
	Rules *lint.Result
	// Process is nil if the file gives no tree, and Err then says why.
	Process *bpel.Process
	Err     error
}

// Read runs the stages that need nothing but the file. The error is for one that
// is no BPEL at all, or is past a limit.
func Read(path string, options bpel.Options) (*Source, error) {
	file, err := bpel.Open(path, options)
	if err != nil {
		return nil, err
	}
	s := &Source{Path: path, File: file, Rules: lint.Check(file)}
	if s.Process, s.Err = file.Process(); source.IsPastLimit(s.Err) {
		return nil, s.Err
	}
	return s, nil
}

// ReadRunnable is Read for a process that must have runs to explore.
func ReadRunnable(path string, options bpel.Options) (*Source, error) {
	s, err := Read(path, options)
	switch {
	case err != nil:
		return nil, err
	case s.Rules.NotRunnable:
		return nil, source.Diagnostics(s.Rules.Findings).Abridged()
	}
	return s, s.Err
}

// Warnings lists the constructs that the reader accepted although the standard forbids them.
func (s *Source) Warnings() source.Diagnostics {
	if s.Process == nil {
		return nil
	}
	return slices.Clone(opaque.Value(s.Process).Warnings)
}

// Labels reads the labels in the process, and those of a contract file unless its path is
// empty.
func (s *Source) Labels(contract string) (*labels.Contract, error) {
	if contract == "" {
		return labels.Read(s.Process)
	}
	return labels.ReadFile(s.Process, contract)
}

// Acceptances is Labels for the accepted findings alone, which need no tree.
func (s *Source) Acceptances(contract string) ([]annotation.Acceptance, source.Diagnostics, error) {
	return contractfile.ReadAcceptances(opaque.Value(s.File).Document, contract)
}

// NotChecked returns the static rules that lacked a definition, and an assumption
// for each reason.
func (s *Source) NotChecked() (rules []source.Rule, assumptions []automata.Assumption) {
	for _, gap := range s.Rules.NotChecked {
		names := make([]string, len(gap.Rules))
		for i, rule := range gap.Rules {
			names[i] = string(rule)
		}
		rules = append(rules, gap.Rules...)
		assumptions = append(assumptions, automata.Assumption{
			Pos: source.Pos{Line: gap.Pos.Line}, Message: fmt.Sprintf("%s not checked: %s", strings.Join(names, ", "), gap.Reason),
		})
	}
	slices.Sort(rules)
	return slices.Compact(rules), assumptions
}

// IsRelay reports whether the process was generated to model a part of the engine, such as a
// Mediator. Such a process has no contract.
func (s *Source) IsRelay() bool { return s.Process != nil && opaque.Value(s.Process).Relay }
