package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/troth-verify/troth/internal/pipeline"
)

// echo is the time within which a second signal is taken for the first. The
// program "timeout" sends its one twice: to its child, and to their group.
const echo = 100 * time.Millisecond

// untilInterrupt returns a context that a first interrupt ends, so that what was
// decided is printed. A second ends the program.
func untilInterrupt() context.Context {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, func() { time.AfterFunc(echo, stop) })
	return ctx
}

// prompt makes a command end soon after an interrupt, whatever it is doing. It is
// for those that have no report of several parts to save.
func prompt(command *cobra.Command) *cobra.Command {
	run := command.RunE
	command.RunE = func(command *cobra.Command, args []string) error {
		_, err := pipeline.Await(command.Context(), func() (struct{}, error) { return struct{}{}, run(command, args) })
		return err
	}
	return command
}
