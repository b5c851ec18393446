package netbuild

import (
	"strconv"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/marking"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// test adds the edge that is taken when a condition has one of its values.
func (b *builder) test(condition *net.Expression, want bool, from, to *net.Location) *net.Edge {
	value := strconv.FormatBool(want)
	e := b.Connect(net.Test, b.name()+"_"+value, "The condition "+condition.Text+" is "+value, from, to)
	e.Guard, e.Pos = &net.Guard{Condition: condition, Want: want}, condition.Pos
	return e
}

// branchOff goes on at a new location, if a condition has a value at from.
func (b *builder) branchOff(condition *net.Expression, want bool, from *net.Location, name string) *net.Edge {
	b.Enter(b.Reserve(name))
	return b.test(condition, want, from, b.At)
}

func (b *builder) choice(a *ast.If) {
	var ends []*net.Location
	arms := ast.Children(a)
	for i, arm := range a.Branches {
		from, condition := b.At, b.condition(arm.Condition)
		b.branchOff(condition, true, from, b.name()+"_then")
		b.skip(arms[min(i+1, len(arms)):]...)
		b.activity(arm.Body)
		ends = append(ends, b.At)
		b.branchOff(condition, false, from, b.name()+"_else")
		b.skip(arm.Body)
	}
	b.activity(a.Else)
	b.passLabels(a, marking.StartOfElse, marking.EndOfElse)
	b.merge(append(ends, b.At))
}

// merge goes on after the arms of a choice.
func (b *builder) merge(ends []*net.Location) {
	b.Merge(b.name(), "The "+b.description()+" is done", ends)
}

// repeatedly builds the body of a loop.
func (b *builder) repeatedly(loop ast.Activity, build func()) {
	around := b.enclosing
	if b.repeats = true; b.loop == nil {
		b.loop = loop
	}
	build()
	b.enclosing = around
}

// while tests its condition both before the loop and at the end of the body,
// since an edge back to the location before it would pass that one's labels.
func (b *builder) while(a *ast.While) {
	before, condition := b.At, b.condition(a.Condition)
	b.branchOff(condition, true, before, b.name()+"_body")
	body := b.At
	b.repeatedly(a, func() { b.activity(a.Body) })
	end := b.At
	b.test(condition, true, end, body).Repeats = true
	b.branchOff(condition, false, before, "after_"+b.name())
	b.test(condition, false, end, b.At)
}

func (b *builder) repeatUntil(a *ast.RepeatUntil) {
	b.Step(net.Merge, "enter_"+b.name(), "The "+b.description()+" begins", b.name()+"_body")
	body := b.At
	b.repeatedly(a, func() { b.activity(a.Body) })
	condition := b.condition(a.Condition)
	b.test(condition, false, b.At, body).Repeats = true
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
		links := b.declareLinks(a)
		split := b.fork(branches)
		for _, l := range links {
			split.Copies = append(split.Copies, l.forget()...)
			delete(b.links, l.declared)
		}
	}
}

// fork builds some branches that run together, and returns the edge that starts them.
func (b *builder) fork(branches []func()) *net.Edge {
	split, join := b.Fork(b.name(), branches...)
	split.Text, join.Text = "The "+b.description()+" starts its branches", "All branches of the "+b.description()+" are done"
	return split
}
