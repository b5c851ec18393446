package netbuild

import (
	"maps"
	"slices"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// A frame is one instance of a scope. A scope has several where the net has
// several copies of it: in a parallel forEach, an event handler, or a
// compensation handler that is called from more than one place.
type frame struct {
	scope    *ast.Scope
	activity int
	// index is the frame's position in cursor.frames. The frames inside it follow, up to end.
	index, end int
	branch     *net.Branch
	opened     *net.Location // before the message, for the scope of an event
	around     enclosing
	declared   *instances
	children   []*frame // those that have something to compensate
	// state has the variables and registers that compensation needs of a completed run. installed
	// has a register for each such run that is remembered, the latest first. In a loop, forgotten
	// is set once an older run has fallen off that stack.
	state     []net.AccessPath
	installed []net.Register
	forgotten net.Register
	completes *net.Edge // in a loop
	histories []*history
	// running is set while the scope has something to do if it is terminated, handling while one of
	// its fault handlers runs, and isolated while it excludes other isolated scopes.
	running, handling, isolated net.Register
	compensated                 net.Register // see checkRepetition
	touched                     map[net.AccessPath]bool
	withheld                    []*link // the links that leave an isolated scope, as their targets see them
	leaving                     []*link // all links that leave the scope, with their stand-ins
	interceptsFaults            bool
	// ordered says that the scope lies in a round of a parallel loop with many branches. The
	// handlers of its instances then run in one fixed order, the last round's first.
	ordered               bool
	compensationLocations []*net.Location // of its compensation handler, wherever that is called
}

func (b *builder) scope(s *ast.Scope) { b.run(b.open(s, false), nil) }

// open declares a scope's variables, partner links, correlation sets and message exchanges.
// With ownExchange the scope gets its own default message exchange, as it must if it can run
// concurrently with itself.
func (b *builder) open(s *ast.Scope, ownExchange bool) *frame {
	f := &frame{scope: s, activity: b.Activity, index: len(b.frames), branch: b.Branch, opened: b.At, around: b.enclosing, running: b.NewRegister(b.name(), "running")}
	d := &instances{outer: b.declared, links: map[*ast.PartnerLink]*partnerLink{}, exchanges: map[*ast.MessageExchange]*exchange{}, correlations: map[*ast.CorrelationSet]*correlationSet{}}
	b.declared, f.declared, b.frames = d, d, append(b.frames, f)

	var registers []net.AccessPath
	for _, link := range s.PartnerLinks {
		d.links[link] = b.symbols.declareLink(link)
	}
	for _, variable := range s.Variables {
		path := b.symbols.declare(d, variable)
		f.state, registers = append(f.state, path), append(registers, path.Initialisation().AccessPath)
	}
	for _, set := range s.CorrelationSets {
		instance := &correlationSet{set, b.NewRegister(set.Name, "initiated"), b.NewRegister(set.Name, "values")}
		d.correlations[set], registers = instance, append(registers, instance.initiated.AccessPath, instance.values.AccessPath)
	}
	for _, declared := range s.MessageExchanges {
		d.exchanges[declared] = &exchange{name: declared.Name}
	}
	if ownExchange {
		d.exchanges[nil] = &exchange{}
	}
	f.state = append(f.state, registers...)
	if b.repeats {
		for _, register := range registers {
			b.OnArrival(register.Clear())
		}
	}
	return f
}

// run builds an open scope. Completed, if set, is called where it ends with no fault.
func (b *builder) run(f *frame, completed func()) {
	s, firstEdge := f.scope, len(b.Net.Edges)
	again := b.beginReplayable(f)
	b.enter(f)
	b.links.hideLinks(f)
	b.assigns.initialValues(s)
	entry, earlier := b.At, len(b.At.Arrival)

	var c *catcher
	if f.interceptsFaults = b.interceptsFaults(s); f.interceptsFaults {
		c = b.newCatcher(s)
		b.catcher = c
	}
	if c != nil && b.Branch.Fork != nil {
		f.handling = b.NewRegister(b.name(), "handling")
	}
	b.parent, b.loop, b.exitOnFault = f, nil, s.ExitOnStandardFault
	b.withEvents(f)
	b.closeExchanges(f, b.requests.atCompletion(f))
	b.links.revealLinks(f)
	b.OnArrival(f.running.Clear())
	b.catcher = f.around.catcher
	b.install(f, entry, earlier)
	if completed != nil {
		completed()
	}
	if c != nil {
		ends := []*net.Location{b.At}
		b.merge(append(ends, b.handleFaults(f, c)...))
		for _, l := range f.withheld {
			b.links.active[l.declared] = l
		}
		b.links.loseOtherHandlers(s, nil)
	}
	b.OnArrival(f.release()...)
	b.endReplayable(again)
	// A fault that has waited for the handler comes before anything around completes.
	if !f.handling.IsZero() && catchesFaults(s) && (b.cleanup || len(b.links.active) > 0) {
		b.Step(net.Merge, "leave_"+b.name(), "The process goes on after the "+b.description(), "past_"+b.name())
	}
	b.requests.forgetRequests(f)
	b.noteTouched(f, b.Net.Edges[firstEdge:])
	b.enclosing, f.end = f.around, len(b.frames)
}

// interceptsFaults reports whether a scope has anything to do when a fault occurs in it. If it
// has not, the fault goes straight to a scope further out.
func (o *outline) interceptsFaults(s *ast.Scope) bool { return catchesFaults(s) || o.hasCleanup(s) }

func catchesFaults(s *ast.Scope) bool { return s.Catches != nil || s.CatchAll != nil }

// hasCleanup reports whether a scope within an activity has a compensation or
// termination handler, or is isolated, so that a fault cannot simply stop it.
func (o *outline) hasCleanup(activity ast.Activity) bool {
	for a := range ast.Preorder(activity) {
		if s, ok := a.(*ast.Scope); ok && (s.Compensation != nil || o.terminations[s] != nil || s.Isolated) {
			return true
		}
	}
	return false
}

// release clears what a scope holds until it has ended in any way.
func (f *frame) release() []net.Copy {
	var copies []net.Copy
	for _, register := range []net.Register{f.handling, f.isolated} {
		if !register.IsZero() {
			copies = append(copies, register.Clear())
		}
	}
	return copies
}

// enter adds a step for the start of a scope in a parallel branch, where that moment matters. A
// scope that has not begun is not terminated, and an isolated scope does not begin while
// another that uses one of its variables is running.
func (b *builder) enter(f *frame) {
	if b.Branch.Fork == nil || !f.scope.Isolated && b.terminations[f.scope] == nil {
		return
	}
	e := b.Step(net.Merge, "enter_"+b.name(), "The "+b.description()+" begins", "in_"+b.name())
	if !f.scope.Isolated {
		return
	}
	f.isolated, e.Text = b.NewRegister(b.name(), "isolated"), "The isolated "+b.description()+" begins"
	e.Copies = []net.Copy{f.isolated.Set(yes)}
	b.later(func() {
		for _, other := range b.frames {
			shared := func(p net.AccessPath) bool { return other.touched[p] }
			if !other.isolated.IsZero() && other.branch.Beside(f.branch) && slices.ContainsFunc(slices.Collect(maps.Keys(f.touched)), shared) {
				e.Require(other.isolated.IsClear())
			}
		}
	})
}

// isolate builds the compensation or termination handler of a scope, which is
// isolated if the scope is (section 12.8).
func (b *builder) isolate(s *ast.Scope, build func()) {
	if !s.Isolated || b.Branch.Fork == nil {
		build()
		return
	}
	f := &frame{scope: &ast.Scope{Isolated: true}, index: len(b.frames), branch: b.Branch, declared: &instances{}}
	firstEdge := len(b.Net.Edges)
	b.frames = append(b.frames, f)
	b.enter(f)
	b.Net.Edges[firstEdge].Text = "The handler of the isolated " + describe("scope", s.Name) + " begins"
	build()
	b.OnArrival(f.release()...)
	b.noteTouched(f, b.Net.Edges[firstEdge:])
	f.end = len(b.frames)
}

func (b *builder) noteTouched(f *frame, edges []*net.Edge) {
	if f.isolated.IsZero() {
		return
	}
	f.touched = map[net.AccessPath]bool{}
	for _, e := range edges {
		var paths []net.AccessPath
		for _, c := range e.Copies {
			paths = append(append(paths, c.To), c.Reads...)
		}
		if e.Message != nil {
			paths = append(paths, e.Message.Variables...)
		}
		if e.Guard != nil {
			paths = append(paths, e.Guard.Condition.Reads(e.Guard.Condition.XPath)...)
		}
		for _, p := range paths {
			f.touched[p.Root()] = p.Variable() != nil
		}
	}
}

// yes is the value of a register that is only ever set or clear.
const yes = "yes"
