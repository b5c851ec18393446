package pipeline

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/check/reduce"
	"github.com/troth-verify/troth/internal/report"
)

// A subject is a model with the properties to check on it.
type subject struct {
	model      ctlc.Model
	properties []automata.Property
	// explain puts a trace into words, and says whether it is approximate.
	explain func(*ctlc.Trace) (steps []report.Step, approximate bool)
	// startValues, unless nil, lists the initial values of the variables that a formula reads.
	startValues func(*formula.Formula) string
	// examine, unless nil, runs further analyses if the whole graph was explored.
	examine func(*ctlc.Checker) error
	// salvage, unless nil, runs instead of examine on the partial graph that a limit left.
	salvage func(*ctlc.Graph)
	// blame, unless nil, explains from that partial graph why the model is so large.
	blame func(*ctlc.Graph) string
	// keepSteps asks for the whole graph with its steps, even if no property needs it.
	keepSteps bool
	// incidental names an invariant, if any, that need not be decided before a search stops early.
	incidental string
}

// maxTraced bounds the product of properties and states. Above it, only the properties with an
// expected verdict get traces, since those of 400 clauses would fill more than 500 MB.
const maxTraced = 1 << 20

// check explores the model, and fills in the result's counts and properties.
// If a limit stops the search, it decides what the part that was found can
// decide, sets the result's Limit, and returns no graph.
func (s subject) check(ctx context.Context, options checkOptions, result *report.Result) (*ctlc.Graph, error) {
	properties, err := choose(s.properties, options.only, result.File)
	if err != nil {
		return nil, err
	}
	noteSearch(ctx)
	entries := make([]report.Property, len(properties))
	task := ctlc.Task{Reading: options.reading, KeepSteps: s.keepSteps, StopEarly: options.stopEarly && !s.keepSteps && !options.second.CrossCheck}
	for i, p := range properties {
		entries[i] = undecided(p)
		if !task.StopEarly || p.Name != s.incidental {
			task.Formulas = append(task.Formulas, p.Formula)
		}
	}
	search := options.limits()
	search.Task = &task
	graph, err := ctlc.Explore(ctx, s.model, search)
	if options.onTrial && reduce.OverBudget(err) {
		return nil, errOverBudget
	}
	if err != nil && graph != nil && s.blame != nil {
		err = blamed(err, s.blame(graph))
	}
	if err = noteLimit(err, result); err != nil {
		return nil, err
	}
	checker, err := ctlc.NewChecker(ctx, graph, task.Reading)
	if err != nil {
		return nil, err
	}
	result.Properties = entries
	result.States, result.Transitions = new(graph.Len()), new(graph.Transitions())
	result.StoppedEarly = !graph.Complete() && result.Limit == ""
	checkpoint(ctx)
	large := len(options.only) == 0 && len(properties)*graph.Len() > maxTraced
	for i := 0; err == nil && i < len(properties); i++ {
		limit := result.Limit
		entries[i].TraceLeftOut = large && entries[i].Expect == nil
		err = noteLimit(s.decide(checker, properties[i], &entries[i]), result)
		if result.StoppedEarly && properties[i].Name == s.incidental {
			result.Limit = limit
		}
	}
	checkpoint(ctx)
	if err == nil && !graph.Complete() && s.salvage != nil {
		s.salvage(graph)
	}
	if err != nil || !graph.Complete() {
		return nil, err
	}
	if s.examine != nil {
		err = noteLimit(s.examine(checker), result)
	}
	return graph, err
}

// choose keeps the properties that --only names, in their own order.
func choose(properties []automata.Property, only []string, file string) ([]automata.Property, error) {
	if len(only) == 0 {
		return properties, nil
	}
	var names []string
	var chosen []automata.Property
	for _, p := range properties {
		names = append(names, p.Name)
		if slices.Contains(only, p.Name) {
			chosen = append(chosen, p)
		}
	}
	var faults source.Diagnostics
	for _, name := range only {
		if !slices.Contains(names, name) {
			faults.Errorf(file, source.Pos{}, "--only names %q, but there is no such property%s", name, source.Suggest(name, names))
		}
	}
	return chosen, faults.Err()
}

func undecided(p automata.Property) report.Property {
	entry := report.Property{Name: p.Name, Text: p.Text, Formula: p.Formula.String(), Trace: []report.Step{}}
	if p.Expect != automata.ExpectNothing {
		entry.Expect = new(p.Expect == automata.ExpectTrue)
	}
	return entry
}

func (s subject) decide(checker *ctlc.Checker, p automata.Property, entry *report.Property) error {
	verdict, err := checker.Check(p.Formula)
	if err != nil {
		return err
	}
	entry.Holds, entry.Vacuous = &verdict.Holds, verdict.Vacuous
	if verdict.Holds && !verdict.Vacuous && isVacuousAtStart(checker, p.Formula) {
		entry.Vacuous, entry.Reason = true, adviceOnStart(p.Formula)
	}
	if entry.TraceLeftOut {
		return nil
	}
	trace, err := checker.Trace(p.Formula)
	if trace != nil {
		steps, approximate := s.explain(trace)
		entry.Trace, entry.Approximate = append(entry.Trace, steps...), approximate
	}
	if entry.Unmet() && err == nil && (trace == nil || len(trace.Steps) == 1) {
		entry.Reason = cmp.Or(s.explainStart(p.Formula, verdict.Holds, trace != nil), entry.Reason)
	}
	return err
}

func isLimit(err error) bool {
	_, limited := errors.AsType[*ctlc.LimitError](err)
	return limited
}

// noteLimit records the first limit in the result, and returns any other error.
func noteLimit(err error, result *report.Result) error {
	limit, ok := errors.AsType[*ctlc.LimitError](err)
	if !ok {
		return err
	}
	text := limit.Error()
	if b, advised := errors.AsType[blamedLimit](err); advised {
		text = b.Error()
	}
	result.Limit = cmp.Or(result.Limit, text)
	return nil
}
