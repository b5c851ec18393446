package report

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/contract/terms"
)

// A Recording is the logs that "troth monitor" has checked.
type Recording struct {
	Cases  int `json:"cases"`
	Events int `json:"events"`
	// Now is the time up to which deadlines count as passed.
	Now time.Time `json:"now"`
	// Complete says that every case was taken to have ended.
	Complete bool  `json:"complete"`
	Logs     []Log `json:"logs"`
}

// A Log says how one file was read.
type Log struct {
	File   string `json:"file"`
	Format string `json:"format"`
	Events int    `json:"events"`
	// Case, Activity and Time are the columns or keys that were used.
	Case     string   `json:"case"`
	Activity string   `json:"activity"`
	Time     string   `json:"time"`
	Remarks  []string `json:"remarks,omitempty"`
}

// A Standing is how one case has fared under one term.
type Standing string

// The standings.
const (
	Kept     Standing = "kept"
	Repaired Standing = "repaired"
	Broken   Standing = "broken"
	Open     Standing = "open" // its time is not up, or it has no deadline
	Idle     Standing = "idle" // no obligation was opened
)

// Standings lists them all, in the order of reports.
var Standings = []Standing{Kept, Repaired, Broken, Open, Idle}

// Counts has the number of cases of each standing.
type Counts struct {
	Kept     int `json:"kept"`
	Broken   int `json:"broken"`
	Repaired int `json:"repaired"`
	Open     int `json:"open"`
	Idle     int `json:"idle"`
}

// Of returns the count of a standing.
func (c *Counts) Of(s Standing) *int {
	switch s {
	case Kept:
		return &c.Kept
	case Repaired:
		return &c.Repaired
	case Broken:
		return &c.Broken
	case Open:
		return &c.Open
	default:
		return &c.Idle
	}
}

// Decided counts the cases whose standing is neither open nor idle.
func (c Counts) Decided() int { return c.Kept + c.Repaired + c.Broken }

// InWords lists the counts that are not zero: "8 kept, 1 broken and 2 open".
func (c Counts) InWords() string {
	var parts []string
	for _, s := range Standings {
		if n := *c.Of(s); n > 0 {
			parts = append(parts, phrase.Number(n)+" "+string(s))
		}
	}
	return phrase.Listed(parts, "and")
}

// A Tally is how the cases of some logs have fared under one term.
type Tally struct {
	Counts
	// NotChecked says that a log cannot show whether the term is kept.
	NotChecked bool `json:"not_checked,omitzero"`
	// ShareKept is from 0 to 1, among the decided cases. It is nil if there are none.
	ShareKept *float64 `json:"share_kept"`
	// Witnesses counts, for "E is possible", the cases that have E.
	Witnesses *int      `json:"witnesses,omitzero"`
	Debtor    string    `json:"debtor,omitzero"`
	Creditor  string    `json:"creditor,omitzero"`
	Lateness  *Lateness `json:"lateness,omitzero"` // of a term with a deadline
	Trend     []Period  `json:"trend,omitzero"`
	// Worst has some broken cases, and after them repaired ones.
	Worst []Case `json:"worst,omitzero"`
}

// Lateness is about the cases that missed a deadline. Each counts once, with its worst obligation.
type Lateness struct {
	DeadlineSeconds float64 `json:"deadline_seconds"`
	// Late counts those in which what was owed came after the deadline, and Missing those in which it has not come.
	Late    int `json:"late"`
	Missing int `json:"missing"`
	// MedianSeconds and MostSeconds are how long after the deadline it came in the late ones.
	MedianSeconds float64 `json:"median_seconds"`
	MostSeconds   float64 `json:"most_seconds"`
	// Bands sort the kept and the late cases by the time that they took.
	Bands []Band `json:"bands"`
}

// A Band counts the cases that took longer than those of the band before, and at most so long. The last has no limit.
type Band struct {
	UpToSeconds *float64 `json:"up_to_seconds"`
	Cases       int      `json:"cases"`
}

// A Period counts the cases whose first event is in some hour, day, week, month, quarter or year.
type Period struct {
	Name string `json:"name"`
	Counts
}

// A Case is one that a report shows.
type Case struct {
	Name     string   `json:"name"`
	Standing Standing `json:"verdict"`
	Reason   string   `json:"reason"`
	// Deadline is that of the obligation that the reason is about.
	Deadline time.Time   `json:"deadline,omitzero"`
	Events   []CaseEvent `json:"events"`
	// LeftOut counts the events of a long case that are not listed.
	LeftOut int `json:"left_out,omitzero"`
}

// A CaseEvent is a row of a log.
type CaseEvent struct {
	Time     time.Time `json:"time"`
	Activity string    `json:"activity"`
	File     string    `json:"file"`
	Line     int       `json:"line"`
	// Events are those of the term that the row is.
	Events []string `json:"events,omitzero"`
	// Remark says what the row does, if the case's standing rests on it.
	Remark string `json:"remark,omitzero"`
}

// Note names the term's events that the row is, unless its activity does, and adds its remark.
func (e CaseEvent) Note() string {
	label := "event " + phrase.Listed(lists.Map(e.Events, strconv.Quote), "and")
	switch names := strings.Join(e.Events, ", "); {
	case names == e.Activity || names == "":
		return e.Remark
	case e.Remark == "":
		return label
	default:
		return label + ": " + e.Remark
	}
}

// Clock writes a time as reports show it, which is in UTC.
func Clock(t time.Time) string { return t.UTC().Format(time.DateTime) }

// Span returns a number of seconds as a duration.
func Span(seconds float64) time.Duration {
	return time.Duration(math.Round(seconds*1e6)) * time.Microsecond
}

// Scope says how much was checked.
func (r *Recording) Scope() string {
	size := fmt.Sprintf("checked %s with %s", phrase.Counted(r.Cases, "case"), phrase.Counted(r.Events, "event"))
	if r.Complete {
		return size + ", all taken to have ended"
	}
	return size + ", as of " + Clock(r.Now) + " UTC"
}

// Reading says how the file was read.
func (l Log) Reading() string {
	text := fmt.Sprintf("%s in %s, with the case in %q, the activity in %q and the time in %q.", phrase.Counted(l.Events, "event"), l.Format, l.Case, l.Activity, l.Time)
	return strings.Join(append([]string{text}, l.Remarks...), " ")
}

// Share is the share kept, rounded so that it is 0% or 100% only if that is exact.
func (t *Tally) Share() string {
	if t.Decided() <= 0 {
		return ""
	}
	permille := math.Round(1000 * float64(t.Kept) / float64(t.Decided()))
	if 0 < t.Kept && t.Kept < t.Decided() {
		permille = min(max(permille, 1), 999)
	}
	return fmt.Sprint(permille/10) + "%"
}

// Owed says who owed it, or is empty for a term that is no obligation.
func (t *Tally) Owed() string {
	if t.Debtor == "" {
		return ""
	}
	return "Owed by " + Party(t.Debtor) + " to " + Party(t.Creditor) + "."
}

// Outcome says how the cases have fared.
func (t *Tally) Outcome() string {
	switch {
	case t.NotChecked:
		return "A log does not show where a value comes from; troth verify checks that on the process."
	case t.Witnesses != nil:
		return "It happens in " + phrase.Counted(*t.Witnesses, "case") + ". No case can break this term."
	case t.Kept == 0:
		return t.InWords() + "."
	}
	share := t.Share()
	if t.Open+t.Idle > 0 {
		share += " of the " + phrase.Number(t.Decided()) + " with an outcome"
	}
	return strings.Replace(t.InWords(), string(Kept), "kept ("+share+")", 1) + "."
}

// Sentences say who owed it, how the cases have fared, and how late the late ones were.
func (t *Tally) Sentences() []string {
	l, parts := t.Lateness, []string{t.Outcome()}
	if t.Debtor != "" {
		parts = []string{t.Owed(), t.Outcome()}
	}
	if t.Repaired > 0 {
		parts = append(parts, `A repaired case missed the deadline, but its "else" event came in time.`)
	}
	switch {
	case l == nil:
		return parts
	case l.Late == 1:
		parts = append(parts, "Late in 1 case, by "+terms.Roughly(Span(l.MostSeconds))+".")
	case l.Late > 1:
		parts = append(parts, fmt.Sprintf("Late in %s: by %s at the median, %s at most.",
			phrase.Counted(l.Late, "case"), terms.Roughly(Span(l.MedianSeconds)), terms.Roughly(Span(l.MostSeconds))))
	}
	if l.Missing > 0 {
		parts = append(parts, "Still missing in "+phrase.Counted(l.Missing, "case")+".")
	}
	return parts
}

// verdict is Term.Verdict on a log, where a term is only known to have been kept so far.
func (t *Tally) verdict() string {
	switch {
	case t.NotChecked:
		return "not checked"
	case t.Broken > 0:
		return "BROKEN"
	case t.Witnesses != nil && *t.Witnesses == 0:
		return "not seen"
	case t.Decided() > 0:
		return "kept"
	case t.Open > 0:
		return "open"
	}
	return "idle"
}

// termsOnLog has the parts of a summary that are about the terms that no case breaks.
func termsOnLog(all []Term) (parts []string) {
	for _, verdict := range []string{"kept", "open", "idle", "not seen", "not checked"} {
		if n := countFunc(all, func(t Term) bool { return t.Verdict() == verdict }); n > 0 {
			parts = append(parts, phrase.Counted(n, "term")+" "+verdict)
		}
	}
	return parts
}

// TermOf returns the term whose broken cases a finding is about, or nil.
func (r *Result) TermOf(f Finding) *Term {
	for i := range r.Terms {
		if t := &r.Terms[i]; t.Tally != nil && f.Rule == terms.TermBroken && t.Line == f.Line {
			return t
		}
	}
	return nil
}
