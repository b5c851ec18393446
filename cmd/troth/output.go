package main

import (
	"context"
	"io"
	"os"
	"runtime"

	"github.com/mattn/go-isatty"
	"github.com/spf13/cobra"

	"github.com/troth-verify/troth/internal/base/output"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/report/render"
)

// A check reports on the files at some paths.
type check func(context.Context, []string, *pipeline.Options) (*report.Report, error)

// checkFiles runs a check under the progress line, and delivers its report.
func checkFiles(command *cobra.Command, run check, paths []string, options *pipeline.Options, style render.Style) error {
	progress := newMeter(command.ErrOrStderr())
	options.Progress, options.FileDone = progress.searched, progress.finished
	options.Figures, options.Fingerprints = style.Format == render.HTML, true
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

// isTerminal reports whether a person watches what is written.
func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && (isatty.IsTerminal(file.Fd()) || isatty.IsCygwinTerminal(file.Fd()))
}

// wantsColour follows no-color.org and force-color.org.
func wantsColour(w io.Writer) bool {
	force, term := os.Getenv("FORCE_COLOR"), os.Getenv("TERM")
	switch {
	case os.Getenv("NO_COLOR") != "":
		return false
	case force != "":
		return force != "0"
	case runtime.GOOS == "windows" && term == "" && os.Getenv("WT_SESSION") == "":
		return false // the old console prints escapes as they are
	}
	return term != "dumb" && isTerminal(w)
}
