package pipeline

import (
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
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
