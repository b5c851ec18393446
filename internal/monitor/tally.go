package monitor

import (
	"bytes"
	"cmp"
	"slices"
	"time"

	"github.com/troth-verify/troth/internal/contract/terms"
	"github.com/troth-verify/troth/internal/eventlog"
	"github.com/troth-verify/troth/internal/report"
)

// mostShown is the number of cases that a report has for each term.
const mostShown = 10

// A tally sums up the verdicts of one term.
type tally struct {
	*terms.Term
	counts    report.Counts
	trend     []report.Counts // by period
	witnesses int
	// The worst cases, the worst first. Those in which what was owed came late are kept
	// apart, since the ones in which it never came would always crowd them out.
	worst, late []suspect

	// For a term with a deadline: the time taken, counted in bands up to each limit and one beyond.
	limits  []time.Duration
	bands   []int
	delays  []time.Duration
	missing int
}

// A suspect is a case that may be among the worst.
type suspect struct {
	verdict
	number int
	name   []byte
	at     eventlog.Time
}

func newTally(t *terms.Term, periods int) *tally {
	y := &tally{Term: t, trend: make([]report.Counts, periods)}
	if t.Within == 0 {
		y.limits = []time.Duration{0, time.Second, time.Minute, time.Hour, terms.Day}
	}
	for _, quarters := range []time.Duration{1, 2, 3, 4, 5, 6, 8, 16} {
		if t.Within > 0 && (quarters <= 8 || t.Within < terms.LongestDuration/2) {
			y.limits = append(y.limits, t.Within/4*quarters)
		}
	}
	y.bands = make([]int, len(y.limits)+1)
	return y
}

func (y *tally) add(v verdict, c *eventlog.Case, period int) {
	*y.counts.Of(v.standing)++
	if period >= 0 {
		*y.trend[period].Of(v.standing)++
	}
	if v.times > 0 {
		y.witnesses++
	}
	if y.Timed() && v.standing != report.Idle {
		y.addTime(v)
	}
	if v.standing != report.Broken && v.standing != report.Repaired {
		return
	}
	s := suspect{v, c.Number, c.Name, c.Events[max(v.cause, v.effect)].At}
	list := &y.worst
	if v.performed != noRow {
		list = &y.late
	}
	if len(*list) < mostShown || compareSuspects(s, (*list)[mostShown-1]) < 0 {
		at, _ := slices.BinarySearchFunc(*list, s, compareSuspects)
		*list = slices.Insert((*list)[:min(len(*list), mostShown-1)], at, s)
	}
}

// shown takes cases from the two lists in turn, and then puts the broken ones first.
func (y *tally) shown() (list []suspect) {
	for i := range mostShown {
		for _, from := range [][]suspect{y.late, y.worst} {
			list = append(list, from[min(i, len(from)):min(i+1, len(from))]...)
		}
	}
	slices.SortStableFunc(list, brokenFirst)
	return list[:min(len(list), mostShown)]
}

func (y *tally) addTime(v verdict) {
	switch {
	case v.standing == report.Kept:
	case v.performed != noRow:
		y.delays = append(y.delays, v.took-y.Within)
	case v.standing == report.Open && v.took <= y.Within:
		return
	default:
		y.missing++
		return
	}
	band, _ := slices.BinarySearch(y.limits, v.took)
	y.bands[band]++
}

func brokenFirst(a, b suspect) int {
	switch a.standing {
	case b.standing:
		return 0
	case report.Broken:
		return -1
	default:
		return 1
	}
}

// compareSuspects is negative if a is the worse case: a broken one, then the one that is longest
// overdue or furthest past its count, and then the most recent.
func compareSuspects(a, b suspect) int {
	if by := cmp.Or(brokenFirst(a, b), cmp.Compare(b.took, a.took), cmp.Compare(b.times, a.times), cmp.Compare(b.at, a.at)); by != 0 {
		return by
	}
	return cmp.Or(bytes.Compare(a.name, b.name), a.number-b.number)
}

func (y *tally) lateness() *report.Lateness {
	l := &report.Lateness{DeadlineSeconds: y.Within.Seconds(), Late: len(y.delays), Missing: y.missing}
	if n := len(y.delays); n > 0 {
		slices.Sort(y.delays)
		l.MedianSeconds, l.MostSeconds = (y.delays[(n-1)/2].Seconds()+y.delays[n/2].Seconds())/2, y.delays[n-1].Seconds()
	}
	for i, cases := range y.bands {
		if l.Bands = append(l.Bands, report.Band{Cases: cases}); i < len(y.limits) {
			l.Bands[i].UpToSeconds = new(y.limits[i].Seconds())
		}
	}
	return l
}

func (j *judge) describeTerm(y *tally) report.Term {
	t := report.Term{Name: y.Name, Line: y.Pos.Line, Text: y.Text(), Tally: &report.Tally{Counts: y.counts, Debtor: y.Debtor, Creditor: y.Creditor}}
	switch y.Kind {
	case terms.ComesFrom:
		t.NotChecked = true
		return t
	case terms.Possible:
		if t.Witnesses, t.ShareKept = new(y.witnesses), new(1.0); y.witnesses > 0 {
			t.Holds = new(true)
		}
		return t
	default:
	}
	t.Holds, t.Vacuous = new(y.counts.Broken == 0), y.counts.Idle == j.log.Cases()
	if decided := y.counts.Decided(); decided > 0 {
		t.ShareKept = new(float64(y.counts.Kept) / float64(decided))
	}
	if y.Timed() {
		t.Lateness = y.lateness()
	}
	for i, counts := range y.trend {
		t.Trend = append(t.Trend, report.Period{Name: j.periods.names[i], Counts: counts})
	}
	for _, s := range y.shown() {
		t.Worst = append(t.Worst, j.describeCase(y, s))
	}
	return t
}
