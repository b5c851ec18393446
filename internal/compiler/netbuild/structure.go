package netbuild

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/marking"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/contract/terms"
	"github.com/troth-verify/troth/internal/xml/dialect"
)

func (b *builder) choice(a *ast.If) {
	var ends []*net.Location
	branches := ast.Children(a)
	for i, branch := range a.Branches {
		from, condition := b.At, b.init.condition(branch.Condition)
		b.branchOff(condition, true, from, b.name()+"_then")
		b.links.skip(branches[min(i+1, len(branches)):]...)
		b.activity(branch.Body)
		ends = append(ends, b.At)
		b.branchOff(condition, false, from, b.name()+"_else")
		b.links.skip(branch.Body)
	}
	b.activity(a.Else)
	b.labels.passLabels(a, marking.StartOfElse, marking.EndOfElse)
	b.merge(append(ends, b.At))
}

// while tests its condition both before the loop and at the end of the body,
// since an edge back to the location before it would pass that one's labels.
func (b *builder) while(a *ast.While) {
	before, condition := b.At, b.init.condition(a.Condition)
	b.branchOff(condition, true, before, b.name()+"_body")
	body := b.At
	b.repeatedly(a, func() { b.activity(a.Body) })
	end := b.At
	b.repeat(a, b.test(condition, true, end, body))
	b.branchOff(condition, false, before, "after_"+b.name())
	b.test(condition, false, end, b.At)
}

func (b *builder) repeatUntil(a *ast.RepeatUntil) {
	b.Step(net.Merge, "enter_"+b.name(), "The "+b.description()+" begins", b.name()+"_body")
	body := b.At
	b.repeatedly(a, func() { b.activity(a.Body) })
	condition := b.init.condition(a.Condition)
	b.repeat(a, b.test(condition, false, b.At, body))
	b.branchOff(condition, true, b.At, "after_"+b.name())
}

func (b *builder) flow(a *ast.Flow) {
	var branches []func()
	for _, inner := range a.Activities {
		if b.needsBranch(inner) {
			branches = append(branches, func() { b.activity(inner) })
		} else {
			b.activity(inner)
		}
	}
	if branches != nil {
		links := b.links.declareLinks(a)
		split := b.fork(branches)
		for _, l := range links {
			split.Copies = append(split.Copies, l.forget()...)
			delete(b.links.active, l.declared)
		}
	}
}

func (b *builder) exit() {
	b.requests.abandonsCaller(b.Stop(b.name(), "The process exits"))
	b.Nowhere()
}

func (b *builder) throw(a *ast.Throw) {
	var path net.AccessPath
	if a.FaultVariable != nil {
		path = b.symbols.variable(a.FaultVariable, a.Pos)
		b.faults.check(b.init.initialised(a.Pos, use{path, ""})...)
	}
	f := namedFault(a.FaultName, b.symbols.variables[path])
	e := b.faults.throw(f, "The process throws "+f.name.Local)
	if !path.IsZero() {
		carry(e, path)
	}
	b.faults.noteIfUncaught(e, f)
	b.Nowhere()
}

func (b *builder) rethrow() {
	if b.caught == nil && b.process.Dialect == dialect.BPEL4WS {
		b.faults.raise(standardFault(forcedTermination), "The fault "+forcedTermination+" goes on outwards")
	}
	b.faults.rethrow(b.caught, b.rethrown, true)
}

func (b *builder) pick(a *ast.Pick) {
	var parties []string
	var branches []*inbound
	for _, branch := range a.Messages {
		in := b.messages.inbound(branch.Message, branch.Payload, branch.Correlations, branch.Pos)
		in.NoTimeout, in.Start = a.CreateInstance, a.CreateInstance
		if branches = append(branches, in); !slices.Contains(parties, in.Party) {
			parties = append(parties, in.Party)
		}
	}
	var timers []*net.Timer
	for _, branch := range a.Alarms {
		timers = append(timers, b.timers.startTimer(branch.Timer))
	}
	b.messages.ask(parties, branches...)

	waiting := b.At
	var ends []*net.Location
	linked := slices.DeleteFunc(ast.Children(a), func(branch ast.Activity) bool { return b.links.leaving(branch) == nil })
	run := func(body ast.Activity) {
		b.links.skip(slices.DeleteFunc(slices.Clone(linked), func(other ast.Activity) bool { return other == body })...)
		b.activity(body)
		ends, b.At = append(ends, b.At), waiting
	}
	for i, branch := range a.Messages {
		b.messages.take(branches[i])
		b.messages.events.after(branches[i].edge, terms.Takes)
		b.messages.assert(branch.Payload.Assertions...)
		run(branch.Body)
	}
	text := "The alarm fires"
	if len(parties) > 0 {
		text += " with no message from " + strings.Join(parties, " or ")
	}
	for i, branch := range a.Alarms {
		e := b.Step(net.Alarm, b.name()+"_alarm", text, b.name()+"_timed_out")
		e.Pos, e.Timer, e.Delay = branch.Pos, timers[i], b.timers.delayOf(branch.Timer)
		b.timers.mayLapse(branch.Timer, e)
		run(branch.Body)
	}
	b.merge(ends)
}

// extension stands in for an element that neither the standard nor a known
// vendor defines.
func (b *builder) extension(a *ast.Extension) {
	text := "the unknown element <" + a.Element + "> is taken to do nothing but change the variables that it names"
	if a.Activities != nil {
		text += ", and run the activities inside it once, in order"
	}
	b.Assume(a.Pos, "%s", text)
	b.Net.Partial = true
	b.init.checkValues(a.Reads)
	e := b.Step(net.Act, b.name(), "The process runs the "+b.description(), "after_"+b.name())
	for _, v := range a.Mentions {
		if path, ok := b.symbols.find(v, v.Name); ok {
			e.Copies = append(append(e.Copies, net.Copy{Pos: a.Pos, To: path, Inside: true, Opaque: true}), b.init.initialise(use{path, ""})...)
		}
	}
	for _, inner := range a.Activities {
		b.activity(inner)
	}
}
