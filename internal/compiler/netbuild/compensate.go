package netbuild

import (
	"fmt"
	"slices"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// Compensation and termination handlers are built again at each place that
// calls them, in the caller's branch. So the net needs no call stack.

func (f *frame) compensable() bool { return f.scope.Compensation != nil || len(f.children) > 0 }

// install makes a completed scope one that its parent can compensate. In a loop
// it keeps a stack of the last few runs, each with the scope's own variables.
func (b *builder) install(f *frame, entry *Location, earlier int) {
	for _, child := range f.children {
		f.state = append(f.state, child.kept()...)
		for _, register := range child.installed {
			// A child with no step of its own completes on the same arrival.
			entry.arrival = slices.Insert(entry.arrival, earlier, reset(register))
		}
	}
	if !f.compensable() || f.around.parent == nil {
		return
	}
	f.around.parent.children = append(f.around.parent.children, f)
	f.installed = []AccessPath{b.register(b.name(), "completed")}
	if f.around.loop == nil {
		b.onArrival(set(f.installed[0], yes))
		return
	}

	for len(f.installed) < b.options.Instances {
		f.installed = append(f.installed, b.register(b.name(), "completed"))
	}
	b.net.Partial = true
	b.assumeBound(f.scope.Pos, "of the runs of this scope in a loop, only the last %d are compensated", len(f.installed))
	e := b.step(Merge, "complete_"+b.name(), "The "+b.description()+" completes", "after_"+b.name())
	b.noteForgotten(f, e)
	for depth := len(f.installed) - 1; depth > 0; depth-- {
		e.Copies = append(e.Copies, f.shift(depth-1, depth)...)
	}
	for _, p := range f.state {
		e.Copies = append(e.Copies, move(p, f.saved(p, 0)))
	}
	e.Copies, f.completes = append(e.Copies, set(f.installed[0], yes)), e
	b.keepHistories(f)
}

// saved is where a place is kept for an earlier run of the scope.
func (f *frame) saved(p AccessPath, depth int) AccessPath {
	return AccessPath(fmt.Sprintf("%s#%s", p, f.installed[depth][len(registerMark):]))
}

func (f *frame) shift(from, to int) []Copy {
	copies := []Copy{move(f.installed[from], f.installed[to])}
	for _, p := range f.state {
		copies = append(copies, move(f.saved(p, from), f.saved(p, to)))
	}
	return copies
}

// kept lists all that the scope's parent needs to compensate it.
func (f *frame) kept() []AccessPath {
	if f.around.loop == nil {
		return slices.Concat(f.installed, f.state)
	}
	kept := slices.Concat(f.installed, f.forgotten)
	for _, h := range f.histories {
		if h.first == f {
			kept = append(kept, h.register)
		}
	}
	for depth := range f.installed {
		for _, p := range f.state {
			kept = append(kept, f.saved(p, depth))
		}
	}
	return kept
}

// uninstall takes the latest run off the stack, and gives it its variables back.
func (f *frame) uninstall() []Copy {
	var copies []Copy
	for _, h := range f.histories {
		copies = append(copies, h.pop(f))
	}
	if f.around.loop != nil {
		for _, p := range f.state {
			copies = append(copies, move(f.saved(p, 0), p))
		}
		for depth := 1; depth < len(f.installed); depth++ {
			copies = append(copies, f.shift(depth, depth-1)...)
		}
	}
	return append(copies, reset(f.installed[len(f.installed)-1]))
}

func (b *builder) compensate(target string) {
	var scopes []*frame
	if b.owner != nil {
		scopes = slices.DeleteFunc(slices.Clone(b.owner.children), func(f *frame) bool { return target != "" && f.scope.Name != target })
	}
	b.compensateAll(scopes)
}

// compensateAll runs the installed handlers of some peer scopes, each after
// those that depended on it. Peers with no dependency may come in any order.
func (b *builder) compensateAll(scopes []*frame) {
	b.step(Act, b.name()+"_compensate", "Compensation begins", b.name()+"_compensating")
	for len(scopes) > 0 {
		first := max(len(scopes)-mostPeers, 0)
		for first > 0 && !scopes[first].follows(scopes[first-1]) {
			first--
		}
		b.compensatePeers(scopes[first:], first == 0)
		scopes = scopes[:first]
	}
}

// mostPeers is how many scopes are compensated from one location, where their
// order allows a cut. Each asks of the others whether they are done.
const mostPeers = 8

// follows reports whether a scope and the peers after it complete after an
// earlier peer and all before that: whether no flow or loop has them both.
func (f *frame) follows(earlier *frame) bool {
	fork := f.outermostFork()
	return (fork == nil || fork != earlier.outermostFork()) && (f.around.loop == nil || f.around.loop != earlier.around.loop)
}

// outermostFork is that between a scope and its parent, or nil.
func (f *frame) outermostFork() (fork *Fork) {
	for b := f.branch; b != f.around.parent.branch; b = b.Parent() {
		fork = b.Fork
	}
	return fork
}

func (b *builder) compensatePeers(scopes []*frame, last bool) {
	hub := b.at
	if b.mayOverlap(scopes) {
		b.assumeTurns("compensation")
	}
	var done []xpath.Expr
	for _, f := range scopes {
		b.at = hub
		name := b.nameOf(f.activity)
		e := b.step(Merge, "compensate_"+name, "The "+b.describe(f.activity)+" is compensated", "undoing_"+name)
		e.Copies, e.Pos = f.uninstall(), f.scope.Pos
		f.boundRuns(e)
		e.require(allOf(isSet(f.installed[0]), b.isNext(f, scopes)))
		b.inHandler(f, f.scope.Compensation, b.catcher)
		b.connect(Merge, "compensated_"+name, "The compensation of the "+b.describe(f.activity)+" is done", b.at, hub).Pos = f.scope.Pos
		done = append(done, isClear(f.installed[0]))
	}
	b.at = hub
	e := b.step(Merge, "end_"+b.name(), "Nothing is left to compensate", "after_"+b.name()).require(allOf(done...))
	if !last {
		e.Text = "Compensation goes on with earlier scopes"
	}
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

// assumeTurns is for handlers that the standard lets run side by side.
func (b *builder) assumeTurns(kind string) {
	b.assume(b.pos(), "the %s handlers of scopes in parallel branches are taken to run one after another, in any order", kind)
}

// isNext returns the condition that no peer has to be compensated before a scope.
func (b *builder) isNext(f *frame, peers []*frame) xpath.Expr {
	var conditions []xpath.Expr
	for _, peer := range peers {
		if i := slices.IndexFunc(f.histories, func(h *history) bool { return slices.Contains(peer.histories, h) }); i >= 0 && peer != f {
			conditions = append(conditions, anyOf(isClear(peer.installed[0]), not(f.histories[i].isLatest(peer))))
		} else if b.order.precedes(f.scope, peer.scope) && !b.order.precedes(peer.scope, f.scope) {
			conditions = append(conditions, isClear(peer.installed[0]))
		}
	}
	return allOf(conditions...)
}

// inHandler builds a scope's compensation or termination handler here. The
// default of either compensates the scope's children.
func (b *builder) inHandler(f *frame, handler *ast.Handler, faults *catcher) {
	defer b.noteHome(f, b.at, len(b.net.Locations))
	around, current := b.context, b.current
	b.context = context{declared: f.declared, catcher: faults, owner: f, handling: b.handling, repeats: true, exitOnFault: f.scope.ExitOnStandardFault}
	if handler != nil {
		b.activity(handler.Body)
	} else if b.current = f.activity; !b.tooLarge() {
		b.compensateAll(f.children)
	}
	b.context, b.current = around, current
}
