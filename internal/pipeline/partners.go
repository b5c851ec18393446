package pipeline

import (
	"path/filepath"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/bpel/lint"
	"github.com/troth-verify/troth/bpel/translate"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/base/output"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/labels"
)

// partners are the processes that --compose names, and what their rules found.
type partners struct {
	processes []translate.Partner
	rules     []*lint.Result
}

func readPartners(main string, options *Options) (*partners, error) {
	p, seen := &partners{}, []string{main}
	for _, path := range options.Compose {
		if slices.ContainsFunc(seen, func(other string) bool { return output.Same(path, other) }) {
			return nil, source.Errorf(path, source.Pos{}, "--compose names a process that is already part of the composition")
		}
		seen = append(seen, path)
		process, rules, err := readMeaningful(path, options)
		if err != nil {
			return nil, err
		}
		marks, err := labels.Read(process)
		options.figures.draw(process, marks)
		if err != nil {
			return nil, err
		}
		rules.Findings = append(rules.Findings, opaque.Value(process).Warnings...)
		p.rules = append(p.rules, rules)
		p.processes = append(p.processes, translate.Partner{File: seenFrom(main, path), Process: process, Contract: marks})
	}
	return p, nil
}

// seenFrom returns a path as it is from the folder of another.
func seenFrom(main, path string) string {
	folder, err := filepath.Abs(filepath.Dir(main))
	if err != nil {
		return path
	}
	absolute, err := filepath.Abs(path)
	if err != nil {
		return path
	}
	if relative, err := filepath.Rel(folder, absolute); err == nil {
		return filepath.ToSlash(relative)
	}
	return absolute
}

func (p *partners) keepRules(system *automata.System, main string) {
	for i, rules := range p.rules {
		first, notChecked := len(system.Assumptions), annotation.Of(system).NotChecked
		keepRules(system, rules, main)
		for j := first; j < len(system.Assumptions); j++ {
			system.Assumptions[j].Composed = p.processes[i].File
		}
		notChecked = slices.Concat(notChecked, annotation.Of(system).NotChecked)
		slices.Sort(notChecked)
		annotation.Of(system).NotChecked = slices.Compact(notChecked)
	}
}
