package pipeline

import (
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/contract/breach"
	"github.com/troth-verify/troth/internal/contract/summary"
	"github.com/troth-verify/troth/internal/contract/termcheck"
	"github.com/troth-verify/troth/internal/report"
)

// mostBreachSteps bounds the runs of all breaches of a contract's clauses together, and again
// those of its terms. In full they grow with the square of the process. Later breaches
// keep their sentences, and have no run.
const mostBreachSteps = 5000

// A breachWriter describes the breaches of one system's contract.
type breachWriter struct {
	system    *automata.System
	simulator *breach.Simulator // made on first use
	steps     int
}

func (w *breachWriter) simulate() *breach.Simulator {
	if w.simulator == nil {
		w.simulator = breach.NewSimulator(w.system)
	}
	return w.simulator
}

func (w *breachWriter) ofClause(index int, s summary.Summary) []report.Breach {
	if s.Breaches == nil {
		return nil
	}
	behaviours := annotation.Of(w.system).Clauses[index].Behaviours
	undesired := func(i int) bool { return !behaviours[i].Desired || slices.Contains(s.Reclassified, i) }
	return lists.Map(w.simulate().OfClause(index, s.Breaches, undesired), w.entry)
}

func (w *breachWriter) ofTerm(index int, miss *termcheck.Miss) []report.Breach {
	if miss == nil {
		return nil
	}
	return []report.Breach{w.entry(w.simulate().OfTerm(&annotation.Of(w.system).Terms[index], miss.Trace, miss.Alarm))}
}

func (w *breachWriter) entry(b breach.Breach) report.Breach {
	entry := report.Breach{File: b.Pos.Composed, Line: b.Pos.Line, Text: b.Text}
	entry.Approximate = slices.ContainsFunc(b.Run, func(a ctlc.Action) bool { return len(w.system.Transitions[a].Assumptions) > 0 })
	if b.After != nil {
		entry.AfterSeconds = new(b.After.Seconds())
	}
	if w.steps < mostBreachSteps {
		entry.Trace, w.steps = stepsOf(w.system, b.Run), w.steps+len(b.Run)
	}
	return entry
}

// deadlines says how long each debtor can stay silent before an alarm fires, such as
// "30 days". A silence has no entry unless the lengths of all its alarms are known.
func deadlines(system *automata.System, summaries []summary.Summary) map[silence]string {
	c, lengths := annotation.Of(system), map[silence][]string{}
	for _, step := range c.Steps {
		for _, e := range step.Events {
			if e.Kind != annotation.Behaves || e.Clause >= len(summaries) {
				continue
			}
			if b := c.Clauses[e.Clause].Behaviours[e.Behaviour]; b.Content == annotation.Silence {
				key := silence{e.Clause, b.Desired && !slices.Contains(summaries[e.Clause].Reclassified, e.Behaviour)}
				lengths[key] = append(lengths[key], step.Timing.Length())
			}
		}
	}
	words := map[silence]string{}
	for key, list := range lengths {
		if !slices.Contains(list, "") {
			words[key] = phrase.Listed(lists.Distinct(list), "or")
		}
	}
	return words
}

// A silence is one of a clause's debtor, which keeps the clause or breaks it.
type silence struct {
	clause  int
	desired bool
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
