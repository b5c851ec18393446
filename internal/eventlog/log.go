// Package eventlog reads event logs in XES, CSV and JSON Lines, and groups their events
// into cases. For example, these rows are one case of two events, with "ordered" first:
//
//	Case ID;Activity;Timestamp
//	A7;offered;16.03.2026 10:30
//	A7;ordered;15.03.2026 09:00
//
// Rows may come in any order, so all events are held until the last file is read. An
// event takes 28 bytes in slices without pointers, and only the fields that were asked
// for are kept. The readers scan their input in place, since the decoders of the standard
// library allocate for each row or token.
package eventlog

import (
	"cmp"
	"encoding/binary"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
)

// Options say how to read logs, and what to keep of them.
type Options struct {
	// Case, Activity and Time name columns or keys, where the usual names are not used.
	Case, Activity, Time string
	TimeFormat           TimeFormat
	// Fields are the attributes to keep, of each case and of the events whose activity is in Detailed.
	Fields   []string
	Detailed map[string]bool
	// MaxMemory is in bytes, or 0 for no limit.
	MaxMemory int64
	// Progress, unless nil, is told now and then how many events have been read.
	Progress func(events int)
}

// ErrMemory says that the events do not fit Options.MaxMemory, or the 32-bit indexes of a Log.
var ErrMemory = errors.New("the events do not fit in memory")

// A Log is the events of some files.
type Log struct {
	Files []File
	// First and Last are the earliest and the latest time of an event.
	First, Last Time
	// Problems has the errors and the warnings of all files.
	Problems source.Diagnostics
	// TransitionField is the name of a column or a key for which IsTransition holds, if there is one.
	TransitionField string

	options           Options
	cases, activities names
	detailed          []bool      // by activity
	transitions       [][2]string // by activity: the first two that differ
	records           [][]record
	events            int
	// values has the fields of events and cases. Offset 0 is an empty list.
	values     []byte
	caseValues [][]uint32 // offsets, by field and then by case
	keys       map[string]bool

	// Once the log is grouped, order[starts[c]:starts[c+1]] are the events of case c.
	order, starts []int32
}

// A File says how one file was read.
type File struct {
	Name   string
	Format Format
	Events int
	// Case, Activity and Time are the columns or keys that were used.
	Case, Activity, Time string
	// Remarks are sentences on what was skipped or inferred.
	Remarks []string

	first       int           // the index of its first event
	decimals    []decimalMark // by field: those that its numbers prove
	commaLikely bool          // it is a CSV with semicolons, or with dates like 15.03.2026
	hasField    []bool        // by field: whether it has such a column or key
}

// HasField reports whether the file has a column or a key for one of Options.Fields.
func (f *File) HasField(field int) bool { return f.hasField[field] }

// Format is the syntax of a file.
type Format string

// The formats.
const (
	XES       Format = "XES"
	CSV       Format = "CSV"
	JSONLines Format = "JSON Lines"
)

// A record is an event as it is stored.
type record struct {
	at                   Time
	inCase, activity, on int32 // on is the line
	values               uint32
}

// chunk is the number of records that are allocated at once, so that none is ever copied.
const chunk = 1 << 12

// New returns a log with no files.
func New(options Options) *Log {
	return &Log{
		First: math.MaxInt64, Last: math.MinInt64, options: options,
		values: []byte{0}, caseValues: make([][]uint32, len(options.Fields)), keys: map[string]bool{},
	}
}

// Events counts the events.
func (l *Log) Events() int { return l.events }

// Cases counts the cases.
func (l *Log) Cases() int { return l.cases.len() }

// Activities counts the names of activities.
func (l *Log) Activities() int { return l.activities.len() }

// Activity returns the name of an activity.
func (l *Log) Activity(number int) string { return string(l.activities.name(number)) }

// Transitions returns two lifecycle transitions of an activity's rows, such as "start" and "complete", if they have several.
func (l *Log) Transitions(activity int) (two [2]string, several bool) {
	return l.transitions[activity], l.transitions[activity][1] != ""
}

func (l *Log) record(i int) *record { return &l.records[i/chunk][i%chunk] }

// add stores an event, with the values of its fields if those are wanted.
func (l *Log) add(r record, activity, transition []byte, fields [][]byte) error {
	var isNew bool
	if r.activity, isNew = l.activities.number(activity); isNew {
		l.detailed, l.transitions = append(l.detailed, l.options.Detailed[string(activity)]), append(l.transitions, [2]string{})
	}
	switch seen := &l.transitions[r.activity]; {
	case seen[1] != "" || seen[0] == string(transition) || isNull(transition):
	case seen[0] == "":
		seen[0] = string(transition)
	case !strings.EqualFold(seen[0], string(transition)):
		seen[1] = string(transition)
	}
	if l.detailed[r.activity] {
		r.values = uint32(len(l.values))
		for field, value := range fields {
			if len(value) > 0 {
				l.values = appendText(binary.AppendUvarint(l.values, uint64(field+1)), value)
			}
		}
		l.values = append(l.values, 0)
	}
	if l.events%chunk == 0 {
		if l.records = append(l.records, make([]record, chunk)); l.options.Progress != nil {
			l.options.Progress(l.events)
		}
	}
	*l.record(l.events) = r
	l.events++
	return l.checkSize()
}

// describeCase gives a case the value of a field, unless it has one.
func (l *Log) describeCase(number int32, field int, value []byte, line int) {
	offsets := &l.caseValues[field]
	for len(*offsets) <= int(number) {
		*offsets = append(*offsets, 0)
	}
	if (*offsets)[number] == 0 {
		(*offsets)[number] = uint32(len(l.values))
		l.values = appendText(binary.AppendUvarint(binary.AppendUvarint(l.values, uint64(len(l.Files)-1)), uint64(line)), value)
	}
}

func (l *Log) checkSize() error {
	const perEvent, longestTable = 28, math.MaxInt32 - 2*MaxLine
	size := int64(l.events)*perEvent + int64(cap(l.values)) + l.cases.size() + l.activities.size() + int64(l.Cases())*int64(4+4*len(l.caseValues))
	if l.options.MaxMemory > 0 && size > l.options.MaxMemory || max(l.events, len(l.values), len(l.cases.text), len(l.activities.text)) > longestTable {
		return ErrMemory
	}
	return nil
}

func appendText(to, text []byte) []byte {
	return append(binary.AppendUvarint(to, uint64(len(text))), text...)
}

func cutNumber(from []byte) (int, []byte) {
	n, size := binary.Uvarint(from)
	return int(n), from[size:]
}

func cutText(from []byte) (text, rest []byte) {
	n, rest := cutNumber(from)
	return rest[:n], rest[n:]
}

// A Case is the events of one case, in the order of their times, and in that of the
// files where times are equal.
type Case struct {
	Number int
	Name   []byte
	Events []Event
}

// An Event is a row of a log.
type Event struct {
	At         Time
	Activity   int
	File, Line int
	values     uint32
}

// Load fills c with the case of some number, and reuses its memory. No file may be read after that.
func (l *Log) Load(number int, c *Case) {
	if l.starts == nil {
		l.group()
	}
	c.Number, c.Name, c.Events = number, l.cases.name(number), slices.Grow(c.Events[:0], int(l.starts[number+1]-l.starts[number]))
	file := 0
	for _, i := range l.order[l.starts[number]:l.starts[number+1]] {
		if f := &l.Files[file]; int(i) >= f.first+f.Events {
			file, _ = slices.BinarySearchFunc(l.Files, int(i)+1, func(f File, end int) int { return f.first + f.Events - end })
		}
		r := l.record(int(i))
		c.Events = append(c.Events, Event{r.at, int(r.activity), file, int(r.on), r.values})
	}
	if byTime := func(a, b Event) int { return cmp.Compare(a.At, b.At) }; !slices.IsSortedFunc(c.Events, byTime) {
		slices.SortStableFunc(c.Events, byTime)
	}
}

// group is a counting sort of the events by case.
func (l *Log) group() {
	l.cases.slots = nil
	l.order, l.starts = make([]int32, l.events), make([]int32, l.Cases()+2)
	for i := range l.events {
		l.starts[l.record(i).inCase+2]++
	}
	for c := range l.Cases() {
		l.starts[c+2] += l.starts[c+1]
	}
	for i := range l.events {
		next := &l.starts[l.record(i).inCase+1]
		l.order[*next] = int32(i)
		*next++
	}
}

// A Value is the text of a field, with where it stands. The text of a missing field is empty.
type Value struct {
	Text        []byte
	File, Line  int
	decimals    decimalMark
	commaLikely bool
}

// Value returns a field of an event, or else of its case. The field is an index into Options.Fields.
func (l *Log) Value(c *Case, e Event, field int) Value {
	v := Value{File: e.File, Line: e.Line}
	for stored, rest := cutNumber(l.values[e.values:]); stored != 0 && v.Text == nil; stored, rest = cutNumber(rest) {
		var text []byte
		if text, rest = cutText(rest); stored == field+1 {
			v.Text = text
		}
	}
	if offsets := l.caseValues[field]; v.Text == nil && c.Number < len(offsets) && offsets[c.Number] != 0 {
		rest := l.values[offsets[c.Number]:]
		v.File, rest = cutNumber(rest)
		v.Line, rest = cutNumber(rest)
		v.Text, _ = cutText(rest)
	}
	v.decimals, v.commaLikely = l.Files[v.File].decimals[field], l.Files[v.File].commaLikely
	return v
}
