package pipeline

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/check/formulas"
	"github.com/troth-verify/troth/internal/check/peer"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/ispl"
)

// An mcmas compares the verdicts of a user's MCMAS with Troth's. For the comparison, Troth
// reads commitments as MCMAS does.
type mcmas struct {
	program    string
	strategies StrategyOptions
	graph      *ctlc.Graph
	// judge takes the place of the graph under --uniform, which has no one graph.
	judge      func(context.Context, ctlc.Reading) (verdictOn, error)
	comparison *report.Comparison
}

type verdictOn func(*formula.Formula) (bool, error)

// verdicts returns a function that gives Troth's verdicts under one reading of commitments.
func (m mcmas) verdicts(ctx context.Context, reading ctlc.Reading) (verdictOn, error) {
	if reading = m.strategies.reading(reading); m.judge != nil {
		return m.judge(ctx, reading)
	}
	checker, err := ctlc.NewChecker(ctx, m.graph, reading)
	return func(f *formula.Formula) (bool, error) {
		verdict, err := checker.Check(f)
		return verdict.Holds, err
	}, err
}

// A question is a property with the answer of MCMAS.
type question struct {
	name         string
	meant, asked *formula.Formula
	answer       bool
}

func (m mcmas) onSystem(ctx context.Context, system *automata.System) error {
	answer, asked, err := m.runEncoded(ctx, system, true)
	if refusal, ok := errors.AsType[*peer.Refusal](err); ok && refusal.Syntax() {
		// MCMAS 1.3 has no commitments, and can still judge the rest.
		answer, asked, err = m.runEncoded(ctx, system, false)
	}
	if err != nil {
		return err
	}
	var questions []question
	for line, i := range asked {
		p := system.Properties[i]
		questions = append(questions, question{p.Name, p.Formula, formulas.WithContent(p.Formula), answer.Verdicts[line]})
	}
	m.comparison.LeftOut = leftOut(system, asked)
	m.compareStates(answer)
	return m.compareVerdicts(ctx, questions)
}

// runEncoded gives MCMAS a system's ISPL, with or without the properties about
// commitments. It also returns the indexes of the properties that were asked.
func (m mcmas) runEncoded(ctx context.Context, system *automata.System, commitments bool) (peer.Answer, []int, error) {
	narrow := *system
	narrow.Properties = nil
	var kept []int
	for i, p := range system.Properties {
		if commitments || !formulas.HasCommitment(p.Formula) {
			narrow.Properties, kept = append(narrow.Properties, p), append(kept, i)
		}
	}
	encoding, err := encode(&narrow)
	if err != nil {
		return peer.Answer{}, nil, err
	}
	asked := make([]int, len(encoding.Properties))
	for line, i := range encoding.Properties {
		asked[line] = kept[i]
	}
	answer, err := m.run(ctx, encoding.File.String(), len(encoding.File.Formulas()))
	return answer, asked, err
}

// onFile gives MCMAS the user's own text.
func (m mcmas) onFile(ctx context.Context, file *ispl.File, model *ispl.Model, text string, only []string) error {
	formulas := file.Formulas()
	answer, err := m.run(ctx, text, len(formulas))
	if err != nil {
		return err
	}
	var questions []question
	for i, f := range formulas {
		if name := strconv.Itoa(i + 1); len(only) == 0 || slices.Contains(only, name) {
			questions = append(questions, question{name, f, f, answer.Verdicts[i]})
		}
	}
	if m.graph != nil && !slices.ContainsFunc(model.Variables(), countsTwice) {
		m.compareStates(answer)
	}
	return m.compareVerdicts(ctx, questions)
}

// countsTwice reports whether MCMAS may count a state twice, because it encodes some values of
// a variable's range with two bit patterns.
func countsTwice(v ispl.Variable) bool {
	size := v.Type.Max - v.Type.Min + 1
	return v.Type.Kind == expr.Integer && (size == 1 || size&(size-1) != 0)
}

func (m mcmas) run(ctx context.Context, text string, formulas int) (peer.Answer, error) {
	answer, err := peer.MCMAS(ctx, m.program, text, formulas, m.strategies.flags()...)
	if err != nil && ctx.Err() != nil {
		err = &ctlc.LimitError{Cause: ctx.Err()}
	}
	return answer, err
}

func (m mcmas) differ(format string, args ...any) {
	m.comparison.Differences = append(m.comparison.Differences, fmt.Sprintf(format, args...))
}

func (m mcmas) compareStates(answer peer.Answer) {
	if !answer.Counts(m.graph.Len()) {
		m.differ("Troth counts %d states, and MCMAS %.0f", m.graph.Len(), answer.States)
	}
}

func (m mcmas) compareVerdicts(ctx context.Context, questions []question) error {
	standard, errStandard := m.verdicts(ctx, ctlc.Standard)
	theirWay, errTheirWay := m.verdicts(ctx, ctlc.MCMAS)
	if err := errors.Join(errStandard, errTheirWay); err != nil {
		return err
	}
	for _, q := range questions {
		meant, errMeant := standard(q.meant)
		ours, errOurs := theirWay(q.asked)
		if err := errors.Join(errMeant, errOurs); err != nil {
			return err
		}
		if ours != q.answer {
			m.differ("%s is %t for Troth, and %t for MCMAS", q.name, ours, q.answer)
		}
		if ours != meant {
			m.comparison.ReadingsDiffer = append(m.comparison.ReadingsDiffer, q.name)
		}
	}
	m.comparison.Agrees = new(len(m.comparison.Differences) == 0)
	return nil
}
