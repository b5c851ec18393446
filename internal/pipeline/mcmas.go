package pipeline

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/check/peer"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/ispl"
)

// An mcmas compares a user's MCMAS with our verdicts on a graph, in MCMAS's
// reading of commitments.
type mcmas struct {
	program    string
	graph      *ctlc.Graph
	comparison *report.Comparison
}

// A question is a property with the answer of MCMAS.
type question struct {
	name         string
	meant, asked *formula.Formula
	answer       bool
}

func (m mcmas) onSystem(ctx context.Context, system *automata.System) error {
	encoding, err := encode(system)
	if err != nil {
		return err
	}
	file, asked := encoding.File, encoding.Properties
	answer, err := m.run(ctx, file.String(), len(file.Formulae))
	if refusal, ok := errors.AsType[*peer.Refusal](err); ok && refusal.Syntax() {
		// MCMAS 1.3 has no commitments, and can still judge the rest.
		file.Formulae, asked = withoutCommitments(encoding)
		answer, err = m.run(ctx, file.String(), len(file.Formulae))
	}
	if err != nil {
		return err
	}
	var questions []question
	for line, i := range asked {
		p := system.Properties[i]
		questions = append(questions, question{p.Name, p.Formula, ispl.WithContent(p.Formula), answer.Verdicts[line]})
	}
	m.comparison.LeftOut = leftOut(system, asked)
	m.compareStates(answer)
	return m.compareVerdicts(ctx, questions)
}

// withoutCommitments returns the other formulas, with the indexes of their
// properties, and then an atom, so that there is always a formula.
func withoutCommitments(encoding *ispl.Encoding) (lines []ispl.Formula, properties []int) {
	for line, i := range encoding.Properties {
		if f := encoding.File.Formulae[line]; !hasCommitment(f.Formula) {
			lines, properties = append(lines, f), append(properties, i)
		}
	}
	return append(lines, ispl.Formula{Formula: formula.Atom(encoding.File.Evaluation[0].Name)}), properties
}

func hasCommitment(f *formula.Formula) bool {
	return f.Op == formula.OpC || f.Op == formula.OpFu || slices.ContainsFunc(f.Args, hasCommitment)
}

// onFile gives MCMAS the user's own text.
func (m mcmas) onFile(ctx context.Context, file *ispl.File, text string, only []string) error {
	answer, err := m.run(ctx, text, len(file.Formulae))
	if err != nil {
		return err
	}
	var questions []question
	for i, line := range file.Formulae {
		if name := strconv.Itoa(i + 1); len(only) == 0 || slices.Contains(only, name) {
			questions = append(questions, question{name, line.Formula, line.Formula, answer.Verdicts[i]})
		}
	}
	if !slices.ContainsFunc(file.Agents, countsTwice) {
		m.compareStates(answer)
	}
	return m.compareVerdicts(ctx, questions)
}

// countsTwice reports whether an agent has a range in which MCMAS gives some
// values two bit patterns.
func countsTwice(a *ispl.Agent) bool {
	return slices.ContainsFunc(slices.Concat(a.Obsvars, a.Vars), func(v ispl.Variable) bool {
		size := v.Max - v.Min + 1
		return v.Kind == ispl.Integer && (size == 1 || size&(size-1) != 0)
	})
}

func (m mcmas) run(ctx context.Context, text string, formulas int) (peer.Answer, error) {
	answer, err := peer.MCMAS(ctx, m.program, text, formulas)
	if err != nil && ctx.Err() != nil {
		err = &ctlc.LimitError{Cause: ctx.Err(), States: m.graph.Len()}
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
	standard, errStandard := ctlc.NewChecker(ctx, m.graph, ctlc.Standard)
	theirWay, errTheirWay := ctlc.NewChecker(ctx, m.graph, ctlc.MCMAS)
	if err := errors.Join(errStandard, errTheirWay); err != nil {
		return err
	}
	for _, q := range questions {
		meant, errMeant := standard.Check(q.meant)
		ours, errOurs := theirWay.Check(q.asked)
		if err := errors.Join(errMeant, errOurs); err != nil {
			return err
		}
		if ours.Holds != q.answer {
			m.differ("%s is %t for Troth, and %t for MCMAS", q.name, ours.Holds, q.answer)
		}
		if ours.Holds != meant.Holds {
			m.comparison.ReadingsDiffer = append(m.comparison.ReadingsDiffer, q.name)
		}
	}
	m.comparison.Agrees = new(len(m.comparison.Differences) == 0)
	return nil
}
