package terms

import (
	"cmp"
	"slices"
	"time"
)

// A Letter is what one step of a run means to a term: which of its sets the step's
// events belong to. Events of one step are simultaneous, so none is earlier than another.
type Letter struct{ E, T, Unless, Else bool }

// Letter returns that of a step, given which events happen in it.
func (t *Term) Letter(happens func(event int) bool) Letter {
	in := func(s Set) bool { return slices.ContainsFunc(s, happens) }
	return Letter{in(t.E), in(t.T), in(t.Unless), in(t.Else)}
}

// A State is one of an observer. Those from 0 up are the observer's own memory, such
// as a count; it starts at Idle.
type State int32

// The states that every observer shares.
const (
	Idle     State = 0
	Open     State = 1 // an obligation is owed
	Kept     State = -1
	Repaired State = -2
	Broken   State = -3
)

// An Age is where the clock of an open obligation stands, relative to its deadline.
type Age uint8

// The ages. An obligation with no deadline is always Early.
const (
	Early Age = iota
	Due       // exactly at the deadline
	Late      // past it, but not past Limit
)

// AgeAt returns the age of an obligation that has been open for some time.
func (t *Term) AgeAt(open time.Duration) Age {
	if !t.Timed() {
		return Early
	}
	return Due + Age(cmp.Compare(open, t.Within))
}

// Limit is how long an obligation with a deadline can stay open. After that it is broken. So is
// any obligation that is still open when the run ends.
func (t *Term) Limit() time.Duration { return t.Within + t.ElseWithin }

// Next returns the observer's state after a step.
//
//	Sentence          Memory                   Broken by
//	E only after T    1 once T has happened    E at 0
//	no E after T      1 once T has happened    E at 1
//	never both        1 after E, 2 after T     the other one
//	E at most N       the count of E           E at N
//	E is possible     Kept at E                nothing on a single run
//	field terms       1 once T has happened    E at 0; the data is for the caller to follow
//
// Each obligation has an observer of its own, which a letter with T starts in Open:
//
//	E or Unless, Early or Due    Kept
//	Else, Due or Late            Repaired, which E can still turn into Kept while Due
func (t *Term) Next(s State, on Letter, age Age) State {
	if s < 0 && s != Repaired {
		return s
	}
	switch t.Kind {
	case OnlyAfter, ComesFrom, Equals:
		return step(s, on.E && s == 0, on.T)
	case NoneAfter:
		return step(s, on.E && s == 1, on.T)
	case NeverBoth:
		if s |= bit(on.E) | bit(on.T)<<1; s == 3 {
			return Broken
		}
	case AtMost:
		if s += bit(on.E); int(s) > t.Most {
			return Broken
		}
	case Possible:
		if on.E {
			return Kept
		}
	case Owes:
		if s != Idle && (on.E || on.Unless) && age != Late {
			return Kept
		} else if s != Idle && on.Else && age != Early {
			return Repaired
		}
	}
	return s
}

func step(s State, breaks, triggers bool) State {
	if breaks {
		return Broken
	}
	return s | bit(triggers)
}

func bit(set bool) State {
	if set {
		return 1
	}
	return 0
}

// IsTestedBy reports whether a step exercises a term on order or counts. A term that no step
// exercises holds only vacuously.
func (t *Term) IsTestedBy(on Letter) bool {
	switch t.Kind {
	case NoneAfter:
		return on.T
	case NeverBoth:
		return on.E || on.T
	default:
		return on.E
	}
}
