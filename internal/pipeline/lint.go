package pipeline

import (
	"context"
	"slices"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler"
	"github.com/troth-verify/troth/internal/report"
)

// Lint checks the static rules of each process. A folder stands for the
// processes below it.
func Lint(ctx context.Context, paths []string, options *Options) (*report.Report, error) {
	return each(ctx, "lint", paths, options, isProcess, func(_ context.Context, path string, options *Options) ([]report.Result, error) {
		// A process may have any other name, such as order.xml.
		if !isProcess(path) && (isModel(path) || isProject(path)) {
			return nil, source.Errorf(path, source.Pos{}, "lint is for processes; check this file with troth verify")
		}
		process, err := compiler.Read(path, options.BPEL)
		if err != nil {
			return nil, err
		}
		return []report.Result{lintResult(process, options.compiling(), options.figures)}, nil
	})
}

// lintResult returns the result of the static rules alone. It includes the reader's errors,
// except on lines where a rule already reports one.
func lintResult(process *compiler.Source, options compiler.Options, figures *figures) report.Result {
	path, read := process.Path, process.Warnings()
	if process.Err != nil {
		read = diagnostics(path, process.Err)
	}
	explained := map[int]bool{}
	for _, d := range process.Rules.Findings {
		explained[d.Line] = explained[d.Line] || d.File == path && d.Severity == source.Error
	}
	result := staticResult(process, process.Rules.Findings)
	result.AddDiagnostics(slices.DeleteFunc(read, func(d source.Diagnostic) bool { return explained[d.Line] }))

	contract, err := options.ContractOf(path)
	if err == nil {
		err = acceptStatic(&result, process, contract)
	}
	if err != nil {
		result.AddDiagnostics(diagnostics(path, err))
	}
	figures.drawSource(process, contract)
	return result
}

func acceptStatic(result *report.Result, process *compiler.Source, contract string) error {
	acceptances, warnings, err := process.Acceptances(contract)
	if err == nil {
		result.AddDiagnostics(warnings)
		accept(result, acceptances, false)
	}
	return err
}

// staticResult returns a result with some findings of the static rules, and the list of rules
// that were not checked.
func staticResult(process *compiler.Source, findings source.Diagnostics) report.Result {
	rules, assumptions := process.NotChecked()
	result := report.Result{File: process.Path, Findings: []report.Finding{}, NotChecked: rules}
	result.AddDiagnostics(findings)
	for _, a := range assumptions {
		result.Assumptions = append(result.Assumptions, report.Assumption{Line: a.Line, Message: a.Message})
	}
	return result
}
