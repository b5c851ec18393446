package net

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// A Builder adds one step after another at the location where the last ended.
type Builder struct {
	Net *Net
	// At is where the next step starts, and Branch the branch that takes it.
	At     *Location
	Branch *Branch
	// Activity is what new locations and edges belong to: an index into
	// Net.Activities, or annotation.None.
	Activity int
	// Namespace, if set, keeps new variables and registers apart from those of the
	// other nets in a Parallel composition.
	Namespace string

	channel           int            // the highest that a running branch may have
	nameCounts        map[string]int // how many roots have asked for each spelling
	hidden            Semantics
	hiddenAssumptions map[int]Semantics // by index
	size              int
}

// preconditions are what a location asks of the edges that are added from it.
type preconditions struct {
	when, enforced *Expression
	repairs        []Copy
	warnings       []Assertion
}

// NewBuilder returns a builder at the start of an empty net.
func NewBuilder(name, file string, pos source.Pos) *Builder {
	root := &Branch{}
	b := &Builder{
		Net:    &Net{Name: name, File: file, Pos: pos, Root: root, variables: map[string][]AccessPath{}},
		Branch: root, Activity: annotation.None, nameCounts: map[string]int{}, hiddenAssumptions: map[int]Semantics{},
	}
	b.Enter(b.Reserve("start"))
	root.Start, b.At.unreached = b.At, 0
	return b
}

func (b *Builder) newRoot(mark string, s storage) AccessPath {
	s.name = strings.ReplaceAll(s.name, "/", "_")
	text := mark + s.name
	if b.Namespace != "" {
		text += "#" + b.Namespace
	}
	if b.nameCounts[text]++; b.nameCounts[text] > 1 {
		text += "#" + strconv.Itoa(b.nameCounts[text])
	}
	return newRoot(text, s)
}

// NewVariable declares a variable that differs from all others, whatever its name.
func (b *Builder) NewVariable(v Variable) AccessPath {
	p := b.newRoot("", storage{name: strings.TrimLeft(v.Name, registerMark), variable: &v})
	b.Net.variables[p.Name()] = append(b.Net.variables[p.Name()], p)
	return p
}

// NewTemporary returns room for a fault's data, which has no declaration.
func (b *Builder) NewTemporary(name string) AccessPath {
	return b.newRoot("", storage{name: name, faultData: true})
}

// NewRegister returns a register that differs from all others.
func (b *Builder) NewRegister(words ...string) Register {
	return Register{b.newRoot(registerMark, storage{name: strings.Join(words, "_"), register: true})}
}

// Pos is the position of the current activity.
func (b *Builder) Pos() source.Pos {
	if b.Activity == annotation.None {
		return b.Net.Pos
	}
	return b.Net.Activities[b.Activity].Pos
}

// Size is the number of edges so far that verification uses.
func (b *Builder) Size() int { return b.size }

// Assume records a way in which the net may differ from real runs.
func (b *Builder) Assume(pos source.Pos, format string, args ...any) {
	b.hiddenAssumptions[len(b.Net.Assumptions)] = b.hidden
	b.Net.Assumptions = append(b.Net.Assumptions, automata.Assumption{Pos: pos, Message: fmt.Sprintf(format, args...)})
}

// Reserve returns a location in the current branch that edges can lead to at
// once. It takes its place in the net's order when it is given to Enter.
func (b *Builder) Reserve(name string) *Location {
	return &Location{Name: name, Branch: b.Branch, Activity: b.Activity, unreached: Both}
}

// ReserveReached is Reserve for a location that counts as reached if the current
// one is, whatever edges will lead to it.
func (b *Builder) ReserveReached(name string) *Location {
	l := b.Reserve(name)
	l.unreached = b.At.unreached
	return l
}

// Enter adds a reserved location to the net, and goes on from there.
func (b *Builder) Enter(l *Location) { b.Net.Locations, b.At = append(b.Net.Locations, l), l }

// Nowhere goes on at a location that no run reaches, as after an exit.
func (b *Builder) Nowhere() { b.Enter(b.Reserve("nowhere")) }

// Reached reports whether the edges so far lead from the start to the current location.
func (b *Builder) Reached() bool { return b.At.unreached != Both }

// Connect adds an edge between two locations.
func (b *Builder) Connect(kind Kind, name, text string, from, to *Location) *Edge {
	e := &Edge{Kind: kind, Name: name, Text: text, Pos: b.Pos(), Activity: b.Activity, From: []*Location{from}, To: []*Location{to}, When: from.when, Hidden: b.hidden}
	e.Enforced = from.enforced
	to.unreached &= from.unreached | b.hidden
	if b.Net.Edges = append(b.Net.Edges, e); b.hidden&Abstract == 0 {
		b.size++
	}
	return e
}

// Step adds an edge to a new location, and goes on from there.
func (b *Builder) Step(kind Kind, name, text, target string) *Edge {
	from := b.At
	b.Enter(b.Reserve(target))
	return b.Connect(kind, name, text, from, b.At)
}

// OnArrival adds copies to the steps that lead to the current location, so that
// they need no step of their own.
func (b *Builder) OnArrival(copies ...Copy) { b.At.Arrival = append(b.At.Arrival, copies...) }

// Require adds a condition on registers to all edges that are added from the
// current location from now on.
func (b *Builder) Require(condition *Expression) {
	if b.hidden&Abstract != 0 {
		b.Tolerate(condition)
	} else {
		b.At.when = AllOf(b.At.when, condition)
	}
}

// Tolerate is Require for a condition that only a simulation enforces. Verification goes on
// although the condition is false, so that it finds later faults too. To keep the state
// consistent, it makes the copies in repairs on every edge from here that has no fatal
// assertion.
func (b *Builder) Tolerate(condition *Expression, repairs ...Copy) {
	b.At.enforced, b.At.repairs = AllOf(b.At.enforced, condition), append(b.At.repairs, repairs...)
}

// Warn adds a finding to every edge from the current location that has no fatal assertion.
func (b *Builder) Warn(a Assertion) { b.At.warnings = append(b.At.warnings, a) }

// Merge goes on where some alternatives meet. It adds no step if only one of
// them can be reached.
func (b *Builder) Merge(name, text string, ends []*Location) {
	ends = slices.DeleteFunc(ends, func(l *Location) bool { return l.unreached == Both })
	switch len(ends) {
	case 0:
		b.Nowhere()
		return
	case 1:
		b.At = ends[0]
		return
	}
	var once, twice Semantics // under which that many ends are reached, at least
	for _, end := range ends {
		once, twice = once|Both&^end.unreached, twice|once&^end.unreached
	}
	b.Enter(b.Reserve("after_" + name))
	for _, end := range ends {
		e := b.Connect(Merge, "end_"+name, text, end, b.At)
		e.Hidden, e.Elided = end.unreached, Both&^(end.unreached|twice)
	}
}

// Fork builds some branches that run together, and goes on after their join.
func (b *Builder) Fork(name string, branches ...func()) (split, join *Edge) {
	parent, channel := b.Branch, b.channel
	split = b.Step(Split, name, "", "in_"+name)
	fork := &Fork{Wait: b.At}
	parent.Forks = append(parent.Forks, fork)
	var ends []*Location
	for _, build := range branches {
		b.channel++
		b.Branch = &Branch{Channel: b.channel, Fork: fork}
		fork.Branches = append(fork.Branches, b.Branch)
		b.At = fork.Wait
		b.Enter(b.ReserveReached("start"))
		b.Branch.Start = b.At
		split.To = append(split.To, b.At)
		build()
		b.Branch.End, ends = b.At, append(ends, b.At)
		b.channel = b.Branch.highestChannel()
	}

	b.Branch, b.channel, b.At = parent, channel, fork.Wait
	fork.Join = b.Step(Join, "end_"+name, "", "after_"+name)
	for _, end := range ends {
		fork.Join.From, b.At.unreached = append(fork.Join.From, end), b.At.unreached|end.unreached
	}
	return split, fork.Join
}

// End adds the step on which the process ends normally.
func (b *Builder) End(pos source.Pos) {
	b.Step(Finish, "finish", "The process ends", "done").Pos = pos
	b.At.Final = true
}

// EndAt makes the process end at a location, in place of all that follows it.
func (b *Builder) EndAt(l *Location, pos source.Pos) {
	b.Net.Edges = slices.DeleteFunc(b.Net.Edges, func(e *Edge) bool { return e.From[0] == l })
	b.Branch, b.At, l.when, l.enforced = l.Branch, l, nil, nil
	b.End(pos)
}

// Stop adds an edge from the current location that ends all branches at once.
// The builder stays where it is.
func (b *Builder) Stop(name, text string) *Edge {
	stopped := &Location{Name: "stopped", Branch: b.Net.Root, Activity: b.Activity, Final: true}
	b.Net.Locations = append(b.Net.Locations, stopped)
	e := b.Connect(Finish, name, text, b.At, stopped)
	e.Stops = b.Net.Root
	return e
}

// Finish drops what cannot be reached, numbers the rest, and returns the net.
func (b *Builder) Finish() *Net {
	b.Net.prune()
	return b.Net
}
