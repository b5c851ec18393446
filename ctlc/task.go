package ctlc

import (
	"slices"

	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/check/strategy"
)

// A Task is what a search is for. Invariants are tested on the fly, and if all
// formulas are of that kind no steps are kept.
type Task struct {
	Formulas []*formula.Formula
	Reading  Reading // with which they will be checked
	// KeepSteps keeps the steps between states even if no formula needs them.
	KeepSteps bool
	// StopEarly ends the search soon after every formula is decided.
	StopEarly bool
}

// maxGoals bounds the conditions that are tested on the fly. With more, sets of
// states that share their atoms are much faster.
const maxGoals = 64

// runTask explores as much of the model as a task needs.
func (s *search) runTask(task Task) {
	g := s.graph
	c := newChecker(g.model, task.Reading)
	properties := c.reducer.all(task.Formulas)
	s.start()
	g.keepsEdges = task.KeepSteps || len(c.fairness) > 0 ||
		slices.ContainsFunc(properties, func(p property) bool { return needsSteps(p.node, g) })
	if !g.keepsEdges && g.limit == nil { // then the states are most of the memory, and are seldom read again
		g.states.makeNarrow()
	}
	if len(c.fairness) == 0 {
		s.goals = c.registerGoals(properties, g)
	}
	if task.StopEarly && len(properties) > 0 && len(c.fairness) == 0 {
		c.searchUntilDecided(s, properties)
	} else {
		s.run(maxStates)
	}
	if s.ctx.Err() == nil {
		g.states.eachRun(ID(g.expanded&^(runSize-1)), ID(g.Len()), func(first ID, states []uint64) {
			recordWitnesses(findWitnesses(s.goals, first, states, g.states.words, nil))
		})
	}
	g.task = Task{Formulas: slices.Clone(task.Formulas), Reading: task.Reading}
	g.witnesses = lists.Map(s.goals, func(goal *goal) ID { return ID(goal.first.Load()) })
}

// restoreGoals takes over what the search for a task found on the fly.
func (c *Checker) restoreGoals(g *Graph) {
	if len(g.witnesses) > 0 && g.task.Reading&^strategy.PartialObservation == c.reducer.reading {
		for i, goal := range c.registerGoals(c.reducer.all(g.task.Formulas), g) {
			goal.first.Store(int32(g.witnesses[i]))
		}
	}
}

// registerGoals returns the goals that decide properties.
func (c *Checker) registerGoals(properties []property, g *Graph) []*goal {
	var goals []*goal
	for _, p := range properties {
		for _, part := range p.conjuncts() {
			n, _ := reachability(part, g)
			if n != nil && n.test != nil && c.goals[n] == nil && len(goals) < maxGoals {
				c.goals[n] = newGoal(n.test)
				goals = append(goals, c.goals[n])
			}
		}
	}
	return goals
}

// searchUntilDecided pauses the search to try the open properties on what it has
// found. The pauses grow apart, so that they cost a fixed share of the time.
func (c *Checker) searchUntilDecided(s *search, open []property) {
	g, growth := s.graph, 8
	if g.keepsEdges || len(s.goals) < len(open) {
		growth = 1
	}
	for len(open) > 0 {
		s.run(min(g.expanded+g.expanded/growth+16, maxStates))
		if g.Complete() || g.limit != nil {
			return
		}
		c.attach(s.ctx, g)
		for len(open) > 0 && finishes(func() { c.decide(open[0].node) }) {
			open = open[1:]
		}
	}
}
