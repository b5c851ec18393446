package pipeline

import (
	"cmp"
	"context"
	"strconv"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/ispl"
)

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
	teller := isplTeller{file, model}
	s := subject{model: model, keepSteps: options.Second.MCMAS != ""}
	for i, line := range file.Formulae {
		s.properties = append(s.properties,
			automata.Property{Name: strconv.Itoa(i + 1), Formula: line.Formula, Expect: automata.ExpectTrue})
	}
	s.explain = func(trace *ctlc.Trace) ([]report.Step, bool) { return teller.tell(trace), false }
	s.examine = func(checker *ctlc.Checker) error {
		hazards, err := model.Hazards(checker)
		for _, h := range hazards {
			var trace []report.Step
			if h.State >= 0 {
				trace = teller.tell(checker.Graph().PathTo(h.State))
			}
			result.AddFinding(h.Diagnostic, trace)
		}
		return err
	}
	options, cause := boundHopeless(model, options)
	graph, err := s.check(ctx, options, &result)
	if result.Limit != "" {
		result.Limit += cause
	}
	if err == nil && options.Second.MCMAS != "" {
		result.MCMAS = &report.Comparison{}
		second := mcmas{options.Second.MCMAS, graph, result.MCMAS}
		err = unlessLimited(&result, "--mcmas", func() error { return second.onFile(ctx, file, text, options.Only) })
	}
	return []report.Result{result}, err
}

// A search with hopelessStart initial states would only fill the memory. The first
// sampleStates may still refute a formula.
const (
	hopelessStart = 1e9
	sampleStates  = 1_000_000
)

// boundHopeless sets a limit on such a search, unless the user has, and words why.
func boundHopeless(model *ispl.Model, options *Options) (bounded *Options, cause string) {
	names, values := model.LeftOpen()
	if values < hopelessStart {
		return options, ""
	}
	const shown = 3
	if len(names) > shown+1 {
		names = append(names[:shown], phrase.Counted(len(names)-shown, "more variable"))
	}
	bounded = new(*options)
	bounded.MaxStates = cmp.Or(options.MaxStates, sampleStates)
	return bounded, " (InitStates leaves " + phrase.Listed(names, "and") + " open, which gives over a billion initial states)"
}
