package pipeline

import (
	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/check/cause"
	"github.com/troth-verify/troth/internal/check/faults"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/report"
)

// addOncePerCause adds one finding for each cause, with the other places where that shows.
func addOncePerCause(system *automata.System, findings []faults.Finding, result *report.Result) {
	causes := cause.NewExplainer(system)
	for _, group := range faults.OncePerCause(findings, annotation.Of(system).Acceptances) {
		others := report.Result{File: result.File}
		for _, f := range group.Also {
			addExplained(f.Diagnostic, runOf(system, f), causes.Explain(f), &others)
		}
		added := addExplained(group.Diagnostic, runOf(system, group.Finding), causes.Explain(group.Finding), result)
		for _, f := range others.Findings {
			added.Also = append(added.Also, report.Place{Severity: f.Severity, Line: f.Line, Column: f.Column, Message: f.Message, Cause: f.Cause, Trace: f.Trace})
		}
	}
}

// explainerAfter returns the explainer for a contract, once the result has the findings of the process.
func explainerAfter(system *automata.System, result *report.Result) *cause.Explainer {
	var deadCode []source.Pos
	for _, f := range result.Findings {
		if f.Rule == annotation.UnreachableActivity && f.File == "" {
			deadCode = append(deadCode, source.Pos{Line: f.Line, Column: f.Column})
		}
	}
	return cause.NewExplainer(system, deadCode...)
}

// runOf words the run of a fault. The search finds an unbounded wait at the step that takes the
// awaited message, but the fault is that this step may never come, so the run stops before it.
func runOf(system *automata.System, f faults.Finding) []report.Step {
	run := f.Trace
	if f.Rule == annotation.UnboundedWait && len(run) > 1 && annotation.Of(system).Steps[run[len(run)-1]].Timing.Pace != annotation.Wait {
		run = run[:len(run)-1]
	}
	return stepsOf(system, run)
}

// addExplained adds a finding of a process, names its cause, and marks that in the run.
func addExplained(d source.Diagnostic, run []report.Step, why cause.Cause, result *report.Result) *report.Finding {
	result.AddFinding(d, run)
	f := &result.Findings[len(result.Findings)-1]
	if why.Text == "" {
		return f
	}
	if !why.Known {
		f.NameCause(why.Text)
	}
	if number := min(why.Step, len(run)); number > 0 {
		step := &run[number-1]
		// The passing of a deadline has no place of its own, so it shows the timer.
		if step.Cause = true; step.Line == 0 && why.Pos.Composed == "" {
			step.Line, step.Column = why.Pos.Line, why.Pos.Column
		}
	}
	if why.Pos != d.Pos {
		f.Cause = &report.Cause{Line: why.Pos.Line, Column: why.Pos.Column, Message: why.Text}
		if why.Pos.Composed != "" {
			f.Cause.File = source.Beside(result.File, why.Pos.Composed)
		}
	}
	return f
}
