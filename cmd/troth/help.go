package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// A flagSection is a part of a command's help.
type flagSection struct {
	title string
	flags []string
	input bool // it is for one kind of input
}

// flagSections lists the parts in the order in which help shows them. A flag that is in
// none of them comes first, with those for every kind of input.
var flagSections = []flagSection{
	{"Flags for WS-BPEL processes and projects (.bpel, composite.xml, deploy.xml)", []string{
		"contract", "properties", "projects", "compose", "wire", "engine", "map", "partner-faults", "search", "db",
	}, true},
	{"Flags for limits and large runs", []string{"timeout", "max-memory", "max-states", "threads", "shard"}, false},
	{"Flags for temporal-logic properties and second opinions", []string{"formulas", "only", "commitments", "cross-check", "mcmas"}, false},
	{"Flags for ISPL models (.ispl)", []string{"uniform", "ufgroup", "atlk", "stop-early"}, true},
	{"Flags for rule files (.rules)", []string{"set", "symmetry", "stop-early"}, true},
	{"Flags for protocol state tables (.csv, .xlsx, .xml)", []string{"medium", "capacity", "channels", "min-delay", "tire-out"}, true},
}

// helpWidth is where the descriptions of flags are wrapped.
const helpWidth = 110

// flagHelp describes the flags of a command, in sections if it takes several kinds of input.
func flagHelp(command *cobra.Command) string {
	all := command.LocalFlags()
	var sections, listed []string
	inputs := 0
	for _, section := range flagSections {
		own := flagsNamed(all, func(name string) bool { return slices.Contains(section.flags, name) })
		if !own.HasAvailableFlags() {
			continue
		}
		sections, listed = append(sections, section.title+":\n"+own.FlagUsagesWrapped(helpWidth)), append(listed, section.flags...)
		if section.input {
			inputs++
		}
	}
	if inputs < 2 {
		return "Flags:\n" + all.FlagUsagesWrapped(helpWidth)
	}
	general := flagsNamed(all, func(name string) bool { return !slices.Contains(listed, name) })
	return "Flags for every kind of input:\n" + general.FlagUsagesWrapped(helpWidth) + "\n" + strings.Join(sections, "\n")
}

func flagsNamed(all *pflag.FlagSet, wanted func(name string) bool) *pflag.FlagSet {
	some := pflag.NewFlagSet("", pflag.ContinueOnError)
	some.SortFlags = false
	all.VisitAll(func(flag *pflag.Flag) {
		if wanted(flag.Name) {
			some.AddFlag(flag)
		}
	})
	return some
}

// useFlagSections makes cobra's usage template call flagHelp.
func useFlagSections(root *cobra.Command) {
	cobra.AddTemplateFunc("flagHelp", flagHelp)
	root.SetUsageTemplate(strings.Replace(root.UsageTemplate(), "Flags:\n{{.LocalFlags.FlagUsages |", "{{flagHelp . |", 1))
}

// addGroup adds commands that the root's help lists under one title.
func addGroup(root *cobra.Command, title string, commands ...*cobra.Command) {
	root.AddGroup(&cobra.Group{ID: title, Title: title + ":"})
	for _, command := range commands {
		command.GroupID = title
		root.AddCommand(command)
	}
}
