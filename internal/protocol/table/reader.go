package table

import (
	"strconv"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
)

// A field is a piece of text and its position.
type field struct {
	text string
	pos  source.Pos
	cell address // zero in XML
}

// with returns other text at the same position.
func (f field) with(text string) field {
	f.text = strings.TrimSpace(text)
	return f
}

// An address is a cell's position in a spreadsheet, counted from 1.
type address struct {
	sheet       string // empty if there is only one
	row, column int
}

// String gives "C5" or "Shop!C5".
func (a address) String() string {
	name := strconv.Itoa(a.row)
	for n := a.column; n > 0; n = (n - 1) / 26 {
		name = string(rune('A'+(n-1)%26)) + name
	}
	if a.sheet != "" {
		return a.sheet + "!" + name
	}
	return name
}

// A reader collects the messages about one file.
type reader struct {
	file             string
	diagnostics      source.Diagnostics
	errors, warnings int
}

// full reports whether no further error will be listed, so that the search for
// a suggestion can be spared.
func (r *reader) full() bool { return r.errors > source.MaxListed }

func (r *reader) errorf(at field, format string, args ...any) {
	r.tell(r.diagnostics.Errorf, &r.errors, at, format, args)
}

func (r *reader) warnf(at field, format string, args ...any) {
	r.tell(r.diagnostics.Warnf, &r.warnings, at, format, args)
}

func (r *reader) tell(add func(string, source.Pos, string, ...any), count *int, at field, format string, args []any) {
	switch *count++; {
	case *count > source.MaxListed+1:
	case *count > source.MaxListed:
		add(r.file, at.pos, "further messages of this kind are not listed")
	case at.cell.row == 0:
		add(r.file, at.pos, format, args...)
	default:
		add(r.file, at.pos, "cell %s: %s", at.cell, source.Shortf(format, args...))
	}
}

// A rawProtocol is a protocol whose names have not been looked up yet.
type rawProtocol struct {
	name, medium, capacity field
	messages               []rawMessage
	roles                  []*rawRole
}

// A declaration names a message or a state. A star means unordered or final.
type declaration struct {
	field
	starred bool
}

// A rawMessage is one of the rows that declare a message. In XML it has no role.
type rawMessage struct {
	declaration
	role int
}

type rawRole struct {
	name   field
	states []declaration // the first is initial
	cells  []rawCell
}

// A rawCell has no text in receive or send if it does not do that.
type rawCell struct {
	pos                     source.Pos
	from, receive, send, to field
}
