package svg

import (
	"cmp"
	"maps"
	"slices"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/marking"
	"github.com/troth-verify/troth/labels"
)

// colours is the set of colours that a party can have.
type colours uint8

const (
	unchanged colours = 1 << iota // the one that it had before; green at the start
	green
	red
)

// A colouring is the abstract state of the analysis: for each party, the colours
// that it may have after some set of paths, on which every condition may go either
// way. After an if with "red A" in one of two branches, it is {A: unchanged|red}.
// A party that is missing is unchanged, and nil means that no path gets that far.
type colouring map[string]colours

func (s colouring) of(party string) colours { return cmp.Or(s[party], unchanged) }

// then is the colouring after the paths of s and then those of next.
func (s colouring) then(next colouring) colouring {
	if s == nil || next == nil {
		return nil
	}
	after := maps.Clone(s)
	for party, c := range next {
		if c&unchanged != 0 {
			c = c&^unchanged | s.of(party)
		}
		after[party] = c
	}
	return after
}

// or is the colouring after the paths of either.
func (s colouring) or(other colouring) colouring {
	if s == nil {
		return other
	} else if other == nil {
		return s
	}
	both := colouring{}
	for _, side := range []colouring{s, other} {
		for party := range side {
			both[party] = s.of(party) | other.of(party)
		}
	}
	return both
}

// class is "red" if some party is in breach on every path, and "green" if none is on any.
func (s colouring) class() string {
	all := slices.Collect(maps.Values(s))
	switch {
	case slices.Contains(all, red):
		return "red"
	case s == nil || slices.ContainsFunc(all, func(c colours) bool { return c&red != 0 }):
		return ""
	}
	return "green"
}

// A colourAnalysis summarises, bottom-up and once, what each activity does to the
// colours of the parties.
type colourAnalysis struct {
	labels            marking.Table[labels.Label]
	effects, partials map[ast.Activity]colouring
}

// effect is the colouring once an activity has completed.
func (p *colourAnalysis) effect(a ast.Activity) colouring {
	s, known := p.effects[a]
	if !known {
		s = p.passing(a, marking.Before, marking.First).then(p.compute(a)).then(p.passing(a, marking.Last, marking.After))
		if len(a.Head().Targets) > 0 {
			s = s.or(colouring{}) // its links may skip it
		}
		s = p.passing(a, marking.BeforeLinks, marking.BeforeLinks).then(s).then(p.passing(a, marking.AfterLinks, marking.AfterLinks))
		p.effects[a] = s
	}
	return s
}

// passing is the colouring after the labels at some sites of an activity.
func (p *colourAnalysis) passing(a ast.Activity, first, last marking.Site) colouring {
	s := colouring{}
	for _, label := range p.labels.At(a, first, last) {
		if label.Kind == labels.Trace {
			s[label.Service] = colourOf(label)
		}
	}
	return s
}

func colourOf(label *labels.Label) colours {
	if label.Desired {
		return green
	}
	return red
}

// compute is effect without the activity's own labels and links.
func (p *colourAnalysis) compute(activity ast.Activity) colouring {
	var s colouring
	switch a := activity.(type) {
	case *ast.Exit, *ast.Throw, *ast.Rethrow, *ast.Replay:
		return nil
	case *ast.If, *ast.Pick:
		if choice, ok := a.(*ast.If); ok && choice.Else == nil {
			s = p.passing(a, marking.StartOfElse, marking.EndOfElse)
		}
		for _, child := range ast.Children(a) {
			s = s.or(p.effect(child))
		}
	case *ast.Sequence:
		s = colouring{}
		for _, child := range ast.Children(a) {
			s = s.then(p.effect(child))
		}
	case *ast.While:
		s = colouring{}.or(p.effect(a.Body))
	case *ast.RepeatUntil:
		s = p.effect(a.Body)
	case *ast.Scope:
		if s = p.effect(a.Body); len(ast.Children(a)) > 1 {
			s = p.inside(a)
		}
	default:
		s = p.inside(a)
	}
	return s
}

// partial is the colouring after any part of an activity and its labels, in any order.
func (p *colourAnalysis) partial(a ast.Activity) colouring {
	if p.partials[a] == nil {
		s := p.inside(a)
		for _, label := range p.labels.At(a, marking.BeforeLinks, marking.AfterLinks) {
			if label.Kind == labels.Trace {
				s = s.or(colouring{label.Service: colourOf(label)})
			}
		}
		p.partials[a] = s
	}
	return p.partials[a]
}

// inside is partial for all the children of an activity.
func (p *colourAnalysis) inside(a ast.Activity) colouring {
	s := colouring{}
	for _, child := range ast.Children(a) {
		s = s.or(p.partial(child))
	}
	return s
}
