package ctlc

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/crash"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/check/strategy"
)

// A Checker evaluates formulas on a graph. It remembers what it has computed,
// for the next formula. It is for one goroutine at a time.
//
// On a graph that is not complete it gives only the verdicts that the rest of
// the graph cannot change, and otherwise a *LimitError.
type Checker struct {
	paths
	hiddenStrategist //nolint:unused // reached through package opaque
	reducer          *reducer
	fairness         []*node
	goals            map[*node]*goal // tested on the fly, during the search
	assumed          bool            // whether paths has been given the fairness constraints
	partial          bool            // the reading has PartialObservation
	testsInformation bool            // this is the copy that NeedsPerfectInformation evaluates with

	// The cache, and the bytes that it takes.
	sets         map[*node]stateSet
	partitions   map[string]*partition
	games        map[string]*game
	partialGames map[partialKey]*partialGame
	solvers      map[string]*solver // by group
	cacheBytes   int64

	variables map[string]stateSet // of the fixpoints that are being computed
}

// A Verdict says whether a formula holds in all initial states.
type Verdict struct {
	Holds bool
	// Vacuous says that the formula holds, and has an implication whose premise
	// holds in no reachable state.
	Vacuous bool
}

var errNoSteps = errors.New("ctlc: the formula needs steps, which the search was not asked to keep")

// NewChecker returns a checker for a graph. It fails if the model's fairness
// formulas name what the model does not have. The context, and the memory limit
// of the search, bound all of the checker's work.
func NewChecker(ctx context.Context, graph *Graph, reading Reading) (*Checker, error) {
	var c *Checker
	err := attempt(func() {
		c = newChecker(graph.model, reading)
		c.restoreGoals(graph)
		c.attach(ctx, graph)
	})
	if err != nil {
		return nil, err
	}
	return c, nil
}

func newChecker(model Model, reading Reading) *Checker {
	if reading > MCMAS|strategy.PartialObservation || reading == MCMASPlain+1 {
		crash.Abort(fmt.Errorf("ctlc: there is no reading %d", reading))
	}
	partial := reading&strategy.PartialObservation != 0
	if partial && interpretedOf(model) == nil {
		crash.Abort(errors.New("ctlc: partial observation needs a model from package ispl"))
	}
	c := &Checker{reducer: newReducer(model, reading&^strategy.PartialObservation), partial: partial, goals: map[*node]*goal{}, variables: map[string]stateSet{}}
	opaque.Set(c, &strategist{c})
	if fair, ok := model.(FairModel); ok {
		c.fairness = lists.Map(c.reducer.all(fair.Fairness()), func(p property) *node { return p.node })
	}
	return c
}

// attach switches the checker to a graph, with an empty cache.
func (c *Checker) attach(ctx context.Context, graph *Graph) {
	c.clearCache()
	c.paths, c.assumed = newPaths(ctx, graph), false
}

// Graph returns the graph on which formulas are checked.
func (c *Checker) Graph() *Graph { return c.graph }

// Check decides a formula. An invalid one gives the same error as Validate. If the
// graph was explored for a Task, a formula outside that task may need KeepSteps.
func (c *Checker) Check(f *formula.Formula) (Verdict, error) {
	var verdict Verdict
	err := c.with(f, needsSteps, func(p property) {
		verdict.Holds = c.decide(p.node)
		if verdict.Holds && c.graph.Complete() {
			// A limit here leaves the verdict standing.
			finishes(func() { verdict.Vacuous = slices.ContainsFunc(p.premises, c.neverHolds) })
		}
	})
	if err != nil {
		return Verdict{}, err
	}
	return verdict, nil
}

// Where returns the states in which a formula holds, the nearest first. With
// fairness, none holds in a state that starts no fair path.
func (c *Checker) Where(f *formula.Formula) (iter.Seq[ID], error) {
	var set stateSet
	err := c.with(f, func(n *node, _ *Graph) bool { return n.temporal }, func(p property) {
		if !c.graph.Complete() && (p.test == nil || len(c.fairness) > 0) {
			c.giveUp()
		}
		set = c.eval(p.node)
	})
	return set.all(), err
}

// with reduces a formula, and runs work on it within the limits.
func (c *Checker) with(f *formula.Formula, needsSteps func(*node, *Graph) bool, work func(property)) error {
	if c.cacheBytes > min(maxCacheBytes, c.freeBytes) {
		c.clearCache()
	}
	try := func() {
		p := c.reducer.all([]*formula.Formula{f})[0]
		if !c.graph.keepsEdges && needsSteps(p.node, c.graph) {
			crash.Abort(errNoSteps)
		}
		for _, s := range c.solvers {
			s.restart(maxStates)
		}
		c.assumeFairness()
		work(p)
	}
	cached := c.cacheBytes > 0
	cause := attempt(try)
	if errors.Is(cause, ErrMemoryLimit) && cached && c.graph.Complete() {
		c.clearCache()
		cause = attempt(try)
	}
	return errorOf(cause, c.graph.Len())
}

// assumeFairness evaluates the fairness constraints over all paths, and then
// restricts the checker to the fair ones.
func (c *Checker) assumeFairness() {
	if c.assumed || len(c.fairness) == 0 {
		return
	}
	if !c.graph.Complete() {
		c.giveUp()
	}
	c.fair = nil
	fair := lists.Map(c.fairness, c.eval)
	c.clearCache()
	c.assume(fair)
	c.assumed = true
}

// giveUp aborts because the graph is not complete.
func (c *Checker) giveUp() { crash.Abort(cmp.Or(c.graph.limit, context.Canceled)) }

// decide reports whether a formula holds in all initial states.
func (c *Checker) decide(n *node) bool {
	if c.graph.Complete() {
		return c.failing(n) == nil
	}
	if c.failing(n) != nil {
		return false
	}
	if !n.existential || !c.graph.allInitial || slices.ContainsFunc(n.conjuncts(), func(part *node) bool { return !c.holds(part) }) {
		c.giveUp()
	}
	return true
}

// failing returns a conjunct that is sure to fail in an initial state, or nil.
func (c *Checker) failing(n *node) *node {
	for _, part := range n.conjuncts() {
		if (c.graph.Complete() || part.universal) && !c.holds(part) {
			return part
		}
	}
	return nil
}

// holds evaluates a formula in the initial states, on the part of the graph that
// has been explored.
func (c *Checker) holds(n *node) bool {
	if sought, wanted := reachability(n, c.graph); sought != nil {
		found, unfairStart := c.first(sought) != noState, c.graph.initial == 1 && !c.live.has(0)
		return found == wanted || unfairStart
	}
	return len(c.starts(c.reducer.not(n))) == 0
}

// reachability recognises EF p and AG !p, which only ask whether a state with p
// was reached. It returns p, or nil, and the answer that makes the formula hold.
func reachability(n *node, g *Graph) (sought *node, wanted bool) {
	if sought = n.reaches(); sought != nil && g.initial == 1 {
		return sought, true
	}
	return n.avoids(), false
}

// needsSteps reports whether deciding a formula takes more than the states.
func needsSteps(n *node, g *Graph) bool {
	return slices.ContainsFunc(n.conjuncts(), func(part *node) bool {
		sought, _ := reachability(part, g)
		return cmp.Or(sought, part).temporal
	})
}

func (c *Checker) neverHolds(n *node) bool {
	return (c.graph.keepsEdges || !n.temporal) && c.first(n) == noState
}

// first returns the nearest state in which a formula holds, or noState.
func (c *Checker) first(n *node) ID {
	if goal, ok := c.goals[n]; ok {
		return ID(goal.first.Load())
	}
	return c.eval(n).first()
}

// starts returns the initial states in which a formula holds.
func (c *Checker) starts(n *node) []ID {
	var starts []ID
	holds := c.startTester(n)
	for id := range ID(c.graph.initial) {
		if holds(id) {
			starts = append(starts, id)
		}
	}
	return starts
}

// tester returns a formula's membership test. A propositional formula needs no
// pass over the graph.
func (c *Checker) tester(n *node) func(ID) bool {
	if n.test != nil {
		return func(id ID) bool { return c.live.has(id) && n.test(c.graph.State(id)) }
	}
	return c.eval(n).has
}
