package monitor

import (
	"slices"

	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/eventlog"
	"github.com/troth-verify/troth/internal/report"
)

// This file warns of logs that can be read, but whose rows may not be what the contract takes them for.

// An overlap counts the rows that have the case, the activity and the time of a row in an earlier file.
type overlap struct {
	latest         []firstRow // by activity
	rows           int
	copy, original eventlog.Event // the first that was found
}

// A firstRow is the first row of an activity at the latest time that the activity has in a
// case.
type firstRow struct {
	eventlog.Event
	inCase int // its number plus 1
}

func (o *overlap) note(log *eventlog.Log, c *eventlog.Case) {
	if len(log.Files) == 1 {
		return
	}
	if o.latest == nil {
		o.latest = make([]firstRow, log.Activities())
	}
	for _, row := range c.Events {
		switch seen := &o.latest[row.Activity]; {
		case seen.inCase != c.Number+1 || seen.At != row.At:
			*seen = firstRow{row, c.Number + 1}
		case seen.File != row.File:
			if o.rows++; o.rows == 1 {
				o.copy, o.original = row, seen.Event
			}
		}
	}
}

func (j *judge) exportWarnings() (list source.Diagnostics) {
	if o := &j.overlap; o.rows > 0 {
		list.Warnf(j.log.Files[o.copy.File].Name, source.Pos{Line: o.copy.Line, Column: 1},
			"this row has the case, the activity and the time of %s:%d, and both count; if the exports overlap, remove the copies (the logs have %s)",
			j.log.Files[o.original.File].Name, o.original.Line, phrase.Counted(o.rows, "such row"))
	}
	const fewCases = 20 // which may each have just begun
	if f := j.log.Files[0]; j.log.Cases() > fewCases && j.log.Cases() == j.log.Events() && f.Format != eventlog.XES {
		list.Warnf(f.Name, source.Pos{}, "no two rows are of the same case, so %q may name the rows and not their cases; choose the case with --case", f.Case)
	}
	for activity, forms := range j.byActivity {
		stages, several := j.log.Transitions(activity)
		for _, f := range forms {
			if several && !slices.ContainsFunc(f.tests, func(t *test) bool { return eventlog.IsTransition(t.field.name) }) {
				list.Warnf("", f.Pos, "the event %s is every row of %q, whether it says %.40q or %.40q; to take one of them, write: logged %[2]q where %[5]q = '%.40[4]s'",
					j.Events[f.event].Name, f.activity, stages[0], stages[1], j.log.TransitionField)
			}
		}
	}
	if j.now < j.log.Last && !j.options.Complete {
		list.Warnf("", source.Pos{}, "the logs go on past --now, to %s UTC, and those events count too; to see how things stood at --now, leave them out of the logs", report.Clock(eventlog.UTC(j.log.Last)))
	}
	return list.Abridged()
}
