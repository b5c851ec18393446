package netbuild

import (
	"cmp"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// linked builds an activity between its incoming and its outgoing links.
func (b *builder) linked(a ast.Activity, perform func()) {
	head := a.Head()
	var ends []*net.Location
	if head.Targets != nil {
		ends = b.await(a)
	}
	perform()
	for _, s := range head.Sources {
		b.transition(s)
	}
	if ends != nil {
		b.Merge(b.name(), "The process goes on after the "+describe(head.Element, head.Name), append(ends, b.At))
	}
}

// await waits for an activity's links, and returns where the run goes on if the
// activity is skipped. These steps are its parent's, since it has not begun.
func (b *builder) await(a ast.Activity) []*net.Location {
	head, gate := a.Head(), b.At
	name, what := cmp.Or(head.Name, head.Element), describe(head.Element, head.Name)
	var known []*net.Expression
	for _, target := range head.Targets {
		known = append(known, b.links.isDetermined(b.links.linkOf(target.Link)))
	}
	join := b.links.joinCondition(head)
	refused := net.AllOf(net.AllOf(known...), net.Not(join))

	var ends []*net.Location
	if head.SuppressJoinFailure {
		skip := b.Step(net.Merge, "skip_"+name, "The "+what+" is skipped, since its links do not let it run", name+"_skipped").Require(refused)
		skip.Pos, skip.Skips = head.Pos, true
		b.links.skip(a)
		ends, b.At = append(ends, b.At), gate
	} else {
		b.faults.fail(check{broken: refused, fault: "joinFailure", Assertion: assertion(annotation.JoinFailure, source.Error, head.Pos,
			`the join condition of the %s can be false, which raises joinFailure; set suppressJoinFailure="yes" to skip it instead, or change the conditions of its links`, what)}).Pos = head.Pos
	}
	e := b.Step(net.Merge, "allow_"+name, "The links of the "+what+" let it run", name+"_ready").Require(net.AllOf(net.AllOf(known...), join))
	e.Pos = head.Pos
	for _, target := range head.Targets {
		e.Links = append(e.Links, b.links.linkOf(target.Link).status)
	}
	return ends
}

// transition gives a link its status once its source has completed.
func (b *builder) transition(s ast.Source) {
	status := b.links.linkOf(s.Link).status
	if s.TransitionCondition == nil {
		b.OnArrival(status.Set("true"))
		return
	}
	from, condition := b.At, b.init.condition(s.TransitionCondition)
	b.Enter(b.Reserve(s.Link.Name + "_known"))
	for value, want := range []bool{false, true} {
		e := b.test(condition, want, from, b.At)
		text := [...]string{"false", "true"}[value]
		e.Name, e.Text, e.Copies = s.Link.Name+"_"+text, e.Text+", and so is the link "+s.Link.Name, []net.Copy{status.Set(text)}
	}
}
