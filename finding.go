package troth

import (
	"cmp"
	"errors"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
)

// A Finding is a fault or a doubt, with its place.
type Finding struct {
	File         string
	Line, Column int    // from 1; 0 if the finding is about the whole file
	Rule         string // as the command explain lists them
	Severity     Severity
	Message      string
	// Accepted, unless empty, is the contract file's reason for putting up with
	// the finding, which then fails nothing.
	Accepted string
	// Trace is a shortest run that shows the finding, if it needs one.
	Trace []Step
}

// A Step is one step of a run, in words.
type Step struct {
	File string
	Line int // 0 if the step stands nowhere in the file
	Text string
}

// Severity says whether a finding fails a run.
type Severity string

// The severities.
const (
	Error   = Severity(source.Error)
	Warning = Severity(source.Warning)
	Note    = Severity(source.Note)
)

func findingOf(file string, f report.Finding) Finding {
	var trace []Step
	for _, step := range f.Trace {
		trace = append(trace, Step{cmp.Or(step.File, file), step.Line, step.Action})
	}
	return Finding{
		File: cmp.Or(f.File, file), Line: f.Line, Column: f.Column,
		Rule: string(f.Rule), Severity: Severity(f.Severity), Message: f.Message, Accepted: f.Accepted, Trace: trace,
	}
}

// An InputError says why a file cannot be used.
type InputError struct{ Findings []Finding }

// Error gives a line for each finding: file:line:column: message.
func (e *InputError) Error() string {
	var list source.Diagnostics
	for _, f := range e.Findings {
		list.Errorf(f.File, source.Pos{Line: f.Line, Column: f.Column}, "%s", f.Message)
	}
	return list.Error()
}

// public gives a reader's error a type that other modules can name.
func public(file string, err error) error {
	list, ok := errors.AsType[source.Diagnostics](err)
	if !ok {
		return err
	}
	result := report.Result{File: file}
	result.AddDiagnostics(list)
	refusal := &InputError{}
	for _, f := range result.Findings {
		refusal.Findings = append(refusal.Findings, findingOf(file, f))
	}
	return refusal
}
