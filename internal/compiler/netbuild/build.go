package netbuild

import (
	"fmt"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/marking"
	"github.com/troth-verify/troth/labels"
)

// Options say what the net is to allow for.
type Options struct {
	PartnerFaults PartnerFaults
	// IgnoreLabels builds the whole process, with no labels, clauses or joined parties.
	IgnoreLabels bool
	// Instances bounds the runs that are in progress or remembered at once, of
	// a parallel forEach, an onEvent, or a scope in a loop.
	Instances int
	// Concrete says that values will be known, so that the net should test
	// them wherever the standard raises a fault for one.
	Concrete bool
	// With Concrete, Events is the most messages that an onEvent can get, and
	// GivenFaults has further faults that operations may answer with.
	Events      int
	GivenFaults map[string][]string

	member *member // set in a composition
}

// mostEdges bounds a net, in which nested handlers and parallel loops multiply.
// The largest public process has about 3,000.
const mostEdges = 200_000

// Build returns the net of a process, or of the part between its str-label and
// its end-label.
func Build(process *ast.Process, contract *labels.Contract, options Options) (*Net, error) {
	root := &Branch{}
	b := &builder{
		net:       &Net{Process: process, Name: process.Name, File: process.File, Pos: process.Pos, Warnings: process.Warnings, Root: root, variables: map[string]*ast.Variable{}},
		contract:  contract,
		marks:     opaque.Value(contract),
		options:   options,
		branch:    root,
		current:   annotation.None,
		parties:   map[string]bool{},
		namesakes: map[string]int{},
		links:     map[*ast.Link]*link{},
		delayed:   map[*Edge]*Edge{},
	}
	if options.IgnoreLabels {
		b.contract = &labels.Contract{}
	}
	if options.member != nil {
		options.member.builder = b
	}
	b.prepass()
	b.at = b.location("start")
	root.Start = b.at
	b.run(b.open(&process.Scope, true), nil)
	root.End = b.at
	b.finish(process.Pos)
	if b.tooLarge() {
		b.errorf(process.Pos, "with its handlers and parallel loops unfolded, the process has more than %d steps", mostEdges)
	}
	if err := b.errors.Err(); err != nil {
		return nil, err
	}
	for _, complete := range b.pending {
		complete()
	}
	b.findConflictingReceives()
	b.shortenDelays()
	b.cut()
	b.warnOfWaits()
	return b.net, b.errors.Err()
}

// A builder adds one activity after another at the place where the last ended.
type builder struct {
	net      *Net
	contract *labels.Contract
	marks    *marking.Table[labels.Label]
	options  Options
	errors   source.Diagnostics
	outline

	at      *Location
	branch  *Branch
	current int // the activity being built
	channel int // the highest that a running branch may have
	context

	parties   map[string]bool
	namesakes map[string]int // how many places have each name
	frames    []*frame
	links     map[*ast.Link]*link
	conversation
	pending []func()
	delayed map[*Edge]*Edge // the second step of a fault that has two, by the first

	assumedOneNode bool
}

func (b *builder) errorf(pos source.Pos, format string, args ...any) {
	b.errors.Errorf(b.net.Process.File, pos, format, args...)
}

func (b *builder) assume(pos source.Pos, format string, args ...any) {
	b.net.Assumptions = append(b.net.Assumptions, automata.Assumption{Pos: pos, Message: fmt.Sprintf(format, args...)})
}

// later puts off what needs the parts of the net that are still to come.
func (b *builder) later(complete func()) { b.pending = append(b.pending, complete) }

func (b *builder) tooLarge() bool { return len(b.net.Edges) > mostEdges }

func (b *builder) location(name string) *Location {
	l := &Location{Name: name, Branch: b.branch, Activity: b.current}
	b.net.Locations = append(b.net.Locations, l)
	return l
}

func (b *builder) connect(kind Kind, name, text string, from, to *Location) *Edge {
	e := &Edge{Kind: kind, Name: name, Text: text, Pos: b.pos(), Activity: b.current, From: []*Location{from}, To: []*Location{to}}
	b.net.Edges = append(b.net.Edges, e)
	return e.require(from.requires)
}

// step adds an edge to a new location, and goes on from there.
func (b *builder) step(kind Kind, name, text, target string) *Edge {
	from := b.at
	b.at = b.location(target)
	b.at.dead = from.dead
	return b.connect(kind, name, text, from, b.at)
}

// nowhere goes on at a location that no run reaches, so that the activities
// that follow are still checked.
func (b *builder) nowhere() {
	b.at = b.location("nowhere")
	b.at.dead = true
}

func (b *builder) finish(pos source.Pos) {
	b.step(Finish, "finish", "The process ends", "done").Pos = pos
	b.at.Final = true
}

// stop adds an edge from the current location that ends the process at once.
func (b *builder) stop(name, text string) *Edge {
	stopped := b.location("stopped")
	stopped.Branch, stopped.Final = b.net.Root, true
	e := b.connect(Finish, name, text, b.at, stopped)
	e.Stops = b.net.Root
	return e
}

func (b *builder) activity(a ast.Activity) {
	if a == nil || b.tooLarge() {
		return
	}
	b.passLabels(a, marking.BeforeLinks, marking.BeforeLinks)
	b.linked(a, func() {
		b.passLabels(a, marking.Before, marking.First)
		if !b.marks.IsLabel(a) {
			outer := b.current
			b.current = b.index[a]
			b.dispatch(a)
			b.current = outer
		}
		b.passLabels(a, marking.Last, marking.After)
	})
	b.passLabels(a, marking.AfterLinks, marking.AfterLinks)
}

// passLabels puts the labels at some sites of an activity on the current location.
func (b *builder) passLabels(a ast.Activity, first, last marking.Site) {
	if b.options.IgnoreLabels {
		return
	}
	for _, label := range b.marks.At(a, first, last) {
		// Each copy of a label in the net is a label of its own.
		b.at.Labels = append(b.at.Labels, new(*label))
	}
}

func (b *builder) dispatch(activity ast.Activity) {
	switch a := activity.(type) {
	case *ast.Receive:
		b.receive(a)
	case *ast.Reply:
		b.reply(a)
	case *ast.Invoke:
		b.invoke(a)
	case *ast.Pick:
		b.pick(a)
	case *ast.Assign:
		b.assign(a)
	case *ast.Validate:
		b.validateVariables(a)
	case *ast.Wait:
		timer := b.startTimer(a.Timer)
		b.step(Act, b.name(), "The process lets time pass", "after_"+b.name()).Timer = timer
	case *ast.Empty:
		if a.Name != "" {
			b.pass()
		}
	case *ast.OpaqueActivity:
		b.net.Partial = true
		b.pass()
	case *ast.Extension:
		b.extension(a)
	case *ast.Exit:
		b.exit()
	case *ast.Throw:
		b.throw(a)
	case *ast.Rethrow:
		b.rethrow(b.caught, b.rethrown, true)
	case *ast.Compensate:
		b.compensate("")
	case *ast.CompensateScope:
		b.compensate(a.Target)
	default:
		b.structured(activity)
	}
}

func (b *builder) structured(activity ast.Activity) {
	switch a := activity.(type) {
	case *ast.Sequence:
		for _, inner := range a.Activities {
			b.activity(inner)
		}
	case *ast.If:
		b.choice(a)
	case *ast.While:
		b.while(a)
	case *ast.RepeatUntil:
		b.repeatUntil(a)
	case *ast.ForEach:
		b.forEach(a)
	case *ast.Flow:
		b.flow(a)
	case *ast.Scope:
		b.scope(a)
	default:
		b.errorf(a.Head().Pos, "<%s> is not modelled", a.Head().Element)
	}
}

func (b *builder) pass() *Edge {
	return b.step(Act, b.name(), "The process passes the "+b.description(), "after_"+b.name())
}
