package render

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/report/excerpt"
)

// width is where sentences are wrapped.
const width = 100

// A textWriter builds a text report. All text passes through line, which escapes
// the control characters in the input's names.
type textWriter struct {
	Style
	out         bytes.Buffer
	subject     report.Result // the one being written
	sources     map[string]excerpt.File
	hinted      bool // at "troth explain"
	draftHinted bool
}

// line writes one line, indented by some spaces.
func (p *textWriter) line(indent int, format string, args ...any) {
	p.out.WriteString(strings.Repeat(" ", indent))
	p.out.WriteString(source.EscapeControls(fmt.Sprintf(format, args...)))
	p.out.WriteByte('\n')
}

// markLine adds a mark to the end of the last line.
func (p *textWriter) markLine(mark string, colour ansiCode) {
	from := p.out.Len() - 1
	p.out.Truncate(from)
	p.line(2, "%s", mark)
	p.highlight(from, mark, colour)
}

// blank ends a paragraph.
func (p *textWriter) blank() {
	if p.out.Len() > 0 && !bytes.HasSuffix(p.out.Bytes(), []byte("\n\n")) {
		p.out.WriteByte('\n')
	}
}

// paragraph starts a paragraph with a line that is not indented.
func (p *textWriter) paragraph(format string, args ...any) {
	p.blank()
	p.line(0, format, args...)
}

// hanging writes a label, and then a text that wraps below its own start.
func (p *textWriter) hanging(indent int, label, text string) {
	margin := indent + utf8.RuneCountInString(label)
	row, used := label, margin
	for i, word := range strings.Split(text, " ") {
		length := utf8.RuneCountInString(word)
		switch {
		case i == 0:
			row, used = row+word, used+length
		case used+1+length > width && used > margin:
			p.line(indent, "%s", row)
			indent, row, used = margin, word, margin+length
		default:
			row, used = row+" "+word, used+1+length
		}
	}
	p.line(indent, "%s", strings.TrimRight(row, " "))
}
