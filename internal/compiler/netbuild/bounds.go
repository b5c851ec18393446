package netbuild

import (
	"math"
	"slices"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/compiler/rounds"
)

// Three constructs need several copies of a part of the net: a parallel forEach has a branch
// for each round, a scope in a loop has a stack of completed runs to compensate, and an event
// handler has a branch for each instance. The net holds only a bounded number of each, and of
// the messages that wait between two composed processes.
//
// How many copies are needed shows only in the finished net, so Compose may build it twice. The
// first net has the minimum. Package rounds analyses that net, and choose raises the bounds
// where the process has a fixed count: a forEach from 1 to 10 gets ten branches. Last, enforce
// adds a warning for each bound that a run can exceed, if that could change the verdict.

// bounds records each bounded construct of a net, and the plan by which the net is built.
type bounds struct {
	plan      map[ast.Activity]plannedBound // by forEach, or by scope in a loop
	parallels []*parallelLoop
	stacks    []*compensationStack
	handlers  []*eventHandler
	queues    []*inbox
	repeats   map[ast.Activity]*net.Guard // the guard on which each loop goes on
	builders  []*builder
	// verifying is false for a simulation, which finds the bounds that it needs as it runs.
	verifying bool
}

// A plannedBound is the plan for one forEach, or for one scope in a loop.
type plannedBound struct {
	// runs is the count that the process's literals call for, or 0 for the minimum.
	runs int
	// matters says that runs beyond the bound could change the verdict.
	matters bool
}

// A parallelLoop is one copy of a parallel forEach in the net.
type parallelLoop struct {
	*roundRegisters
	b        *builder
	branches []rounds.Round
	// fixed says that the loop gets no more branches than the minimum, because its rounds have
	// labels or compensation stacks of their own.
	fixed bool
	// overflow is the edge that is taken if there are more rounds than branches, or nil.
	overflow *net.Edge
}

// A compensationStack is one inlined call of the compensation handler of a scope in a loop.
type compensationStack struct {
	*frame
	handler rounds.Region
	// overflow is the edge that compensates the oldest remembered run although there were older
	// ones.
	overflow *net.Edge
}

// An eventHandler is the first instance of an onEvent, or a repeating onAlarm.
type eventHandler struct {
	branch    *net.Branch
	pos       source.Pos
	body      ast.Activity
	instances int
	alarm     bool
}

func newBounds(plan map[ast.Activity]plannedBound) *bounds {
	return &bounds{plan: plan, verifying: true, repeats: map[ast.Activity]*net.Guard{}}
}

func (bs *bounds) none() bool {
	return bs.parallels == nil && bs.stacks == nil && bs.handlers == nil && bs.queues == nil
}

// repeat marks the edge on which a loop begins another round.
func (cu *cursor) repeat(loop ast.Activity, e *net.Edge) {
	e.Repeats, cu.options.bounds.repeats[loop] = true, e.Guard
}

// analyse finds how the parts of a net affect each other. With data, each variable that is sent
// counts as observed too.
func (bs *bounds) analyse(n *net.Net, observed []string, data bool) *rounds.Effects {
	var paths []net.AccessPath
	for _, text := range observed {
		// The caller reports an atom that cannot be read.
		if x, err := n.Parse(text, n.File, n.Pos); err == nil {
			paths = append(paths, x.Reads(x.XPath)...)
		}
	}
	for _, e := range n.Edges {
		if data && e.Kind == net.Send {
			paths = append(paths, e.Message.Variables...)
		}
	}
	// A round that sets a variable or calls a partner only spares the others a finding,
	// and one that handles a fault only delays them. With no termination handler, it matters
	// not whether a scope has begun, but only what in it has completed.
	ignored := map[net.AccessPath]bool{}
	for _, b := range bs.builders {
		for variable := range b.symbols.variables {
			ignored[variable.Initialisation().AccessPath] = true
		}
		for _, c := range b.messages.calls {
			ignored[c.link.invoked.AccessPath] = true
		}
		for _, f := range b.frames {
			ignored[f.handling.AccessPath], ignored[f.running.AccessPath] = true, f.scope.Termination == nil
		}
	}
	return rounds.Analyse(n, paths, ignored)
}

// maxUnfoldedSteps bounds the steps that the plan adds to a net.
const maxUnfoldedSteps = 20_000

// choose returns the plan for a second net. The plan is empty if the first net will do.
func (bs *bounds) choose(effects *rounds.Effects, hasQueries bool) map[ast.Activity]plannedBound {
	plan, growth := map[ast.Activity]plannedBound{}, map[*net.Fork]float64{}
	for _, p := range bs.reachedLoops() { // an inner loop comes before the outer one
		r := plannedBound{runs: effects.Between(p.next.AccessPath, p.last.AccessPath)}
		_, r.matters = effects.CountMatters(p.branches[0], p.branches[1])
		r.matters = r.matters && !p.takesFirstAnswer(effects) || bs.isCounted(effects.RegionOf(p.branches[0].Branch), false)
		size := 0.0
		for _, l := range effects.RegionOf(p.branches[0].Branch).Locations {
			copies := 1.0
			for b := l.Branch; b != p.branches[0].Branch; b = b.Parent() {
				copies *= max(growth[b.Fork], 1)
			}
			size += copies * float64(len(l.Out))
		}
		if r.runs <= len(p.branches) || size*float64(r.runs) > maxUnfoldedSteps || !effects.Affords(p.branches[0], r.runs) || p.fixed || hasQueries && !r.matters {
			r.runs = 0
		}
		growth[p.branches[0].Fork] = float64(r.runs) / float64(len(p.branches))
		if r != (plannedBound{}) && !plan[p.ForEach].matters {
			plan[p.ForEach] = r
		}
	}
	for _, s := range bs.stacks {
		if runs := bs.runsOf(s.frame, effects); runs > len(s.installed) && !dropped(s.overflow) {
			plan[s.scope] = plannedBound{runs: runs}
		}
	}
	return plan
}

// reachedLoops lists the parallel loops that a run can reach and that have several branches.
func (bs *bounds) reachedLoops() []*parallelLoop {
	return slices.DeleteFunc(slices.Clone(bs.parallels), func(p *parallelLoop) bool {
		return len(p.branches) < 2 || p.branches[0].Start.ID == net.Unreachable
	})
}

// takesFirstAnswer reports whether the completion condition ends the loop after one round, and
// nothing else accumulates over the rounds.
func (p *parallelLoop) takesFirstAnswer(effects *rounds.Effects) bool {
	if p.Branches == nil || p.SuccessfulBranchesOnly {
		return false
	}
	wanted, known := constant(p.Branches)
	_, other := effects.CountMatters(p.branches[0], p.branches[1], p.done.AccessPath)
	return known && wanted <= 1 && !other
}

// maxRememberedRuns bounds the runs of a scope that are remembered, with those of all scopes in it.
const maxRememberedRuns = 300

// runsOf returns how often a scope can complete before its parent does, or 0 if that is
// not known or too much to remember.
func (bs *bounds) runsOf(f *frame, effects *rounds.Effects) int {
	runs := 1
	for _, loop := range f.around.loops[max(slices.Index(f.around.loops, f.around.loop), 0):] {
		if bs.repeats[loop] == nil {
			return 0
		}
		if runs *= effects.Repetitions(bs.repeats[loop]); runs > rounds.MaxRounds {
			return 0
		}
	}
	if states, registers := bs.savedState(f, effects); math.Pow(states, float64(runs)) > rounds.MaxSavedStates || runs*registers > maxRememberedRuns {
		return 0
	}
	return runs
}

// savedState estimates the cost of remembering one completed run of a scope: the number of
// states that the run can leave, and the number of runs to save, counting the scopes inside it.
func (bs *bounds) savedState(f *frame, effects *rounds.Effects) (states float64, runs int) {
	states, runs = 1, 1
	for _, variable := range f.declared.variables {
		if bs.readsBack(variable, effects) && effects.OriginsOf(variable)[rounds.Chosen] {
			states *= rounds.Classes
		}
	}
	for _, peer := range f.around.parent.children {
		if f.histories != nil && peer.around.loop == f.around.loop && !alwaysCompletes(peer.scope, peer.around.loop) {
			states *= 2
		}
	}
	for _, child := range f.children {
		inner, remembered := bs.savedState(child, effects)
		if !alwaysCompletes(child.scope, f.scope.Body) {
			inner *= 2
		}
		depth := 1
		if child.around.loop != nil {
			depth = max(bs.runsOf(child, effects), len(child.installed))
		}
		states, runs = states*math.Pow(inner, float64(depth)), runs+depth*remembered
	}
	return states, runs
}

// alwaysCompletes reports whether the scope s completes in every run of the activity around it
// that ends without a fault.
func alwaysCompletes(s *ast.Scope, in ast.Activity) bool {
	switch a := in.(type) {
	case *ast.If, *ast.Pick:
		return false
	case *ast.Scope:
		if catchesFaults(a) || a == s {
			return !catchesFaults(a)
		}
	}
	return slices.ContainsFunc(ast.Children(in), func(child ast.Activity) bool { return alwaysCompletes(s, child) })
}

// enforce warns of each bound beyond which the verdict could change. It also restricts the
// order of the rounds in each parallel loop that has got more branches than the minimum.
func (bs *bounds) enforce(n *net.Net, effects *rounds.Effects, options Options) {
	for _, s := range bs.stacks {
		if through, matters := s.matters(effects); (matters || bs.isCounted(s.handler, true)) && !dropped(s.overflow) {
			warnOfOverflow(s.overflow, "only the last %d runs of this scope in a loop are compensated in the model, and the earlier ones could change the result through %s; "+
				"check by other means what follows more runs, or give the loop a fixed count", len(s.installed), describeData(through))
		}
	}
	for _, h := range bs.handlers {
		h.warn(effects)
	}
	for _, box := range bs.queues {
		box.warnOfCapacity(effects)
	}
	ordering := effects
	if n.Clauses != nil && bs.plan != nil {
		ordering = bs.analyse(n, options.Observed, true)
	}
	for _, p := range bs.reachedLoops() {
		through, matters := effects.CountMatters(p.branches[0], p.branches[1])
		if matters = matters || bs.isCounted(effects.RegionOf(p.branches[0].Branch), false); matters && p.overflow != nil && !dropped(p.overflow) {
			warnOfOverflow(p.overflow, "this loop can have more than the %d rounds that the model has, and further ones could change the result through %s; "+
				"check by other means what follows more rounds, or try it with a fixed count", len(p.branches), describeData(through))
		}
	}
	for _, p := range bs.reachedLoops() {
		register := func(name string) net.Register { return p.b.NewRegister(p.Head().Element, name) }
		if bs.plan[p.ForEach].runs > 0 && !ordering.Schedule(p.branches, options.HasQueries, register) {
			split := p.branches[0].Start.In[0]
			split.Assert(assertion(annotation.BoundReached, source.Warning, split.Pos,
				"the %d rounds of this loop can affect each other in too many orders, so only some were tried; check it with 3 rounds, for which all are", len(p.branches)), nil)
			n.Partial = true
		}
	}
	for _, r := range bs.plan {
		n.Rounds = max(n.Rounds, r.runs)
	}
}

// isCounted reports whether a term can tell three runs of a region from two. That is so if the
// term counts an event in the region, or if it has a deadline and the runs are sequential and
// take time.
func (bs *bounds) isCounted(r rounds.Region, inTurn bool) bool {
	for _, t := range bs.builders[0].messages.events.terms {
		counts := func(o net.Occurrence) bool { return t.Most > 1 && slices.Contains(t.E, o.Event) }
		tells := func(e *net.Edge) bool {
			return slices.ContainsFunc(e.Occurrences, counts) || inTurn && t.Timed() && e.Delay != nil
		}
		if slices.ContainsFunc(r.Locations, func(l *net.Location) bool { return slices.ContainsFunc(l.Out, tells) }) {
			return true
		}
	}
	return false
}

// warnOfOverflow reports that an edge exceeds a bound. The search for faults stops there, since
// the model's run no longer matches a real one.
func warnOfOverflow(e *net.Edge, format string, args ...any) {
	finding := assertion(annotation.BoundReached, source.Warning, e.Pos, format, args...)
	finding.Fatal = true
	e.Assert(finding, nil)
}

func describeData(p net.AccessPath) string {
	if p.IsZero() || p.Variable() == nil {
		return "a count of them"
	}
	return "$" + p.Name()
}

// matters reports whether the runs that fell off the stack could change the verdict, and
// returns the data through which they could.
func (s *compensationStack) matters(effects *rounds.Effects) (net.AccessPath, bool) {
	for _, p := range s.state {
		if p.Variable() != nil && effects.IsReadAfter(s.handler.Entry, p) && effects.OriginsOf(p)[rounds.Counted] {
			return p, true
		}
	}
	return effects.Accumulates(s.handler, func(p net.AccessPath) bool { return slices.Contains(s.state, p.Root()) })
}

func (h *eventHandler) warn(effects *rounds.Effects) {
	if h.branch.Start.ID == net.Unreachable {
		return
	}
	region := effects.RegionOf(h.branch)
	through, matters := effects.Races(region)
	if s, ok := h.body.(*ast.Scope); ok && s.Isolated {
		matters = false
	} else if matters && h.instances > 1 {
		through, matters = effects.Accumulates(region, func(net.AccessPath) bool { return false })
	}
	how := "through " + describeData(through) + "; make the handler's scope isolated, or check such runs by other means"
	if !matters && h.alarm && waitsForMessages(h.body) {
		matters, how = true, "by waiting for the same message; make sure that a run ends before the alarm fires again"
	}
	for _, e := range h.branch.Start.Out {
		if pos := h.pos; matters {
			pos.Composed = e.Pos.Composed
			e.Assertions = append(slices.Clip(e.Assertions), assertion(annotation.BoundReached, source.Warning, pos,
				"the model has at most %d of this handler's runs at a time, and more could get in each other's way %s", h.instances, how))
		}
	}
}

// readsBack reports whether a compensation handler reads the saved value of a variable.
func (bs *bounds) readsBack(variable net.AccessPath, effects *rounds.Effects) bool {
	return slices.ContainsFunc(bs.stacks, func(s *compensationStack) bool {
		return slices.Contains(s.state, variable) && effects.IsReadAfter(s.handler.Entry, variable)
	})
}
