package pipeline

import (
	"context"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/bpel/translate"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler"
	"github.com/troth-verify/troth/internal/report"
)

// ProcessOptions concern processes, and the stores made from them.
type ProcessOptions struct {
	Properties string // a file with the user's own
	Contract   string // a contract file, in place of the one beside the process
	Database   string // where to save the store

	PartnerFaults translate.PartnerFaults
}

const processExtension = ".bpel"

func isProcess(path string) bool { return extension(path) == processExtension }

func processFrontEnd() frontEnd {
	return frontEnd{extensions: []string{processExtension}, load: compileProcess, verify: verifyProcess, targets: processTargets()}
}

// compiling returns the options that concern the compiler.
func (o *Options) compiling() compiler.Options {
	return compiler.Options{
		BPEL: o.BPEL, Contract: o.Process.Contract, Properties: o.Process.Properties, Compose: o.Compose, Wires: o.Wires,
		PartnerFaults: o.Process.PartnerFaults, Contracts: o.contracts, Marked: o.figures.draw,
	}
}

func verifyProcess(ctx context.Context, path string, options *Options) ([]report.Result, error) {
	process, err := compiler.Read(path, options.BPEL)
	if err != nil {
		return nil, err
	}
	if process.Rules.NotRunnable {
		result := lintResult(process, options.compiling(), options.figures)
		severity := source.Note
		if slices.ContainsFunc(result.Findings, func(f report.Finding) bool { return f.Accepted != "" }) {
			severity = source.Warning // the run may pass
		}
		result.AddFinding(source.Diagnostic{
			Severity: severity, Rule: source.Input,
			Message: "no run was explored, because these errors leave the order of the activities undefined",
		}, nil)
		return []report.Result{result}, nil
	}
	fallBackOn(ctx, func() report.Result { return lintResult(process, options.compiling(), nil) })
	system, err := compileSource(ctx, process, options)
	if isLimit(err) || source.IsPastLimit(err) {
		return nil, err
	} else if err != nil {
		// What the rules have found still stands.
		return []report.Result{staticResult(process, source.Diagnostics(process.Rules.Findings).Abridged())}, err
	}
	return verifyComposition(ctx, path, system, options)
}

func compileProcess(ctx context.Context, path string, options *Options) (*automata.System, error) {
	process, err := compiler.ReadRunnable(path, options.BPEL)
	if err != nil {
		return nil, err
	}
	return compileSource(ctx, process, options)
}

func compileSource(ctx context.Context, process *compiler.Source, options *Options) (*automata.System, error) {
	progress := checkpointsOf(ctx)
	progress.compiling.Store(process)
	system, err := compiler.Compile(ctx, process, options.compiling())
	if !isLimit(err) {
		progress.compiling.Store(nil)
	}
	return system, err
}
