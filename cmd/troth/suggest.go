package main

import (
	"time"

	"github.com/spf13/cobra"

	"github.com/troth-verify/troth/internal/pipeline"
)

func suggestCommand() *cobra.Command {
	var options pipeline.Options
	command := &cobra.Command{
		Use:   "suggest FILE",
		Short: "Draft a contract file for a process that has no labels",
		Long: `Suggest drafts a contract from a process's requests, data flow and alarms, with
comments that say what to check. Each clause that is in force has been verified.

Save the draft as NAME.contract beside NAME.bpel, and verify reads it. An existing
contract file is never replaced.`,
		Example: `  troth suggest order.bpel -o order.contract
  troth verify order.bpel`,
		Args: onePath,
		RunE: func(command *cobra.Command, paths []string) error {
			text, err := pipeline.Suggest(command.Context(), paths[0], &options)
			if err != nil {
				return err
			}
			return emit(command, text, options.Output)
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	outputFlag(flags, &options)
	partnerFaultsFlag(flags, &options.Process)
	readingFlags(flags, &options)
	flags.Var(positive(&options.MaxStates), "max-states", "leave the clauses unverified, as comments, if the model has more states")
	flags.Var(parsed[time.Duration]{&options.Timeout, "D", parseDuration}, "timeout", "do so after this long, such as 30s or 5m")
	return command
}
