package surface

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// Commands lists a command and those below it, with each flag, its default
// and the words that it takes.
func Commands(command *cobra.Command) []string {
	command.InitDefaultVersionFlag()
	prefix := "command " + command.CommandPath()
	lines := []string{prefix}
	for _, argument := range command.ValidArgs {
		word, _, _ := strings.Cut(argument, "\t")
		lines = append(lines, prefix+" "+word)
	}
	command.Flags().VisitAll(func(flag *pflag.Flag) {
		for _, line := range flagLines(flag) {
			lines = append(lines, prefix+" --"+flag.Name+line)
		}
	})
	for _, below := range command.Commands() {
		lines = append(lines, Commands(below)...)
	}
	return lines
}

func flagLines(flag *pflag.Flag) []string {
	lines := []string{" takes a value"}
	if flag.NoOptDefVal != "" {
		lines[0] = ""
	}
	if flag.Shorthand != "" {
		lines = append(lines, " is also -"+flag.Shorthand)
	}
	if _, repeats := flag.Value.(pflag.SliceValue); repeats {
		lines = append(lines, " may be repeated")
	} else if flag.DefValue != "" && flag.DefValue != "false" {
		lines = append(lines, " is by default "+flag.DefValue)
	}
	if kind := flag.Value.Type(); strings.Contains(kind, "|") {
		for word := range strings.SplitSeq(kind, "|") {
			lines = append(lines, " may be "+word)
		}
	}
	return lines
}
