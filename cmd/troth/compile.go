package main

import (
	"github.com/spf13/cobra"

	"github.com/troth-verify/troth/internal/base/memory"
	"github.com/troth-verify/troth/internal/pipeline"
)

func compileCommand() *cobra.Command {
	var options pipeline.Options
	to := pipeline.ISPL
	command := &cobra.Command{
		Use:   "compile FILE",
		Short: "Write a process or a protocol in another tool's language",
		Example: `  troth compile order.bpel -o order.ispl
  troth compile lock.rules --set N=4 --to promela`,
		Args: onePath,
		RunE: func(command *cobra.Command, paths []string) error {
			memory.Bound(options.MaxMemory)
			text, warnings, err := pipeline.Compile(command.Context(), paths[0], to, &options)
			if err != nil {
				return err
			}
			printDiagnostics(command.ErrOrStderr(), warnings)
			return emit(command, text, options.Output)
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.Var(oneOf(&to, pipeline.Targets()...), "to", "the language to write")
	outputFlag(flags, &options)
	processFlags(flags, &options.Process)
	composeFlag(flags, &options)
	readingFlags(command, &options)
	tableFlags(flags, &options.Table)
	setFlag(flags, &options.Rules)
	flags.StringSliceVar(&options.Only, "only", nil, "write only the properties `NAME,...`")
	limitFlags(flags, &options)
	return command
}
