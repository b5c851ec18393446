package timed

import (
	"encoding/binary"
	"math"
	"slices"
	"time"
)

// Tick is the smallest amount of time. Every duration is a whole number of ticks.
const Tick = time.Millisecond

// Forever is the upper end of an interval that has none.
const Forever time.Duration = math.MaxInt64

// An Interval has the durations from Least to Most, both included.
type Interval struct{ Least, Most time.Duration }

// Always is the interval of all durations.
var Always = Interval{0, Forever}

// A bound is an upper bound in ticks. Sums of two durations fit one.
type bound = int64

const unbounded bound = math.MaxInt64

func ticks(d time.Duration) bound {
	if d == Forever {
		return unbounded
	}
	return bound(d / Tick)
}

// A matrix is a difference-bound matrix in canonical form: the entry (i, j) is the
// least upper bound of clock i minus clock j. Clock 0 is always zero.
type matrix struct {
	size   int
	bounds []bound
}

func (m matrix) at(i, j int) bound { return m.bounds[i*m.size+j] }

func (m matrix) clone() matrix { return matrix{m.size, slices.Clone(m.bounds)} }

// renamed returns the matrix whose clock i is this one's clock from[i]. Naming
// clock 0 resets a clock, and a clock that is not named is dropped.
func (m matrix) renamed(from []int) matrix {
	r := matrix{len(from), make([]bound, 0, len(from)*len(from))}
	for _, i := range from {
		for _, j := range from {
			r.bounds = append(r.bounds, m.at(i, j))
		}
	}
	return r
}

// delay lets any amount of time pass.
func (m matrix) delay() {
	for i := 1; i < m.size; i++ {
		m.bounds[i*m.size] = unbounded
	}
}

// restrict keeps the values with a clock in an interval, and reports whether any are left.
func (m matrix) restrict(clock int, to Interval) bool {
	return m.constrain(0, clock, -ticks(to.Least)) && m.constrain(clock, 0, ticks(to.Most))
}

func (m matrix) constrain(x, y int, most bound) bool {
	if most >= m.at(x, y) {
		return true
	}
	if sum(m.at(y, x), most) < 0 {
		return false
	}
	for i := range m.size {
		for j := range m.size {
			m.bounds[i*m.size+j] = min(m.at(i, j), sum(sum(m.at(i, x), most), m.at(y, j)))
		}
	}
	return true
}

func sum(a, b bound) bound {
	if a == unbounded || b == unbounded {
		return unbounded
	}
	return a + b
}

func (m matrix) interval(clock int) Interval {
	i := Interval{time.Duration(-m.at(0, clock)) * Tick, Forever}
	if most := m.at(clock, 0); most < bound(Forever/Tick) {
		i.Most = time.Duration(most) * Tick
	}
	return i
}

func (m matrix) key() string {
	var text []byte
	for _, b := range m.bounds {
		text = binary.AppendVarint(text, b)
	}
	return string(text)
}
