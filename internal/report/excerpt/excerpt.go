// Package excerpt reads the source lines that reports quote. It indexes the
// line starts of a file once, and decodes a line only when it is asked for. For
// example, Around splits the line "  <reply/>" at column 4 into "<" and "reply/>".
//
// A saved report records a digest of each source (digest.go), so that no line is
// quoted from a file that has changed since.
package excerpt

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/troth-verify/troth/internal/base/source"
)

// sourceKinds are the files that a report may show. A merged report can name any path.
var sourceKinds = []string{".bpel", ".wsdl", ".xsd", ".contract", ".ctlc", ".ispl", ".rules", ".csv", ".tsv", ".xml", workbook}

// A workbook is shown as a state table, but has no lines to quote.
const workbook = ".xlsx"

// largestTable keeps a large log from being read again, whole, for the sake of one line.
const largestTable = 8 << 20

// A File is the lines of a source. It has none if it is gone, or is no source.
type File struct {
	text   string
	starts []int32 // of each line, and then the end of the text
	// decoded has the lines asked for, so that a column is found at once even if all is on one line.
	decoded map[int][]rune
}

func kindOf(path string) string { return strings.ToLower(filepath.Ext(path)) }

func isSource(path string) bool { return slices.Contains(sourceKinds, kindOf(path)) }

// isShown reports whether a path leads to a source that is small enough to be read again.
func isShown(path string) bool {
	if !isSource(path) {
		return false
	}
	largest := int64(source.MaxFileSize)
	if kind := kindOf(path); kind == ".csv" || kind == ".tsv" {
		largest = largestTable
	}
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && info.Size() <= largest
}

// Read reads a source.
func Read(path string) File {
	if !isShown(path) || kindOf(path) == workbook {
		return File{}
	}
	text, err := source.ReadText(path)
	if err != nil || strings.Contains(text, "\x00") {
		return File{}
	}
	starts := make([]int32, 1, strings.Count(text, "\n")+2)
	for line := range strings.Lines(text) {
		starts = append(starts, starts[len(starts)-1]+int32(len(line)))
	}
	return File{text, starts, map[int][]rune{}}
}

// Line returns a line, counted from 1, and whether the file has it.
func (f File) Line(n int) ([]rune, bool) {
	if n < 1 || n >= len(f.starts) {
		return nil, false
	}
	if f.decoded[n] == nil {
		f.decoded[n] = []rune(strings.TrimRightFunc(f.text[f.starts[n-1]:f.starts[n]], unicode.IsSpace))
	}
	return f.decoded[n], true
}

// Around returns a line without its indentation, cut in two at the column. Of a
// line longer than room, it returns the part around that column. A line that is only
// "<invoke" or "<copy>" goes on with the rest of that start tag or copy.
func (f File) Around(at source.Pos, room int) (before, after string, ok bool) {
	const lead, cut = 24, "..."
	text, _ := f.Line(at.Line)
	start := slices.IndexFunc(text, func(r rune) bool { return !unicode.IsSpace(r) })
	if start < 0 {
		return "", "", false
	}
	text = f.continued(text, start, at.Line, room)
	column := min(max(at.Column, start+1)-1, len(text))
	if len(text)-start > room && column-start > lead {
		start, before = column-lead, cut
	}
	if len(text)-start > room {
		text, after = text[:start+room], cut
	}
	untabbed := func(part []rune) string { return strings.ReplaceAll(string(part), "\t", " ") }
	return before + untabbed(text[start:column]), untabbed(text[column:]) + after, true
}

var (
	bareCopy = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^<([\w.-]+:)?copy(\s[^<>]*[^<>/])?>?$`) })
	bareTag  = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^<[\w.:-]+$`) })
)

// continued joins the following lines to a line whose text, from start on, tells a reader nothing.
func (f File) continued(text []rune, start, line, room int) []rune {
	if len(text)-start > room {
		return text
	}
	end := ">"
	if own := string(text[start:]); bareCopy().MatchString(own) {
		end = "copy>"
	} else if !bareTag().MatchString(own) {
		return text
	}
	text = slices.Clone(text)
	for n := line + 1; n <= line+room && len(text)-start <= room; n++ {
		next, _ := f.Line(n)
		more, _, ends := strings.Cut(strings.TrimSpace(string(next)), end)
		if ends {
			more += end
		}
		if more != "" && more[0] != '<' && more[0] != '>' && text[len(text)-1] != '>' {
			more = " " + more
		}
		if text = append(text, []rune(more)...); ends {
			break
		}
	}
	return text
}
