package pipeline

import (
	"context"
	"fmt"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/ispl"
)

// SecondOpinions are the other ways in which a system is to be checked.
type SecondOpinions struct {
	// CrossCheck checks the ISPL text that is written from the store.
	CrossCheck bool
	// MCMAS is a program that checks the same text.
	MCMAS string
}

// noteSkipped tells of the opinions that a front end could not get.
func (o SecondOpinions) noteSkipped(result *report.Result) {
	note := func(flag string) {
		result.AddFinding(source.Diagnostic{Severity: source.Note, Rule: source.Input, Message: flag + " does not apply to this file"}, nil)
	}
	if o.CrossCheck && result.CrossCheck == nil {
		note("--cross-check")
	}
	if o.MCMAS != "" && result.MCMAS == nil {
		note("--mcmas")
	}
}

// compare gets the second opinions on a system whose properties are those of
// the result.
func compare(ctx context.Context, system *automata.System, graph *ctlc.Graph, options *Options, result *report.Result) error {
	if options.Second.CrossCheck {
		result.CrossCheck = &report.Comparison{}
		if err := unlessLimited(result, "--cross-check", func() error { return crossCheck(ctx, system, options, result) }); err != nil {
			return err
		}
	}
	if options.Second.MCMAS == "" {
		return nil
	}
	result.MCMAS = &report.Comparison{}
	return unlessLimited(result, "--mcmas", func() error { return mcmas{options.Second.MCMAS, graph, result.MCMAS}.onSystem(ctx, system) })
}

// unlessLimited runs a comparison, which stays open before or after a limit.
func unlessLimited(result *report.Result, flag string, run func() error) error {
	if result.Limit != "" {
		return nil
	}
	if err := noteLimit(run(), result); err != nil {
		return source.Errorf(result.File, source.Pos{}, "%s: %v", flag, err)
	}
	return nil
}

// emitted is a system's ISPL, as it is read back from the text.
type emitted struct {
	file       *ispl.File
	model      *ispl.Model
	properties []int // the index of each formula's property
}

func emit(system *automata.System) (emitted, error) {
	encoding, err := encode(system)
	if err != nil {
		return emitted{}, err
	}
	file, err := ispl.Parse("the emitted ISPL", encoding.File.String())
	if err != nil {
		return emitted{}, err
	}
	model, err := ispl.Compile(file)
	return emitted{file, model, encoding.Properties}, err
}

func crossCheck(ctx context.Context, system *automata.System, options *Options, result *report.Result) error {
	text, err := Await(ctx, func() (emitted, error) { return emit(system) })
	if err != nil {
		return err
	}
	graph, err := ctlc.Explore(ctx, text.model, options.search())
	if err != nil {
		return err
	}
	checker, err := ctlc.NewChecker(ctx, graph, options.reading())
	if err != nil {
		return err
	}
	c := result.CrossCheck
	if graph.Len() != *result.States {
		c.Differences = append(c.Differences, fmt.Sprintf("the automaton has %d states, and the ISPL %d", *result.States, graph.Len()))
	}
	formulas := text.file.Formulas()
	for line, i := range text.properties {
		verdict, err := checker.Check(formulas[line])
		if err != nil {
			return err
		}
		if ours := result.Properties[i]; *ours.Holds != verdict.Holds {
			c.Differences = append(c.Differences, fmt.Sprintf("%s is %t on the automaton, and %t in ISPL", ours.Name, *ours.Holds, verdict.Holds))
		}
	}
	c.LeftOut, c.Agrees = leftOut(system, text.properties), new(len(c.Differences) == 0)
	return nil
}

// leftOut names the properties of a system but for those with some indexes.
func leftOut(system *automata.System, compared []int) []string {
	var names []string
	for i, p := range system.Properties {
		if _, found := slices.BinarySearch(compared, i); !found {
			names = append(names, p.Name)
		}
	}
	return names
}
