package table

import (
	"encoding/csv"
	"errors"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/troth-verify/troth/internal/source"
)

// maxFields is a thousand times the cells of a WS-BA table. It bounds the
// memory that a file of separators, or a sheet with one far cell, can take.
const maxFields = 1 << 20

type syntaxError struct {
	pos     source.Pos
	message string
}

func readCSV(text string) (grid, *syntaxError) {
	separator, _ := separatorOf(text)
	if strings.Count(text, string(separator))+strings.Count(text, "\n") > maxFields {
		return nil, &syntaxError{message: "the file has too many cells for a state table"}
	}
	return split(strings.Split(text, "\n"), separator)
}

// separatorOf returns the separator that follows the most keywords, and how many.
// Counting separators would not do: the cells of a table are full of commas.
func separatorOf(text string) (best rune, most int) {
	best = ';'
	for _, separator := range ";\t,|" {
		rows := 0
		for line := range strings.Lines(text) {
			first, _, found := strings.Cut(strings.TrimLeft(line, string(separator)+`" `), string(separator))
			if found && keywordOf(field{text: tidy(strings.Trim(first, `" `))}) != noKeyword {
				rows++
			}
		}
		if rows > most {
			best, most = separator, rows
		}
	}
	return best, most
}

func split(lines []string, separator rune) (grid, *syntaxError) {
	trimmed := make([]string, len(lines))
	for i, line := range lines {
		trimmed[i] = closeQuotes(line, separator)
	}
	records := csv.NewReader(strings.NewReader(strings.Join(trimmed, "\n")))
	records.Comma, records.FieldsPerRecord = separator, -1
	records.TrimLeadingSpace = separator != '\t' // it would take an empty cell for space
	var sheet grid
	started, folded := false, 0 // folded counts the line breaks within cells
	for {
		record, err := records.Read()
		if errors.Is(err, io.EOF) {
			return sheet, nil
		}
		if bad, ok := errors.AsType[*csv.ParseError](err); ok {
			if !started && bad.Line == bad.StartLine && (len(record) == 0 || keywordOf(field{text: record[0]}) == noKeyword) {
				continue // a title is free text
			}
			pos := source.Pos{Line: bad.StartLine, Column: 1}
			if bad.Line == bad.StartLine {
				pos = position(lines, bad.Line, bad.Column)
			}
			return nil, &syntaxError{pos, `a quotation mark in this row is misplaced or not closed; within a quoted cell, write it as ""`}
		}
		first, _ := records.FieldPos(0)
		rowNumber := first - folded
		fields := make(row, len(record))
		for i, text := range record {
			line, offset := records.FieldPos(i)
			fields[i] = field{tidy(text), position(lines, line, offset), cellName(i, rowNumber)}
			folded += strings.Count(text, "\n")
			started = started || keywordOf(fields[i]) != noKeyword
		}
		sheet = append(sheet, fields)
	}
}

// closeQuotes moves the spaces that follow a closing quotation mark before it,
// where encoding/csv accepts them. No cell changes its column.
func closeQuotes(line string, separator rune) string {
	if !strings.Contains(line, `" `) {
		return line
	}
	pieces := strings.Split(line, string(separator))
	for i, piece := range pieces {
		body := strings.TrimRight(piece, " ")
		if inner, ok := strings.CutSuffix(body, `"`); ok && strings.TrimSpace(inner) != "" {
			pieces[i] = inner + piece[len(body):] + `"`
		}
	}
	return strings.Join(pieces, string(separator))
}

// position turns a column in bytes into one in characters. Far into a line it
// gives up counting, which would take quadratic time.
func position(lines []string, line, offset int) source.Pos {
	const far = 4096
	text := lines[line-1]
	counted := min(offset-1, len(text), far)
	return source.Pos{Line: line, Column: utf8.RuneCountInString(text[:counted]) + offset - counted}
}
