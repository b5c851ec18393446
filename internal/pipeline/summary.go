package pipeline

import (
	"cmp"
	"context"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/check/faults"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/contract/properties"
	"github.com/troth-verify/troth/internal/contract/summary"
	"github.com/troth-verify/troth/internal/contract/termcheck"
	"github.com/troth-verify/troth/internal/report"
)

// checkComposition checks a system's properties, summarizes its clauses, and
// gets the second opinions on both.
func checkComposition(ctx context.Context, system *automata.System, options checkOptions, result *report.Result) (*ctlc.Graph, error) {
	first := options
	first.only = slices.DeleteFunc(slices.Clone(options.only), func(name string) bool { return properties.MayBeAdded(system, name) })
	graph, err := checkSystem(ctx, system, first, result)
	if err != nil {
		return nil, err
	}
	var summaries []summary.Summary
	var verdicts []termcheck.Verdict
	if annotation.Of(system) != nil {
		summaries = summarize(ctx, system, graph, options.search, result)
		if verdicts, err = checkTerms(ctx, system, graph, options, result); err != nil {
			return nil, err
		}
	}
	// Which behaviours are undesired, and so which properties there are, is sure only now.
	revised := properties.Revised(system, summaries)
	if revised != system || len(first.only) < len(options.only) {
		again := report.Result{File: result.File}
		if _, err := checkSystem(ctx, revised, options, &again); err != nil {
			return nil, err
		}
		result.Properties, result.Limit = again.Properties, cmp.Or(result.Limit, again.Limit)
	}
	chosen, err := narrowed(revised, options.only, result.File)
	if err != nil {
		return nil, err
	}
	err = compare(ctx, chosen, graph, summaries, options, result)
	compareTerms(verdicts, result)
	return graph, err
}

// summarize adds what is known of a process. Without a graph that is only what
// the clauses say.
func summarize(ctx context.Context, system *automata.System, graph *ctlc.Graph, search ctlc.Options, result *report.Result) []summary.Summary {
	c := annotation.Of(system)
	result.Automaton = &report.Automaton{States: len(c.Locations), Transitions: c.Edges}
	result.NotChecked, result.Clauses = c.NotChecked, []report.Clause{}
	for _, clause := range c.Clauses {
		result.Clauses = append(result.Clauses, report.Clause{
			ID: clause.ID, Line: clause.Pos.Line, Behaviours: []report.Behaviour{},
			Debtor: system.Agents[clause.Debtor], Creditor: system.Agents[clause.Creditor],
		})
	}
	if graph == nil {
		return nil
	}
	for id := range ctlc.ID(graph.Len()) {
		if slices.Contains(graph.Actions(id), ctlc.Rest) {
			*result.Transitions++
		}
	}
	addFaults(ctx, system, graph, search, result)
	summaries, findings, limit := summary.Summarize(ctx, system, graph, search)
	if limit != nil {
		result.Limit = cmp.Or(result.Limit, limit.Error())
	}
	for i, s := range summaries {
		clause := &result.Clauses[i]
		clause.Activated, clause.Delivered = report.Answer(s.Activated), report.Answer(s.Delivered)
		clause.Violable, clause.Handled, clause.Restored = &s.Violable, report.Answer(s.Handled), report.Answer(s.Restored)
		clause.Approximate = s.Approximate
		for _, f := range s.Fields {
			clause.Fields = append(clause.Fields, report.Field{Operation: f.Operation, Name: f.Name, Delivered: report.Answer(f.Delivered)})
		}
		for _, d := range s.Mismatches {
			result.AddFinding(d, nil)
		}
		for _, b := range s.Behaviours {
			clause.Behaviours = append(clause.Behaviours, report.Behaviour{Message: b.Message, Desired: b.Desired})
		}
	}
	asFaults := func(list []summary.Finding) []faults.Finding {
		return lists.Map(list, func(f summary.Finding) faults.Finding { return faults.Finding(f) })
	}
	for _, f := range inTime(ctx, system, graph, search, asFaults(findings), func(zones *ctlc.Graph) ([]faults.Finding, error) {
		_, again, err := summary.Summarize(ctx, system, zones, search)
		return asFaults(again), err
	}) {
		result.AddFinding(f.Diagnostic, stepsOf(system, f.Trace))
	}
	return summaries
}

func addFaults(ctx context.Context, system *automata.System, graph *ctlc.Graph, search ctlc.Options, result *report.Result) {
	find := func(g *ctlc.Graph) ([]faults.Finding, error) { return faults.Find(ctx, system, g) }
	findings, limit := find(graph)
	_ = noteLimit(limit, result)
	findings = inTime(ctx, system, graph, search, findings, find)
	addOncePerCause(system, findings, result)
}
