package main

import (
	"errors"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/troth-verify/troth/internal/bpel"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/render"
)

func lintCommand() *cobra.Command {
	var options pipeline.Options
	var style render.Style
	command := &cobra.Command{
		Use:   "lint PATH...",
		Short: "Check processes against the static rules of WS-BPEL",
		Long: `Lint checks the standard's static rules, SA00001 to SA00095, and explores no run.
A folder stands for the processes below it.

The exit status is 0 if all passed, 1 if a rule is broken, and 2 if some input
could not be read.`,
		Example: `  troth lint order.bpel
  troth lint --map oramds:/apps=../mds/apps processes/`,
		Args: somePaths,
		RunE: func(command *cobra.Command, paths []string) error {
			return checkFiles(command, pipeline.Lint, paths, &options, style)
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	reportFlags(flags, &style, &options)
	contractFlag(flags, &options.Process)
	readingFlags(flags, &options)
	shardFlag(flags, &options)
	return command
}

// readingFlags adds the flags that say how to read a process.
func readingFlags(flags *pflag.FlagSet, options *pipeline.Options) {
	flags.Var(oneOf(&options.BPEL.Engine, bpel.StandardEngine, bpel.Oracle, bpel.OpenESB, bpel.ODE),
		"engine", "whose habits to assume (default: guessed from the namespaces)")
	options.BPEL.Map = map[string]string{}
	flags.Var(folderMap(options.BPEL.Map), "map", "the folder of the imports that start so, such as oramds:; may be repeated")
}

// A folderMap is a flag that adds one prefix each time it is given.
type folderMap map[string]string

func (folderMap) Type() string   { return "PREFIX=DIR" }
func (folderMap) String() string { return "" }

func (m folderMap) Set(text string) error {
	prefix, dir, _ := strings.Cut(text, "=")
	if prefix == "" || dir == "" {
		return errors.New("it must be a prefix and a folder, such as oramds:=mds")
	}
	if info, err := os.Stat(dir); err != nil || !info.IsDir() {
		return errors.New("there is no folder " + dir)
	}
	m[prefix] = dir
	return nil
}
