package report

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/troth-verify/troth/internal/source"
)

// width is where sentences are wrapped.
const width = 100

// A page is a text report in the making. All text passes through line, which
// keeps the input's names harmless.
type page struct {
	Style
	out         bytes.Buffer
	sources     excerpter
	hinted      bool // at "troth explain"
	draftHinted bool
}

// line writes one line, indented by some spaces.
func (p *page) line(indent int, format string, args ...any) {
	p.out.WriteString(strings.Repeat(" ", indent))
	p.out.WriteString(source.Harmless(fmt.Sprintf(format, args...)))
	p.out.WriteByte('\n')
}

// blank ends a paragraph.
func (p *page) blank() {
	if p.out.Len() > 0 && !bytes.HasSuffix(p.out.Bytes(), []byte("\n\n")) {
		p.out.WriteByte('\n')
	}
}

// hanging writes a label, and then a text that wraps below its own start.
func (p *page) hanging(indent int, label, text string) {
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

// number groups digits by thousands.
func number(n int) string {
	digits := strconv.Itoa(n)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// counted gives a number with its noun: "1 state", "2 properties".
func counted(n int, noun string) string {
	switch {
	case n == 1:
	case strings.HasSuffix(noun, "y"):
		noun = strings.TrimSuffix(noun, "y") + "ies"
	default:
		noun += "s"
	}
	return number(n) + " " + noun
}

// listed joins items as a sentence does: "a, b and c".
func listed(items []string, conjunction string) string {
	if len(items) < 2 {
		return strings.Join(items, "")
	}
	last := len(items) - 1
	return strings.Join(items[:last], ", ") + " " + conjunction + " " + items[last]
}
