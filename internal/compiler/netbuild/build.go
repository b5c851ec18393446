package netbuild

import (
	"context"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/marking"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/labels"
)

// Options are the parameters of a net.
type Options struct {
	PartnerFaults PartnerFaults
	// GivenFaults has further faults that operations may answer with.
	GivenFaults map[string][]string
	// Instances bounds the runs that are in progress or remembered at once, of
	// a parallel forEach, an onEvent, or a scope in a loop.
	Instances int
	// Events, unless 0, is the most messages that any onEvent can get. Each then
	// has an instance for every one of them.
	Events int
	// IgnoreLabels builds the whole process, with no labels, clauses or joined parties.
	IgnoreLabels bool
}

// mostEdges bounds a net, in which nested handlers and parallel loops multiply.
// The largest public process has about 3,000.
const mostEdges = 200_000

// A Draft is the net of a whole process, before it is known how it will be evaluated.
type Draft struct{ *builder }

// Build lays out the net of a process. It stops with a *ctlc.LimitError if the
// context ends.
func Build(ctx context.Context, process *ast.Process, contract *labels.Contract, options Options) (Draft, error) {
	b := newBuilder(ctx, process, contract, options)
	b.Net.Assumptions = readersAssumptions(process)
	return Draft{b}, b.build()
}

// Net returns the edges that some semantics use. It uses the draft up.
func (d Draft) Net(s net.Semantics) *net.Net {
	d.resolve(s)
	return d.Finish()
}

func readersAssumptions(process *ast.Process) (list []automata.Assumption) {
	for _, a := range process.Assumptions {
		list = append(list, automata.Assumption{Pos: a.Pos, Message: a.Message})
	}
	return list
}

// A builder walks the tree, and adds each activity where the last ended.
type builder struct {
	*net.Builder
	ctx      context.Context
	process  *ast.Process
	contract *labels.Contract
	marks    *marking.Table[labels.Label]
	options  Options
	member   *member // set in a composition
	errors   source.Diagnostics
	outline
	enclosing

	variables  map[net.AccessPath]*ast.Variable
	undeclared undeclared
	parties    map[string]bool
	clauses    map[*labels.Clause]*net.Clause
	frames     []*frame
	links      map[*ast.Link]*link
	conversation
	pending []func()
	delayed map[*net.Edge]*net.Edge // the second step of a fault that has two, by the first

	assumedOneNode bool
}

func newBuilder(ctx context.Context, process *ast.Process, contract *labels.Contract, options Options) *builder {
	b := &builder{
		Builder: net.NewBuilder(process.Name, process.File, process.Pos),
		ctx:     ctx, process: process, contract: contract, marks: opaque.Value(contract), options: options,
		variables:  map[net.AccessPath]*ast.Variable{},
		undeclared: undeclared{map[string]*ast.Variable{}, map[string]*partnerLink{}, map[string]*ast.MessageExchange{}},
		parties:    map[string]bool{},
		clauses:    map[*labels.Clause]*net.Clause{},
		links:      map[*ast.Link]*link{},
		delayed:    map[*net.Edge]*net.Edge{},
	}
	if options.IgnoreLabels {
		b.contract = &labels.Contract{}
	}
	b.Net.Warnings = process.Warnings
	return b
}

func (b *builder) build() error {
	b.prepass()
	b.run(b.open(&b.process.Scope, true), nil)
	b.Net.Root.End = b.At
	b.End(b.process.Pos)
	if b.Size() > mostEdges {
		b.errorf(b.process.Pos, "with its handlers and parallel loops unfolded, the process has more than %d steps", mostEdges)
	}
	for _, complete := range b.pending {
		if len(b.errors) == 0 && b.ctx.Err() == nil {
			complete()
		}
	}
	return b.err()
}

// resolve keeps the edges of some semantics, and adds what depends on all of them.
func (b *builder) resolve(s net.Semantics) {
	b.Select(s)
	b.findConflictingReceives()
	b.shortenDelays()
}

func (b *builder) err() error {
	if err := b.ctx.Err(); err != nil {
		return &ctlc.LimitError{Cause: err}
	}
	return b.errors.Err()
}

// abandoned reports whether there is no point in building more.
func (b *builder) abandoned() bool { return b.Size() > mostEdges || b.ctx.Err() != nil }

func (b *builder) errorf(pos source.Pos, format string, args ...any) {
	b.errors.Errorf(b.process.File, pos, format, args...)
}

// later puts off what needs the parts of the net that are still to come.
func (b *builder) later(complete func()) { b.pending = append(b.pending, complete) }

func (b *builder) activity(a ast.Activity) {
	if a == nil || b.abandoned() {
		return
	}
	b.passLabels(a, marking.BeforeLinks, marking.BeforeLinks)
	b.linked(a, func() {
		b.passLabels(a, marking.Before, marking.First)
		if !b.marks.IsLabel(a) {
			outer := b.Activity
			b.Activity = b.index[a]
			b.dispatch(a)
			b.Activity = outer
		}
		b.passLabels(a, marking.Last, marking.After)
	})
	b.passLabels(a, marking.AfterLinks, marking.AfterLinks)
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
		b.Step(net.Act, b.name(), "The process lets time pass", "after_"+b.name()).Timer = timer
	case *ast.Empty:
		if a.Name != "" {
			b.pass()
		}
	case *ast.OpaqueActivity:
		b.Net.Partial = true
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

func (b *builder) pass() *net.Edge {
	return b.Step(net.Act, b.name(), "The process passes the "+b.description(), "after_"+b.name())
}
