package net

import (
	"slices"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// Parallel returns a net in which some finished nets, which it uses up, are the
// branches of one fork that never joins. The first gives the result its name and
// its clauses, and only its variables can be named in Net.Parse.
func Parallel(nets ...*Net) *Net {
	main := nets[0]
	b := NewBuilder(main.Name, main.File, source.Pos{})
	split := b.Step(Split, "deploy", "The processes are deployed", "running")
	n, fork := b.Net, &Fork{Wait: b.At}
	n.Pos, n.Clauses, n.Warnings, n.variables = main.Pos, main.Clauses, main.Warnings, main.variables
	n.Root.End, n.Root.Forks = b.At, []*Fork{fork}
	channel := n.Root.Channel
	for _, other := range nets {
		other.Root.shiftChannels(channel + 1)
		channel = other.Root.highestChannel()
		other.Root.Fork, fork.Branches = fork, append(fork.Branches, other.Root)
		split.To = append(split.To, other.Root.Start)
		n.add(other)
	}
	return b.Finish()
}

func (b *Branch) shiftChannels(by int) {
	b.Channel += by
	for _, fork := range b.Forks {
		for _, inner := range fork.Branches {
			inner.shiftChannels(by)
		}
	}
}

func (n *Net) add(other *Net) {
	first := len(n.Activities)
	shift := func(activity *int) {
		if *activity != annotation.None {
			*activity += first
		}
	}
	for _, a := range other.Activities {
		shift(&a.Parent)
		n.Activities = append(n.Activities, a)
	}
	firstElement := len(n.Elements)
	for _, e := range other.Elements {
		if shift(&e.Activity); e.Parent != annotation.None {
			e.Parent += firstElement
		}
		n.Elements = append(n.Elements, e)
	}
	for _, l := range other.Locations {
		shift(&l.Activity)
	}
	for _, e := range other.Edges {
		shift(&e.Activity)
	}
	for _, party := range other.Parties {
		if !slices.Contains(n.Parties, party) {
			n.Parties = append(n.Parties, party)
		}
	}
	n.Locations, n.Edges = append(n.Locations, other.Locations...), append(n.Edges, other.Edges...)
	n.Assumptions, n.Partial = append(n.Assumptions, other.Assumptions...), n.Partial || other.Partial
}
