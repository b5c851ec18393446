package main

import (
	"cmp"
	"errors"
	"fmt"
	"runtime/debug"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/troth-verify/troth/internal/base/memory"
	"github.com/troth-verify/troth/internal/eventlog"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/report/render"
)

func monitorCommand() *cobra.Command {
	var options pipeline.MonitorOptions
	var now string
	style := render.Style{Format: render.Text}
	command := &cobra.Command{
		Use:   "monitor CONTRACT LOG...",
		Short: "Check recorded cases against the terms of a contract",
		Long: `Monitor checks what really happened: it counts the cases of event logs that kept
each term, and shows the worst of those that did not. It needs no process.
A log is XES, CSV or JSON Lines, plain or gzipped, and - is the standard input.

The exit status is 0 if no case has broken a term, 1 if one has, 2 if some input
could not be read, and 3 if the events do not fit in memory.`,
		Example: `  troth monitor shop.contract orders.csv
  troth monitor shop.contract march.csv april.csv --case order --cases verdicts.csv
  troth monitor loans.contract loans.xes.gz --format html -o report.html`,
		RunE: func(command *cobra.Command, paths []string) (err error) {
			if len(paths) < 2 {
				return errors.New("name a contract file and at least one log, or - for the standard input")
			}
			if command.Flags().Changed("now") {
				if options.Now, err = parseNow(now, options.Log.TimeFormat); err != nil {
					return err
				}
			}
			options.Log.MaxMemory = cmp.Or(options.Log.MaxMemory, memory.Default())
			memory.Bound(options.Log.MaxMemory)
			debug.SetGCPercent(20) // the events have no pointers, so a collection costs next to nothing
			progress := newMeter(command.ErrOrStderr())
			options.Stdin, options.Log.Progress, options.Progress = command.InOrStdin(), progress.read, progress.judged
			found, err := pipeline.Await(command.Context(), func() (*report.Report, error) { return pipeline.Monitor(paths[0], paths[1:], options) })
			if progress.erase(); err != nil {
				return err
			}
			return deliver(command, found, style, options.Output)
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.Var(oneOf(&style.Format, render.Formats...), "format", "the format of the report")
	flags.VarP(outputFile(&options.Output), "output", "o", "write to `FILE`, not to standard output")
	flags.BoolVarP(&style.Verbose, "verbose", "v", false, "show more of the worst cases in the text, with all their events")
	flags.Var(oneFile(&options.Cases), "cases", "write the verdicts of every case to `FILE`, as CSV")
	failOnFlag(flags, &options.FailOn)
	flags.StringVar(&now, "now", "", "the `TIME` up to which deadlines have passed, or \"now\" (default: the latest time in the logs)")
	flags.BoolVar(&options.Complete, "complete", false, "assume that every case has ended, so an obligation that is still open is broken")
	flags.StringVar(&options.Log.Case, "case", "", "the `COLUMN` or key that identifies the case")
	flags.StringVar(&options.Log.Activity, "activity", "", "the `COLUMN` or key that names the activity")
	flags.StringVar(&options.Log.Time, "time", "", "the `COLUMN` or key that gives the time")
	flags.Var(oneOf(&options.Log.TimeFormat, eventlog.TimeFormats...), "time-format", "how to read times that could mean several things, such as 03/04/2026")
	flags.Var(parsed[int64]{&options.Log.MaxMemory, "SIZE", parseSize}, "max-memory", "give up on logs that need more memory than this, such as 500M or 2GiB")
	return command
}

func parseNow(text string, format eventlog.TimeFormat) (*eventlog.Time, error) {
	if strings.EqualFold(text, "now") {
		return new(eventlog.Time(time.Now().UnixNano())), nil
	}
	at, err := eventlog.ParseTime(text, format)
	if err != nil {
		return nil, fmt.Errorf("cannot read the time %q of --now: %w", text, err)
	}
	return &at, nil
}
