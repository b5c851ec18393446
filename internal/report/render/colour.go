package render

import (
	"bytes"

	"github.com/troth-verify/troth/internal/base/source"
)

// An ink is a terminal's code for a colour or a weight.
type ink string

const (
	boldInk   ink = "1"
	faintInk  ink = "2"
	redInk    ink = "1;31"
	greenInk  ink = "1;32"
	yellowInk ink = "1;33"
	cyanInk   ink = "1;36"
)

// inks has the colour of each word that is a verdict. Colour only repeats what
// the word says.
var inks = map[string]ink{
	"PASSED": greenInk, "FAILED": redInk, "ERROR": redInk, "UNDECIDED": yellowInk,
	"error": redInk, "warning": yellowInk, "note": cyanInk, "accepted": faintInk,
	"ok": greenInk, "FAIL": redInk, "?": yellowInk,
}

// tint colours the first occurrence of a text in what was written from an offset
// on. It comes after line, so that these are the only escapes on the page.
func (p *page) tint(from int, text string, colour ink) {
	if !p.Colour || text == "" || colour == "" {
		return
	}
	text = source.Harmless(text)
	before, after, found := bytes.Cut(bytes.Clone(p.out.Bytes()[from:]), []byte(text))
	if found {
		p.out.Truncate(from)
		p.out.Write(before)
		p.out.WriteString("\x1b[" + string(colour) + "m" + text + "\x1b[0m")
		p.out.Write(after)
	}
}

// caption writes a line that heads a part of the report.
func (p *page) caption(text string) {
	from := p.out.Len()
	p.line(0, "%s", text)
	p.tint(from, text, boldInk)
}
