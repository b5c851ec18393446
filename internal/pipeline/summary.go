package pipeline

import (
	"cmp"
	"context"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/check/faults"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/contract/properties"
	"github.com/troth-verify/troth/internal/contract/summary"
	"github.com/troth-verify/troth/internal/contract/termcheck"
	"github.com/troth-verify/troth/internal/report"
)

// checkInFull checks a system's properties on its whole graph, summarizes its clauses, and
// gets the second opinions on both.
func checkInFull(ctx context.Context, system *automata.System, options checkOptions, result *report.Result) (explored bool, err error) {
	first := options
	first.only = slices.DeleteFunc(slices.Clone(options.only), func(name string) bool { return properties.MayBeAdded(system, name) })
	graph, err := checkSystem(ctx, system, first, result)
	if err != nil {
		return false, err
	}
	options.onTrial = false
	var summaries []summary.Summary
	var verdicts []termcheck.Verdict
	if annotation.Of(system) != nil {
		describeProcess(system, result)
	}
	if annotation.Of(system) != nil && graph != nil {
		summaries = summarize(ctx, system, graph, options.search, result)
		checkpoint(ctx)
		verdicts, err = termcheck.Check(ctx, system, graph, termcheck.Options{Search: options.search, Untimed: options.second.CrossCheck})
		addVerdicts(system, verdicts, result)
		if err = noteLimit(err, result); err != nil {
			return false, err
		}
	}
	// Which behaviours are undesired, and so which properties there are, is sure only now.
	checkpoint(ctx)
	revised := properties.Revised(system, summaries)
	if revised != system || len(first.only) < len(options.only) {
		again := report.Result{File: result.File}
		if _, err := checkSystem(ctx, revised, options, &again); err != nil {
			return false, err
		}
		result.Properties, result.Limit = again.Properties, cmp.Or(result.Limit, again.Limit)
	}
	chosen, err := narrowed(revised, options.only, result.File)
	if err != nil {
		return false, err
	}
	err = compare(ctx, chosen, graph, summaries, options, result)
	compareTerms(verdicts, result)
	return graph != nil && result.Limit == "", err
}

// describeProcess adds what is known of a process and its contract before any search.
func describeProcess(system *automata.System, result *report.Result) {
	c := annotation.Of(system)
	result.Automaton = &report.Automaton{States: len(c.Locations), Transitions: c.Edges}
	result.NotChecked, result.Clauses = c.NotChecked, []report.Clause{}
	red := labelledRed(c)
	for i, clause := range c.Clauses {
		result.Clauses = append(result.Clauses, report.Clause{
			ID: clause.ID, Line: clause.Pos.Line, Text: clause.Comment, NoRedLabel: !red[i], Behaviours: []report.Behaviour{},
			Debtor: system.Agents[clause.Debtor], Creditor: system.Agents[clause.Creditor],
		})
	}
	for _, t := range c.Terms {
		result.Terms = append(result.Terms, report.Term{Name: t.Name, Line: t.Pos.Line, Text: t.Text()})
	}
}

// summarize adds the faults and the clause summary that the whole graph shows.
func summarize(ctx context.Context, system *automata.System, graph *ctlc.Graph, search ctlc.Options, result *report.Result) []summary.Summary {
	for id := range ctlc.ID(graph.Len()) {
		if slices.Contains(graph.Actions(id), ctlc.Rest) {
			*result.Transitions++
		}
	}
	addFaults(ctx, system, graph, search, result)
	checkpoint(ctx)
	summaries, findings, limit := summary.SummarizeInTime(ctx, system, graph, search)
	_ = noteLimit(limit, result)
	addSummaries(system, summaries, findings, result)
	return summaries
}

func addFaults(ctx context.Context, system *automata.System, graph *ctlc.Graph, search ctlc.Options, result *report.Result) {
	findings, limit := faults.FindInTime(ctx, system, graph, search)
	_ = noteLimit(limit, result)
	addOncePerCause(system, findings, result)
}
