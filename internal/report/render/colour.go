package render

import (
	"bytes"

	"github.com/troth-verify/troth/internal/base/source"
)

// An ansiCode is a terminal's code for a colour or a weight.
type ansiCode string

const (
	bold   ansiCode = "1"
	faint  ansiCode = "2"
	red    ansiCode = "1;31"
	green  ansiCode = "1;32"
	yellow ansiCode = "1;33"
	cyan   ansiCode = "1;36"
)

// verdictColours has the colour of each word that is a verdict. Colour only repeats what
// the word says.
var verdictColours = map[string]ansiCode{
	"PASSED": green, "FAILED": red, "ERROR": red, "UNDECIDED": yellow,
	"error": red, "warning": yellow, "note": cyan, "accepted": faint,
	"ok": green, "FAIL": red, "?": yellow,
}

// highlight colours the first occurrence of a text in what was written from an offset
// on. It comes after line, so that these are the only escape sequences in the text.
func (p *textWriter) highlight(from int, text string, colour ansiCode) {
	if !p.Colour || text == "" || colour == "" {
		return
	}
	text = source.EscapeControls(text)
	before, after, found := bytes.Cut(bytes.Clone(p.out.Bytes()[from:]), []byte(text))
	if found {
		p.out.Truncate(from)
		p.out.Write(before)
		p.out.WriteString("\x1b[" + string(colour) + "m" + text + "\x1b[0m")
		p.out.Write(after)
	}
}

// caption starts a part of the report with a line in bold.
func (p *textWriter) caption(text string) {
	p.blank()
	from := p.out.Len()
	p.line(0, "%s", text)
	p.highlight(from, text, bold)
}
