package ispl

import (
	"fmt"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
)

// The rules of findings.
const (
	NoInitialState automata.Rule = "no-initial-state" // no state meets InitStates
	NoFairPath     automata.Rule = "no-fair-path"     // no path meets the section Fairness
	DeadEnd        automata.Rule = "dead-end"         // a reachable state has no successor
	Overflow       automata.Rule = "overflow"         // a value lies outside its variable's range
)

// A Finding is a flaw of a model that can make a formula true for the wrong reason. At a
// dead end, for example, AF f holds whatever f is.
type Finding struct {
	Diagnostic automata.Diagnostic
	// State is the nearest state that shows a DeadEnd or an Overflow, and otherwise -1. The
	// graph's PathTo gives a run to it.
	State ctlc.ID

	line lineOf // of an Overflow
}

func (m *Model) finding(rule source.Rule, pos source.Pos, state ctlc.ID, format string, args ...any) Finding {
	return Finding{State: state, Diagnostic: source.Diagnostic{
		File: m.file.Path, Pos: pos, Severity: source.Warning, Rule: rule, Message: fmt.Sprintf(format, args...),
	}}
}

// Findings looks for flaws in a checker's graph, which must be that of this model.
func (m *Model) Findings(c *ctlc.Checker) ([]Finding, error) {
	g := c.Graph()
	if g.Initial() == 0 {
		return []Finding{m.finding(NoInitialState, m.file.InitStates.Pos, -1,
			"no state meets InitStates, so every formula is true")}, nil
	}
	findings := slices.Concat(m.deadEnds(g), m.overflows(g))
	if len(m.file.Fairness) == 0 {
		return findings, nil
	}
	fair, err := c.Where(formula.New(formula.OpTrue))
	if err != nil {
		return findings, err
	}
	for range fair {
		return findings, nil
	}
	return append(findings, m.finding(NoFairPath, source.At(m.file.Fairness[0].Formula.Pos), -1,
		"no path is fair, so every formula is true")), nil
}

func (m *Model) deadEnds(g *ctlc.Graph) []Finding {
	count, first := g.DeadEnds()
	if count == 0 {
		return nil
	}
	var pos source.Pos
	var cause string
	inspector := m.system.Inspector()
	if blocked := inspector.Blocked(g.State(first)); len(blocked) > 0 {
		a := m.scope.agents[blocked[0]]
		pos, cause = a.Pos, fmt.Sprintf("the protocol of %s allows no action", a.Name)
	} else {
		pos, cause = m.lines[inspector.Overflows(g.State(first))[0]].pos(), "every joint action overflows"
	}
	const effect = "AX and AF hold of anything there, and EX and EG of nothing"
	if count == 1 {
		return []Finding{m.finding(DeadEnd, pos, first, "a reachable state has no successor, since %s; %s", cause, effect)}
	}
	return []Finding{m.finding(DeadEnd, pos, first,
		"%s reachable states have no successor, the nearest since %s; %s", phrase.Number(count), cause, effect)}
}

// overflows looks for a state that shows each line which the search saw overflow.
func (m *Model) overflows(g *ctlc.Graph) []Finding {
	suspects := m.system.Overflowed()
	if len(suspects) == 0 {
		return nil
	}
	nearest := map[int]ctlc.ID{}
	inspector := m.system.Inspector()
	for id := ctlc.ID(0); int(id) < g.Len() && len(nearest) < len(suspects); id++ {
		for _, line := range inspector.Overflows(g.State(id)) {
			if _, ok := nearest[line]; !ok {
				nearest[line] = id
			}
		}
	}
	var findings []Finding
	for _, suspect := range suspects {
		if state, ok := nearest[suspect]; ok {
			line := m.lines[suspect]
			found := m.finding(Overflow, line.pos(), state,
				"this line of %s can compute a value that its variable cannot hold, and then gives no successor", line.agent.Name)
			found.line = line
			findings = append(findings, found)
		}
	}
	return findings
}

func (l lineOf) pos() source.Pos { return l.agent.Evolution[l.index].Assignments[0].Variable.Pos }
