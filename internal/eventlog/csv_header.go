package eventlog

import (
	"bytes"
	"slices"

	"github.com/troth-verify/troth/internal/base/source"
)

// latestHeader is the last line on which the names of the columns may stand.
const latestHeader = 100

// A header is a row that may name the columns of a CSV.
type header struct {
	separator byte
	columns   []string
	line      int // its first
	found     int // how many roles it has a column for
}

// findHeader reads up to the first row that, with one of the usual separators, has a
// column for each role. If none has, it complains of the row that comes nearest.
func (r *reader) findHeader() (header, error) {
	const longestKept = 1 << 16
	best := header{found: -1}
	var lines [][]byte
	// A name in quotes may go on over several lines. Then its row began on this one.
	begins, inQuotes := 1, false
	for r.line < latestHeader && best.found < int(roles) {
		line, more := r.nextLine()
		if !more {
			break
		}
		lines = append(lines, bytes.Clone(line[:min(len(line), longestKept)]))
		if !inQuotes {
			begins = r.line
		}
		if inQuotes = inQuotes != (bytes.Count(line, []byte(`"`))%2 == 1); !inQuotes && begins < r.line {
			best = r.betterHeader(best, bytes.Join(lines[begins-1:], []byte(" ")), begins)
		}
		if best.found < int(roles) {
			best = r.betterHeader(best, line, r.line)
		}
	}
	switch err := r.end(); {
	case err != nil:
		return best, err
	case !slices.ContainsFunc(lines, hasText) && r.line < latestHeader:
		return best, r.fatal(source.Pos{}, "the file is empty")
	case best.found < 0 || best.found == 0 && len(best.columns) < int(roles):
		return best, r.fatal(source.Pos{}, "this is no event log: it is neither XES nor JSON Lines, and none of its first %d lines names columns that are separated by commas, semicolons, tabs or bars", latestHeader)
	}
	if err := r.chooseColumns(best.columns, "column", best.line); err != nil {
		return best, err
	}
	return best, r.skipTitle(best, lines[:best.line-1])
}

func hasText(line []byte) bool { return len(trim(line)) > 0 }

// betterHeader returns the best of a header and the readings of a row with each separator.
func (r *reader) betterHeader(best header, text []byte, line int) header {
	const maxColumns = 1 << 14 // as in a spreadsheet
	for _, separator := range []byte(",;\t|") {
		w := row{separator: separator}
		if bytes.Count(text, []byte{separator}) >= maxColumns || w.start(text) != nil || w.open || w.width() == 0 {
			continue
		}
		h := header{separator: separator, columns: r.namesIn(&w), line: line}
		for role := range roles {
			h.found += min(1, len(r.options.candidates(role, h.columns)))
		}
		if h.found > best.found || h.found == best.found && len(h.columns) > len(best.columns) {
			best = h
		}
	}
	return best
}

// skipTitle refuses to skip an event, which stands above the header once a file has been sorted by its lines.
func (r *reader) skipTitle(h header, lines [][]byte) error {
	if i := slices.IndexFunc(lines, func(line []byte) bool { return r.looksLikeEvent(h, line) }); i >= 0 {
		return r.fatal(source.Pos{Line: i + 1, Column: 1}, "this row looks like an event, but it stands above the names of the columns on line %d; move those to the top, or delete this row if it is a title", h.line)
	}
	if slices.ContainsFunc(lines, hasText) {
		r.remark("The columns are named on line %d, and the text above that is skipped.", h.line)
	}
	return nil
}

// looksLikeEvent reports whether a line has all columns, with a case, an activity and a time in theirs.
func (r *reader) looksLikeEvent(h header, line []byte) bool {
	w := row{separator: h.separator}
	if bytes.Count(line, []byte{h.separator}) < len(h.columns)-1 || w.start(line) != nil || len(w.cells) < len(h.columns) {
		return false
	}
	value := func(column string) []byte {
		if at := slices.Index(h.columns, column); at >= 0 && column != "" {
			return trim(w.value(w.cells[at]))
		}
		return nil
	}
	_, _, err := r.timeOf(value(r.dayColumn), value(r.Time))
	return err == nil && len(value(r.Case)) > 0 && len(value(r.File.Activity)) > 0
}
