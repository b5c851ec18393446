// Package compiler is the driver of the BPEL compiler: it calls the public stages in
// their order, finds the files that go with a process, and keeps what each stage
// reports in the system. The folders below it are the stages' private parts.
//
// For "troth verify shop.bpel", Read calls bpel.Open, lint.Check and File.Process.
// Compile then finds shop.contract, and calls labels.ReadFile and translate.Translate.
package compiler

import (
	"context"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/bpel/translate"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/memory"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/netbuild"
	"github.com/troth-verify/troth/internal/contract/contractfile"
	"github.com/troth-verify/troth/labels"
)

// Options are the choices that shape the model of a process.
type Options struct {
	BPEL          bpel.Options // for the composed processes too
	Contract      string       // a contract file, in place of the one beside the process
	Properties    string       // a property file, in place of the generated properties
	Compose       []string     // processes that play partners
	Wires         []Wire       // between those and the main one
	PartnerFaults translate.PartnerFaults

	// Contracts, unless nil, is shared by the processes of one command.
	Contracts *contractfile.Finder
	// Marked, unless nil, is called with each process once its labels have been read. The contract
	// is nil if the labels have errors.
	Marked func(*bpel.Process, *labels.Contract)
}

// ContractOf returns the contract file of a process, or "" if it has none.
func (o Options) ContractOf(process string) (string, error) {
	if o.Contract != "" {
		return o.Contract, nil
	}
	return o.Contracts.Find(process)
}

// Mark returns the contract of a process, from its own labels and its contract file. The
// process must have a tree.
func (o Options) Mark(s *Source) (*labels.Contract, error) {
	if s.IsRelay() {
		return s.Labels("")
	}
	path, err := o.ContractOf(s.Path)
	if err != nil {
		return nil, err
	}
	return s.Labels(path)
}

func (o Options) show(s *Source, contract *labels.Contract) {
	if o.Marked != nil && !s.IsRelay() {
		o.Marked(s.Process, contract)
	}
}

// Compile returns the system of a process. The system carries everything that is known before
// the search, such as the findings of the static rules, so that its store gives the same result
// as the process.
func Compile(ctx context.Context, main *Source, options Options) (*automata.System, error) {
	if main.Err != nil {
		return nil, main.Err
	}
	contract, err := options.Mark(main)
	if options.show(main, contract); err != nil {
		return nil, err
	}
	translating := translate.Options{PartnerFaults: options.PartnerFaults}
	if path := options.Properties; path != "" {
		text, err := source.ReadText(path)
		if err != nil {
			return nil, err
		}
		translating.Properties = &translate.PropertyFile{Path: path, Text: text}
	}
	partners, err := readPartners(main.Path, options)
	if err != nil {
		return nil, err
	}
	stated, err := resolveWires(options.Wires, append([]*Source{main}, lists.Map(partners, func(p partner) *Source { return p.source })...))
	if err != nil {
		return nil, err
	}
	return link(ctx, main, contract, partners, stated, translating)
}

// CompileWired is Compile for processes whose wiring is stated in full, the main one first.
// A process may be among them several times.
func CompileWired(ctx context.Context, processes []*Source, stated netbuild.Stated, options Options) (*automata.System, error) {
	main := processes[0]
	contract, err := options.Mark(main)
	if options.show(main, contract); err != nil {
		return nil, err
	}
	var partners []partner
	for _, s := range processes[1:] {
		p, err := newPartner(s, source.SeenFrom(main.Path, s.Path), options)
		// A contract file that cannot be read is reported where its process is the main one.
		if err != nil && p.Contract == nil {
			return nil, err
		}
		partners = append(partners, p)
	}
	return link(ctx, main, contract, partners, stated, translate.Options{PartnerFaults: options.PartnerFaults})
}

// link makes one system of a process and its partners.
func link(ctx context.Context, main *Source, contract *labels.Contract, partners []partner, stated netbuild.Stated, translating translate.Options) (*automata.System, error) {
	defer memory.CollectSeldom()()
	opaque.Set(&translating, &stated)
	for _, p := range partners {
		translating.Partners = append(translating.Partners, p.Partner)
	}

	system, err := translate.Translate(ctx, main.Process, contract, translating)
	if err != nil {
		return nil, err
	}
	keepRules(system, main, "", main.Path, contract.Warnings)
	for _, p := range partners {
		keepRules(system, p.source, p.File, main.Path, p.warnings)
		annotation.Of(system).Acceptances = append(annotation.Of(system).Acceptances, p.acceptances...)
	}
	return system, nil
}

// keepRules adds to a system what the static rules say of one of its processes, and some
// further warnings. The string composed is the name by which the system refers to that
// process's file.
func keepRules(system *automata.System, s *Source, composed, main string, warnings []source.Diagnostic) {
	for _, d := range slices.Concat(s.Rules.Findings, warnings) {
		if d.File == main {
			d.File = ""
		} else {
			d.File = source.SeenFrom(main, d.File)
		}
		system.Findings = append(system.Findings, d)
	}
	system.Findings = source.Diagnostics(system.Findings).Sorted()

	rules, assumptions := s.NotChecked()
	composition := annotation.Of(system)
	composition.NotChecked = slices.Compact(slices.Sorted(slices.Values(append(composition.NotChecked, rules...))))
	for _, a := range assumptions {
		a.Composed = composed
		system.Assumptions = append(system.Assumptions, a)
	}
}
