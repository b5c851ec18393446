package main

import (
	"errors"
	"strings"

	"github.com/spf13/pflag"

	"github.com/troth-verify/troth/internal/pipeline"
)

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

func ruleFlags(flags *pflag.FlagSet, options *pipeline.RuleOptions) {
	setFlag(flags, options)
	flags.BoolVar(&options.Symmetry, "symmetry", false, "in a rule file, treat the members of each party as interchangeable")
}
