// Package troth lets a program do what the command does: verify files, and
// compile a process to a model that package ctlc can search.
//
// Verify gives the whole verdict. Compile is for a program that has questions of
// its own.
package troth

import (
	"context"
	"errors"
	"io"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/report/render"
)

// Verify checks each file on its own, as the command verify does. A folder
// stands for the processes and models below it.
//
// A file that cannot be used is a finding in the report, and the end of the
// context leaves it Undecided. The error is for a wrong call.
func Verify(ctx context.Context, paths []string, options Options) (*Report, error) {
	if len(paths) == 0 {
		return nil, errors.New("there is no file to verify")
	}
	chosen, err := options.forPipeline()
	if err != nil {
		return nil, err
	}
	chosen.Fingerprints = true
	found, err := pipeline.Verify(ctx, paths, chosen)
	if err != nil {
		return nil, err
	}
	return &Report{found}, nil
}

// A Report is all that Verify found. Its JSON has every detail.
type Report struct{ found *report.Report }

// Status is the first of Unusable, Failed, Undecided and Passed that some file has.
func (r *Report) Status() Status { return Status(r.found.Status()) }

// Findings lists those of all files. A report can fail without one: by a
// property that differs from its expectation.
func (r *Report) Findings() []Finding {
	var findings []Finding
	for _, result := range r.found.Results {
		for _, f := range result.Findings {
			findings = append(findings, findingOf(result.File, f))
		}
	}
	return findings
}

// Write writes the report as the command does with --format. For HTML it reads
// the sources, with the options of Verify, to draw them.
func (r *Report) Write(w io.Writer, format Format) error {
	if err := source.OneOf("format", render.Format(format), render.Formats...); err != nil {
		return err
	}
	found := r.found
	if format == HTML {
		found = pipeline.WithFigures(found)
	}
	text, err := render.Report(found, render.Style{Format: render.Format(format)})
	if err == nil {
		_, err = w.Write(text)
	}
	return err
}

// A Status is the outcome of a run, as JSON spells it.
type Status string

// The statuses.
const (
	Passed    = Status(report.Passed)    // no error finding, and every expectation met
	Failed    = Status(report.Failed)    // an error finding, or an expectation not met
	Unusable  = Status(report.Error)     // some input cannot be read
	Undecided = Status(report.Undecided) // a limit was reached first
)

// A Format is a way of writing a report. The zero value is Text.
type Format string

// The formats.
const (
	Text  = Format(render.Text)
	JSON  = Format(render.JSON)
	HTML  = Format(render.HTML)
	SARIF = Format(render.SARIF)
	JUnit = Format(render.JUnit)
)
