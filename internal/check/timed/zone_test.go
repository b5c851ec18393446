package timed

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"
)

// Random operations on a matrix with two clocks give the same values as on a list of
// points. All bounds are whole and included, so whole points are enough.
func TestMatrixEqualsItsPoints(t *testing.T) {
	const most = 8
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(1, seed))
		m, points := matrix{1, []bound{0}}.renamed([]int{0, 0, 0}), [][3]bound{{}}
		for range 10 {
			switch clock := 1 + random.IntN(2); random.IntN(3) {
			case 0:
				m.delay()
				m.constrain(1, 0, most)
				m.constrain(2, 0, most)
				for _, p := range points {
					for d := bound(1); max(p[1], p[2])+d <= most; d++ {
						if later := [3]bound{0, p[1] + d, p[2] + d}; !slices.Contains(points, later) {
							points = append(points, later)
						}
					}
				}
			case 1:
				from := []int{0, 1, 2}
				from[clock] = 0
				m = m.renamed(from)
				for i := range points {
					points[i][clock] = 0
				}
			default:
				least := random.Int64N(most / 2)
				upper := least + random.Int64N(most/2)
				left := slices.DeleteFunc(slices.Clone(points), func(p [3]bound) bool { return p[clock] < least || p[clock] > upper })
				narrow := m.clone()
				if narrow.restrict(clock, Interval{time.Duration(least) * Tick, time.Duration(upper) * Tick}) != (len(left) > 0) {
					t.Fatalf("seed %d: restricting %v leaves the points %v", seed, m, left)
				}
				if len(left) > 0 {
					m, points = narrow, left
				}
			}
			for entry, got := range m.bounds {
				want := bound(-most)
				for _, p := range points {
					want = max(want, p[entry/3]-p[entry%3])
				}
				if got != want {
					t.Fatalf("seed %d: entry %d of %v should be %d", seed, entry, m, want)
				}
			}
		}
	}
}

func TestEarliest(t *testing.T) {
	const s = time.Second
	for _, c := range []struct {
		name string
		gaps []Gap
		want []time.Duration
	}{
		{"lower bounds add up", []Gap{{0, 1, Interval{s, Forever}}, {1, 2, Interval{2 * s, 2 * s}}}, []time.Duration{0, s, 3 * s}},
		{"an upper bound delays an earlier step", []Gap{{0, 1, Always}, {1, 2, Interval{0, s}}, {0, 2, Interval{5 * s, Forever}}}, []time.Duration{0, 4 * s, 5 * s}},
		{"no times fit", []Gap{{0, 1, Interval{2 * s, Forever}}, {1, 2, Always}, {0, 2, Interval{0, s}}}, nil},
	} {
		if got := earliest(3, c.gaps); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}
