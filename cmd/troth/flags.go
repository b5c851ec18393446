package main

import (
	"errors"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/troth-verify/troth/bpel/translate"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/protocol"
	"github.com/troth-verify/troth/internal/report/render"
	"github.com/troth-verify/troth/internal/settings"
)

// searchFlags adds the flags that concern every kind of model.
func searchFlags(flags *pflag.FlagSet, options *pipeline.Options) {
	options.Commitments = pipeline.StandardReading
	flags.StringSliceVar(&options.Only, "only", nil, "check only the properties `NAME,...`")
	flags.Var(oneOf(&options.Commitments, pipeline.StandardReading, pipeline.MCMASReading),
		"commitments", "evaluate the operators C and Fu by their definitions, or as MCMAS does")
	options.Search = pipeline.AutoSearch
	flags.Var(oneOf(&options.Search, pipeline.AutoSearch, pipeline.FullSearch, pipeline.ReducedSearch),
		"search", "full explores all states; reduced explores only the states that each check needs; auto uses reduced for a large process")
	flags.BoolVar(&options.StopEarly, "stop-early", false, "end the search of a model once every property is decided")
	flags.Var(positive(&options.Threads), "threads", "threads for the search (default: one for each core)")
	flags.Var(positive(&options.MaxStates), "max-states", "give up on a model with more states than this")
	limitFlags(flags, options)
}

// limitFlags adds those that bound all the work on a file.
func limitFlags(flags *pflag.FlagSet, options *pipeline.Options) {
	memoryFlag(flags, options)
	flags.Var(parsed[time.Duration]{&options.Timeout, "D", parseDuration}, "timeout", "give up on a file after this long, such as 30s or 5m")
}

func memoryFlag(flags *pflag.FlagSet, options *pipeline.Options) {
	flags.Var(parsed[int64]{&options.MaxMemory, "SIZE", parseSize}, "max-memory", "give up on a file that needs more memory than this, such as 500M or 2GiB")
}

func shardFlag(flags *pflag.FlagSet, options *pipeline.Options) {
	flags.Var(parsed[pipeline.Shard]{&options.Shard, "I/N", pipeline.ParseShard}, "shard", "check only part I of N of the files, counted from 1")
}

// policyFlags adds the flags that say what fails a run.
func policyFlags(flags *pflag.FlagSet, options *pipeline.Options) {
	flags.Var(oneFile(&options.Policy.Baseline), "baseline", "accept the findings of the earlier JSON report `FILE`, and say what is new and what was fixed")
	failOnFlag(flags, &options.Policy.FailOn)
}

func failOnFlag(flags *pflag.FlagSet, least *source.Severity) {
	flags.Var(oneOf(least, source.Error, source.Warning), "fail-on", "fail on errors only, or on warnings too (default error)")
}

func excludeFlag(flags *pflag.FlagSet, options *pipeline.Options) {
	flags.Func("exclude", "leave out the files and folders that match `GLOB`, such as 'old/**'; may be repeated", func(glob string) error {
		pattern, err := settings.ParsePattern(glob, "")
		options.Exclude = append(options.Exclude, pattern)
		return err
	})
}

// readingFlags adds the flags that say how to read a process, and makes the
// command take what its flags leave open from a troth.toml.
func readingFlags(command *cobra.Command, options *pipeline.Options) {
	flags := command.Flags()
	var config string
	flags.Var(oneFile(&config), "config", "read the settings in `FILE` (default: the nearest troth.toml)")
	command.PreRunE = func(_ *cobra.Command, paths []string) error {
		format := flags.Lookup("format")
		return options.Configure(config, paths, format != nil && format.Value.String() == string(render.JSON))
	}
	flags.Var(oneOf(&options.BPEL.Engine, settings.Engines...),
		"engine", "the BPEL engine whose behaviour to assume (default: guessed from the project's files and the namespaces)")
	options.BPEL.Map = map[string]string{}
	flags.Var(folderMap(options.BPEL.Map), "map", "read imports whose location starts with a prefix from a folder, as in oramds:/apps=../mds/apps; may be repeated")
}

func processFlags(flags *pflag.FlagSet, options *pipeline.ProcessOptions) {
	contractFlag(flags, options)
	flags.Var(oneFile(&options.Properties), "properties", "check the temporal-logic properties in `FILE` too")
	flags.StringVar(&options.Database, "db", "", "save the compiled process as a SQLite store in `FILE`")
	partnerFaultsFlag(flags, options)
}

func contractFlag(flags *pflag.FlagSet, options *pipeline.ProcessOptions) {
	flags.Var(oneFile(&options.Contract), "contract", "the contract `FILE`, with terms, clauses and accepted findings (default: NAME.contract beside the process)")
}

func partnerFaultsFlag(flags *pflag.FlagSet, options *pipeline.ProcessOptions) {
	flags.Var(oneOf(&options.PartnerFaults, translate.ExpectedFaults, translate.AllFaults, translate.NoFaults),
		"partner-faults", "which faults a partner may answer with; by default the faults that its WSDL declares or that a handler catches")
}

func composeFlag(flags *pflag.FlagSet, options *pipeline.Options) {
	flags.StringArrayVar(&options.Compose, "compose", nil, "check the process together with the partner process in `FILE`; may be repeated")
	flags.Func("wire", "connect two partner links of composed processes, as `PROCESS.LINK=PROCESS.LINK`; may be repeated", func(text string) error {
		from, to, _ := strings.Cut(text, "=")
		if !strings.Contains(from, ".") || !strings.Contains(to, ".") {
			return errors.New("it must be PROCESS.LINK=PROCESS.LINK, such as Order.stock=Stock.client")
		}
		options.Wires = append(options.Wires, compiler.Wire{strings.TrimSpace(from), strings.TrimSpace(to)})
		return nil
	})
}

// tableFlags adds the flags that concern state tables.
func tableFlags(flags *pflag.FlagSet, options *pipeline.TableOptions) {
	flags.Var(parsed[protocol.Medium]{&options.Medium, "MEDIUM", parseMedium}, "medium",
		"how messages travel: set, bag, fifo, lossy-fifo, stutt-fifo, or all to compare them (default: what the table names)")
	flags.Var(parsed[int]{&options.Capacity, "N", between(1, protocol.MaxCapacity)}, "capacity",
		"the length of each queue, or the copies of each message in a bag")
	flags.Var(parsed[protocol.Channels]{&options.Channels, "single|multiple|unordered", protocol.ParseChannels}, "channels",
		"single is one queue (the default); multiple is one queue for each set of receivers; unordered is multiple, with starred messages kept in a set")
	flags.Var(clock(&options.MinDelay), "min-delay", "the least time between a role's retransmissions (default 1)")
	flags.Var(clock(&options.TireOut), "tire-out", "how long after its last progress a role may retransmit (default 3)")
}

// strategyFlags adds the flags that concern the strategies of an ISPL model's agents.
func strategyFlags(flags *pflag.FlagSet, options *pipeline.StrategyOptions) {
	flags.BoolVar(&options.Uniform, "uniform", false, "count a formula as true if it holds when each agent follows some uniform strategy")
	flags.Func("ufgroup", "with --uniform, only the members of this `GROUP` follow a uniform strategy", func(name string) error {
		if options.Group = name; name == "" {
			return errors.New("it must name a group")
		}
		return nil
	})
	flags.Var(oneOf(&options.ATLK, pipeline.PlainATL, pipeline.FairATL, pipeline.UniformATL),
		"atlk", "the meaning of ATL, as in MCMAS; with 2, agents choose only by what they can observe (default 1)")
}

// withMCMASFlags lets verify take those flags with one dash too, as scripts for MCMAS have them.
func withMCMASFlags(args []string) []string {
	args = slices.Clone(args)
	for i := 1; i < len(args) && args[0] == "verify" && args[i] != "--"; i++ {
		if slices.Contains([]string{"-uniform", "-ufgroup", "-atlk"}, args[i]) {
			args[i] = "-" + args[i]
		}
	}
	return args
}

func ruleFlags(flags *pflag.FlagSet, options *pipeline.RuleOptions) {
	setFlag(flags, options)
	flags.BoolVar(&options.Symmetry, "symmetry", false, "treat the members of each party as interchangeable")
}

func setFlag(flags *pflag.FlagSet, options *pipeline.RuleOptions) {
	options.Set = map[string]string{}
	flags.Func("set", "give a parameter of a rule file another value, as `NAME=VALUE`; may be repeated", func(text string) error {
		for setting := range strings.SplitSeq(text, ",") {
			name, value, ok := strings.Cut(setting, "=")
			if !ok {
				return errors.New("it must be NAME=VALUE, such as N=3")
			}
			options.Set[strings.TrimSpace(name)] = value
		}
		return nil
	})
}

// reportFlags adds the flags of a command that ends in deliver.
func reportFlags(flags *pflag.FlagSet, style *render.Style, options *pipeline.Options) {
	style.Format = render.Text
	flags.Var(oneOf(&style.Format, render.Formats...), "format", "the format of the report")
	outputFlag(flags, options)
	flags.BoolVarP(&style.Verbose, "verbose", "v", false, "show the details of every clause and term, and every assumption and note")
}

func outputFlag(flags *pflag.FlagSet, options *pipeline.Options) {
	flags.VarP(outputFile(&options.Output), "output", "o", "write to `FILE`, not to standard output")
}

func formulasFlag(flags *pflag.FlagSet, style *render.Style) {
	flags.BoolVar(&style.Formulas, "formulas", false, "show formulas and the generated properties in the report")
}

// pathsUpTo checks that a command has from one path to the most, and else says what to name.
func pathsUpTo(most int, complaint string) cobra.PositionalArgs {
	return func(_ *cobra.Command, paths []string) error {
		if len(paths) == 0 || len(paths) > most {
			return errors.New(complaint)
		}
		return nil
	}
}

var (
	onePath   = pathsUpTo(1, "name exactly one file")
	somePaths = pathsUpTo(math.MaxInt, "name at least one file or folder")
)
