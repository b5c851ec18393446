package ctlc

import (
	"context"
	"slices"

	"github.com/troth-verify/troth/ctlc/formula"
)

// A Task is what a search is for.
type Task struct {
	Formulas []*formula.Formula
	Reading  Reading
	// KeepSteps keeps the steps between states even if no formula needs them.
	KeepSteps bool
	// StopEarly ends the search soon after every formula is decided.
	StopEarly bool
}

// mostGoals bounds the conditions that are tested on the fly. With more, sets of
// states that share their atoms are much faster.
const mostGoals = 64

// ExploreFor explores as much of a model as a task needs, and returns the
// checker to ask for its verdicts. Invariants are tested on the fly, and if all
// formulas are of that kind no steps are kept. At a limit it returns a
// *LimitError, and also a checker that has all that could be decided.
func ExploreFor(ctx context.Context, model Model, task Task, options Options) (*Checker, error) {
	c, err := newChecker(model, task.Reading)
	if err != nil {
		return nil, err
	}
	properties := make([]property, len(task.Formulas))
	for i, f := range task.Formulas {
		if properties[i] = c.reducer.property(f); len(c.reducer.faults) > 0 {
			return nil, Validate(model, task.Formulas...)
		}
	}
	s := newSearch(ctx, model, options)
	s.start()
	g := s.graph
	g.keepsEdges = task.KeepSteps || len(c.fairness) > 0 ||
		slices.ContainsFunc(properties, func(p property) bool { return needsSteps(p.node, g) })
	if len(c.fairness) == 0 {
		s.goals = c.watch(properties, g)
	}
	if task.StopEarly && len(properties) > 0 && len(c.fairness) == 0 {
		c.searchUntilDecided(s, properties)
	} else {
		s.run(maxStates)
	}
	if ContextLimit(ctx) == "" {
		record(meet(s.goals, g, ID(g.expanded), ID(g.Len()), nil))
	}
	c.attach(ctx, g)
	return c, g.limitError()
}

// watch returns the goals that decide properties.
func (c *Checker) watch(properties []property, g *Graph) []*goal {
	var goals []*goal
	for _, p := range properties {
		for _, part := range p.conjuncts() {
			n, _ := reachability(part, g)
			if n != nil && n.test != nil && c.goals[n] == nil && len(goals) < mostGoals {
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
		if g.Complete() || g.limit != "" {
			return
		}
		c.attach(s.ctx, g)
		for len(open) > 0 && attempt(func() { c.decide(open[0].node) }) == "" {
			open = open[1:]
		}
	}
}
