package pipeline

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/bpel/lint"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
)

// Lint checks the static rules of each process. A folder stands for the
// processes below it.
func Lint(ctx context.Context, paths []string, options *Options) (*report.Report, error) {
	return each(ctx, "lint", paths, options, isProcess, func(_ context.Context, path string, options *Options) ([]report.Result, error) {
		// A process may have any other name, such as order.xml.
		if !isProcess(path) && isModel(path) {
			return nil, source.Errorf(path, source.Pos{}, "lint is for processes; check this file with troth verify")
		}
		file, err := bpel.Open(path, options.BPEL)
		if err != nil {
			return nil, err
		}
		result, err := rulesAlone(file, lint.Check(file), options)
		return []report.Result{result}, err
	})
}

// rulesAlone reports the rules, and what the reader finds wrong on other lines.
// The error is for a process past a limit.
func rulesAlone(file *bpel.File, rules *lint.Result, options *Options) (report.Result, error) {
	path := opaque.Value(file).Document.File
	var read source.Diagnostics
	process, err := file.Process()
	if source.IsPastLimit(err) {
		return report.Result{File: path}, err
	} else if err != nil {
		read = diagnostics(path, err)
	} else {
		read = opaque.Value(process).Warnings
	}
	explained := map[int]bool{}
	for _, d := range rules.Findings {
		explained[d.Line] = explained[d.Line] || d.File == path && d.Severity == source.Error
	}
	result := report.Result{File: path, Findings: []report.Finding{}}
	addRules(&result, rules)
	result.AddDiagnostics(slices.DeleteFunc(read, func(d source.Diagnostic) bool { return explained[d.Line] }))
	remarks, err := readRemarks(opaque.Value(file).Document, options.Process.Contract, options.contracts)
	if err != nil {
		result.AddDiagnostics(diagnostics(path, err))
	} else {
		result.AddDiagnostics(remarks.warnings)
		accept(&result, remarks.acceptances, false)
	}
	if process != nil && options.figures != nil {
		marks, _ := remarks.labels(process)
		options.figures.draw(process, marks)
	}
	return result, nil
}

func addRules(result *report.Result, rules *lint.Result) {
	result.AddDiagnostics(rules.Findings)
	for _, gap := range rules.NotChecked {
		names := make([]string, len(gap.Rules))
		for i, rule := range gap.Rules {
			names[i] = string(rule)
		}
		result.NotChecked = append(result.NotChecked, gap.Rules...)
		result.Assumptions = append(result.Assumptions, report.Assumption{
			Line: gap.Pos.Line, Message: fmt.Sprintf("%s not checked: %s", strings.Join(names, ", "), gap.Reason),
		})
	}
	slices.Sort(result.NotChecked)
	result.NotChecked = slices.Compact(result.NotChecked)
}
