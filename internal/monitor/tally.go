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

// maxShown is the number of cases that a report has for each term.
const maxShown = 10

// A tally sums up the verdicts of one term.
type tally struct {
	*terms.Term
	counts    report.Counts
	trend     []report.Counts // by period
	witnesses int
	// The worst cases, the worst first. Those in which the owed event came late have their own
	// list, since the cases in which it never came would otherwise fill the report.
	worst, late []candidate

	// For a term with a deadline: the time taken, counted in bands up to each limit and one beyond.
	limits  []time.Duration
	bands   []int
	delays  []time.Duration
	missing int
}

// A candidate is a case that may be among the worst.
type candidate struct {
	verdict
	number int
	name   []byte
	at     eventlog.Time
}

func newTally(t *terms.Term, periods int) *tally {
	ta := &tally{Term: t, trend: make([]report.Counts, periods)}
	if t.Within == 0 {
		ta.limits = []time.Duration{0, time.Second, time.Minute, time.Hour, terms.Day}
	}
	for _, quarters := range []time.Duration{1, 2, 3, 4, 5, 6, 8, 16} {
		if t.Within > 0 && (quarters <= 8 || t.Within < terms.LongestDuration/2) {
			ta.limits = append(ta.limits, t.Within/4*quarters)
		}
	}
	ta.bands = make([]int, len(ta.limits)+1)
	return ta
}

func (ta *tally) add(v verdict, c *eventlog.Case, period int) {
	*ta.counts.Of(v.standing)++
	if period >= 0 {
		*ta.trend[period].Of(v.standing)++
	}
	if v.times > 0 {
		ta.witnesses++
	}
	if ta.Timed() && v.standing != report.Idle {
		ta.addTime(v)
	}
	if v.standing != report.Broken && v.standing != report.Repaired {
		return
	}
	s := candidate{v, c.Number, c.Name, c.Events[max(v.cause, v.effect)].At}
	list := &ta.worst
	if v.performed != noRow {
		list = &ta.late
	}
	if len(*list) < maxShown || compareCandidates(s, (*list)[maxShown-1]) < 0 {
		at, _ := slices.BinarySearchFunc(*list, s, compareCandidates)
		*list = slices.Insert((*list)[:min(len(*list), maxShown-1)], at, s)
	}
}

// shown takes cases from the two lists in turn, and then puts the broken ones first.
func (ta *tally) shown() (list []candidate) {
	for i := range maxShown {
		for _, from := range [][]candidate{ta.late, ta.worst} {
			list = append(list, from[min(i, len(from)):min(i+1, len(from))]...)
		}
	}
	slices.SortStableFunc(list, brokenFirst)
	return list[:min(len(list), maxShown)]
}

func (ta *tally) addTime(v verdict) {
	switch {
	case v.standing == report.Kept:
	case v.performed != noRow:
		ta.delays = append(ta.delays, v.took-ta.Within)
	case v.standing == report.Open && v.took <= ta.Within:
		return
	default:
		ta.missing++
		return
	}
	band, _ := slices.BinarySearch(ta.limits, v.took)
	ta.bands[band]++
}

func brokenFirst(a, b candidate) int {
	switch a.standing {
	case b.standing:
		return 0
	case report.Broken:
		return -1
	default:
		return 1
	}
}

// compareCandidates is negative if a is the worse case: a broken one, then the one that is longest
// overdue or furthest past its count, and then the most recent.
func compareCandidates(a, b candidate) int {
	if by := cmp.Or(brokenFirst(a, b), cmp.Compare(b.took, a.took), cmp.Compare(b.times, a.times), cmp.Compare(b.at, a.at)); by != 0 {
		return by
	}
	return cmp.Or(bytes.Compare(a.name, b.name), a.number-b.number)
}

func (ta *tally) lateness() *report.Lateness {
	l := &report.Lateness{DeadlineSeconds: ta.Within.Seconds(), Late: len(ta.delays), Missing: ta.missing}
	if n := len(ta.delays); n > 0 {
		slices.Sort(ta.delays)
		l.MedianSeconds, l.MostSeconds = (ta.delays[(n-1)/2].Seconds()+ta.delays[n/2].Seconds())/2, ta.delays[n-1].Seconds()
	}
	for i, cases := range ta.bands {
		if l.Bands = append(l.Bands, report.Band{Cases: cases}); i < len(ta.limits) {
			l.Bands[i].UpToSeconds = new(ta.limits[i].Seconds())
		}
	}
	return l
}

func (j *judge) describeTerm(ta *tally) report.Term {
	t := report.Term{Name: ta.Name, Line: ta.Pos.Line, Text: ta.Text(), Tally: &report.Tally{Counts: ta.counts, Debtor: ta.Debtor, Creditor: ta.Creditor}}
	switch ta.Kind {
	case terms.ComesFrom:
		t.NotChecked = true
		return t
	case terms.Possible:
		if t.Witnesses, t.ShareKept = new(ta.witnesses), new(1.0); ta.witnesses > 0 {
			t.Holds = new(true)
		}
		return t
	default:
	}
	t.Holds, t.Vacuous = new(ta.counts.Broken == 0), ta.counts.Idle == j.log.Cases()
	if decided := ta.counts.Decided(); decided > 0 {
		t.ShareKept = new(float64(ta.counts.Kept) / float64(decided))
	}
	if ta.Timed() {
		t.Lateness = ta.lateness()
	}
	for i, counts := range ta.trend {
		t.Trend = append(t.Trend, report.Period{Name: j.periods.names[i], Counts: counts})
	}
	for _, s := range ta.shown() {
		t.Worst = append(t.Worst, j.describeCase(ta, s))
	}
	return t
}
