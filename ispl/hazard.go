package ispl

import (
	"fmt"
	"slices"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
)

// The rules of hazards.
const (
	NoInitialState source.Rule = "no-initial-state"
	NoFairPath     source.Rule = "no-fair-path"
	DeadEnd        source.Rule = "dead-end"
	Overflow       source.Rule = "overflow"
)

// A Hazard is a trait of a model that makes formulas true for no good reason.
type Hazard struct {
	source.Diagnostic
	// State is the nearest state that shows a DeadEnd or an Overflow, and
	// otherwise -1.
	State ctlc.ID
	// Agent and Item place the evolution line of an Overflow, counting from 0.
	Agent string
	Item  int
}

func (m *Model) hazard(rule source.Rule, pos source.Pos, state ctlc.ID, format string, args ...any) Hazard {
	return Hazard{State: state, Diagnostic: source.Diagnostic{
		File: m.file.Path, Pos: pos, Severity: source.Warning, Rule: rule, Message: fmt.Sprintf(format, args...),
	}}
}

// Hazards examines the whole graph of the model, which a checker has.
func (m *Model) Hazards(c *ctlc.Checker) ([]Hazard, error) {
	g := c.Graph()
	if g.Initial() == 0 {
		return []Hazard{m.hazard(NoInitialState, m.file.InitStates.Pos, -1,
			"no state meets InitStates, so every formula is true")}, nil
	}
	hazards := slices.Concat(m.deadEnds(g), m.overflows(g))
	if len(m.file.Fairness) == 0 {
		return hazards, nil
	}
	unfair, err := Unfair(c)
	if unfair {
		hazards = append(hazards, m.hazard(NoFairPath, source.At(m.file.Fairness[0].Formula.Pos), -1,
			"no path is fair, so every formula is true"))
	}
	return hazards, err
}

// Unfair reports whether no state starts a fair path.
func Unfair(c *ctlc.Checker) (bool, error) {
	fair, err := c.Where(formula.New(formula.OpTrue))
	for range fair {
		return false, nil
	}
	return err == nil, err
}

func (m *Model) deadEnds(g *ctlc.Graph) []Hazard {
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
		return []Hazard{m.hazard(DeadEnd, pos, first, "a reachable state has no successor, since %s; %s", cause, effect)}
	}
	return []Hazard{m.hazard(DeadEnd, pos, first,
		"%s reachable states have no successor, the nearest since %s; %s", phrase.Number(count), cause, effect)}
}

// overflows looks for a state that shows each line which the search saw overflow.
func (m *Model) overflows(g *ctlc.Graph) []Hazard {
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
	var hazards []Hazard
	for _, suspect := range suspects {
		if state, ok := nearest[suspect]; ok {
			line := m.lines[suspect]
			h := m.hazard(Overflow, line.pos(), state,
				"this line of %s can compute a value that its variable cannot hold, and then gives no successor", line.agent.Name)
			h.Agent, h.Item = line.agent.Name, line.index
			hazards = append(hazards, h)
		}
	}
	return hazards
}

func (l lineOf) pos() source.Pos { return l.agent.Evolution[l.index].Assignments[0].Variable.Pos }
