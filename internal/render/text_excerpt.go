package render

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/troth-verify/troth/internal/source"
)

// An excerpter reads the lines of the file that findings are about. It keeps
// only the last file, since findings come file by file.
type excerpter struct {
	path  string
	lines []string
}

// lineOf returns nothing if the file is gone, is no text, or is too short.
func (e *excerpter) lineOf(path string, line int) []rune {
	if line < 1 {
		return nil
	}
	if path != e.path {
		e.path, e.lines = path, nil
		// Reading a pipe a second time could wait for ever.
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			if text, err := source.ReadText(path); err == nil && !strings.Contains(text, "\x00") {
				e.lines = strings.Split(text, "\n")
			}
		}
	}
	if line > len(e.lines) {
		return nil
	}
	return []rune(strings.TrimRightFunc(strings.ReplaceAll(e.lines[line-1], "\t", " "), unicode.IsSpace))
}

// sourceLine writes the line of a finding without its indentation, and a caret
// below its column. Of a long line it shows the part around that column.
func (p *page) sourceLine(path string, at source.Pos, colour ink) {
	const room, lead = 88, 24
	text := p.sources.lineOf(path, at.Line)
	start := slices.IndexFunc(text, func(r rune) bool { return !unicode.IsSpace(r) })
	if start < 0 {
		return
	}
	column := min(max(at.Column-1, start), len(text))
	// A table's columns are cells.
	pointed := at.Column > 0 && !slices.Contains([]string{".csv", ".tsv"}, strings.ToLower(filepath.Ext(path)))
	if !pointed {
		column = start
	}
	before, after := "", ""
	if len(text)-start > room && column-start > lead {
		start, before = column-lead, "..."
	}
	if len(text)-start > room {
		text, after = text[:start+room], "..."
	}
	before += string(text[start:column])
	gutter, from := strconv.Itoa(at.Line), p.out.Len()
	p.line(2, "%s | %s%s%s", gutter, before, string(text[column:]), after)
	p.tint(from, gutter+" |", faintInk)
	if pointed {
		from = p.out.Len()
		p.line(3+len(gutter), "| %s^", strings.Repeat(" ", utf8.RuneCountInString(source.Harmless(before))))
		p.tint(from, "|", faintInk)
		p.tint(from, "^", colour)
	}
}
