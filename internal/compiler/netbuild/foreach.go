package netbuild

import (
	"math"
	"strconv"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// mostFixedBranches is how many branches a parallel forEach with literal
// bounds may have and still be modelled whole.
const mostFixedBranches = 4

// rounds are the registers of a forEach. They are apart from its counter
// variable, which the body may overwrite.
type rounds struct {
	*ast.ForEach
	next, last, wanted, done AccessPath
	spare                    AccessPath // how many more rounds may fail
}

func binary(op xpath.Op, x, y xpath.Expr) xpath.Expr { return &xpath.Binary{Op: op, X: x, Y: y} }

func number(n int) xpath.Expr { return &xpath.Number{Value: float64(n)} }

func constant(e *ast.Expression) (float64, bool) {
	value, ok := xpath.Eval(e.XPath, func(xpath.Expr) (xpath.Value, bool) { return xpath.Value{}, false })
	return value.AsNumber(), ok
}

// question wraps a condition on the registers that may not be decidable.
func (r *rounds) question(text string, e xpath.Expr) *Expression {
	return &Expression{XPath: e, Text: `"` + text + `"`, Pos: r.Pos, registers: true}
}

func (r *rounds) compute(to AccessPath, e xpath.Expr) Copy {
	return Copy{Pos: r.Pos, To: to, Expression: onRegisters(e)}
}

func (b *builder) forEach(a *ast.ForEach) {
	register := func(name string) AccessPath { return b.register(b.name(), name) }
	r := &rounds{a, register("next"), register("last"), register("wanted"), register("done"), register("spare")}
	copies := []Copy{set(r.done, "0")}
	evaluate := func(e *ast.Expression, to AccessPath) {
		c, x := b.copyFrom(ast.From{Pos: e.Pos, Expression: e}, Copy{Pos: e.Pos, To: to})
		b.checkReads(x)
		copies = append(copies, c)
	}
	evaluate(a.Start, r.next)
	evaluate(a.Final, r.last)
	if a.Branches != nil {
		evaluate(a.Branches, r.wanted)
		count := binary(xpath.Add, binary(xpath.Sub, valueOf(r.last), valueOf(r.next)), number(1))
		copies = append(copies, r.compute(r.spare, binary(xpath.Sub, count, valueOf(r.wanted))))
	}
	b.step(Act, b.name(), "The "+b.description()+" works out its rounds", b.name()+"_begun").Copies = copies
	b.checkRounds(r)
	if a.Parallel {
		b.parallelRounds(r)
	} else {
		b.serialRounds(r)
	}
}

// checkRounds raises the faults for bounds that make no sense, where the values
// are known.
func (b *builder) checkRounds(r *rounds) {
	unsigned := func(e *ast.Expression, register AccessPath) {
		if e == nil {
			return
		}
		if n, ok := constant(e); (ok || b.options.Concrete) && (!ok || n != math.Trunc(n) || n < 0 || n > math.MaxUint32) {
			value := valueOf(register)
			valid := allOf(binary(xpath.Ge, value, number(0)), binary(xpath.Le, value, &xpath.Number{Value: math.MaxUint32}))
			b.failUnless(r.question("the value is an unsigned integer", valid), violation(nil, "invalidExpressionValue", e.Pos, "%s is not an unsigned integer", e.Text))
		}
	}
	unsigned(r.Start, r.next)
	unsigned(r.Final, r.last)
	unsigned(r.Branches, r.wanted)
	if r.Branches != nil {
		enough := anyOf(binary(xpath.Ge, valueOf(r.spare), number(0)), binary(xpath.Eq, valueOf(r.wanted), number(0)))
		b.failUnless(r.question("there are enough rounds", enough),
			violation(nil, "invalidBranchCondition", r.Branches.Pos, "the completion condition asks for more rounds than there are"))
	}
	if !b.options.Concrete {
		b.mayFail(invalidExpressionValue)
	}
}

// failUnless is check for a rule on values, which may not be decidable.
func (b *builder) failUnless(condition *Expression, c check) {
	e := b.fail(c)
	feared, _ := b.catcher.catches(standardFault(c.fault))
	e.Guard, e.MustDecide = &Guard{condition, false}, !feared && c.fault != "completionConditionFailure"
	b.branchOff(condition, true, b.at, b.name()+"_checked")
}

// round builds the body for one value of the counter, which an edge gives it.
func (b *builder) round(r *rounds, entry *Edge, counter xpath.Expr) {
	outer := b.current
	b.current = b.index[r.Body]
	f := b.open(r.Body, r.Parallel)
	place := b.variable(r.Counter.Name, r.Pos)
	c := r.compute(place, counter)
	if variable, ok := counter.(*xpath.Variable); ok {
		c = Copy{Pos: r.Pos, To: place, Move: AccessPath(variable.Name)}
	}
	entry.Copies = append(entry.Copies, c)
	succeeded := b.register(b.name(), "succeeded")
	b.onArrival(append(b.initialise(use{place, ""}), reset(succeeded))...)
	b.run(f, func() { b.onArrival(set(succeeded, yes)) })
	b.current = outer
	if r.Branches == nil {
		return
	}

	from := b.at
	e := b.step(Act, "count_"+b.name(), "The round counts as done", b.name()+"_counted")
	e.Copies = []Copy{r.compute(r.done, binary(xpath.Add, valueOf(r.done), number(1)))}
	if !r.SuccessfulBranchesOnly {
		return
	}
	counted := b.at
	e.require(isSet(succeeded))
	b.at = from
	e = b.step(Act, "discount_"+b.name(), "The round has failed, and does not count", b.name()+"_discounted").require(isClear(succeeded))
	e.Copies = []Copy{r.compute(r.spare, binary(xpath.Sub, valueOf(r.spare), number(1)))}
	// The fault comes as soon as it is certain (section 11.7).
	b.failUnless(r.question("enough rounds are left", binary(xpath.Ge, valueOf(r.spare), number(0))),
		violation(nil, "completionConditionFailure", r.Branches.Pos, "too few rounds may succeed"))
	b.merge([]*Location{counted, b.at})
}

func (r *rounds) isComplete() *Expression {
	return r.question("enough rounds are done", binary(xpath.Ge, valueOf(r.done), valueOf(r.wanted)))
}

func (b *builder) serialRounds(r *rounds) {
	b.step(Merge, "enter_"+b.name(), "The "+b.description()+" begins", b.name()+"_next")
	head := b.at
	var ends []*Location
	if r.Branches != nil {
		complete := r.isComplete()
		b.branchOff(complete, true, head, b.name()+"_complete")
		ends = append(ends, b.at)
		b.branchOff(complete, false, head, b.name()+"_incomplete")
	}

	asking, due := b.at, r.question("another round is due", binary(xpath.Le, valueOf(r.next), valueOf(r.last)))
	entry := b.branchOff(due, true, asking, b.name()+"_body")
	entry.Repeats = true
	b.repeatedly(r.ForEach, func() { b.round(r, entry, valueOf(r.next)) })
	again := b.connect(Merge, "next_"+b.name(), "A round of the "+b.description()+" is done", b.at, head)
	again.Copies = []Copy{r.compute(r.next, binary(xpath.Add, valueOf(r.next), number(1)))}
	b.branchOff(due, false, asking, "after_"+b.name())
	b.merge(append(ends, b.at))
}

func (b *builder) parallelRounds(r *rounds) {
	instances := b.options.Instances
	first, hasFirst := constant(r.Start)
	last, hasLast := constant(r.Final)
	if count := last - first + 1; hasFirst && hasLast && count <= float64(max(mostFixedBranches, instances)) {
		instances = max(int(count), 1)
	} else {
		b.net.Partial = true
		b.assumeBound(r.Pos, "this %s is taken to have at most %d branches", b.description(), instances)
	}

	parent, firstFrame := b.branch, len(b.frames)
	complete := &Location{Name: b.name() + "_complete", Branch: parent, Activity: b.current, dead: r.Branches == nil || b.at.dead}
	branches := make([]func(), instances)
	for i := range branches {
		branches[i] = func() {
			counter := binary(xpath.Add, valueOf(r.next), number(i))
			if hasFirst {
				counter = &xpath.Number{Value: first + float64(i)}
			}
			start, due := b.at, r.question("there is a round "+strconv.Itoa(i+1), binary(xpath.Le, counter, valueOf(r.last)))
			b.round(r, b.branchOff(due, true, start, b.name()+"_body"), counter)
			if r.Branches != nil {
				enough := r.isComplete()
				ends := b.test(enough, true, b.at, complete)
				ends.Stops = parent
				b.letHandlersFinish(ends, firstFrame)
				b.branchOff(enough, false, b.at, b.name()+"_incomplete")
			}
			end := b.at
			b.branchOff(due, false, start, b.name()+"_unused")
			b.merge([]*Location{end, b.at})
		}
	}
	b.boundRounds(b.fork(branches), r, instances)
	joined := b.at
	if b.net.Locations, b.at = append(b.net.Locations, complete), complete; !complete.dead {
		b.terminate(b.frames[firstFrame:], nil)
	}
	b.merge([]*Location{joined, b.at})
}
