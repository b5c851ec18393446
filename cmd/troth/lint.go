package main

import (
	"github.com/spf13/cobra"

	"github.com/troth-verify/troth/internal/base/memory"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report/render"
)

func lintCommand() *cobra.Command {
	var options pipeline.Options
	var style render.Style
	command := &cobra.Command{
		Use:   "lint PATH...",
		Short: "Check processes against the static rules of WS-BPEL",
		Long: `Lint checks the standard's static rules, SA00001 to SA00095, and explores no run.
For a folder, it checks every process below that folder.

The exit status is 0 if all passed, 1 if a rule is broken, and 2 if some input
could not be read.`,
		Example: `  troth lint order.bpel
  troth lint --map oramds:/apps=../mds/apps processes/`,
		Args: somePaths,
		RunE: func(command *cobra.Command, paths []string) error {
			memory.Bound(options.MaxMemory)
			return checkFiles(command, pipeline.Lint, paths, &options, style)
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	reportFlags(flags, &style, &options)
	contractFlag(flags, &options.Process)
	readingFlags(command, &options)
	policyFlags(flags, &options)
	excludeFlag(flags, &options)
	limitFlags(flags, &options)
	shardFlag(flags, &options)
	return command
}
