// Troth proves whether a service composition keeps its contract, and shows the
// run in which it does not.
package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/crash"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
)

func main() {
	command := rootCommand()
	command.SetArgs(withMCMASFlags(os.Args[1:]))
	err := crash.Catch(func() (err error) {
		command, err = command.ExecuteContextC(untilInterrupt())
		return err
	})
	os.Exit(finish(command, err))
}

func rootCommand() *cobra.Command {
	cobra.EnableCommandSorting = false // verify comes first
	root := &cobra.Command{
		Use:   "troth",
		Short: "Prove that a service composition keeps its contract, or see the run in which it does not",
		Example: `  troth example procurement                   write a case study
  troth verify procurement/procurement.bpel   check it
  troth verify processes/                     check a folder of your own
  troth monitor shop.contract orders.csv      check what really happened
  troth explain missing-reply                 understand a finding`,
		Version:       programVersion(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	addGroup(root, "Check any kind of input", verifyCommand())
	addGroup(root, "WS-BPEL processes and their contracts", prompt(suggestCommand()), lintCommand(), simulateCommand(), monitorCommand())
	addGroup(root, "Learn", exampleCommand(), explainCommand())
	addGroup(root, "Work with other tools", prompt(compileCommand()), prompt(mcmasCommand()), prompt(mergeCommand()))
	useFlagSections(root)
	addCompletion(root)
	return root
}

// An exitStatus is the error of a command that has said all it has to say.
type exitStatus int

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// finish prints a command's error, and returns the exit status. An error of no
// known kind is one of usage.
func finish(command *cobra.Command, err error) int {
	if err == nil {
		return 0
	}
	if status, ok := errors.AsType[exitStatus](err); ok {
		return int(status)
	}
	stderr := command.ErrOrStderr()
	if list, ok := errors.AsType[source.Diagnostics](err); ok {
		printDiagnostics(stderr, list)
		return report.Error.ExitCode()
	}
	for line := range strings.SplitSeq(strings.TrimSpace("troth: "+err.Error()), "\n") {
		fmt.Fprintln(stderr, source.EscapeControls(strings.ReplaceAll(line, "\t", "  ")))
	}
	if _, limited := errors.AsType[*ctlc.LimitError](err); limited {
		return report.Undecided.ExitCode()
	}
	if _, crashed := errors.AsType[*crash.Error](err); !crashed {
		fmt.Fprintf(stderr, "Run '%s --help' for usage.\n", command.CommandPath())
	}
	return report.Error.ExitCode()
}

func printDiagnostics(w io.Writer, list source.Diagnostics) {
	for _, d := range list {
		d.Message = string(d.Severity) + ": " + d.Message
		fmt.Fprintln(w, source.EscapeControls(d.String()))
	}
}

// version is set for a release, with -ldflags "-X main.version=v1.2.3".
var version string

// programVersion falls back on the version that the Go command has recorded,
// which in a checkout names the commit.
func programVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
