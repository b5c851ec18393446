package netbuild

import (
	"maps"
	"slices"
	"strconv"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/compiler/rounds"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// maxFixedBranches is how many branches a parallel forEach with literal
// bounds may have and still run in every order. For more, see bounds.go.
const maxFixedBranches = 4

// roundRegisters are the registers of a forEach. They are apart from its counter
// variable, which the body may overwrite.
type roundRegisters struct {
	*ast.ForEach
	next, last, wanted, done net.Register
	spare                    net.Register // how many more rounds may fail
}

func constant(e *ast.Expression) (float64, bool) {
	value, ok := xpath.Constant(e.XPath)
	return value.AsNumber(), ok
}

// describedAs gives a condition on the registers the text that a trace shows for it.
func (r *roundRegisters) describedAs(text string, e *net.Expression) *net.Expression {
	e.Text, e.Pos = `"`+text+`"`, r.Pos
	return e
}

func (r *roundRegisters) compute(to net.Register, e *net.Expression) net.Copy {
	return net.Copy{Pos: r.Pos, To: to.AccessPath, Expression: e}
}

func (b *builder) forEach(a *ast.ForEach) {
	register := func(name string) net.Register { return b.NewRegister(b.name(), name) }
	r := &roundRegisters{a, register("next"), register("last"), register("wanted"), register("done"), register("spare")}
	copies := []net.Copy{r.done.Set("0")}
	evaluate := func(e *ast.Expression, to net.Register) {
		c, x := b.symbols.copyFrom(ast.From{Pos: e.Pos, Expression: e}, net.Copy{Pos: e.Pos, To: to.AccessPath})
		b.init.checkReads(x)
		b.checkArithmetic(x)
		copies = append(copies, c)
	}
	evaluate(a.Start, r.next)
	evaluate(a.Final, r.last)
	if a.Branches != nil {
		evaluate(a.Branches, r.wanted)
		count := net.Binary(xpath.Add, net.Binary(xpath.Sub, r.last.Value(), r.next.Value()), net.Number(1))
		copies = append(copies, r.compute(r.spare, net.Binary(xpath.Sub, count, r.wanted.Value())))
	}
	e := b.Step(net.Act, b.name(), "The "+b.description()+" works out its rounds", b.name()+"_begun")
	e.Copies = copies
	b.enforceUnsigned(e, a.Start, r.next)
	b.enforceUnsigned(e, a.Final, r.last)
	b.enforceUnsigned(e, a.Branches, r.wanted)
	b.checkRounds(r)
	if a.Parallel {
		b.parallelRounds(r)
	} else {
		b.serialRounds(r)
	}
}

// checkRounds raises the faults for bounds that make no sense, where the values
// are known.
func (b *builder) checkRounds(r *roundRegisters) {
	if r.Branches != nil {
		enough := net.AnyOf(net.Binary(xpath.Ge, r.spare.Value(), net.Number(0)), net.Binary(xpath.Eq, r.wanted.Value(), net.Number(0)))
		b.faults.failUnless(net.Both, r.describedAs("there are enough rounds", enough),
			violation(nil, "invalidBranchCondition", r.Branches.Pos, "the completion condition asks for more rounds than there are"))
	}
	b.Only(net.Abstract, func() { b.faults.mayFail(invalidExpressionValue) })
}

// round builds the body for one value of the counter, which an edge gives it.
func (b *builder) round(r *roundRegisters, entry *net.Edge, counter *net.Expression) {
	outer := b.Activity
	b.Activity = b.index[r.Body]
	f := b.open(r.Body, r.Parallel)
	path := b.symbols.need(r.Counter, r.Counter.Name, r.Pos)
	c := net.Copy{Pos: r.Pos, To: path, Expression: counter}
	if register, ok := counter.PathOf(counter.XPath); ok {
		c.Move, c.Expression = register, nil
	}
	entry.Copies = append(entry.Copies, c)
	succeeded := b.NewRegister(b.name(), "succeeded")
	b.OnArrival(append(b.init.initialise(use{path, ""}), succeeded.Clear())...)
	b.run(f, func() { b.OnArrival(succeeded.Set(yes)) })
	b.Activity = outer
	if r.Branches == nil {
		return
	}

	from := b.At
	e := b.Step(net.Act, "count_"+b.name(), "The round counts as done", b.name()+"_counted")
	e.Copies = []net.Copy{r.compute(r.done, net.Binary(xpath.Add, r.done.Value(), net.Number(1)))}
	if !r.SuccessfulBranchesOnly {
		return
	}
	counted := b.At
	e.Require(succeeded.IsSet())
	b.At = from
	e = b.Step(net.Act, "discount_"+b.name(), "The round has failed, and does not count", b.name()+"_discounted").Require(succeeded.IsClear())
	e.Copies = []net.Copy{r.compute(r.spare, net.Binary(xpath.Sub, r.spare.Value(), net.Number(1)))}
	// The fault comes as soon as it is certain (section 11.7).
	b.faults.failUnless(net.Both, r.describedAs("enough rounds are left", net.Binary(xpath.Ge, r.spare.Value(), net.Number(0))),
		violation(nil, "completionConditionFailure", r.Branches.Pos, "too few rounds may succeed"))
	b.merge([]*net.Location{counted, b.At})
}

func (r *roundRegisters) isComplete() *net.Expression {
	return r.describedAs("enough rounds are done", net.Binary(xpath.Ge, r.done.Value(), r.wanted.Value()))
}

func (b *builder) serialRounds(r *roundRegisters) {
	b.Step(net.Merge, "enter_"+b.name(), "The "+b.description()+" begins", b.name()+"_next")
	head := b.At
	var ends []*net.Location
	if r.Branches != nil {
		complete := r.isComplete()
		b.branchOff(complete, true, head, b.name()+"_complete")
		ends = append(ends, b.At)
		b.branchOff(complete, false, head, b.name()+"_incomplete")
	}

	asking, due := b.At, r.describedAs("another round is due", net.Binary(xpath.Le, r.next.Value(), r.last.Value()))
	entry := b.branchOff(due, true, asking, b.name()+"_body")
	b.repeat(r.ForEach, entry)
	b.repeatedly(r.ForEach, func() { b.round(r, entry, r.next.Value()) })
	again := b.Connect(net.Merge, "next_"+b.name(), "A round of the "+b.description()+" is done", b.At, head)
	again.Copies = []net.Copy{r.compute(r.next, net.Binary(xpath.Add, r.next.Value(), net.Number(1)))}
	b.branchOff(due, false, asking, "after_"+b.name())
	b.merge(append(ends, b.At))
}

func (b *builder) parallelRounds(r *roundRegisters) {
	instances, planned := b.options.Instances, b.options.bounds.plan[r.ForEach]
	loop := &parallelLoop{roundRegisters: r, b: b}
	first, hasFirst := constant(r.Start)
	last, hasLast := constant(r.Final)
	count := last - first + 1
	few := hasFirst && hasLast && count <= float64(max(maxFixedBranches, instances))
	const bounded = "this %s is taken to have at most %d branches"
	switch {
	case few:
		instances = max(int(count), 1)
	case planned != plannedBound{}:
		instances = max(planned.runs, instances)
		start := r.next.Value()
		if hasFirst {
			start = net.Number(first)
		}
		more := r.describedAs("there are more than "+strconv.Itoa(instances)+" rounds", net.Binary(xpath.Le, net.Binary(xpath.Add, start, net.Number(float64(instances))), r.last.Value()))
		from := b.At
		b.branchOff(more, false, from, b.name()+"_bounded")
		loop.overflow = b.test(more, true, from, b.At)
		loop.overflow.Assume(bounded, b.description(), instances)
	default:
		b.Net.Partial = true
		b.Only(net.Abstract, func() { b.Assume(r.Pos, bounded, b.description(), instances) })
	}

	parent, firstFrame := b.Branch, len(b.frames)
	complete := b.Reserve(b.name() + "_complete")
	if r.Branches != nil {
		complete = b.ReserveReached(complete.Name)
	}
	branches := make([]func(), instances)
	for i := range branches {
		branches[i] = func() {
			counter := net.Binary(xpath.Add, r.next.Value(), net.Number(float64(i)))
			if hasFirst {
				counter = net.Number(first + float64(i))
			}
			start, due := b.At, r.describedAs("there is a round "+strconv.Itoa(i+1), net.Binary(xpath.Le, counter, r.last.Value()))
			frames, locations := len(b.frames), len(b.Net.Locations)
			around := b.enclosing
			b.scheduled = b.scheduled || planned.runs > 0
			b.round(r, b.branchOff(due, true, start, b.name()+"_body"), counter)
			b.enclosing = around
			loop.note(b.Branch, b.frames[frames:], b.Net.Locations[locations:])
			if r.Branches != nil {
				enough := r.isComplete()
				ends := b.test(enough, true, b.At, complete)
				ends.Stops = parent
				b.faults.letHandlersFinish(ends, firstFrame)
				b.branchOff(enough, false, b.At, b.name()+"_incomplete")
			}
			end := b.At
			b.branchOff(due, false, start, b.name()+"_unused")
			b.merge([]*net.Location{end, b.At})
		}
	}
	b.boundRounds(b.fork(branches), r, instances)
	if !few {
		b.options.bounds.parallels = append(b.options.bounds.parallels, loop)
	}
	joined := b.At
	if b.Enter(complete); b.Reached() {
		b.terminate(b.frames[firstFrame:], nil)
		b.requests.dropRequests(firstFrame)
	}
	b.merge([]*net.Location{joined, b.At})
}

// boundRounds tests that a parallel forEach has a branch for each round.
func (b *builder) boundRounds(split *net.Edge, r *roundRegisters, branches int) {
	assumed := "the rounds of this " + b.description() + " are not known, and are taken to be at most " + strconv.Itoa(branches)
	split.Exceeds = &net.Rule{Edge: split, Paths: []net.AccessPath{r.next.AccessPath, r.last.AccessPath}, Assumed: &automata.Assumption{Pos: r.Pos, Message: assumed},
		Fails: func(bounds []domain.Value) domain.Truth {
			if !exact(bounds...) {
				return domain.Undecided
			}
			return domain.TruthOf(numberIn(bounds[1])-numberIn(bounds[0]) >= float64(branches))
		}}
}

// note records a branch, with the scopes and locations in it.
func (p *parallelLoop) note(branch *net.Branch, frames []*frame, locations []*net.Location) {
	r := rounds.Round{Branch: branch, Counter: frames[0].declared.variables[p.Counter]}
	for _, f := range frames {
		r.Variables, r.Compensating = slices.AppendSeq(r.Variables, maps.Values(f.declared.variables)), append(r.Compensating, f.compensationLocations...)
		if !f.handling.IsZero() {
			r.Handling = append(r.Handling, f.handling.AccessPath)
		}
		if f.installed != nil {
			r.Completed = append(r.Completed, f.installed[0].AccessPath)
		}
		f.ordered = p.b.options.bounds.plan[p.ForEach].runs > 0
	}
	p.branches = append(p.branches, r)
	p.fixed = p.fixed || frames[0].installed != nil && frames[0].around.loop != nil || slices.ContainsFunc(locations, func(l *net.Location) bool { return l.Labels != nil })
}
