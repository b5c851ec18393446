package svg

import (
	"maps"
	"slices"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/labels"
)

// colours is the set of colours that a party can have.
type colours uint8

const (
	unchanged colours = 1 << iota // the one that it had before; green at the start
	green
	red
)

// A standing has the colours of the parties after some paths through a process,
// where every condition may go either way. A party that is missing is unchanged.
// It is nil if no path gets that far.
type standing map[string]colours

func (s standing) of(party string) colours {
	if s[party] == 0 {
		return unchanged
	}
	return s[party]
}

// then is the standing after the paths of s and then those of next.
func (s standing) then(next standing) standing {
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

// or is the standing after the paths of either.
func (s standing) or(other standing) standing {
	if s == nil {
		return other
	} else if other == nil {
		return s
	}
	both := standing{}
	for _, side := range []standing{s, other} {
		for party := range side {
			both[party] = s.of(party) | other.of(party)
		}
	}
	return both
}

// class is "red" if some party is in breach on every path, and "green" if none is on any.
func (s standing) class() string {
	all := slices.Collect(maps.Values(s))
	switch {
	case slices.Contains(all, red):
		return "red"
	case s == nil || slices.ContainsFunc(all, func(c colours) bool { return c&red != 0 }):
		return ""
	}
	return "green"
}

// A painter knows what each activity does to the colours of the parties.
type painter struct {
	labels            map[ast.Activity]*labels.Label
	effects, partials map[ast.Activity]standing
}

// effect is the standing once an activity has completed.
func (p *painter) effect(a ast.Activity) standing {
	s, known := p.effects[a]
	if !known {
		s = p.compute(a)
		p.effects[a] = s
	}
	return s
}

func (p *painter) compute(activity ast.Activity) standing {
	if label := p.labels[activity]; label != nil && label.Kind == labels.Trace {
		return standing{label.Service: map[bool]colours{true: green, false: red}[label.Desired]}
	}
	var s standing
	switch a := activity.(type) {
	case *ast.Exit, *ast.Throw, *ast.Rethrow:
		return nil
	case *ast.If, *ast.Pick:
		if choice, ok := a.(*ast.If); ok && choice.Else == nil {
			s = standing{}
		}
		for _, child := range ast.Children(a) {
			s = s.or(p.effect(child))
		}
	case *ast.Sequence:
		s = standing{}
		for _, child := range ast.Children(a) {
			s = s.then(p.effect(child))
		}
	case *ast.While:
		s = standing{}.or(p.effect(a.Body))
	case *ast.RepeatUntil:
		s = p.effect(a.Body)
	case *ast.Scope:
		if s = p.effect(a.Body); len(ast.Children(a)) > 1 {
			s = p.partial(a)
		}
	default:
		s = p.partial(a)
	}
	if activity != nil && len(activity.Head().Targets) > 0 {
		return s.or(standing{}) // its links may skip it
	}
	return s
}

// partial is the standing after any part of an activity, in any order.
func (p *painter) partial(a ast.Activity) standing {
	if p.partials[a] == nil {
		s := standing{}
		if label := p.labels[a]; label != nil && label.Kind == labels.Trace {
			s = s.or(p.effect(a))
		}
		for _, child := range ast.Children(a) {
			s = s.or(p.partial(child))
		}
		p.partials[a] = s
	}
	return p.partials[a]
}
