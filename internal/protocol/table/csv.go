package table

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/troth-verify/troth/internal/base/source"
)

const separators = ";\t,|"

// A splitter cuts CSV into fields as a spreadsheet does. encoding/csv does not
// serve: it refuses padding after a quoted cell and quotation marks in a note,
// or else lets an open one swallow the rest of the file.
type splitter struct {
	*reader
	rest      string
	separator rune
	pos       source.Pos
}

func (r *reader) csv(text string) grid {
	s := &splitter{reader: r, rest: text, pos: source.Pos{Line: 1, Column: 1}}
	s.separator, _ = separatorOf(text)
	first, _, _ := strings.Cut(text, "\n")
	if named, ok := strings.CutPrefix(strings.Trim(first, `"`), "sep="); ok && utf8.RuneCountInString(named) == 1 {
		s.separator, _ = utf8.DecodeRuneInString(named)
		s.skip(min(len(first)+1, len(text))) // a spreadsheet does not count this row
	}
	var filled []field
	for at := (address{row: 1, column: 1}); s.rest != "" && len(filled) <= maxFields && r.errors == 0; {
		if f := s.field(at); f.text != "" {
			filled = append(filled, f)
		}
		end, size := utf8.DecodeRuneInString(s.rest)
		if at.column++; end == '\n' {
			at = address{row: at.row + 1, column: 1}
		}
		s.skip(size)
	}
	g, err := layOut(filled, maxFields)
	if err != nil {
		r.errorf(field{}, "cannot read the file: %v", err)
	}
	return g
}

// separatorOf returns the separator that follows the most keywords, and those.
// Counting separators would not do: the cells of a table are full of commas.
func separatorOf(text string) (best rune, most []keyword) {
	best = ';'
	for _, separator := range separators {
		var found []keyword
		for line := range strings.Lines(text) {
			if k := keywordBefore(separator, line); k != noKeyword {
				found = append(found, k)
			}
		}
		if len(found) > len(most) {
			best, most = separator, found
		}
	}
	return best, most
}

// keywordBefore returns the keyword that starts a line, if a separator follows it.
func keywordBefore(separator rune, line string) keyword {
	quoteOrSpace := func(r rune) bool { return r == '"' || unicode.IsSpace(r) }
	line = strings.TrimLeftFunc(line, func(r rune) bool { return r == separator || quoteOrSpace(r) })
	if first, _, found := strings.Cut(line, string(separator)); found {
		return keywordOf(normaliseCell(strings.TrimRightFunc(first, quoteOrSpace)))
	}
	return noKeyword
}

func (s *splitter) skip(n int) { s.pos, s.rest = source.After(s.pos, s.rest[:n]), s.rest[n:] }

func (s *splitter) endsField(r rune) bool { return r == s.separator || r == '\n' }

func (s *splitter) unpadded(text string) string {
	return strings.TrimLeftFunc(text, func(r rune) bool { return !s.endsField(r) && (unicode.IsSpace(r) || plain(r) < 0) })
}

// field reads up to the next separator or the end of the row.
func (s *splitter) field(at address) field {
	s.skip(len(s.rest) - len(s.unpadded(s.rest)))
	f := field{pos: s.pos, cell: at}
	if strings.HasPrefix(s.rest, `"`) {
		inner, after, closed := cutQuoted(s.rest[1:])
		after = s.unpadded(after)
		next, _ := utf8.DecodeRuneInString(after)
		switch {
		case closed && (after == "" || s.endsField(next)) && !s.holdsRow(inner):
			s.skip(len(s.rest) - len(after))
			return f.with(normaliseCell(strings.ReplaceAll(inner, `""`, `"`)))
		case !closed || strings.Contains(inner, "\n"):
			s.errorf(f, `a quotation mark is not closed; within a quoted cell, write it as ""`)
		}
		// Otherwise the text only starts with a quotation: "Order" protocol.
	}
	end := strings.IndexFunc(s.rest, s.endsField)
	if end < 0 {
		end = len(s.rest)
	}
	f.text = normaliseCell(s.rest[:end])
	s.skip(end)
	return f
}

// cutQuoted cuts at the first quotation mark that is not doubled.
func cutQuoted(text string) (inner, after string, closed bool) {
	for i := 0; i < len(text); i++ {
		if strings.HasPrefix(text[i:], `""`) {
			i++
		} else if text[i] == '"' {
			return text[:i], text[i+1:], true
		}
	}
	return text, "", false
}

// holdsRow reports whether two stray quotation marks have enclosed a row of the table.
func (s *splitter) holdsRow(quoted string) bool {
	_, further, _ := strings.Cut(quoted, "\n")
	for line := range strings.Lines(further) {
		if keywordBefore(s.separator, line) != noKeyword && (s.separator != ',' || strings.Count(line, ", ") < strings.Count(line, ",")) {
			return true
		}
	}
	return false
}
