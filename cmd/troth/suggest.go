package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/troth-verify/troth/internal/base/output"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report"
)

func suggestCommand() *cobra.Command {
	var options pipeline.Options
	var write bool
	command := &cobra.Command{
		Use:   "suggest PATH...",
		Short: "Draft a contract file for each process that has no contract yet",
		Long: `Suggest drafts the terms that most processes need: each caller gets an answer,
each booking is confirmed or undone, and each alarm is a deadline. It checks
them, and says in the draft which ones the process breaks. For a folder, it
drafts a contract for every process below that folder.

Save a draft as NAME.contract beside NAME.bpel, and verify reads it. An existing
contract file is never replaced.

The exit status is 0 even if a term is broken, and 2 if some input could not be
read.`,
		Example: `  troth suggest order.bpel -o order.contract
  troth suggest processes/ --write
  troth verify processes/`,
		Args: somePaths,
		RunE: func(command *cobra.Command, paths []string) error {
			if write && options.Output != "" {
				return errors.New("--write puts each draft beside its process, so it cannot go with -o")
			}
			drafts, err := pipeline.Suggest(command.Context(), paths, write, &options)
			if err != nil {
				return err
			}
			return deliverDrafts(command, drafts, write, options.Output)
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	outputFlag(flags, &options)
	flags.BoolVar(&write, "write", false, "save each draft beside its process, if that has no contract file yet")
	partnerFaultsFlag(flags, &options.Process)
	readingFlags(command, &options)
	excludeFlag(command.Flags(), &options)
	flags.Var(positive(&options.MaxStates), "max-states", "leave the terms unchecked if the model has more states than this")
	flags.Var(parsed[time.Duration]{&options.Timeout, "D", parseDuration}, "timeout", "leave the terms of a process unchecked after this long, such as 30s or 5m")
	return command
}

// deliverDrafts saves each draft in its own file, or else emits them all as one text.
func deliverDrafts(command *cobra.Command, drafts []pipeline.Draft, write bool, path string) error {
	var texts []string
	var status error
	for _, d := range drafts {
		switch name := source.EscapeControls(d.Path); {
		case d.Problems != nil:
		case write:
			if err := output.Write(d.Path, []byte(d.Text)); err != nil {
				d.Problems = source.DiagnosticsOf(err)
			} else {
				texts = append(texts, "Wrote "+name+"\n")
			}
		case len(drafts) > 1:
			texts = append(texts, fmt.Sprintf("==> %s <==\n%s\n", name, d.Text))
		default:
			texts = append(texts, d.Text)
		}
		printDiagnostics(command.ErrOrStderr(), d.Problems)
		if slices.ContainsFunc(d.Problems, func(p source.Diagnostic) bool { return p.Severity == source.Error }) {
			status = exitStatus(report.Error.ExitCode())
		}
	}
	if texts == nil {
		return status
	}
	return cmp.Or(emit(command, []byte(strings.Join(texts, "")), path), status)
}
