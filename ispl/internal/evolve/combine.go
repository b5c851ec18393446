package evolve

import (
	"cmp"
	"slices"

	"github.com/troth-verify/troth/ctlc"
)

// outcomes is the room for the general case of a joint action, in which a unit
// may have several enabled lines, or a line that overflows.
type outcomes struct {
	lines   []*line  // the enabled ones, and then those with distinct outcomes
	changes []uint64 // for each of these, the bits that it flips
	ends    []int    // for each unit, where its lines end
	picked  []int    // for each unit, the line that fires
}

// combine adds a step for each way to pick one enabled line of every unit.
func (s *search) combine(b *branch) {
	o := &s.outcomes
	o.lines = o.lines[:0]
	for at := b; at != nil; at = at.parent {
		for _, r := range at.fired {
			o.lines = append(o.lines, r.lines...)
		}
	}
	slices.SortFunc(o.lines, func(a, b *line) int { return cmp.Or(a.unit-b.unit, a.id-b.id) })
	if !s.applyEach() {
		return
	}
	for more := true; more; more = o.advance() {
		next := s.out.Add(ctlc.Action(s.choices-1), s.from)
		for _, i := range o.picked {
			for w, flipped := range o.changes[i*s.words : (i+1)*s.words] {
				next[w] ^= flipped
			}
		}
		if s.observer != nil {
			s.observer.step(s, next)
		}
	}
}

// applyEach keeps the lines that stay within range, one for each outcome, and
// reports whether every unit has one left.
func (s *search) applyEach() bool {
	o := &s.outcomes
	enabled, possible := o.lines, true
	o.lines, o.changes, o.ends, o.picked = o.lines[:0], o.changes[:0], o.ends[:0], o.picked[:0]
	first := 0
	for i, l := range enabled {
		s.apply(l, first)
		if i+1 == len(enabled) || enabled[i+1].unit != l.unit {
			possible = possible && len(o.lines) > first
			o.picked, o.ends, first = append(o.picked, first), append(o.ends, len(o.lines)), len(o.lines)
		}
	}
	return possible
}

// apply adds a line's outcome, unless a line from first on has the same.
func (s *search) apply(l *line, first int) {
	o := &s.outcomes
	end := len(o.changes)
	o.changes = append(o.changes, s.from...)
	change := o.changes[end:]
	fresh := l.update.Apply(s.from, change)
	if !fresh {
		s.overflow(l)
	}
	for w := range change {
		change[w] ^= s.from[w]
	}
	for i := first; fresh && i < len(o.lines); i++ {
		fresh = !slices.Equal(change, o.changes[i*s.words:(i+1)*s.words])
	}
	if fresh {
		o.lines = append(o.lines, l)
	} else {
		o.changes = o.changes[:end]
	}
}

// advance moves on to the next way to pick, as an odometer does.
func (o *outcomes) advance() bool {
	first := 0
	for unit, end := range o.ends {
		if o.picked[unit]++; o.picked[unit] < end {
			return true
		}
		o.picked[unit], first = first, end
	}
	return false
}
