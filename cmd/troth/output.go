package main

import (
	"context"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/troth-verify/troth/internal/output"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/render"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/source"
)

// reportFlags adds the flags of a command that ends in deliver.
func reportFlags(flags *pflag.FlagSet, style *render.Style, options *pipeline.Options) {
	style.Format = render.Text
	flags.Var(oneOf(&style.Format, render.Formats...), "format", "the format of the report")
	outputFlag(flags, options)
	flags.BoolVarP(&style.Verbose, "verbose", "v", false, "show every assumption and note in the text")
}

func outputFlag(flags *pflag.FlagSet, options *pipeline.Options) {
	flags.StringVarP(&options.Output, "output", "o", "", "write to `FILE`, not to standard output")
}

func formulasFlag(flags *pflag.FlagSet, style *render.Style) {
	flags.BoolVar(&style.Formulas, "formulas", false, "show formulas, and the generated properties, in the text")
}

// A check reports on the files at some paths.
type check func(context.Context, []string, *pipeline.Options) (*report.Report, error)

// checkFiles runs a check under the progress line, and delivers its report.
func checkFiles(command *cobra.Command, run check, paths []string, options *pipeline.Options, style render.Style) error {
	progress := newMeter(command.ErrOrStderr())
	options.Progress, options.FileDone = progress.searched, progress.finished
	found, err := run(command.Context(), paths, options)
	progress.erase()
	if err != nil {
		return err
	}
	return deliver(command, found, style, options.Output)
}

// deliver writes a report, and returns its exit status. If no input could be
// used, the report goes to standard output and an existing file stays as it is.
func deliver(command *cobra.Command, found *report.Report, style render.Style, path string) error {
	style.Version, style.Colour = programVersion(), path == "" && wantsColour(command.OutOrStdout())
	text, err := render.Report(found, style)
	if err != nil {
		return err
	}
	if found.Unusable() && output.Exists(path) {
		path = ""
	}
	if err := emit(command, text, path); err != nil {
		return err
	}
	if path != "" {
		printDiagnostics(command.ErrOrStderr(), found.InputErrors())
	}
	return exitStatus(found.Status().ExitCode())
}

// emit writes to a file, or to standard output if the path is empty.
func emit(command *cobra.Command, text []byte, path string) error {
	if path != "" {
		return output.Write(path, text)
	}
	if _, err := command.OutOrStdout().Write(text); err != nil {
		return source.Errorf("standard output", source.Pos{}, "%v", err)
	}
	return nil
}
