package pipeline

import (
	"context"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/report"
)

// verifyComposition checks the system of a process or a store.
func verifyComposition(ctx context.Context, path string, system *automata.System, options *Options) ([]report.Result, error) {
	result := report.Result{File: path, Contract: options.Process.Contract, Findings: []report.Finding{}, Assumptions: []report.Assumption{}}
	track(ctx, &result)
	finishWith(ctx, func(part *report.Result) {
		if annotation.Of(system) != nil {
			locateFiles(part)
			accept(part, annotation.Of(system).Acceptances, false)
		}
	})
	explored, err := checkComposition(ctx, system, options.checking(), &result)
	options.reportUnused(&result) // here, so that it can be accepted
	if err != nil {
		return []report.Result{result}, err
	}
	if annotation.Of(system) != nil {
		locateFiles(&result)
		accept(&result, annotation.Of(system).Acceptances, explored)
	}
	fallBackOn(ctx, func() report.Result { return result })
	return []report.Result{result}, Save(system, options.Process.Database)
}

// compositionTargets are the exporters for a process or a store.
func compositionTargets(load loader) map[Target]exporter {
	to := func(write writer) exporter {
		return func(ctx context.Context, path string, options *Options) ([]byte, source.Diagnostics, error) {
			system, err := load(ctx, path, options)
			if err != nil {
				return nil, nil, err
			}
			text, err := write(system, options.Only)
			if err != nil {
				return nil, nil, diagnostics(path, err)
			}
			// Faults of the process are for verify to report.
			warnings := slices.DeleteFunc(findingsBeside(system, path), func(d source.Diagnostic) bool { return d.Rule != source.Input })
			return text, warnings, Save(system, options.Process.Database)
		}
	}
	drawAutomata := func(ctx context.Context, path string, options *Options) ([]byte, source.Diagnostics, error) {
		return to(func(system *automata.System, _ []string) ([]byte, error) { return dotOf(ctx, system, options.search()) })(ctx, path, options)
	}
	return map[Target]exporter{ISPL: to(ISPLOf), Promela: to(promelaOf), DOT: drawAutomata}
}

// locateFiles resolves the files that a result's steps and assumptions name, which are relative
// to the result's own file.
func locateFiles(result *report.Result) {
	locate := func(file *string) {
		if *file != "" {
			*file = source.Beside(result.File, *file)
		}
	}
	for _, trace := range result.Traces() {
		for i := range trace {
			locate(&trace[i].File)
		}
	}
	for i := range result.Assumptions {
		locate(&result.Assumptions[i].File)
	}
}
