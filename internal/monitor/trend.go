package monitor

import (
	"fmt"
	"slices"
	"time"

	"github.com/troth-verify/troth/internal/eventlog"
)

// maxPeriods is the number of bars that a chart of the trend has room for.
const maxPeriods = 40

// periods divide the time of a log by the calendar, in UTC.
type periods struct {
	starts []eventlog.Time
	names  []string
}

// periodsOf divides a span of time by the shortest calendar unit that gives at most maxPeriods
// periods.
func periodsOf(first, last eventlog.Time) (p periods) {
	from, to := eventlog.UTC(first), eventlog.UTC(last)
	year, month, day := from.Date()
	monday := day - (int(from.Weekday())+6)%7
	date := func(year int, month time.Month, day, hour int) time.Time {
		return time.Date(year, month, day, hour, 0, 0, 0, time.UTC)
	}
	layout := func(layout string) func(time.Time) string {
		return func(t time.Time) string { return t.Format(layout) }
	}
	for _, unit := range []struct {
		nth  func(int) time.Time
		name func(time.Time) string
	}{
		{func(n int) time.Time { return date(year, month, day, from.Hour()+n) }, layout("2006-01-02 15:04")},
		{func(n int) time.Time { return date(year, month, day+n, 0) }, layout(time.DateOnly)},
		{func(n int) time.Time { return date(year, month, monday+7*n, 0) }, layout("week of " + time.DateOnly)},
		{func(n int) time.Time { return date(year, month+time.Month(n), 1, 0) }, layout("Jan 2006")},
		{func(n int) time.Time { return date(year, month-(month-1)%3+time.Month(3*n), 1, 0) }, func(t time.Time) string { return fmt.Sprintf("Q%d %d", (t.Month()+2)/3, t.Year()) }},
		{func(n int) time.Time { return date(year+n, 1, 1, 0) }, layout("2006")},
		{func(n int) time.Time { return date(year-year%10+10*n, 1, 1, 0) }, layout("2006s")},
	} {
		if !unit.nth(maxPeriods).After(to) {
			continue
		}
		for n := 0; !unit.nth(n).After(to); n++ {
			p.starts, p.names = append(p.starts, eventlog.Time(unit.nth(n).UnixNano())), append(p.names, unit.name(unit.nth(n)))
		}
		break
	}
	return p
}

// of returns the period in which a case begins, or -1 for a case with no events.
func (p periods) of(c *eventlog.Case) int {
	if len(c.Events) == 0 {
		return -1
	}
	after, _ := slices.BinarySearch(p.starts, c.Events[0].At+1)
	return after - 1
}
