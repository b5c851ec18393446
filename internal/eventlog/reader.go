package eventlog

import (
	"bufio"
	"bytes"
	"fmt"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
)

// A reader turns the rows of one file into events. It is the part that the three formats share.
type reader struct {
	*Log
	*File
	scanner *bufio.Scanner
	line    int // the last one that was read
	faults  int
	warned  bool // about the encoding
	unended bool // the last line that was read has no line break
	// timeLength is that of the text of the time in the row before.
	timeLength int
	// dayColumn may have the date of a time that is only a time of day.
	dayColumn string

	// The row at hand: its cell for each role, and its value for each field.
	cells    [roles]cell
	day      []byte // the cell of a date that stands apart from its time of day
	stage    []byte // its lifecycle transition
	fields   [][]byte
	ofCase   []caseValue
	lastCase int32

	dates dateOrder
}

// A cell is a value with its place. The column is worked out only for a message, from the text before it.
type cell struct {
	text   []byte
	line   int
	before []byte
	column int // where before starts, counted from 0
}

func (c *cell) pos() source.Pos {
	return source.After(source.Pos{Line: c.line, Column: c.column + 1}, string(c.before))
}

type caseValue struct {
	field int
	text  []byte
}

// fatal returns an error after which the file cannot be read on.
func (r *reader) fatal(pos source.Pos, format string, args ...any) error {
	return source.Errorf(r.Name, pos, format, args...)
}

// fault records an error in one row. It returns an error once there are too many to read on.
func (r *reader) fault(pos source.Pos, format string, args ...any) error {
	const maxFaults = 20
	if r.faults++; r.faults > maxFaults {
		return r.fatal(pos, "there are more errors from here on; the rest of the file is not read")
	}
	r.Problems.Errorf(r.Name, pos, format, args...)
	return nil
}

func (r *reader) remark(format string, args ...any) {
	r.Remarks = append(r.Remarks, source.Shortf(format, args...))
}

// Clean returns a name or a value as it is compared: with no space around it, and with its accents composed.
func Clean(text string) string { return string(new(reader).clean([]byte(text))) }

func (r *reader) clean(text []byte) []byte {
	text = trim(text)
	var all byte
	for _, c := range text {
		all |= c
	}
	if all < utf8.RuneSelf {
		return text
	}
	if !utf8.Valid(text) {
		decoded, warning := source.DecodeWithWarning(text)
		if text = []byte(decoded); warning != "" && !r.warned && r.Log != nil {
			r.warned = true
			r.Problems.Warnf(r.Name, source.Pos{Line: max(r.line, 1), Column: 1}, "%s", warning)
		}
	}
	return norm.NFC.Bytes(bytes.TrimFunc(text, func(c rune) bool { return unicode.IsSpace(c) || c == '\ufeff' || c == '\u200b' }))
}

// trim removes ASCII's spaces and control characters, such as the NUL of a fixed-width export, from both ends.
func trim(text []byte) []byte {
	for len(text) > 0 && text[0] <= ' ' {
		text = text[1:]
	}
	for len(text) > 0 && text[len(text)-1] <= ' ' {
		text = text[:len(text)-1]
	}
	return text
}

// isNull reports whether a cell is empty, or has what a database or a spreadsheet writes for that.
func isNull(text []byte) bool {
	switch string(text) {
	case "", "NULL", "null", `\N`, "NaN", "nan", "#N/A":
		return true
	}
	return false
}

// set gives the row at hand the value of a column or a key, which must stay as it is until the row is added.
func (r *reader) set(use *keyUse, c *cell) {
	c.text = r.clean(c.text)
	for role := range roles {
		if use.roles[role] {
			r.cells[role] = *c
		}
	}
	if use.day {
		r.day = c.text
	}
	if use.transition {
		r.stage = c.text
	}
	if len(use.fields)+len(use.caseFields) == 0 || isNull(c.text) {
		return
	}
	for _, field := range use.fields {
		r.fields[field] = c.text
		r.decimals[field] |= provenMark(c.text)
	}
	for _, field := range use.caseFields {
		r.ofCase = append(r.ofCase, caseValue{field, c.text})
		r.decimals[field] |= provenMark(c.text)
	}
}

// begin empties the row at hand.
func (r *reader) begin(line, column int) {
	for role := range r.cells {
		r.cells[role] = cell{line: line, column: column}
	}
	clear(r.fields)
	r.day, r.stage, r.ofCase = nil, nil, r.ofCase[:0]
}

// addRow adds the row at hand to the case that it names.
func (r *reader) addRow(line int) error {
	name := &r.cells[caseRole]
	if isNull(name.text) {
		return r.fault(name.pos(), "this row has no case: %s", r.lacks(caseRole))
	}
	if r.lastCase < 0 || !bytes.Equal(r.cases.name(int(r.lastCase)), name.text) {
		var isNew bool
		if r.lastCase, isNew = r.cases.number(name.text); isNew && hasLostDigits(name.text) {
			return r.fault(name.pos(), "the case %q is a long number that a spreadsheet has rounded, so different cases may share it; export that column as text", name.text)
		}
	}
	return r.addEvent(r.lastCase, line)
}

func (r *reader) lacks(role role) string {
	name := *r.columnOf(role)
	if text := r.cells[role].text; len(text) > 0 {
		return fmt.Sprintf("its %q is %s", name, text)
	}
	return fmt.Sprintf("its %q is empty or missing", name)
}

// addEvent adds the row at hand to a case.
func (r *reader) addEvent(inCase int32, line int) error {
	activity, clock := &r.cells[activityRole], &r.cells[timeRole]
	switch {
	case isNull(activity.text):
		return r.fault(activity.pos(), "this event has no activity: %s", r.lacks(activityRole))
	case isNull(clock.text):
		return r.fault(clock.pos(), "this event has no time: %s", r.lacks(timeRole))
	}
	s, whole, err := r.timeOf(r.day, clock.text)
	if clock.text = whole; err != nil {
		return r.fault(clock.pos(), "cannot read the time %.60q: %v", clock.text, err)
	}
	if s.order != anyOrder {
		if err := r.dates.note(s, r.events, clock); err != nil {
			return r.fault(clock.pos(), "%v", err)
		}
	}
	for _, v := range r.ofCase {
		if r.describeCase(inCase, v.field, v.text, line); r.fields[v.field] == nil {
			r.fields[v.field] = v.text
		}
	}
	return r.add(record{at: s.at, inCase: inCase, on: int32(line)}, activity.text, r.stage, r.fields)
}

// timeOf reads a time, which takes its date from another cell if it is only a time of day. It also returns the text that it read.
func (r *reader) timeOf(day, clock []byte) (stamp, []byte, error) {
	if len(day) > 0 && isTimeOfDay(clock) {
		clock = bytes.Join([][]byte{day, clock}, []byte(" "))
	}
	s, err := parseTime(clock, r.options.TimeFormat)
	return s, clock, err
}

// finish settles what only the whole file can tell.
func (r *reader) finish() {
	switch d := &r.dates; {
	case d.proven != anyOrder:
		r.remark("Its dates are %s, as line %d shows.", d.proven, d.proof)
		for i := 0; d.proven == monthFirst && i < len(d.ambiguous); i++ {
			r.record(d.ambiguous[i].event).at = d.ambiguous[i].ifMonthFirst
		}
	case d.ambiguous != nil:
		r.Problems.Errorf(r.Name, d.firstPos, "the date of %.60q could be day first or month first, and no other in the file tells which; add --time-format %s or --time-format %s",
			d.firstText, DayFirst, MonthFirst)
	}
	for i := r.first; i < r.events; i++ {
		r.First, r.Last = min(r.First, r.record(i).at), max(r.Last, r.record(i).at)
	}
	if r.File.Events == 0 && r.faults == 0 {
		r.Problems.Warnf(r.Name, source.Pos{}, "the file has no events")
	}
}

// A dateOrder finds out whether the dates of a file, such as 03/04/2026, begin with the
// day. One date with a number above 12 proves it for all.
type dateOrder struct {
	proven order
	proof  int // a line
	// ambiguous has the events that were stored as day first, and may not be.
	ambiguous []ambiguousDate
	firstPos  source.Pos
	firstText string
}

type ambiguousDate struct {
	event        int
	ifMonthFirst Time
}

func (d *dateOrder) note(s stamp, event int, c *cell) error {
	switch {
	case s.order == eitherOrder && d.proven != dayFirst:
		if d.ambiguous == nil {
			d.firstPos, d.firstText = c.pos(), string(c.text)
		}
		d.ambiguous = append(d.ambiguous, ambiguousDate{event, s.ifMonthFirst})
	case s.order == eitherOrder, s.order == d.proven:
	case d.proven == anyOrder:
		d.proven, d.proof = s.order, c.line
	default:
		return fmt.Errorf("the date of %.60q is %s, but that on line %s is %s; write all dates alike", c.text, s.order, phrase.Number(d.proof), d.proven)
	}
	return nil
}
