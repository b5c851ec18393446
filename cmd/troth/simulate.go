package main

import (
	"errors"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/troth-verify/troth/internal/base/memory"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/netbuild"
	"github.com/troth-verify/troth/internal/compiler/simulate"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report/render"
)

func simulateCommand() *cobra.Command {
	var options pipeline.Options
	var scenario simulate.Scenario
	var format render.Format
	var traces bool
	var pause time.Duration // since the last --send
	command := &cobra.Command{
		Use:   "simulate FILE --send OP=VALUE...",
		Short: "List every way in which a process can answer some messages",
		Long: `Simulate sends messages to a process, in order, and lists every way in which it
can answer them. An answer is the value of the reply, ? where that is not known,
fault:NAME, exit, or none. A message that no running instance takes starts a new one.

The exit status is 0 if the list is complete, 2 if the input could not be used,
and 3 if a limit was reached first.`,
		Example: `  troth simulate order.bpel --send order=5
  troth simulate order.bpel --send 'order=<order><amount>900</amount></order>' --answer check=fault:refused
  troth simulate order.bpel --send order=5 --pause 48h --send status=5 --trace`,
		Args: func(_ *cobra.Command, paths []string) error {
			if len(paths) != 1 || len(scenario.Sends) == 0 {
				return errors.New("name one process, and at least one message with --send OP=VALUE")
			}
			return nil
		},
		RunE: func(command *cobra.Command, paths []string) error {
			memory.Bound(options.MaxMemory)
			found, err := pipeline.Simulate(command.Context(), paths[0], scenario, traces, &options)
			if err != nil {
				return err
			}
			if pause > 0 {
				var warnings source.Diagnostics
				warnings.Warnf(paths[0], source.Pos{}, "the last --pause was ignored, since no --send follows it; put it before the message that is to wait")
				printDiagnostics(command.ErrOrStderr(), warnings)
			}
			if format == "" && (options.Output != "" || !isTerminal(command.OutOrStdout())) {
				format = render.JSON
			}
			text, err := render.Simulation(found, format)
			if err != nil {
				return err
			}
			if err := emit(command, text, options.Output); err != nil {
				return err
			}
			return exitStatus(found.Status().ExitCode())
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	scenarioFlags(flags, &scenario, &pause)
	flags.BoolVar(&scenario.ToTheEnd, "ends", false, "follow each run past its last answer, and show how its instances end")
	flags.BoolVar(&traces, "trace", false, "show a shortest run for each outcome")
	flags.Var(oneOf(&format, render.Text, render.JSON), "format", "the format of the list (default: text on a terminal, and otherwise json)")
	outputFlag(flags, &options)
	readingFlags(command, &options)
	flags.Var(positive(&options.Threads), "threads", "has no effect: a simulation runs on one thread")
	flags.Lookup("threads").Hidden = true
	flags.Var(positive(&options.MaxStates), "max-states", "give up after this many states (default 1000000)")
	memoryFlag(flags, &options)
	flags.Var(parsed[time.Duration]{&options.Timeout, "D", parseDuration}, "timeout", "give up after this long, such as 30s or 5m")
	return command
}

func scenarioFlags(flags *pflag.FlagSet, s *simulate.Scenario, pause *time.Duration) {
	flags.Func("send", "send a message, `OP=VALUE`, whose value is text or XML; may be repeated", func(text string) error {
		m, err := parseMessage(text)
		m.Pause, *pause = *pause, 0
		s.Sends = append(s.Sends, m)
		return err
	})
	flags.Func("pause", "let the time `D` pass before the next --send, such as 30s or 48h", func(text string) error {
		d, err := parseDuration(text)
		*pause += d
		return err
	})
	flags.Func("answer", "what a partner answers: `OP=VALUE`, OP=echo or OP=fault:NAME; may be repeated", func(text string) error {
		m, err := parseMessage(text)
		s.Answers = append(s.Answers, m)
		return err
	})
	flags.Var(oneOf(&s.PartnerFaults, netbuild.ExpectedFaults, netbuild.AllFaults, netbuild.NoFaults),
		"partner-faults", "which faults a partner with no --answer may answer with; by default the faults that its WSDL declares or that a handler catches")
}

func parseMessage(text string) (simulate.Message, error) {
	operation, value, ok := strings.Cut(text, "=")
	if !ok || operation == "" {
		return simulate.Message{}, errors.New("it must be an operation and a value, such as order=5")
	}
	return simulate.Message{Operation: operation, Value: value}, nil
}
