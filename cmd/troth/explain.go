package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report/catalogue"
	"github.com/troth-verify/troth/internal/report/render"
)

func explainCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "explain [RULE...]",
		Short: "Say what a rule in a report means, and what to do about it",
		Long: `Explain says what a rule means, shows a faulty example, and says what to do.
A finding names its rule at its end, in brackets. With no argument, explain lists all rules.`,
		Example: `  troth explain missing-reply
  troth explain SA00072
  troth explain`,
		ValidArgsFunction: func(_ *cobra.Command, _ []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
			var rules []cobra.Completion
			for _, group := range catalogue.Groups() {
				for _, entry := range group.Entries {
					rules = append(rules, cobra.CompletionWithDesc(string(entry.Rule), entry.Summary))
				}
			}
			return startingWith(typed, rules)
		},
		RunE: func(command *cobra.Command, rules []string) error {
			style := render.Style{Colour: wantsColour(command.OutOrStdout())}
			if len(rules) == 0 {
				return emit(command, render.RuleList(style), "")
			}
			var text []byte
			for _, rule := range rules {
				entry, group, found := catalogue.Find(rule)
				if !found {
					return fmt.Errorf("there is no rule %q%s", rule, source.Suggest(rule, catalogue.Names()))
				}
				if text != nil {
					text = append(text, '\n')
				}
				text = append(text, render.Explanation(entry, group, style)...)
			}
			return emit(command, text, "")
		},
	}
}
