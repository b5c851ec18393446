package control

import (
	"cmp"
	"slices"

	"github.com/troth-verify/troth/internal/automata"
	"github.com/troth-verify/troth/internal/bpel"
	"github.com/troth-verify/troth/internal/bpel/xpath"
	"github.com/troth-verify/troth/internal/source"
)

// A fault is a name with the type of its data. Both are known where it is
// raised, so its way to a handler is laid out when the net is built.
type fault struct {
	name     bpel.QName
	standard bool
	data     bpel.Variable // only its type is set, or nothing
}

func namedFault(name bpel.QName, data *bpel.Variable) *fault {
	f := &fault{name: name}
	if standard := bpel.StandardFault(name); standard != "" {
		f = standardFault(standard)
	}
	if data != nil {
		f.data = bpel.Variable{MessageType: data.MessageType, Type: data.Type, Element: data.Element}
	}
	return f
}

// A catcher is where the faults inside a scope go.
type catcher struct {
	outer   *catcher // nil where a fault ends the process
	process *bpel.Process
	scope   *bpel.Scope // nil for a termination handler, whose faults go no further
	frame   int         // the first of the builder's frames that lies inside it

	at     *Location
	faults []fault
	// which holds the name in values of the fault that was raised.
	which, data Place
	values      []string
}

func (b *builder) newCatcher(s *bpel.Scope) *catcher {
	return &catcher{
		outer: b.catcher, process: b.net.Process, scope: s, frame: len(b.frames),
		at:    &Location{Name: b.name() + "_faulted", Branch: b.branch, Activity: b.current, dead: true},
		which: b.register(b.name(), "fault"), data: b.place(b.name() + "_fault_data"),
	}
}

func (c *catcher) value(f fault) string {
	i := slices.Index(c.faults, f)
	if i < 0 {
		value := f.name.Local
		for slices.Contains(c.values, value) {
			value += "_"
		}
		i, c.faults, c.values = len(c.faults), append(c.faults, f), append(c.values, value)
	}
	return c.values[i]
}

func (c *catcher) isOneOf(faults []fault) xpath.Expr {
	var raised []xpath.Expr
	for _, f := range faults {
		raised = append(raised, is(c.which, c.value(f)))
	}
	return anyOf(raised...)
}

// catches tells whether a fault meets a handler on its way out, and whether
// that one has its name.
func (c *catcher) catches(f *fault) (byName, atAll bool) {
	for ; c != nil; c = c.outer {
		if c.scope == nil {
			return false, true
		}
		if catch, _ := c.selectCatch(*f); catch != nil {
			return catch.FaultName != bpel.QName{}, true
		}
		if c.scope.CatchAll != nil {
			return false, true
		}
	}
	return false, false
}

// selectCatch follows section 12.5 of WS-BPEL 2.0. If the catch takes the only
// part of the fault's message, it returns that part too.
func (c *catcher) selectCatch(f fault) (catch *bpel.Catch, part string) {
	parts, known := c.process.Parts(&f.data)
	hasData := f.data != bpel.Variable{}
	sameType := func(v *bpel.Variable) bool { return v != nil && hasData && namedFault(f.name, v).data == f.data }
	sameElement := func(v *bpel.Variable) bool {
		if v == nil || v.Element == (bpel.QName{}) || f.data.MessageType == (bpel.QName{}) {
			return false
		}
		return !known || len(parts) == 1 && parts[0].Element == v.Element
	}
	// BPEL4WS only says that such a variable gets the data, if there is any.
	noType := func(catch *bpel.Catch) bool { return catch.FaultVariable == nil || catch.Outer && !hasData }

	for _, named := range []bool{true, false} {
		for rank := range 3 {
			for _, catch := range c.scope.Catches {
				hasName := catch.FaultName != bpel.QName{}
				if hasName != named || named && namedFault(catch.FaultName, nil).name != f.name {
					continue
				}
				switch {
				case rank == 0 && sameType(catch.FaultVariable), rank == 2 && named && noType(catch):
					return catch, ""
				case rank == 1 && sameElement(catch.FaultVariable) && known:
					return catch, parts[0].Name
				case rank == 1 && sameElement(catch.FaultVariable):
					return catch, ""
				}
			}
		}
	}
	return nil, ""
}

// raise adds an edge from the current location on which a fault is raised.
func (b *builder) raise(f *fault, text string) *Edge {
	name := b.name() + "_" + f.name.Local
	c := b.catcher
	if exits := b.exitOnFault && f.standard && f.name.Local != "joinFailure"; exits || c == nil {
		e := b.stop(name, text)
		if exits {
			b.abandonsCaller(e)
		} else {
			e.Fault = f.name.Local
		}
		return e
	}

	e := b.connect(Act, name, text, b.at, c.at)
	e.Copies = []Copy{set(c.which, c.value(*f))}
	c.at.dead = c.at.dead && b.at.dead
	if c.at.Branch != b.branch {
		e.Stops = c.at.Branch
		b.letHandlersFinish(e, c)
	}
	return e
}

// letHandlersFinish delays a fault while a scope that it would end is handling
// one of its own, which the standard does not interrupt. Two handlers do not
// wait for each other.
func (b *builder) letHandlersFinish(e *Edge, c *catcher) {
	handling := b.handling
	b.later(func() {
		for _, f := range b.frames[c.frame:] {
			beside := f.branch.Beside(e.Branch()) && f.branch.Within(c.at.Branch)
			if beside && f.handling != "" && (handling == nil || !handling.Beside(f.branch)) {
				e.require(isClear(f.handling))
			}
		}
	})
}

// carry gives a raised fault the data at a place.
func (b *builder) carry(e *Edge, data Place) {
	if b.catcher != nil && !e.Finishes() {
		e.Copies = append(e.Copies, move(data, b.catcher.data))
	}
}

func (b *builder) throw(a *bpel.Throw) {
	var place Place
	if a.FaultVariable != "" {
		place = b.variable(a.FaultVariable, a.Pos)
		b.check(b.initialised(a.Pos, use{place, ""})...)
	}
	f := namedFault(a.FaultName, b.net.variables[string(place)])
	e := b.raise(f, "The process throws "+f.name.Local)
	if place != "" {
		b.carry(e, place)
	}
	exits := e.Finishes() && e.Fault == ""
	if _, caught := b.catcher.catches(f); !caught && !exits {
		e.risk(hazard(automata.UncaughtFault, source.Note, a.Pos, "no handler catches %s, so this throw ends the process with that fault", f.name.Local), nil)
	}
	b.nowhere()
}

// rethrow passes on whichever of some faults a catcher has caught.
func (b *builder) rethrow(c *catcher, faults []fault) {
	for _, f := range faults {
		b.carry(b.raise(&f, "The fault "+f.name.Local+" goes on outwards").require(c.isOneOf([]fault{f})), c.data)
	}
	b.nowhere()
}

// handleFaults builds a scope's fault handlers, and returns where they end.
func (b *builder) handleFaults(f *frame, c *catcher) []*Location {
	b.net.Locations, b.at = append(b.net.Locations, c.at), c.at
	b.onArrival(reset(f.running))
	b.terminate(b.frames[c.frame:])
	b.loseLinks(f.scope.Body)

	// Faults that no catch takes go to the catchAll, or else to the default.
	taken := map[*bpel.Catch][]fault{}
	for _, raised := range c.faults {
		catch, _ := c.selectCatch(raised)
		taken[catch] = append(taken[catch], raised)
	}
	dispatch := b.at
	var ends []*Location
	for _, catch := range f.scope.Catches {
		b.at = dispatch
		ends = append(ends, b.handle(f, c, catch, taken[catch]))
	}
	b.at = dispatch
	if all := f.scope.CatchAll; all != nil {
		return append(ends, b.handle(f, c, &bpel.Catch{Handler: *all}, taken[nil]))
	}
	if len(f.children) > 0 {
		b.step(Merge, b.name()+"_default_handler", "No handler of the "+b.description()+" takes the fault", b.name()+"_undoing").require(c.isOneOf(taken[nil]))
		b.compensateAll(f.children)
	}
	b.rethrow(c, taken[nil])
	return ends
}

func (b *builder) handle(f *frame, c *catcher, catch *bpel.Catch, faults []fault) *Location {
	around, dispatch := b.context, b.at
	b.declared = &declarations{outer: b.declared}
	b.owner, b.parent, b.caught, b.rethrown, b.handling = f, nil, c, faults, b.branch

	var variable Place
	if v := catch.FaultVariable; v != nil && catch.Outer {
		variable = b.variable(v.Name, catch.Pos)
	} else if v != nil {
		variable = b.declare(v)
	}
	b.at = b.location("catch_" + cmp.Or(catch.FaultName.Local, "all"))
	b.at.dead = dispatch.dead || len(faults) == 0
	for _, raised := range faults {
		e := b.connect(Merge, "catch_"+raised.name.Local, "A handler catches "+raised.name.Local, dispatch, b.at)
		e.require(c.isOneOf([]fault{raised})).Pos = catch.Pos
		if variable != "" {
			data := c.data
			if _, part := c.selectCatch(raised); part != "" {
				data = data.Child(part)
			}
			e.Copies = append(b.initialise(use{variable, ""}), move(data, variable))
		}
	}
	if f.handling != "" {
		b.onArrival(set(f.handling, yes))
	}
	b.activity(catch.Body)
	b.context = around
	b.closeExchanges(f)
	return b.at
}
