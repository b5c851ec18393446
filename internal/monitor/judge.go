package monitor

import (
	"slices"
	"time"

	"github.com/troth-verify/troth/internal/contract/terms"
	"github.com/troth-verify/troth/internal/eventlog"
	"github.com/troth-verify/troth/internal/report"
)

// A judge decides every term for one case at a time.
type judge struct {
	*matcher
	options Options
	now     eventlog.Time
	periods periods
	// letters has, for each event, what it means to each term that names it.
	letters [][]meaning

	current eventlog.Case
	runs    []run // of the current case, by term
	events  []int

	overlap overlap
}

type meaning struct {
	term int
	terms.Letter
}

// A run is the rows of a case that mean something to one term.
type run struct {
	moments []terms.Moment
	rows    []int // indexes among the case's events
}

// add joins the letter to that of the row, which may be several events at once.
func (r *run) add(row int, at eventlog.Time, on terms.Letter) {
	if n := len(r.rows); n > 0 && r.rows[n-1] == row {
		was := &r.moments[n-1].Letter
		*was = terms.Letter{E: was.E || on.E, T: was.T || on.T, Unless: was.Unless || on.Unless, Else: was.Else || on.Else}
		return
	}
	r.moments, r.rows = append(r.moments, terms.Moment{Letter: on, At: at}), append(r.rows, row)
}

// noRow stands for a row that the case does not have.
const noRow = -1

func (r *run) row(step int) int {
	if step == terms.NoStep {
		return noRow
	}
	return r.rows[step]
}

// A verdict is that of one term on one case. Its rows are indexes among the case's events.
type verdict struct {
	standing report.Standing
	// For an obligation, cause is the row that opened it, and effect is the row that kept or
	// repaired it. For any other term, effect is the row that broke it, and cause is the earlier
	// row that it conflicts with.
	cause, effect int
	// performed is the first E after the obligation was opened.
	performed int
	// took is the time from the opening until the obligation was kept. If it was not kept, took
	// runs until E came, or until now.
	took time.Duration
	// times counts E, in a sentence that is no obligation.
	times int
}

func newJudge(m *matcher, options Options) *judge {
	j := &judge{matcher: m, options: options, now: m.log.Last, periods: periodsOf(m.log.First, m.log.Last), letters: make([][]meaning, len(m.Events)), runs: make([]run, len(m.Terms))}
	if options.Now != nil {
		j.now = *options.Now
	}
	for i := range m.Terms {
		t := &m.Terms[i]
		for _, event := range slices.Compact(slices.Sorted(slices.Values(slices.Concat(t.E, t.T, t.Unless, t.Else)))) {
			j.letters[event] = append(j.letters[event], meaning{i, t.Letter(func(e int) bool { return e == event })})
		}
	}
	return j
}

// judgeAll also returns the CSV of all verdicts, if that is asked for.
func (j *judge) judgeAll() (tallies []*tally, verdicts []byte) {
	for i := range j.Terms {
		tallies = append(tallies, newTally(&j.Terms[i], len(j.periods.starts)))
	}
	var table *verdictTable
	if j.options.Verdicts {
		table = newVerdictTable(j.Terms, j.log)
	}
	standings := make([]report.Standing, len(tallies))
	for number := range j.log.Cases() {
		if number%(1<<12) == 0 && j.options.Progress != nil {
			j.options.Progress(number, j.log.Cases())
		}
		j.load(number)
		j.overlap.note(j.log, &j.current)
		period := j.periods.of(&j.current)
		for i, tally := range tallies {
			if tally.Kind != terms.ComesFrom {
				v := j.decide(tally.Term, &j.runs[i])
				standings[i] = v.standing
				tally.add(v, &j.current, period)
			}
		}
		if table != nil {
			table.add(&j.current, standings, j.log.Files)
		}
	}
	return tallies, table.bytes()
}

// load makes a case the current one.
func (j *judge) load(number int) {
	j.log.Load(number, &j.current)
	for i := range j.runs {
		r := &j.runs[i]
		r.moments, r.rows = r.moments[:0], r.rows[:0]
		if t := &j.Terms[i]; t.Kind == terms.Owes && t.T == nil && len(j.current.Events) > 0 {
			r.add(0, j.current.Events[0].At, terms.Letter{}) // the first event opens the obligation, whatever it is
		}
	}
	for i, row := range j.current.Events {
		j.events = j.appendEvents(j.events[:0], &j.current, row)
		for _, event := range j.events {
			for _, m := range j.letters[event] {
				j.runs[m.term].add(i, row.At, m.Letter)
			}
		}
	}
}

func (j *judge) decide(t *terms.Term, r *run) verdict {
	if t.Kind == terms.Owes {
		return j.worstObligation(t, r)
	}
	v := verdict{standing: report.Kept, cause: noRow, effect: noRow, performed: noRow}
	state, lastE, lastT := terms.Idle, noRow, noRow
	for i, m := range r.moments {
		if m.E {
			v.times++
		}
		if v.standing == report.Broken {
			continue
		}
		state = t.Next(state, m.Letter, terms.Early)
		if differs := t.Kind == terms.Equals && m.E && lastT != noRow && !j.areEqual(t, r.rows[i], lastT); differs || state == terms.Broken {
			v.standing, v.cause, v.effect = report.Broken, lastT, r.rows[i]
			if t.Kind == terms.NeverBoth && lastT == noRow {
				v.cause = lastE
			}
		}
		if m.E {
			lastE = r.rows[i]
		}
		if m.T {
			lastT = r.rows[i]
		}
	}
	return v
}

func (j *judge) operands(t *terms.Term, e, trigger int) (eventlog.Value, eventlog.Value) {
	return j.valueOf(&j.compared[t][0], &j.current, j.current.Events[e]), j.valueOf(&j.compared[t][1], &j.current, j.current.Events[trigger])
}

func (j *judge) areEqual(t *terms.Term, e, trigger int) bool {
	x, y := j.operands(t, e, trigger)
	return x.Equals(y)
}

// worstObligation returns the verdict on the obligation with the worst standing. Among several,
// it takes the one that took longest.
func (j *judge) worstObligation(t *terms.Term, r *run) verdict {
	worst, gravest := verdict{standing: report.Idle}, 0
	now := j.now
	if n := len(r.moments); n > 0 {
		now = max(now, r.moments[n-1].At) // events after --now count, so what came late is not still open
	}
	for o := range t.Obligations(r.moments, now, j.options.Complete) {
		standing, gravity := standingOf(o.State)
		end := now
		if o.State == terms.Kept {
			end = r.moments[o.Closing].At
		} else if o.Performed != terms.NoStep {
			end = r.moments[o.Performed].At
		}
		if took := end - r.moments[o.Opening].At; gravity > gravest || gravity == gravest && took > worst.took {
			worst, gravest = verdict{standing: standing, cause: r.row(o.Opening), effect: r.row(o.Closing), performed: r.row(o.Performed), took: took}, gravity
		}
	}
	return worst
}

// standingOf also ranks the state: a case counts as the gravest of its obligations.
func standingOf(s terms.State) (standing report.Standing, gravity int) {
	switch s {
	case terms.Kept:
		return report.Kept, 1
	case terms.Repaired:
		return report.Repaired, 2
	case terms.Open:
		return report.Open, 3
	default:
		return report.Broken, 4
	}
}
