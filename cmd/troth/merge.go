package main

import (
	"math"

	"github.com/spf13/cobra"

	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report/render"
)

func mergeCommand() *cobra.Command {
	var options pipeline.Options
	var style render.Style
	command := &cobra.Command{
		Use:   "merge REPORT.json...",
		Short: "Join the reports of shards into one",
		Long: `Merge joins the JSON reports of all shards of a run into the report that the run
would have given in one piece, in any format. It refuses a missing or repeated shard.

The exit status is that of the whole run, or 2 if the reports do not fit together.`,
		Example: `  troth verify processes/ --shard 1/2 --format json -o 1.json
  troth verify processes/ --shard 2/2 --format json -o 2.json
  troth merge 1.json 2.json --format html -o report.html`,
		Args: pathsUpTo(math.MaxInt, "name the report of each shard"),
		RunE: func(command *cobra.Command, paths []string) error {
			options.Figures = style.Format == render.HTML
			found, err := pipeline.Merge(paths, &options)
			if err != nil {
				return err
			}
			return deliver(command, found, style, options.Output)
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	reportFlags(flags, &style, &options)
	formulasFlag(flags, &style)
	policyFlags(flags, &options)
	return command
}
