package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/troth-verify/troth/internal/base/memory"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report/render"
)

func verifyCommand() *cobra.Command {
	var options pipeline.Options
	var style render.Style
	command := &cobra.Command{
		Use:   "verify PATH...",
		Short: "Check processes, models and protocols",
		Long: `Verify explores every run of each file, and reports what holds and what does not.
A folder stands for the processes and models below it. A composite.xml or a
deploy.xml stands for the processes of that project, checked together.

The exit status is 0 if all passed, 1 if something failed, 2 if some input could
not be read, and 3 if a limit was reached first.`,
		Example: `  troth verify order.bpel
  troth verify order.bpel --properties order.ctlc --cross-check
  troth verify --projects workspace/
  troth verify --format json -o report.json processes/`,
		Args: somePaths,
		RunE: func(command *cobra.Command, paths []string) error {
			if options.Strategies.Group != "" && !options.Strategies.Uniform {
				return errors.New("--ufgroup needs --uniform")
			}
			memory.Bound(options.MaxMemory)
			return checkFiles(command, pipeline.Verify, paths, &options, style)
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	reportFlags(flags, &style, &options)
	formulasFlag(flags, &style)
	processFlags(flags, &options.Process)
	composeFlag(flags, &options)
	readingFlags(command, &options)
	policyFlags(flags, &options)
	excludeFlag(flags, &options)
	flags.BoolVar(&options.Projects, "projects", false, "in a folder, check each composite.xml and deploy.xml as a project, and the other files on their own")
	tableFlags(flags, &options.Table)
	flags.BoolVar(&options.Second.CrossCheck, "cross-check", false, "check the ISPL again with a second evaluator, and compare the verdicts and the clause summary")
	flags.Var(oneFile(&options.Second.MCMAS), "mcmas", "run the MCMAS at `PATH` too, and compare")
	strategyFlags(flags, &options.Strategies)
	ruleFlags(flags, &options.Rules)
	searchFlags(flags, &options)
	shardFlag(flags, &options)
	return command
}
