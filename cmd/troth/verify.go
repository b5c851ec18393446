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
For a folder, it checks every process and model below that folder. For a
composite.xml or a deploy.xml, it checks the processes of that project together.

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
	flags.BoolVar(&options.Second.CrossCheck, "cross-check", false, "check the model again with a second, independent evaluator, and compare the results")
	flags.Var(oneFile(&options.Second.MCMAS), "mcmas", "run the MCMAS at `PATH` too, and compare")
	strategyFlags(flags, &options.Strategies)
	ruleFlags(flags, &options.Rules)
	searchFlags(flags, &options)
	shardFlag(flags, &options)
	return command
}
