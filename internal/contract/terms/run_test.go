package terms

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"
)

// Obligations feeds each observer two steps. Here it gets them all.
func TestObligationsEqualObserversThatSeeEveryStep(t *testing.T) {
	random, seen := rand.New(rand.NewPCG(1, 1)), map[State]int{}
	chance := func(n int) bool { return random.IntN(n) == 0 }
	for range 20_000 {
		term := &Term{Kind: Owes, Within: time.Duration(random.IntN(5) - 1)}
		repairs := term.Timed() && chance(2)
		if repairs {
			term.ElseWithin = time.Duration(random.IntN(4))
		}
		if !chance(4) {
			term.T = Set{0}
		}
		var run []Moment
		now, ended := time.Duration(0), chance(3)
		for range random.IntN(10) {
			run = append(run, Moment{Letter{chance(5), term.T != nil && chance(3), chance(9), repairs && chance(3)}, now})
			now += time.Duration(random.IntN(3))
		}
		var want []Obligation
		for i, opening := range run {
			if !opening.T && (term.T != nil || i > 0) {
				continue
			}
			o := Obligation{Open, i, NoStep, NoStep}
			for j := i + 1; j < len(run); j++ {
				age := run[j].At - opening.At
				if next := term.Next(o.State, run[j].Letter, term.AgeAt(age)); next != o.State && (!term.Timed() || age <= term.Limit()) {
					o.State, o.Closing = next, j
				}
				if run[j].E && o.Performed == NoStep {
					o.Performed = j
				}
			}
			if o.State == Open && (ended || term.Timed() && now-opening.At > term.Limit()) {
				o.State = Broken
			}
			want = append(want, o)
			seen[o.State]++
		}
		if got := slices.Collect(term.Obligations(run, now, ended)); !slices.Equal(got, want) {
			t.Fatalf("within %d and %d, now %d, ended %t, %+v:\ngot  %v\nwant %v", term.Within, term.ElseWithin, now, ended, run, got, want)
		}
	}
	if min(seen[Open], seen[Kept], seen[Repaired], seen[Broken]) < 100 {
		t.Errorf("some state is rare: %v", seen)
	}
}
