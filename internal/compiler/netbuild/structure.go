package netbuild

import (
	"slices"
	"strconv"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/marking"
)

// test adds the edge that is taken when a condition has one of its values.
func (b *builder) test(condition *Expression, want bool, from, to *Location) *Edge {
	value := strconv.FormatBool(want)
	e := b.connect(Test, b.name()+"_"+value, "The condition "+condition.Text+" is "+value, from, to)
	e.Guard, e.Pos = &Guard{condition, want}, condition.Pos
	return e
}

// branchOff goes on at a new location, if a condition has a value at from.
func (b *builder) branchOff(condition *Expression, want bool, from *Location, name string) *Edge {
	b.at = b.location(name)
	b.at.dead = from.dead
	return b.test(condition, want, from, b.at)
}

func (b *builder) choice(a *ast.If) {
	var ends []*Location
	arms := ast.Children(a)
	for i, arm := range a.Branches {
		from, condition := b.at, b.condition(arm.Condition)
		b.branchOff(condition, true, from, b.name()+"_then")
		b.skip(arms[min(i+1, len(arms)):]...)
		b.activity(arm.Body)
		ends = append(ends, b.at)
		b.branchOff(condition, false, from, b.name()+"_else")
		b.skip(arm.Body)
	}
	b.activity(a.Else)
	b.passLabels(a, marking.StartOfElse, marking.EndOfElse)
	b.merge(append(ends, b.at))
}

// merge goes on after the arms of a choice.
func (b *builder) merge(ends []*Location) { b.mergeAs(ends, "The "+b.description()+" is done") }

func (b *builder) mergeAs(ends []*Location, text string) {
	ends = slices.DeleteFunc(ends, func(l *Location) bool { return l.dead })
	switch len(ends) {
	case 0:
		b.nowhere()
	case 1:
		b.at = ends[0]
	default:
		b.at = b.location("after_" + b.name())
		for _, end := range ends {
			b.connect(Merge, "end_"+b.name(), text, end, b.at)
		}
	}
}

// repeatedly builds the body of a loop.
func (b *builder) repeatedly(loop ast.Activity, build func()) {
	around := b.context
	if b.repeats = true; b.loop == nil {
		b.loop = loop
	}
	build()
	b.context = around
}

// while tests its condition both before the loop and at the end of the body,
// since an edge back to the location before it would pass that one's labels.
func (b *builder) while(a *ast.While) {
	before, condition := b.at, b.condition(a.Condition)
	b.branchOff(condition, true, before, b.name()+"_body")
	body := b.at
	b.repeatedly(a, func() { b.activity(a.Body) })
	end := b.at
	b.test(condition, true, end, body).Repeats = true
	b.branchOff(condition, false, before, "after_"+b.name())
	b.test(condition, false, end, b.at)
}

func (b *builder) repeatUntil(a *ast.RepeatUntil) {
	b.step(Merge, "enter_"+b.name(), "The "+b.description()+" begins", b.name()+"_body")
	body := b.at
	b.repeatedly(a, func() { b.activity(a.Body) })
	condition := b.condition(a.Condition)
	b.test(condition, false, b.at, body).Repeats = true
	b.branchOff(condition, true, b.at, "after_"+b.name())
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
func (b *builder) fork(branches []func()) *Edge {
	parent, channel := b.branch, b.channel
	split := b.step(Split, b.name(), "The "+b.description()+" starts its branches", "in_"+b.name())
	fork := &Fork{Wait: b.at}
	parent.Forks = append(parent.Forks, fork)
	var ends []*Location
	dead := fork.Wait.dead
	for _, build := range branches {
		b.channel++
		b.branch = &Branch{Channel: b.channel, Fork: fork}
		fork.Branches = append(fork.Branches, b.branch)
		b.at = b.location("start")
		b.at.dead, b.branch.Start = fork.Wait.dead, b.at
		split.To = append(split.To, b.at)
		build()
		b.branch.End = b.at
		ends, dead = append(ends, b.at), dead || b.at.dead
		b.channel = b.branch.highestChannel()
	}

	b.branch, b.channel, b.at = parent, channel, fork.Wait
	fork.Join = b.step(Join, "end_"+b.name(), "All branches of the "+b.description()+" are done", "after_"+b.name())
	fork.Join.From = append(fork.Join.From, ends...)
	b.at.dead = dead
	return split
}

// HighestChannel is that of the fork's branches and all inside them.
func (f *Fork) HighestChannel() int { return f.Branches[len(f.Branches)-1].highestChannel() }

func (b *Branch) highestChannel() int {
	highest := b.Channel
	for _, fork := range b.Forks {
		highest = max(highest, fork.HighestChannel())
	}
	return highest
}
