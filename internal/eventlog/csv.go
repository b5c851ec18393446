package eventlog

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
)

// A row is the cells of one record of RFC 4180, except that space may stand around
// quotes, and a cell that does not begin with a quote may contain one.
type row struct {
	separator byte
	text      []byte
	cells     []span
	// open says that the text ends within the quotes of the last cell.
	open bool
}

// A span is where a cell stands in its row, without its quotes.
type span struct {
	from, to int
	escaped  bool // it has a doubled quote
}

var errAfterQuote = errors.New(`text follows the closing quote of this cell; within quotes, write a quote as ""`)

// split finds the cells of the text. If a cell is open, the text has grown and it goes on there.
func (w *row) split() error {
	text, at := w.text, 0
	for {
		if !w.open {
			from := at
			for at < len(text) && text[at] == ' ' {
				at++
			}
			if w.open = at < len(text) && text[at] == '"'; !w.open {
				for at < len(text) && text[at] != w.separator {
					at++
				}
				if w.cells = append(w.cells, span{from: from, to: at}); at == len(text) {
					return nil
				}
				at++
				continue
			}
			w.cells = append(w.cells, span{from: at + 1, to: at + 1})
		}
		for last := &w.cells[len(w.cells)-1]; w.open; {
			quote := bytes.IndexByte(text[last.to:], '"')
			if quote < 0 {
				last.to = len(text)
				return nil
			}
			last.to += quote
			if at = last.to + 1; at < len(text) && text[at] == '"' {
				last.to, last.escaped = at+1, true
			} else {
				w.open = false
			}
		}
		for at < len(text) && text[at] <= ' ' && text[at] != w.separator {
			at++
		}
		if at == len(text) {
			return nil
		} else if text[at] != w.separator {
			return errAfterQuote
		}
		at++
	}
}

func (w *row) start(line []byte) error {
	w.text, w.cells, w.open = line, w.cells[:0], false
	return w.split()
}

func (w *row) value(s span) []byte {
	if s.escaped {
		return bytes.ReplaceAll(w.text[s.from:s.to], []byte(`""`), []byte(`"`))
	}
	return w.text[s.from:s.to]
}

// width counts the cells up to the last that is not empty.
func (w *row) width() int {
	n := len(w.cells)
	for n > 0 && len(trim(w.text[w.cells[n-1].from:w.cells[n-1].to])) == 0 {
		n--
	}
	return n
}

// cell returns one of a row that begins on some line.
func (w *row) cell(i, line int) cell {
	return cell{text: w.value(w.cells[i]), line: line, before: w.text[:w.cells[i].from]}
}

// namesIn takes a line break within a name for a space.
func (r *reader) namesIn(w *row) []string {
	return lists.Map(w.cells[:w.width()], func(s span) string { return strings.ReplaceAll(string(r.clean(w.value(s))), "\n", " ") })
}

func (r *reader) readCSV() error {
	h, err := r.findHeader()
	if err != nil {
		return err
	}
	separator, columns := h.separator, h.columns
	var needed []int
	meanings := lists.Map(columns, func(name string) *keyUse { return r.useOf(name, columns) })
	for i, u := range meanings {
		if !u.isNeeded() {
			continue
		}
		if needed = append(needed, i); slices.Index(columns, columns[i]) < i {
			return r.fatal(source.Pos{Line: h.line, Column: 1}, "the column %q comes twice", columns[i])
		}
	}

	w := row{separator: separator}
	var joined []byte
	var uneven unevenRows
	var swallowed bool // quotes have been found around what looks like an event
	for {
		text, more := r.nextLine()
		if !more {
			uneven.warn(r)
			return r.end()
		}
		line, malformed := r.line, w.start(text)
		if w.open {
			joined = append(joined[:0], text...)
		}
		for w.open && malformed == nil {
			if text, more = r.nextLine(); !more || len(joined)+len(text) > MaxLine {
				w.text = joined
				return r.unclosed(&w, line, more)
			}
			if within, _, _ := bytes.Cut(text, []byte(`"`)); !swallowed && r.looksLikeEvent(h, within) {
				swallowed = true
				r.Problems.Warnf(r.Name, source.Pos{Line: r.line, Column: 1}, "this line looks like an event, but it is read as text within quotes, in the row that begins on line %d; check that row for a stray quote", line)
			}
			joined = append(append(joined, '\n'), text...)
			w.text = joined
			malformed = w.split()
		}
		switch width := w.width(); {
		case malformed != nil:
			last := w.cell(len(w.cells)-1, line)
			err = r.fault(last.pos(), "%v", malformed)
		case width == 0:
		case width > len(columns):
			extra := w.cell(len(columns), line)
			err = r.fault(extra.pos(), "this row has %d cells, but there are %s; put a value in quotes if it contains %q", width, phrase.Counted(len(columns), "column"), rune(separator))
		default:
			r.begin(line, 0)
			for _, i := range needed {
				if i < width {
					c := w.cell(i, line)
					r.set(meanings[i], &c)
				}
			}
			if string(r.cells[timeRole].text) == r.Time && slices.Equal(r.namesIn(&w), columns) {
				continue // files that were joined repeat their header
			}
			faults := r.faults
			if err = r.addRow(line); r.faults == faults {
				uneven.note(len(w.cells), len(columns), line)
				r.noteTime(&w, columns, meanings[width-1].roles[timeRole], line)
			}
		}
		if err != nil {
			return err
		}
	}
}

// noteTime inspects the time cell of the row that was just added. The first row gives a hint of
// the decimal separator, and may show a column of clock times or zones that goes unused. In the
// last row, a short time suggests that the file was cut off.
func (r *reader) noteTime(w *row, columns []string, isLastCell bool, line int) {
	clock := &r.cells[timeRole]
	if r.events == r.first+1 {
		r.commaLikely = w.separator == ';' || bytes.IndexByte(clock.text[:min(len(clock.text), len("15."))], '.') >= 0
		r.warnOfUnusedClock(w, columns, line)
		r.warnOfUnusedZone(w, columns, line)
	}
	if r.unended && isLastCell && len(clock.text) < r.timeLength && bytes.HasSuffix(w.text, clock.text) {
		r.Problems.Warnf(r.Name, clock.pos(), "the file may be cut off: it ends with no line break in the time %.60q, which is shorter than the one above", clock.text)
	}
	r.timeLength = len(clock.text)
}

// warnOfUnusedClock tells if the time of a row is a date alone, and another of its cells is a time of day.
func (r *reader) warnOfUnusedClock(w *row, columns []string, line int) {
	if date := r.cells[timeRole].text; len(date) > len("2026-03-15") || bytes.IndexByte(date, ':') >= 0 || r.record(r.events-1).at%(24*time.Hour) != 0 {
		return
	}
	for i := range w.width() {
		if c := w.cell(i, line); bytes.IndexByte(c.text, ':') >= 0 && isTimeOfDay(trim(c.text)) {
			r.Problems.Warnf(r.Name, c.pos(), "the column %q has only dates, so its events are taken to be at midnight; if %q has their time of day, add --time %[2]q", r.Time, columns[i])
			return
		}
	}
}

// warnOfUnusedZone tells if the time of a row ends with no zone, and another column is named like one.
func (r *reader) warnOfUnusedZone(w *row, columns []string, line int) {
	text := r.cells[timeRole].text
	colon := bytes.IndexByte(text, ':')
	if colon < 0 || bytes.ContainsAny(text[colon:], "+-ZT") { // as in +01:00, Z, UTC and CET
		return
	}
	for i, name := range columns[:min(len(columns), w.width())] {
		if slices.Contains([]string{"timezone", "tz", "zone", "utcoffset"}, Loosely(name)) {
			c := w.cell(i, line)
			r.Problems.Warnf(r.Name, c.pos(), "the times in %q have no zone, so they are taken to be UTC whatever %q says; export them with their offsets, such as +01:00", r.Time, name)
			return
		}
	}
}

func (r *reader) unclosed(w *row, line int, tooLong bool) error {
	if err := r.end(); err != nil {
		return err
	}
	last := w.cell(len(w.cells)-1, line)
	if tooLong {
		return r.fatal(last.pos(), "the quote before this cell is not closed within the limit of %d MiB for a row", MaxLine>>20)
	}
	return r.fatal(last.pos(), "the quote before this cell is never closed")
}

// unevenRows counts the rows that have fewer cells than the header, or empty ones more
// than other rows. Their values may have slipped into the wrong columns.
type unevenRows struct {
	usual               int // the cells of the first full row
	rows                int
	line, cells, wanted int // of the first uneven one
}

func (u *unevenRows) note(cells, columns, line int) {
	if u.usual == 0 && cells >= columns {
		u.usual = cells
	}
	if cells != u.usual && cells != columns {
		if u.rows++; u.rows == 1 {
			u.line, u.cells, u.wanted = line, cells, columns
		}
	}
}

func (u *unevenRows) warn(r *reader) {
	if u.rows > 0 {
		r.Problems.Warnf(r.Name, source.Pos{Line: u.line, Column: 1}, "this row has %s for %s, and is read from the left; check that its values are in their columns (the file has %s)",
			phrase.Counted(u.cells, "cell"), phrase.Counted(u.wanted, "column"), phrase.Counted(u.rows, "such row"))
	}
}
