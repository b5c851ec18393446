package pipeline

import (
	"cmp"
	"context"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/check/faults"
	"github.com/troth-verify/troth/internal/check/formulas"
	"github.com/troth-verify/troth/internal/check/packed"
	"github.com/troth-verify/troth/internal/check/reduce"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/report"
)

// checkSystem is subject.check for a system. It adds the system's findings and
// assumptions.
func checkSystem(ctx context.Context, system *automata.System, options checkOptions, result *report.Result) (*ctlc.Graph, error) {
	chosen, err := narrowed(system, options.only, result.File)
	if err != nil {
		return nil, err
	}
	addStatic(system, result)
	model, err := automata.NewModel(system)
	if err != nil {
		return nil, err
	}
	s := subject{model: model, properties: chosen.Properties, explain: explainer(system)}
	analysed := annotation.Of(system) != nil && !options.propertiesOnly
	s.keepSteps = analysed || options.second != SecondOpinions{} && annotation.Of(system) != nil || options.second.MCMAS != ""
	s.blame = func(part *ctlc.Graph) string { return options.advice(reduce.Blame(system, part)) }
	if analysed {
		s.salvage = func(part *ctlc.Graph) { addFaults(ctx, system, part, options.search, result) }
	}
	if options.reading == ctlc.MCMAS {
		s.properties = slices.Clone(s.properties)
		for i, p := range s.properties {
			s.properties[i].Formula = options.asRead(p.Formula)
		}
	}
	graph, err := s.check(ctx, options, result)
	if err != nil {
		return nil, err
	}
	if options.reading == ctlc.MCMAS {
		for i, p := range chosen.Properties {
			result.Properties[i].Formula = p.Formula.String() // as the user wrote it
		}
	}
	var firings []int
	if graph != nil {
		firings = append([]int{}, graph.Firings()...)
	}
	result.Assumptions = append(result.Assumptions, assumptions(system, firings)...)
	return graph, nil
}

// asRead returns a system's formula as the reading takes it. MCMAS sees a system
// only as it is encoded.
func (o checkOptions) asRead(f *formula.Formula) *formula.Formula {
	if o.reading == ctlc.MCMAS {
		return formulas.WithContent(f)
	}
	return f
}

// narrowed returns a system with just the properties that --only names. A caller
// that knows no file leaves it for diagnostics to fill in.
func narrowed(system *automata.System, only []string, file string) (*automata.System, error) {
	if c := annotation.Of(system); c != nil {
		for _, t := range c.Terms {
			if slices.Contains(only, t.Name) && !slices.ContainsFunc(system.Properties, func(p automata.Property) bool { return p.Name == t.Name }) {
				return nil, source.Errorf(file, source.Pos{}, "--only chooses among formulas, and the term %q has none; verify checks every term without being asked", t.Name)
			}
		}
	}
	chosen := *system
	var err error
	chosen.Properties, err = choose(system.Properties, only, file)
	return &chosen, err
}

// findingsBeside returns the findings of a system that was read from a path.
func findingsBeside(system *automata.System, path string) source.Diagnostics {
	findings := slices.Clone(system.Findings)
	for i, d := range findings {
		findings[i].File = path
		if d.File != "" {
			findings[i].File = source.Beside(path, d.File)
		}
	}
	return findings
}

// addStatic adds what the reader and the static rules say of a system.
func addStatic(system *automata.System, result *report.Result) {
	all := findingsBeside(system, result.File)
	if annotation.Of(system) == nil {
		result.AddDiagnostics(all)
		return
	}
	addOncePerCause(system, lists.Map(all, func(d source.Diagnostic) faults.Finding { return faults.Finding{Diagnostic: d} }), result)
}

func explainer(system *automata.System) func(*ctlc.Trace) ([]report.Step, bool) {
	layout := packed.NewLayout(system.Types())
	return func(trace *ctlc.Trace) (steps []report.Step, approximate bool) {
		stage := newStage(system)
		steps = narrate(trace, func(i int) report.Step {
			t := system.Transitions[trace.Steps[i].Action]
			approximate = approximate || len(t.Assumptions) > 0
			step := stepOf(t)
			if annotation.Of(system) != nil {
				step.Scene = stage.scene(trace.Steps[i].Action, func(v expr.Var) int { return layout.Slot(v).Get(trace.Steps[i].State) })
			}
			return step
		})
		return steps, approximate
	}
}

func stepOf(t automata.Transition) report.Step {
	return report.Step{File: t.Origin.Composed, Line: t.Origin.Line, Action: cmp.Or(t.Text, t.Name)}
}

// assumptions leaves out those that only transitions which never fire refer to.
// Without counts, any transition may fire.
func assumptions(system *automata.System, firings []int) []report.Assumption {
	referred, used := make([]bool, len(system.Assumptions)), make([]bool, len(system.Assumptions))
	if firings != nil && len(system.Assumptions) > 0 {
		for i, t := range system.Transitions {
			for _, a := range t.Assumptions {
				referred[a], used[a] = true, used[a] || i < len(firings) && firings[i] > 0
			}
		}
	}
	var list []report.Assumption
	for i, a := range system.Assumptions {
		if used[i] || !referred[i] {
			list = append(list, report.Assumption{File: a.Composed, Line: a.Line, Message: a.Message})
		}
	}
	slices.SortStableFunc(list, func(a, b report.Assumption) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line))
	})
	return slices.Compact(list)
}
