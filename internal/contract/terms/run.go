package terms

import (
	"iter"
	"time"
)

// A Moment is a step of a run whose times are known.
type Moment struct {
	Letter
	At time.Duration
}

// NoStep stands for a step that the run does not have.
const NoStep = -1

// An Obligation is the outcome of one obligation in a run. Its numbers are indexes of steps.
type Obligation struct {
	State   State // Open, Kept, Repaired or Broken
	Opening int
	Closing int // the step that kept or repaired it, or NoStep
	// Performed is the first E after the opening, however late, or NoStep.
	Performed int
}

// Obligations runs the observer of each obligation that a run opens. The run has been
// watched until now, and may have ended.
//
// Only two steps can move an observer: the first that could keep its obligation, and
// the first that repairs it. Neither comes earlier for a younger obligation, so one pass
// over the run finds them for all.
func (t *Term) Obligations(run []Moment, now time.Duration, ended bool) iter.Seq[Obligation] {
	return func(yield func(Obligation) bool) {
		keeps, repairs, performs := 0, 0, 0
		for i, opening := range run {
			if !opening.T && (t.T != nil || i > 0) {
				continue
			}
			first := func(from int, fits func(Moment) bool) int {
				for from = max(from, i+1); from < len(run) && !fits(run[from]); {
					from++
				}
				return from
			}
			keeps = first(keeps, func(m Moment) bool { return t.Next(Open, m.Letter, Early) == Kept })
			repairs = first(repairs, func(m Moment) bool { return t.Next(Open, m.Letter, t.AgeAt(m.At-opening.At)) == Repaired })
			performs = first(performs, func(m Moment) bool { return m.E })

			o := Obligation{State: Open, Opening: i, Closing: NoStep, Performed: NoStep}
			for _, j := range [...]int{min(keeps, repairs), max(keeps, repairs)} {
				if j == len(run) || t.isExpired(run[j].At-opening.At) {
					break
				}
				if next := t.Next(o.State, run[j].Letter, t.AgeAt(run[j].At-opening.At)); next != o.State {
					o.State, o.Closing = next, j
				}
			}
			if o.State == Open && (ended || t.isExpired(now-opening.At)) {
				o.State = Broken
			}
			if performs < len(run) {
				o.Performed = performs
			}
			if !yield(o) {
				return
			}
		}
	}
}

// isExpired reports whether nothing can keep or repair an obligation that has been open so long.
func (t *Term) isExpired(open time.Duration) bool { return t.Timed() && open > t.Limit() }

// Missed reports whether an obligation of the term has reached its deadline by some
// time, and was not kept.
func (t *Term) Missed(run []Moment, now time.Duration) bool {
	for o := range t.Obligations(run, now, false) {
		if o.State != Kept && t.AgeAt(now-run[o.Opening].At) != Early {
			return true
		}
	}
	return false
}
