package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/check/faults"
	"github.com/troth-verify/troth/internal/check/reduce"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/contract/properties"
	"github.com/troth-verify/troth/internal/contract/summary"
	"github.com/troth-verify/troth/internal/contract/termcheck"
	"github.com/troth-verify/troth/internal/report"
)

// Search says which runs of a process are explored.
type Search string

// The searches. The zero value means AutoSearch.
const (
	AutoSearch    Search = "auto" // full, unless the model has more than reduce.FullBudget states
	FullSearch    Search = "full"
	ReducedSearch Search = "reduced"
)

// errOverBudget says that a full search was given up, with nothing decided, for a reduced one.
var errOverBudget = errors.New("the model is over the budget")

// checkComposition checks a system by the search that the options ask for. It
// reports whether every run was covered.
func checkComposition(ctx context.Context, system *automata.System, options checkOptions, result *report.Result) (explored bool, err error) {
	try := func(check func(context.Context, *automata.System, checkOptions, *report.Result) (bool, error), with checkOptions) report.Result {
		attempt := *result
		attempt.Findings, attempt.Assumptions = slices.Clip(attempt.Findings), slices.Clip(attempt.Assumptions)
		track(ctx, &attempt)
		defer track(ctx, result)
		explored, err = check(ctx, system, with, &attempt)
		return attempt
	}
	if annotation.Of(system) == nil || options.method == FullSearch {
		return checkInFull(ctx, system, options, result)
	}
	if options.method != ReducedSearch {
		within := options
		within.onTrial = true
		if attempt := try(checkInFull, within); !errors.Is(err, errOverBudget) {
			*result = attempt
			return explored, err
		}
	}
	attempt := try(checkReduced, options)
	// A small limit on states that stops both searches is shown on the full one.
	tooSmall := options.method != ReducedSearch && !explored && ctx.Err() == nil && 0 < options.search.MaxStates && options.search.MaxStates <= reduce.FullBudget
	if tooSmall || errors.Is(err, reduce.ErrUnstructured) {
		return checkInFull(ctx, system, options, result)
	}
	*result = attempt
	return explored, err
}

// checkReduced is checkInFull with a reduced graph for each question.
func checkReduced(ctx context.Context, system *automata.System, options checkOptions, result *report.Result) (explored bool, err error) {
	if _, err := narrowed(system, slices.DeleteFunc(slices.Clone(options.only), func(name string) bool { return properties.MayBeAdded(system, name) }), result.File); err != nil {
		return false, err
	}
	noteSearch(ctx)
	addStatic(system, result)
	describeProcess(system, result)
	reducer, err := reduce.New(ctx, system, options.search)
	if err != nil {
		return false, noteLimit(err, result)
	}
	defer func() {
		states, transitions := reducer.Visited()
		result.Reduced, result.States, result.Transitions = true, &states, &transitions
	}()
	findings, firings, err := faults.FindReduced(ctx, reducer)
	addOncePerCause(system, findings, result)
	result.Assumptions = append(result.Assumptions, assumptions(system, firings)...)
	checkpoint(ctx)
	var summaries []summary.Summary
	var verdicts []termcheck.Verdict
	if err == nil {
		summaries, findings, err = summary.SummarizeReduced(ctx, reducer)
		addSummaries(system, summaries, findings, result)
	}
	if err == nil {
		verdicts, err = termcheck.CheckReduced(ctx, reducer)
		addVerdicts(system, verdicts, result)
	}
	if err = noteLimit(blamed(err, reducer.Blame()), result); err != nil {
		return false, err
	}
	checkpoint(ctx)
	explored = result.Limit == ""
	if len(summaries) < len(result.Clauses) {
		summaries = nil
	}
	chosen, err := narrowed(properties.Revised(system, summaries), options.only, result.File)
	if err != nil {
		return false, err
	}
	return explored, decideProperties(ctx, reducer, chosen, summaries, options, result)
}

// decideProperties decides those that the user has stated or named, each on a slice if that is
// sound, and otherwise on the full graph. The second opinions need all of them, on that graph.
func decideProperties(ctx context.Context, reducer *reduce.Reducer, system *automata.System, summaries []summary.Summary, options checkOptions, result *report.Result) error {
	result.Properties = lists.Map(system.Properties, undecided)
	compared, left := options.second != SecondOpinions{}, 0
	var onFullGraph []int
	for i, p := range system.Properties {
		if p.Expect == automata.ExpectNothing && len(options.only) == 0 && !compared {
			left++
			continue
		}
		switch question, sliceable := reducer.QuestionOf(p.Formula); {
		case compared || !sliceable:
			onFullGraph = append(onFullGraph, i)
		case result.Limit == "":
			if err := noteLimit(blamed(decideOnSlice(ctx, reducer, question, p, options, &result.Properties[i]), reducer.Blame()), result); err != nil {
				return err
			}
		}
	}
	if left > 0 {
		result.AddFinding(source.Diagnostic{Severity: source.Note, Rule: source.Input, Message: fmt.Sprintf(
			"the search was reduced, which leaves %s undecided and changes no other answer; decide them with --search full, or some with --only",
			phrase.Counted(left, "generated property"))}, nil)
	}
	whole, rest := report.Result{File: result.File, Limit: result.Limit}, *system
	rest.Properties = lists.Map(onFullGraph, func(i int) automata.Property { return system.Properties[i] })
	var graph *ctlc.Graph
	var err error
	if result.Limit == "" && (compared || onFullGraph != nil) {
		options.only, options.propertiesOnly = lists.Map(rest.Properties, func(p automata.Property) string { return p.Name }), true
		if graph, err = checkSystem(ctx, &rest, options, &whole); err != nil {
			return err
		}
		for i, p := range whole.Properties {
			result.Properties[onFullGraph[i]] = p
		}
	}
	err = compare(ctx, &rest, graph, summaries, options, &whole)
	result.Limit, result.CrossCheck, result.MCMAS = whole.Limit, whole.CrossCheck, whole.MCMAS
	return err
}

func decideOnSlice(ctx context.Context, reducer *reduce.Reducer, question reduce.Question, p automata.Property, options checkOptions, entry *report.Property) error {
	explain := explainer(reducer.System())
	return reducer.Ask(ctx, question, func(space *reduce.Space) (err error) {
		checker, err := ctlc.NewChecker(ctx, space.Graph, options.reading)
		if err != nil {
			return err
		}
		var unreal error
		s := subject{explain: func(trace *ctlc.Trace) ([]report.Step, bool) {
			if trace, unreal = space.Trace(trace); unreal != nil {
				return nil, false
			}
			return explain(trace)
		}}
		return cmp.Or(s.decide(checker, p, entry), unreal)
	})
}

// advice completes the blame for a full search that was cut short.
func (o checkOptions) advice(blame string) string {
	switch {
	case blame == "":
		return ""
	case o.propertiesOnly:
		return "properties with commitments, knowledge or actions, and second opinions, need the full graph, in which " + blame
	case o.method == FullSearch:
		return blame + ", or use --search reduced"
	}
	return blame
}

// A blamedLimit is a limit with the advice that goes with it.
type blamedLimit struct {
	error
	advice string
}

func (b blamedLimit) Error() string { return b.error.Error() + "; " + b.advice }

func (b blamedLimit) Unwrap() error { return b.error }

// blamed adds advice to an error if that is a limit which the user has not brought about by hand.
func blamed(err error, advice string) error {
	if !isLimit(err) || advice == "" || errors.Is(err, context.Canceled) {
		return err
	}
	return blamedLimit{err, advice}
}
