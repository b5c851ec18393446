package pipeline

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/check/reference"
	"github.com/troth-verify/troth/internal/contract/properties"
	"github.com/troth-verify/troth/internal/contract/summary"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/ispl"
)

// SecondOpinions are independent checks of the same system, whose verdicts are compared with
// the checker's.
type SecondOpinions struct {
	// CrossCheck writes the system as ISPL, parses that text again, and checks it with the
	// reference evaluator. The clause summary is compared with those verdicts too.
	CrossCheck bool
	// MCMAS is a program that checks the same text.
	MCMAS string
}

// noteSkipped adds a note for each second opinion that does not apply to a file.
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
// the result. Only a process has summaries.
func compare(ctx context.Context, system *automata.System, graph *ctlc.Graph, summaries []summary.Summary, options checkOptions, result *report.Result) error {
	if options.second.CrossCheck {
		result.CrossCheck = &report.Comparison{}
		if err := unlessLimited(result, "--cross-check", func() error { return crossCheck(ctx, system, summaries, options, result) }); err != nil {
			return err
		}
	}
	if options.second.MCMAS == "" {
		return nil
	}
	result.MCMAS = &report.Comparison{}
	return unlessLimited(result, "--mcmas", func() error {
		return mcmas{program: options.second.MCMAS, graph: graph, comparison: result.MCMAS}.onSystem(ctx, system)
	})
}

// unlessLimited runs a comparison, unless a limit has already been reached. A comparison that
// meets a limit stays undecided.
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

// A claim is a formula with the verdict that the first check gave it, and the message to report
// if the second check differs.
type claim struct {
	formula    *formula.Formula
	holds      bool
	difference string
}

func claimOf(f *formula.Formula, p report.Property, first, second string) claim {
	return claim{f, *p.Holds, fmt.Sprintf("%s is %t %s, and %t %s", p.Name, *p.Holds, first, !*p.Holds, second)}
}

func crossCheck(ctx context.Context, system *automata.System, summaries []summary.Summary, options checkOptions, result *report.Result) error {
	extended := properties.WithRefutations(system, summaries)
	text, err := Await(ctx, func() (emitted, error) { return emit(extended) })
	if err != nil {
		return err
	}
	var inISPL, rest []claim
	formulas := text.file.Formulas()
	for i, p := range extended.Properties {
		switch line, encoded := slices.BinarySearch(text.properties, i); {
		case i >= len(system.Properties):
			inISPL = append(inISPL, claim{formulas[line], false, p.Text})
		case encoded:
			inISPL = append(inISPL, claimOf(formulas[line], result.Properties[i], "on the automaton", "in ISPL"))
		default:
			rest = append(rest, claimOf(options.asRead(p.Formula), result.Properties[i], "for the checker", "for the reference"))
		}
	}
	if err := askReference(ctx, text.model, inISPL, "the automaton has %d states, and the ISPL %d", options, result); err != nil {
		return err
	}
	// What ISPL cannot say is evaluated again on the automaton.
	if rest != nil {
		model, err := automata.NewModel(system)
		if err != nil {
			return err
		}
		if err := askReference(ctx, model, rest, "", options, result); err != nil {
			return err
		}
	}
	c := result.CrossCheck
	c.LeftOut, c.Agrees = leftOut(system, text.properties), new(len(c.Differences) == 0)
	return nil
}

// crossCheckModel evaluates the properties of a result again, on the same model.
func crossCheckModel(ctx context.Context, model ctlc.Model, all []automata.Property, options checkOptions, result *report.Result) error {
	result.CrossCheck = &report.Comparison{}
	return unlessLimited(result, "--cross-check", func() error {
		chosen, err := choose(all, options.only, result.File)
		if err != nil {
			return err
		}
		claims := make([]claim, len(chosen))
		for i, p := range chosen {
			claims[i] = claimOf(p.Formula, result.Properties[i], "for the checker", "for the reference")
		}
		if err = askReference(ctx, model, claims, "the checker finds %d states, and the reference %d", options, result); err == nil {
			result.CrossCheck.Agrees = new(len(result.CrossCheck.Differences) == 0)
		}
		return err
	})
}

// askReference evaluates some claims with the reference evaluator, and adds each difference to
// the result's cross-check. The string counts is the format of the message for two different
// numbers of states, or empty if they are compared elsewhere.
func askReference(ctx context.Context, model ctlc.Model, claims []claim, counts string, options checkOptions, result *report.Result) error {
	states, search, reading := *result.States, options.search, options.reading
	// A model may work for long on one state, without a look at the context.
	differences, err := Await(ctx, func() (differences []string, err error) {
		space, err := reference.Explore(ctx, model, search)
		if err != nil {
			return nil, err
		}
		if counts != "" && space.Len() != states {
			differences = append(differences, fmt.Sprintf(counts, states, space.Len()))
		}
		evaluator := reference.NewEvaluator(ctx, space, reading)
		for _, c := range claims {
			holds, err := evaluator.Holds(c.formula)
			if err != nil {
				return differences, err
			}
			if holds != c.holds {
				differences = append(differences, c.difference)
			}
		}
		return differences, nil
	})
	c := result.CrossCheck
	if c.Differences = append(c.Differences, differences...); c.Differences != nil {
		c.Agrees = new(false) // whatever a limit has left open
	}
	noteTooLarge(err, result)
	return err
}

// noteTooLarge words a limit on states or memory as one that the reference evaluator has
// reached.
func noteTooLarge(err error, result *report.Result) {
	if errors.Is(err, ctlc.ErrMemoryLimit) || errors.Is(err, ctlc.ErrStateLimit) {
		result.Limit = err.Error() + " (the model is too large for the evaluator of --cross-check)"
	}
}

// leftOut returns the names of the properties whose indexes are not among those compared.
func leftOut(system *automata.System, compared []int) []string {
	var names []string
	for i, p := range system.Properties {
		if _, found := slices.BinarySearch(compared, i); !found {
			names = append(names, p.Name)
		}
	}
	return names
}
