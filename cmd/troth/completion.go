package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// addCompletion adds cobra's completion command, and tells it what each flag takes.
func addCompletion(root *cobra.Command) {
	for _, command := range root.Commands() {
		command.Flags().VisitAll(func(flag *pflag.Flag) {
			if words, known := wordsOf(flag); known {
				// This fails only if the flag has its own completion.
				_ = command.RegisterFlagCompletionFunc(flag.Name,
					func(_ *cobra.Command, _ []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
						return startingWith(typed, words)
					})
			}
		})
	}
	root.InitDefaultCompletionCmd()
	if completion, _, err := root.Find([]string{"completion"}); err == nil {
		completion.Short = "Write a script with which a shell completes commands, flags and rules"
		completion.Example = `  source <(troth completion bash)
  troth completion zsh > "${fpath[1]}/_troth"
  troth completion fish > ~/.config/fish/completions/troth.fish`
	}
}

// wordsOf lists a flag's choices, which are none for a number. It knows nothing
// of a flag that may take a path.
func wordsOf(flag *pflag.Flag) (words []cobra.Completion, known bool) {
	placeholder, _ := pflag.UnquoteUsage(flag)
	switch {
	case strings.Contains(placeholder, "|"):
		return strings.Split(placeholder, "|"), true
	case placeholder == "MEDIUM":
		return []cobra.Completion{"set", "bag", "fifo", "lossy-fifo", "stutt-fifo", "all"}, true
	}
	return nil, slices.Contains([]string{"N", "D", "SIZE", "I/N", "NAME,...", "NAME=VALUE", "TIME", "COLUMN"}, placeholder)
}

func startingWith(typed string, words []cobra.Completion) ([]cobra.Completion, cobra.ShellCompDirective) {
	other := func(word cobra.Completion) bool { return !strings.HasPrefix(word, typed) }
	return slices.DeleteFunc(slices.Clone(words), other), cobra.ShellCompDirectiveNoFileComp
}
