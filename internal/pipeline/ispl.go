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
	track(ctx, &result)
	checking := options.checking()
	s := subject{model: model, keepSteps: checking.second.MCMAS != ""}
	for i, f := range file.Formulas() {
		s.properties = append(s.properties,
			automata.Property{Name: strconv.Itoa(i + 1), Formula: f, Expect: automata.ExpectTrue})
	}
	s.explain = func(trace *ctlc.Trace) ([]report.Step, bool) { return narrateISPL(model, trace), false }
	s.examine = func(checker *ctlc.Checker) error {
		findings, err := model.Findings(checker)
		for _, f := range findings {
			var trace []report.Step
			if f.State >= 0 {
				trace = narrateISPL(model, checker.Graph().PathTo(f.State))
			}
			result.AddFinding(f.Diagnostic, trace)
		}
		return err
	}
	cause := limitHugeStart(model, &checking.search)
	graph, err := s.check(ctx, checking, &result)
	if result.Limit != "" {
		result.Limit += cause
	}
	if err == nil && checking.second.CrossCheck {
		err = crossCheckModel(ctx, model, s.properties, checking, &result)
	}
	if err == nil && checking.second.MCMAS != "" {
		result.MCMAS = &report.Comparison{}
		second := mcmas{checking.second.MCMAS, graph, result.MCMAS}
		err = unlessLimited(&result, "--mcmas", func() error { return second.onFile(ctx, file, model, text, checking.only) })
	}
	return []report.Result{result}, err
}

// A search with hugeStart initial states would only fill the memory. The first
// sampleStates may still refute a formula.
const (
	hugeStart    = 1e9
	sampleStates = 1_000_000
)

// limitHugeStart sets a limit on such a search, unless the user has, and says why.
func limitHugeStart(model *ispl.Model, search *ctlc.Options) (cause string) {
	names, values := model.Unconstrained()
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
