package netbuild

import (
	"context"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/base/opaque"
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
	// Instances bounds the runs that are in progress or remembered at once: the rounds of a
	// parallel forEach, the instances of an onEvent, and the completed runs of a scope in a loop.
	Instances int
	// Events, unless 0, is the most messages that any onEvent can get. Each onEvent then has that
	// many instances.
	Events int
	// Verified has the rules on values that verification is to test.
	Verified map[net.RuleID]bool
	// Lists has the names of the elements that repeat in some message of a simulation.
	Lists map[string]int
	// IgnoreLabels builds the whole process, with no labels, clauses or joined parties.
	IgnoreLabels bool
	// HasQueries says that the user has terms or properties of their own, which may observe more
	// than the built-in checks do. Observed has the XPath comparisons in the properties.
	HasQueries bool
	Observed   []string
	// Stated has the wires between composed processes that the user or a project gives.
	Stated Stated

	bounds *bounds
}

// maxEdges bounds a net, in which nested handlers and parallel loops multiply.
// The largest public process has about 3,000.
const maxEdges = 200_000

// A Draft is the net of a whole process, before it is known how it will be evaluated.
type Draft struct{ b *builder }

// Build lays out the net of a process. It stops with a *ctlc.LimitError if the
// context ends.
func Build(ctx context.Context, process *ast.Process, contract *labels.Contract, options Options) (Draft, error) {
	options.bounds = newBounds(nil)
	options.bounds.verifying = false
	b := newBuilder(ctx, process, contract, options)
	b.Net.Assumptions = readersAssumptions(process)
	return Draft{b}, b.build()
}

// Net returns the net for one semantics. The draft cannot be used afterwards.
func (d Draft) Net(s net.Semantics) *net.Net {
	d.b.resolve(s)
	return d.b.Finish()
}

func readersAssumptions(process *ast.Process) (list []automata.Assumption) {
	for _, a := range process.Assumptions {
		list = append(list, automata.Assumption{Pos: a.Pos, Message: a.Message})
	}
	return list
}

// A builder walks the tree. It builds the activities that contain others, and leaves the rest
// to its helpers, none of which calls it back.
type builder struct {
	*cursor
	symbols  *symbolTable
	links    *linkTable
	requests *requestTable
	faults   *raiser
	init     *initCheck
	assigns  *assigner
	timers   *timerBuilder
	messages *messenger
	labels   *labeller
}

func newBuilder(ctx context.Context, process *ast.Process, contract *labels.Contract, options Options) *builder {
	cu := &cursor{Builder: net.NewBuilder(process.Name, process.File, process.Pos), ctx: ctx, process: process, contract: contract, options: options, tested: map[net.AccessPath]bool{}}
	if options.IgnoreLabels {
		cu.contract = &labels.Contract{}
	}
	cu.outline = newOutline(process, opaque.Value(contract), cu.contract.Labels)
	cu.Net.Activities, cu.Net.Elements, cu.Net.Warnings = cu.activities, elementsOf(process, cu.index), process.Warnings

	b := &builder{cursor: cu}
	options.bounds.builders = append(options.bounds.builders, b)
	b.symbols = &symbolTable{
		cursor: cu, variables: map[net.AccessPath]*ast.Variable{}, parties: map[string]bool{},
		undeclared: undeclared{map[string]*ast.Variable{}, map[string]*partnerLink{}, map[string]*ast.MessageExchange{}},
	}
	b.links = &linkTable{cursor: cu, active: map[*ast.Link]*link{}}
	b.requests = &requestTable{cursor: cu, symbols: b.symbols}
	b.faults = &raiser{cursor: cu, links: b.links, requests: b.requests, delayed: map[*net.Edge]*net.Edge{}, held: map[*net.Edge][]*frame{}, overtaking: map[*net.Edge][]*frame{}}
	literals := &literalCheck{cursor: cu, symbols: b.symbols}
	b.init = &initCheck{cursor: cu, symbols: b.symbols, faults: b.faults, literals: literals}
	b.assigns = &assigner{cursor: cu, symbols: b.symbols, faults: b.faults, literals: literals, init: b.init}
	correlations := &correlator{cursor: cu, symbols: b.symbols, faults: b.faults}
	b.timers = &timerBuilder{cursor: cu, symbols: b.symbols, faults: b.faults, init: b.init}
	events := newEventMarker(cu, b.symbols)
	b.messages = &messenger{cursor: cu, events: events, symbols: b.symbols, requests: b.requests, faults: b.faults, init: b.init, correlator: correlations}
	b.labels = &labeller{cursor: cu, events: events, links: b.links, clauses: map[*labels.Clause]*net.Clause{}}
	for a := range ast.Preorder(process) {
		literals.skeleton.noteWrites(a)
	}
	return b
}

func (b *builder) build() error {
	b.run(b.open(&b.process.Scope, true), nil)
	b.Net.Root.End = b.At
	b.End(b.process.Pos)
	if b.Size() > maxEdges {
		b.errorf(b.process.Pos, "with its handlers and parallel loops unfolded, the process has more than %d steps", maxEdges)
	}
	for _, complete := range b.pending {
		if len(b.errors) == 0 && b.ctx.Err() == nil {
			complete()
		}
	}
	return b.err()
}

// resolve keeps only the edges of one semantics, and then adds what depends on the whole net.
func (b *builder) resolve(s net.Semantics) {
	b.Select(s)
	if s == net.Abstract {
		b.messages.waitDespiteEndedWaits()
	}
	b.messages.findConflictingReceives()
	b.faults.shortenDelays()
	if s == net.Concrete {
		b.faults.keepOrder()
	}
}

func (b *builder) activity(a ast.Activity) {
	if a == nil || b.abandoned() {
		return
	}
	b.labels.passLabels(a, marking.BeforeLinks, marking.BeforeLinks)
	b.linked(a, func() {
		b.labels.passLabels(a, marking.Before, marking.First)
		if !b.marks.IsLabel(a) {
			outer := b.Activity
			b.Activity = b.index[a]
			b.dispatch(a)
			b.Activity = outer
		}
		b.labels.passLabels(a, marking.Last, marking.After)
	})
	b.labels.passLabels(a, marking.AfterLinks, marking.AfterLinks)
}

func (b *builder) dispatch(activity ast.Activity) {
	switch a := activity.(type) {
	case *ast.Receive:
		b.messages.receive(a)
	case *ast.Reply:
		b.messages.reply(a)
	case *ast.Invoke:
		b.messages.invoke(a)
	case *ast.Pick:
		b.pick(a)
	case *ast.Assign:
		b.assigns.assign(a)
	case *ast.Validate:
		b.assigns.validateVariables(a)
	case *ast.Wait:
		timer := b.timers.startTimer(a.Timer)
		e := b.Step(net.Act, b.name(), "The process lets time pass", "after_"+b.name())
		e.Timer, e.Delay = timer, b.timers.delayOf(a.Timer)
		b.requests.warnOfWaitInTransaction(e)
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
	case *ast.Assert:
		b.messages.assert(a.Assertion)
	case *ast.Replay:
		b.replay(a)
	case *ast.Signal:
		b.messages.signal(a)
	case *ast.ReceiveSignal:
		b.messages.receiveSignal(a)
	case *ast.Rethrow:
		b.rethrow()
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

func (b *builder) buildVerified() error {
	if err := b.build(); err != nil {
		return err
	}
	b.resolve(net.Abstract)
	b.labels.cut()
	b.checkData()
	b.messages.warnOfWaits()
	return b.err()
}
