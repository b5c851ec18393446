package pipeline

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/check/formulas"
	"github.com/troth-verify/troth/internal/check/strategy"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/ispl"
)

// StrategyOptions are the flags of MCMAS that say which strategies agents may use.
type StrategyOptions struct {
	// Uniform gives each agent a uniform strategy in place of its protocol, or
	// only the members of Group if that is not empty.
	Uniform bool
	Group   string
	ATLK    ATLK
}

// An ATLK is a meaning of ATL, by its number in MCMAS. The default is FairATL.
type ATLK string

// The meanings.
const (
	PlainATL   ATLK = "0" // a group cannot win by making a path unfair
	FairATL    ATLK = "1"
	UniformATL ATLK = "2" // its members go by their local states
)

// reading adds the meaning of ATL to that of commitments.
func (o StrategyOptions) reading(base ctlc.Reading) ctlc.Reading {
	switch o.ATLK {
	case PlainATL:
		return ctlc.MCMASPlain
	case UniformATL:
		return base | strategy.PartialObservation
	default:
		return base
	}
}

// flags returns the options as MCMAS takes them.
func (o StrategyOptions) flags() (flags []string) {
	if o.Uniform {
		flags = append(flags, "-uniform")
	}
	if o.Group != "" {
		flags = append(flags, "-ufgroup", o.Group)
	}
	if o.ATLK != "" {
		flags = append(flags, "-atlk", string(o.ATLK))
	}
	return flags
}

func isplFrontEnd() frontEnd {
	return frontEnd{extensions: []string{".ispl"}, verify: verifyISPL}
}

// verifyISPL checks a model's formulas, which are named by their numbers and
// expected to be true.
func verifyISPL(ctx context.Context, path string, options *Options) ([]report.Result, error) {
	text, err := source.ReadText(path)
	if err != nil {
		return nil, err
	}
	file, err := ispl.Parse(path, text)
	if err != nil {
		return nil, err
	}
	model, err := ispl.Compile(file)
	if err != nil {
		return nil, err
	}
	result := report.Result{File: path, Findings: []report.Finding{}}
	result.AddDiagnostics(model.Warnings())
	track(ctx, &result)
	checking, strategies := options.checking(), options.Strategies
	if f, ok := lists.Find(slices.Concat(file.Formulas(), model.Fairness()), formulas.HasCommitment); ok && strategies.ATLK == PlainATL && checking.reading == ctlc.Standard {
		return []report.Result{result}, source.Errorf(path, source.At(f.Pos), "--atlk 0 would also read the commitments here as MCMAS does; add --commitments mcmas if you mean that")
	}
	checking.reading = strategies.reading(checking.reading)
	s := subject{model: model, keepSteps: checking.second.MCMAS != ""}
	for i, f := range file.Formulas() {
		s.properties = append(s.properties,
			automata.Property{Name: strconv.Itoa(i + 1), Formula: f, Expect: automata.ExpectTrue})
	}
	if s.properties, err = choose(s.properties, checking.only, path); err != nil {
		return []report.Result{result}, err
	}
	s.explain = func(trace *ctlc.Trace) ([]report.Step, bool) { return narrateISPL(model, trace), false }
	cause := limitHugeStart(model, &checking.search)
	second := mcmas{program: checking.second.MCMAS, strategies: strategies}
	if strategies.Uniform {
		u := uniformCheck{subject: s, model: model, options: checking, result: &result}
		if u.agents, err = strategies.holders(path, model); err == nil {
			err, second.judge = u.run(ctx), u.judge
		}
	} else {
		second.graph, err = checkISPL(ctx, s, model, checking, &result)
	}
	if result.Limit != "" {
		result.Limit += cause
	}
	if err == nil && second.program != "" {
		result.MCMAS = &report.Comparison{}
		second.comparison = result.MCMAS
		err = unlessLimited(&result, "--mcmas", func() error { return second.onFile(ctx, file, model, text, checking.only) })
	}
	return []report.Result{result}, err
}

// checkISPL checks the formulas on the whole model. It returns the graph as check does.
func checkISPL(ctx context.Context, s subject, model *ispl.Model, options checkOptions, result *report.Result) (*ctlc.Graph, error) {
	s.examine = func(checker *ctlc.Checker) error {
		findings, err := model.Findings(checker)
		for _, f := range findings {
			addISPLFinding(model, checker.Graph(), f, result)
		}
		for i := 0; i < len(s.properties) && err == nil; i++ {
			if f, entry := s.properties[i].Formula, &result.Properties[i]; entry.Holds != nil {
				err = cmp.Or(notePerfectInformation(checker, f, *entry, result), addStrategies(model, checker, f, entry))
			}
		}
		return err
	}
	graph, err := s.check(ctx, options, result)
	if err == nil && options.second.CrossCheck {
		err = crossCheckModel(ctx, model, s.properties, options, result)
	}
	return graph, err
}

func addISPLFinding(model *ispl.Model, graph *ctlc.Graph, f ispl.Finding, result *report.Result) {
	var trace []report.Step
	if f.State >= 0 {
		trace = narrateISPL(model, graph.PathTo(f.State))
	}
	result.AddFinding(f.Diagnostic, trace)
}

// A search with hugeStart initial states would only fill the memory. The first
// sampleStates may still refute a formula.
const (
	// A search with hugeStart initial states would only fill the memory. So it is limited to
	// sampleStates, which may still refute a formula.
	hugeStart    = 1e9
	sampleStates = 1_000_000
)

// limitHugeStart sets a limit on such a search, unless the user has, and says why.
func limitHugeStart(model *ispl.Model, search *ctlc.Options) (cause string) {
	names, values := opaque.Value(model).Unconstrained()
	if values < hugeStart {
		return ""
	}
	const shown = 3
	if len(names) > shown+1 {
		names = append(names[:shown], phrase.Counted(len(names)-shown, "more variable"))
	}
	search.MaxStates = cmp.Or(search.MaxStates, sampleStates)
	return " (InitStates leaves " + phrase.Listed(names, "and") + " open, which gives over a billion initial states)"
}
