package pipeline

import (
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/contract/summary"
	"github.com/troth-verify/troth/internal/report"
)

// addSummaries adds the answers about each clause, and the findings that go with them. The
// faults of the process must be in the result already.
func addSummaries(system *automata.System, summaries []summary.Summary, findings []summary.Finding, result *report.Result) {
	breaches, answering := &breachWriter{system: system}, answeringSteps(annotation.Of(system))
	bounded := slices.ContainsFunc(result.Findings, func(f report.Finding) bool { return f.Rule == annotation.BoundReached })
	for i, s := range summaries {
		clause := &result.Clauses[i]
		clause.Activated, clause.Delivered = report.Answer(s.Activated), report.Answer(s.Delivered)
		clause.Violable, clause.Handled, clause.Restored = &s.Violable, report.Answer(s.Handled), report.Answer(s.Restored)
		clause.Approximate, clause.Bounded, clause.Breaches = s.Approximate, bounded, breaches.ofClause(i, s)
		for _, f := range s.Fields {
			clause.Fields = append(clause.Fields, report.Field{Operation: f.Operation, Name: f.Name, Delivered: report.Answer(f.Delivered)})
		}
		noteUnreported(clause, lists.Filter(findings, func(f summary.Finding) bool { return f.Clause == clause.ID }))
		for _, d := range s.Mismatches {
			result.AddFinding(d, nil)
		}
		for _, b := range s.Behaviours {
			clause.Behaviours = append(clause.Behaviours, describeBehaviour(annotation.Of(system), b, answering[i], s))
		}
	}
	causes := explainerAfter(system, result)
	for _, f := range findings {
		addExplained(f.Diagnostic, stepsOf(system, f.Trace), causes.Explain(f), result)
	}
}

// noteUnreported marks the bad answers about a clause that its findings do not confirm.
func noteUnreported(clause *report.Clause, findings []summary.Finding) {
	fails := func(a report.Answer) bool { return a == report.Sometimes || a == report.Never }
	expect := func(rule source.Rule, bad bool) {
		if bad && !slices.ContainsFunc(findings, func(f summary.Finding) bool { return f.Rule == rule }) {
			clause.RuledOut = append(clause.RuledOut, rule)
		}
	}
	expect(summary.NotDelivered, fails(clause.Delivered))
	expect(summary.UnhandledViolation, fails(clause.Handled))
	expect(summary.PartlyDelivered, clause.KeptInPart() && !fails(clause.Delivered))
	clause.Unconfirmed = fails(clause.Delivered) &&
		!slices.ContainsFunc(findings, func(f summary.Finding) bool { return f.Rule == summary.NotDelivered && f.Severity == source.Error })
}

// An answeringStep is a step with which a debtor answers a clause.
type answeringStep struct {
	action    ctlc.Action
	index     int // of the behaviour among those of the clause
	behaviour annotation.Behaviour
}

// answeringSteps lists them for each clause.
func answeringSteps(c *annotation.Composition) [][]answeringStep {
	steps := make([][]answeringStep, len(c.Clauses))
	for action, step := range c.Steps {
		for _, e := range step.Events {
			if e.Kind == annotation.Behaves {
				steps[e.Clause] = append(steps[e.Clause], answeringStep{ctlc.Action(action), e.Behaviour, c.Clauses[e.Clause].Behaviours[e.Behaviour]})
			}
		}
	}
	return steps
}

// describeBehaviour gives a silence its deadline only if the lengths of all its alarms are known.
func describeBehaviour(c *annotation.Composition, b annotation.Behaviour, steps []answeringStep, s summary.Summary) report.Behaviour {
	shown := report.Behaviour{Message: b.Message, Desired: b.Desired, Operation: b.Wording.Operation, Condition: b.Wording.Condition}
	steps = lists.Filter(steps, func(step answeringStep) bool {
		return step.behaviour.Content == b.Content && b.Desired == (step.behaviour.Desired && !slices.Contains(s.Reclassified, step.index))
	})
	if b.Content != annotation.Silence {
		shown.Response = slices.ContainsFunc(steps, func(step answeringStep) bool { return c.IsResponse(step.action) })
	} else if lengths := lists.Map(steps, func(step answeringStep) string { return c.Steps[step.action].Timing.Length() }); !slices.Contains(lengths, "") {
		shown.Deadline = phrase.Listed(lists.Distinct(lengths), "or")
	}
	return shown
}

// labelledRed reports for each clause whether a red label for its debtor follows its label.
func labelledRed(c *annotation.Composition) []bool {
	red := make([]bool, len(c.Clauses))
	for _, step := range c.Steps {
		for _, e := range step.Events {
			if e.Kind == annotation.TurnsRed {
				red[e.Clause] = true
			}
		}
	}
	return red
}
