package pipeline

import (
	"fmt"
	"maps"
	"slices"

	"github.com/troth-verify/troth/internal/base/source"
)

// A narrowFlag is a flag that applies only to some kinds of file.
type narrowFlag struct {
	name  string
	given bool
	kinds string // of file, in words
	ends  []frontEnd
}

func (o *Options) narrowFlags() []narrowFlag {
	process, store, ispl, rules := processFrontEnd(), storeFrontEnd(), isplFrontEnd(), rulesFrontEnd()
	ofTables := func(name string, given bool) narrowFlag {
		return narrowFlag{name, given, "state tables", []frontEnd{tableFrontEnd()}}
	}
	return []narrowFlag{
		{"engine", o.BPEL.Engine != "" && o.BPEL.Engine != o.settings.Engine, "processes", []frontEnd{process, store}},
		{"map", !maps.Equal(o.BPEL.Map, o.settings.Map), "processes", []frontEnd{process}},
		{"commitments", o.Commitments == MCMASReading, "processes, stores and ISPL", []frontEnd{process, store, ispl}},
		{"stop-early", o.StopEarly, "rule files and ISPL", []frontEnd{rules, ispl}},
		{"uniform", o.Strategies.Uniform, "ISPL", []frontEnd{ispl}},
		{"atlk", o.Strategies.ATLK != "", "ISPL", []frontEnd{ispl}},
		{"set", len(o.Rules.Set) > 0, "rule files", []frontEnd{rules}},
		{"symmetry", o.Rules.Symmetry, "rule files", []frontEnd{rules}},
		ofTables("medium", o.Table.Medium != ""),
		ofTables("channels", o.Table.Channels != ""),
		ofTables("capacity", o.Table.Capacity != 0),
		ofTables("min-delay", o.Table.MinDelay != nil),
		ofTables("tire-out", o.Table.TireOut != nil),
	}
}

// idleFlags warns of each flag that applies to none of the inputs, at the first of them.
func (o *Options) idleFlags(inputs []input) (warnings source.Diagnostics) {
	inputs = slices.DeleteFunc(slices.Clone(inputs), func(in input) bool { return in.err != nil })
	files := "this file"
	if len(inputs) > 1 {
		files = "any of these files"
	}
	for _, flag := range o.narrowFlags() {
		follows := func(in input) bool {
			if isProject(in.path) {
				in.path = processExtension
			}
			return slices.ContainsFunc(flag.ends, func(f frontEnd) bool { return slices.Contains(f.extensions, extension(in.path)) })
		}
		if flag.given && len(inputs) > 0 && !slices.ContainsFunc(inputs, follows) {
			warnings = append(warnings, source.Diagnostic{
				File: inputs[0].path, Severity: source.Warning, Rule: source.Input,
				Message: fmt.Sprintf("--%s does not apply to %s, and was ignored; it is for %s", flag.name, files, flag.kinds),
			})
		}
	}
	return warnings
}
