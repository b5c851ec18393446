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

// bounds are the places at which a net has room for only so many runs. How many they
// need shows in the net itself, so one that has such places is built twice: first with
// the least room, and then as that net's analysis plans.
type bounds struct {
	plan      map[ast.Activity]room // by forEach, or by scope in a loop
	parallels []*parallelLoop
	stacks    []*stack
	handlers  []*eventHandler
	queues    []*inbox
	repeats   map[ast.Activity]*net.Guard // the one on which each loop goes on
	builders  []*builder
	// verifying is false for a simulation, which finds by itself how much room it needs.
	verifying bool
}

// room is what the plan gives one place.
type room struct {
	// runs is how many the literals call for, or 0 if the least room has to do.
	runs int
	// matters says that more runs than there is room for could change the verdict.
	matters bool
}

// A parallelLoop is one copy of a parallel forEach.
type parallelLoop struct {
	*roundRegisters
	b        *builder
	branches []rounds.Round
	// fixed says that its rounds have labels, or stacks of their own, and so get no more room.
	fixed bool
	// beyond is the edge for more rounds than there are branches, or nil.
	beyond *net.Edge
}

// A stack is one compensation of a scope in a loop.
type stack struct {
	*frame
	handler rounds.Region
	// beyond is the edge after which earlier runs are missing.
	beyond *net.Edge
}

// An eventHandler is the first instance of an onEvent, or a repeating onAlarm.
type eventHandler struct {
	branch    *net.Branch
	pos       source.Pos
	body      ast.Activity
	instances int
	alarm     bool
}

func newBounds(plan map[ast.Activity]room) *bounds {
	return &bounds{plan: plan, verifying: true, repeats: map[ast.Activity]*net.Guard{}}
}

func (bs *bounds) none() bool {
	return bs.parallels == nil && bs.stacks == nil && bs.handlers == nil && bs.queues == nil
}

// repeat marks the edge on which a loop begins another round.
func (cu *cursor) repeat(loop ast.Activity, e *net.Edge) {
	e.Repeats, cu.options.bounds.repeats[loop] = true, e.Guard
}

// analyse finds the effects of a net. With data, they include all that is sent.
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

// mostUnfolded bounds the steps that the plan adds to a net.
const mostUnfolded = 20_000

// choose returns the plan for a second net, which is empty if the first will do.
func (bs *bounds) choose(x *rounds.Effects, watched bool) map[ast.Activity]room {
	plan, growth := map[ast.Activity]room{}, map[*net.Fork]float64{}
	for _, p := range bs.reachedLoops() { // an inner loop comes before the outer one
		r := room{runs: x.Between(p.next.AccessPath, p.last.AccessPath)}
		_, r.matters = x.CountMatters(p.branches[0], p.branches[1])
		r.matters = r.matters && !p.takesFirstAnswer(x) || bs.isCounted(x.RegionOf(p.branches[0].Branch), false)
		size := 0.0
		for _, l := range x.RegionOf(p.branches[0].Branch).Locations {
			copies := 1.0
			for b := l.Branch; b != p.branches[0].Branch; b = b.Parent() {
				copies *= max(growth[b.Fork], 1)
			}
			size += copies * float64(len(l.Out))
		}
		if r.runs <= len(p.branches) || size*float64(r.runs) > mostUnfolded || !x.Affords(p.branches[0], r.runs) || p.fixed || watched && !r.matters {
			r.runs = 0
		}
		growth[p.branches[0].Fork] = float64(r.runs) / float64(len(p.branches))
		if r != (room{}) && !plan[p.ForEach].matters {
			plan[p.ForEach] = r
		}
	}
	for _, s := range bs.stacks {
		if runs := bs.runsOf(s.frame, x); runs > len(s.installed) && !dropped(s.beyond) {
			plan[s.scope] = room{runs: runs}
		}
	}
	return plan
}

// reachedLoops leaves out those that no run comes to.
func (bs *bounds) reachedLoops() []*parallelLoop {
	return slices.DeleteFunc(slices.Clone(bs.parallels), func(p *parallelLoop) bool {
		return len(p.branches) < 2 || p.branches[0].Start.ID == net.Unreachable
	})
}

// takesFirstAnswer reports whether only the count of a completion condition accumulates,
// and that ends the loop after one round.
func (p *parallelLoop) takesFirstAnswer(x *rounds.Effects) bool {
	if p.Branches == nil || p.SuccessfulBranchesOnly {
		return false
	}
	wanted, known := constant(p.Branches)
	_, other := x.CountMatters(p.branches[0], p.branches[1], p.done.AccessPath)
	return known && wanted <= 1 && !other
}

// mostRemembered bounds the runs of a scope that are remembered, with those of all scopes in it.
const mostRemembered = 300

// runsOf returns how often a scope can complete before its parent does, or 0 if that is
// not known or too much to remember.
func (bs *bounds) runsOf(f *frame, x *rounds.Effects) int {
	runs := 1
	for _, loop := range f.around.loops[max(slices.Index(f.around.loops, f.around.loop), 0):] {
		if bs.repeats[loop] == nil {
			return 0
		}
		if runs *= x.Repetitions(bs.repeats[loop]); runs > rounds.Most {
			return 0
		}
	}
	if states, registers := bs.keptBy(f, x); math.Pow(states, float64(runs)) > rounds.MostKept || runs*registers > mostRemembered {
		return 0
	}
	return runs
}

// keptBy estimates the ways in which one completed run of a scope can differ from the next,
// and counts the runs that it takes to remember it.
func (bs *bounds) keptBy(f *frame, x *rounds.Effects) (states float64, runs int) {
	states, runs = 1, 1
	for _, variable := range f.declared.variables {
		if bs.readsBack(variable, x) && x.OriginsOf(variable)[rounds.Chosen] {
			states *= rounds.Classes
		}
	}
	for _, peer := range f.around.parent.children {
		if f.histories != nil && peer.around.loop == f.around.loop && !alwaysCompletes(peer.scope, peer.around.loop) {
			states *= 2
		}
	}
	for _, child := range f.children {
		inner, remembered := bs.keptBy(child, x)
		if !alwaysCompletes(child.scope, f.scope.Body) {
			inner *= 2
		}
		depth := 1
		if child.around.loop != nil {
			depth = max(bs.runsOf(child, x), len(child.installed))
		}
		states, runs = states*math.Pow(inner, float64(depth)), runs+depth*remembered
	}
	return states, runs
}

// alwaysCompletes reports whether each run of an activity that ends well completes a scope in it.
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

// enforce orders the rounds of the parallel loops that have many, and warns of each bound
// past which the verdict could change.
func (bs *bounds) enforce(n *net.Net, x *rounds.Effects, options Options) {
	for _, s := range bs.stacks {
		if through, matters := s.matters(x); (matters || bs.isCounted(s.handler, true)) && !dropped(s.beyond) {
			cut(s.beyond, "only the last %d runs of this scope in a loop are compensated in the model, and the earlier ones could change the result through %s; "+
				"check by other means what follows more runs, or give the loop a fixed count", len(s.installed), describeData(through))
		}
	}
	for _, h := range bs.handlers {
		h.warn(x)
	}
	for _, box := range bs.queues {
		box.warnOfCapacity(x)
	}
	ordering := x
	if n.Clauses != nil && bs.plan != nil {
		ordering = bs.analyse(n, options.Observed, true)
	}
	for _, p := range bs.reachedLoops() {
		through, matters := x.CountMatters(p.branches[0], p.branches[1])
		if matters = matters || bs.isCounted(x.RegionOf(p.branches[0].Branch), false); matters && p.beyond != nil && !dropped(p.beyond) {
			cut(p.beyond, "this loop can have more than the %d rounds that the model has, and further ones could change the result through %s; "+
				"check by other means what follows more rounds, or try it with a fixed count", len(p.branches), describeData(through))
		}
	}
	for _, p := range bs.reachedLoops() {
		register := func(name string) net.Register { return p.b.NewRegister(p.Head().Element, name) }
		if bs.plan[p.ForEach].runs > 0 && !ordering.Schedule(p.branches, options.Watched, register) {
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

// isCounted reports whether a term can tell three runs of a region from two: it counts
// an event there, or it has a deadline and the runs, which come in turn, take time.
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

// cut ends the search for faults at an edge past which a run is not real.
func cut(e *net.Edge, format string, args ...any) {
	h := assertion(annotation.BoundReached, source.Warning, e.Pos, format, args...)
	h.Fatal = true
	e.Assert(h, nil)
}

func describeData(p net.AccessPath) string {
	if p.IsZero() || p.Variable() == nil {
		return "a count of them"
	}
	return "$" + p.Name()
}

// matters returns a path through which the runs that are forgotten could change the verdict.
func (s *stack) matters(x *rounds.Effects) (net.AccessPath, bool) {
	for _, p := range s.state {
		if p.Variable() != nil && x.IsReadAfter(s.handler.Entry, p) && x.OriginsOf(p)[rounds.Counted] {
			return p, true
		}
	}
	return x.Accumulates(s.handler, func(p net.AccessPath) bool { return slices.Contains(s.state, p.Root()) })
}

func (h *eventHandler) warn(x *rounds.Effects) {
	if h.branch.Start.ID == net.Unreachable {
		return
	}
	region := x.RegionOf(h.branch)
	through, matters := x.Races(region)
	if s, ok := h.body.(*ast.Scope); ok && s.Isolated {
		matters = false
	} else if matters && h.instances > 1 {
		through, matters = x.Accumulates(region, func(net.AccessPath) bool { return false })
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

// readsBack reports whether a compensation handler tests what a variable held.
func (bs *bounds) readsBack(variable net.AccessPath, x *rounds.Effects) bool {
	return slices.ContainsFunc(bs.stacks, func(s *stack) bool {
		return slices.Contains(s.state, variable) && x.IsReadAfter(s.handler.Entry, variable)
	})
}
