package table

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// A grid is the rows of one sheet.
type grid []row

// A row has a field for each column up to its last, and is never empty.
type row []field

// at returns an empty field beyond the end of the row.
func (r row) at(column int) field {
	if column < len(r) {
		return r[column]
	}
	return r[len(r)-1].with("")
}

// from returns the fields from a column on.
func (r row) from(column int) []field { return r[min(column, len(r)):] }

// A keyword is what the first column of a row says that the row holds.
type keyword int

const (
	noKeyword keyword = iota
	protocolRow
	roleRow
	statesRow
	inboundRow
	outboundRow
)

var keywords = map[string]keyword{
	"protocol": protocolRow, "role": roleRow, "states": statesRow,
	"in": inboundRow, "inbound": inboundRow, "out": outboundRow, "outbound": outboundRow,
}

func keywordOf(f field) keyword {
	return keywords[strings.TrimRight(strings.ToLower(f.text), "*: ")]
}

// isHeading reports whether the row names a protocol, a role or its states.
func (r row) isHeading() bool {
	first := slices.IndexFunc(r, func(f field) bool { return f.text != "" })
	return first >= 0 && slices.Contains([]keyword{protocolRow, roleRow, statesRow}, keywordOf(r[first]))
}

// margin returns the column of the keywords, since people do not always start
// in the corner of a sheet, and how many rows have one there.
func (g grid) margin() (column, rows int) {
	counts := map[int]int{}
	for _, r := range g {
		first := slices.IndexFunc(r, func(f field) bool { return f.text != "" })
		if first >= 0 && keywordOf(r[first]) != noKeyword {
			counts[first]++
		}
	}
	// The leftmost: further right, a keyword is part of a comment.
	for c, n := range counts {
		if rows == 0 || c < column {
			column, rows = c, n
		}
	}
	return column, rows
}

// tidy removes what editors add and nobody sees: line breaks within a cell,
// odd spaces, control codes, and other encodings of the same letters.
func tidy(text string) string {
	visible := strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.Cf, unicode.Cc) && !unicode.IsSpace(r) {
			return -1
		}
		return r
	}, text)
	return strings.Join(strings.Fields(norm.NFKC.String(visible)), " ")
}

// cellName returns "C5" for the column 2 and the row 5.
func cellName(column, rowNumber int) string {
	letters := ""
	for n := column + 1; n > 0; n = (n - 1) / 26 {
		letters = string(rune('A'+(n-1)%26)) + letters
	}
	return letters + strconv.Itoa(rowNumber)
}
