package netbuild

import (
	"slices"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/compiler/rounds"
	"github.com/troth-verify/troth/internal/xml/dialect"
)

// Compensation and termination handlers are built again at each place that
// calls them, in the caller's branch. So the net needs no call stack.

func (f *frame) compensable() bool { return f.scope.Compensation != nil || len(f.children) > 0 }

// install makes a completed scope one that its parent can compensate. In a loop
// it keeps a stack of the last few runs, each with the scope's own variables.
func (b *builder) install(f *frame, entry *net.Location, earlier int) {
	for _, child := range f.children {
		f.state = append(f.state, child.savedPaths()...)
		for _, register := range child.installed {
			// A child with no step of its own completes on the same arrival.
			entry.Arrival = slices.Insert(entry.Arrival, earlier, register.Clear())
		}
	}
	if !f.compensable() || f.around.parent == nil {
		return
	}
	f.around.parent.children = append(f.around.parent.children, f)
	f.installed = []net.Register{b.NewRegister(b.name(), "completed")}
	if f.around.loop == nil {
		b.OnArrival(f.installed[0].Set(yes))
		return
	}

	planned := b.options.bounds.plan[f.scope].runs
	for len(f.installed) < max(b.options.Instances, planned) {
		f.installed = append(f.installed, b.NewRegister(b.name(), "completed"))
	}
	e := b.Step(net.Merge, "complete_"+b.name(), "The "+b.description()+" completes", "after_"+b.name())
	b.noteForgotten(f, e)
	for depth := len(f.installed) - 1; depth > 0; depth-- {
		e.Copies = append(e.Copies, net.Move(f.installed[depth-1].AccessPath, f.installed[depth].AccessPath))
	}
	for _, p := range f.state {
		e.Copies = append(e.Copies, f.push(p)...)
	}
	e.Copies, f.completes = append(e.Copies, f.installed[0].Set(yes)), e
	b.keepHistories(f)
}

// push saves a path as that of the latest run.
func (f *frame) push(p net.AccessPath) []net.Copy {
	var copies []net.Copy
	for depth := len(f.installed) - 1; depth > 0; depth-- {
		copies = append(copies, net.Move(p.Saved(f.installed[depth-1]), p.Saved(f.installed[depth])))
	}
	return append(copies, net.Move(p, p.Saved(f.installed[0])))
}

func (f *frame) shift(from, to int) []net.Copy {
	copies := []net.Copy{net.Move(f.installed[from].AccessPath, f.installed[to].AccessPath)}
	for _, p := range f.state {
		copies = append(copies, net.Move(p.Saved(f.installed[from]), p.Saved(f.installed[to])))
	}
	return copies
}

// savedPaths lists all the data that the scope's parent needs to compensate the scope.
func (f *frame) savedPaths() []net.AccessPath {
	var kept []net.AccessPath
	for _, register := range f.installed {
		kept = append(kept, register.AccessPath)
	}
	if f.around.loop == nil {
		return append(kept, f.state...)
	}
	kept = append(kept, f.forgotten.AccessPath)
	for _, h := range f.histories {
		if h.first == f {
			kept = append(kept, h.register.AccessPath)
		}
	}
	for depth := range f.installed {
		for _, p := range f.state {
			kept = append(kept, p.Saved(f.installed[depth]))
		}
	}
	return kept
}

// uninstall takes the latest run off the stack, and gives it its variables back.
func (f *frame) uninstall() []net.Copy {
	var copies []net.Copy
	if f.around.loop != nil {
		for _, p := range f.state {
			copies = append(copies, net.Move(p.Saved(f.installed[0]), p))
		}
		for depth := 1; depth < len(f.installed); depth++ {
			copies = append(copies, f.shift(depth, depth-1)...)
		}
		for _, p := range f.state {
			copies = append(copies, p.Saved(f.installed[len(f.installed)-1]).Clear())
		}
	}
	return append(copies, f.installed[len(f.installed)-1].Clear())
}

func (b *builder) compensate(target string) {
	var scopes []*frame
	if b.owner != nil {
		scopes = slices.DeleteFunc(slices.Clone(b.owner.children), func(f *frame) bool { return target != "" && f.scope.Name != target })
	}
	b.checkRepetition(scopes)
	b.compensateAll(scopes)
}

// compensateAll runs the installed handlers of some peer scopes, each after
// those that depended on it. Peers with no dependency may come in any order.
func (b *builder) compensateAll(scopes []*frame) {
	b.Step(net.Act, b.name()+"_compensate", "Compensation begins", b.name()+"_compensating")
	var groups [][]*frame
	for len(scopes) > 0 {
		first := max(len(scopes)-maxPeers, 0)
		for first > 0 && !scopes[first].follows(scopes[first-1]) {
			first--
		}
		groups, scopes = append(groups, scopes[first:]), scopes[:first]
	}
	b.compensateGroups(groups, true)
}

// compensateGroups takes many groups of peers in blocks, each of which is passed in one step
// if none of its scopes has completed. So an early fault does not go through all later groups.
func (b *builder) compensateGroups(groups [][]*frame, last bool) {
	if len(groups) <= 2*maxPeers {
		for i, peers := range groups {
			b.compensatePeers(peers, last && i == len(groups)-1)
		}
		return
	}
	size := (len(groups) + maxPeers - 1) / maxPeers
	for i := 0; i < len(groups); i += size {
		block, before := groups[i:min(i+size, len(groups))], b.At
		none := net.AllOf(lists.Map(slices.Concat(block...), func(f *frame) *net.Expression { return f.installed[0].IsClear() })...)
		b.Step(net.Merge, "enter_"+b.name(), "Compensation goes on with scopes that have completed", b.name()+"_compensating").Require(net.Not(none))
		b.compensateGroups(block, last && i+size >= len(groups))
		b.Connect(net.Merge, "skip_"+b.name(), "Compensation passes over scopes that have not completed", before, b.At).Require(none)
	}
}

// maxPeers is how many peer scopes are compensated from one location, where their order allows
// the list to be cut. The guard for each scope tests all the others in its group.
const maxPeers = 8

// follows reports whether a scope always completes after an earlier peer, because no flow or
// loop contains both. The list of peers can then be cut between the two.
func (f *frame) follows(earlier *frame) bool {
	fork := f.outermostFork()
	return (fork == nil || fork != earlier.outermostFork()) && (f.around.loop == nil || f.around.loop != earlier.around.loop)
}

// outermostFork returns the outermost fork between a scope and its parent, or nil.
func (f *frame) outermostFork() (fork *net.Fork) {
	for b := f.branch; b != f.around.parent.branch; b = b.Parent() {
		fork = b.Fork
	}
	return fork
}

func (b *builder) compensatePeers(scopes []*frame, last bool) {
	hub := b.At
	if b.mayOverlap(scopes) {
		b.assumeSequential("compensation")
	}
	var done []*net.Expression
	for _, f := range scopes {
		b.At = hub
		name := b.nameOf(f.activity)
		e := b.Step(net.Merge, "compensate_"+name, "The "+b.describe(f.activity)+" is compensated", "undoing_"+name)
		e.Copies, e.Pos = f.uninstall(), f.scope.Pos
		f.boundRuns(e)
		e.Require(net.AllOf(f.installed[0].IsSet(), b.isNext(f, scopes)))
		s, first := b.boundStack(f, e), len(b.Net.Locations)-1
		outer := b.init.answered
		b.init.answered = b.answeredIn(f)
		b.inHandler(f, f.scope.Compensation, b.catcher)
		b.init.answered = outer
		s.handler = rounds.Region{Entry: e.To[0], Locations: slices.Clone(b.Net.Locations[first:])}
		f.compensationLocations = append(f.compensationLocations, s.handler.Locations...)
		b.Connect(net.Merge, "compensated_"+name, "The compensation of the "+b.describe(f.activity)+" is done", b.At, hub).Pos = f.scope.Pos
		done = append(done, f.installed[0].IsClear())
	}
	b.At = hub
	e := b.Step(net.Merge, "end_"+b.name(), "Nothing is left to compensate", "after_"+b.name()).Require(net.AllOf(done...))
	if !last {
		e.Text = "Compensation goes on with earlier scopes"
	}
}

// answeredIn lists the variables that are surely initialised when a scope is compensated: an
// invoke in the scope has put its response there, and no copy writes them. It is an
// optimisation for scopes with many peers. The data-flow analysis looks at one register at a
// time, so without it the model would remember for each peer whether those variables are set.
func (b *builder) answeredIn(f *frame) (variables []*ast.Variable) {
	// In BPEL4WS a catch can overwrite any variable, and a composite's policy can pass over a call.
	if len(f.around.parent.children) <= maxPeers*maxPeers || b.process.Dialect == dialect.BPEL4WS || b.process.Component != nil {
		return nil
	}
	for todo := []ast.Activity{f.scope.Body}; len(todo) > 0; todo = todo[1:] {
		if todo[0] == nil || len(todo[0].Head().Targets) > 0 {
			continue
		}
		switch a := todo[0].(type) {
		case *ast.Sequence:
			todo = append(todo, a.Activities...)
		case *ast.Invoke:
			if a.Output == nil || a.Output.Variable == nil {
				continue
			}
			if v := b.process.Info.Variables[a.Output.Variable]; v != nil && !b.copiedTo[v.Name] {
				variables = append(variables, v)
			}
		}
	}
	return variables
}

// mayOverlap reports whether an engine may compensate two of some scopes at once.
func (b *builder) mayOverlap(peers []*frame) bool {
	for i, f := range peers {
		for _, other := range peers[:i] {
			if f.branch.Beside(other.branch) {
				return true
			}
		}
	}
	return false
}

// assumeSequential records that the model runs some handlers one after another, although the
// standard lets them run concurrently.
func (b *builder) assumeSequential(kind string) {
	b.Assume(b.Pos(), "the %s handlers of scopes in parallel branches are taken to run one after another, in any order", kind)
}

// isNext returns the condition that no peer has to be compensated before a scope.
func (b *builder) isNext(f *frame, peers []*frame) *net.Expression {
	var conditions []*net.Expression
	for _, peer := range peers {
		if i := slices.IndexFunc(f.histories, func(h *history) bool { return slices.Contains(peer.histories, h) }); i >= 0 && peer != f {
			conditions = append(conditions, net.AnyOf(peer.installed[0].IsClear(), net.Not(f.histories[i].isLatest(peer))))
		} else if f.yieldsTo(peer) || b.order.precedes(f.scope, peer.scope) && !b.order.precedes(peer.scope, f.scope) {
			conditions = append(conditions, peer.installed[0].IsClear())
		}
	}
	return net.AllOf(conditions...)
}

// inHandler builds a scope's compensation or termination handler here. The
// default of either compensates the scope's children.
func (b *builder) inHandler(f *frame, handler *ast.Handler, faults *catcher) {
	defer b.noteHome(f, b.At, len(b.Net.Locations))
	around, current := b.enclosing, b.Activity
	b.enclosing = enclosing{declared: f.declared, catcher: faults, owner: f, handling: b.handling, repeats: true, exitOnFault: f.scope.ExitOnStandardFault}
	b.isolate(f.scope, func() {
		if handler != nil {
			b.forgetCompensations(f)
			b.activity(handler.Body)
		} else if b.Activity = f.activity; !b.abandoned() {
			b.compensateAll(f.children)
		}
	})
	b.enclosing, b.Activity = around, current
}

// noteHome records the branch of a scope on the locations of its handler, which was inlined in
// another branch. Those locations are entry, and all from the index earlier on.
func (b *builder) noteHome(f *frame, entry *net.Location, earlier int) {
	if f.branch == entry.Branch {
		return
	}
	for _, l := range slices.Concat([]*net.Location{entry}, b.Net.Locations[earlier:]) {
		l.Homes = append(l.Homes, f.branch)
	}
}

// noteForgotten lets the edge on which a scope completes tell whether it pushes
// an earlier run off the stack.
func (b *builder) noteForgotten(f *frame, completes *net.Edge) {
	f.forgotten = b.NewRegister(b.name(), "forgotten")
	completes.Copies = append(completes.Copies, net.Move(f.installed[len(f.installed)-1].AccessPath, f.forgotten.AccessPath))
}

// boundRuns tests that compensation finds all the runs of a scope.
func (f *frame) boundRuns(compensates *net.Edge) {
	if !f.forgotten.IsZero() {
		compensates.Exceeds = &net.Rule{Edge: compensates, Paths: []net.AccessPath{f.forgotten.AccessPath},
			Fails: func(forgotten []domain.Value) domain.Truth { return domain.TruthOf(exact(forgotten...)) }}
	}
}

// boundStack splits the edge that begins a compensation in two. The new edge is taken for the
// oldest remembered run if there were older ones, and has an assumption that says so.
func (b *builder) boundStack(f *frame, compensates *net.Edge) *compensationStack {
	s := &compensationStack{frame: f}
	if f.forgotten.IsZero() || !b.options.bounds.verifying {
		return s
	}
	missing := net.AllOf(f.forgotten.IsSet(), f.installed[1].IsClear())
	s.overflow = b.Connect(net.Merge, compensates.Name, compensates.Text, compensates.From[0], compensates.To[0]).Require(net.AllOf(compensates.When, missing))
	s.overflow.Copies, s.overflow.Pos = compensates.Copies, compensates.Pos
	s.overflow.Assume("of the runs of this scope in a loop, only the last %d are compensated", len(f.installed))
	compensates.Require(net.Not(missing))
	b.options.bounds.stacks = append(b.options.bounds.stacks, s)
	return s
}

// yieldsTo reports whether a scope's handler waits for the handler of the same scope in a later
// round.
func (f *frame) yieldsTo(other *frame) bool {
	return f.ordered && other.scope == f.scope && other.index > f.index
}
