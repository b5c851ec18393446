package main

import (
	"github.com/spf13/cobra"

	"github.com/troth-verify/troth/internal/base/memory"
	"github.com/troth-verify/troth/internal/check/mcmas"
	"github.com/troth-verify/troth/internal/pipeline"
)

func mcmasCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "mcmas [OPTIONS] FILE",
		Short: "Check an ISPL model with the flags and result lines of MCMAS",
		// MCMAS's long flags have one dash.
		DisableFlagParsing: true,
		RunE: func(command *cobra.Command, args []string) error {
			memory.Bound(0)
			return exitStatus(mcmas.Run(command.Context(), args, command.OutOrStdout(), command.ErrOrStderr(), pipeline.Protect))
		},
	}
	command.SetHelpTemplate(mcmas.Usage)
	return command
}
