package eventlog

import (
	"bytes"
	"math"
	"strconv"
	"unicode/utf8"

	"github.com/troth-verify/troth/internal/base/source"
)

// An xmlScanner reads the tags of an XML document, and checks that they nest. No value
// of an attribute may contain "<", so the text from one "<" to the next has a whole tag.
// XES has no character data, which is skipped.
type xmlScanner struct {
	*reader
	column int // in bytes from 0, after the last piece

	// The tag at hand, whose slices last until the next.
	name               []byte // without a prefix
	key, value         []byte // the attributes of these names, with their references still in them
	opens, ends        bool   // both for an empty element
	tagLine, tagColumn int

	open   []byte // the names of the open elements
	starts []int  // where each begins in open
}

func splitAtTags(data []byte, atEOF bool) (advance int, piece []byte, err error) {
	if len(data) == 0 {
		return 0, nil, nil
	}
	if i := bytes.IndexByte(data[1:], '<'); i >= 0 {
		return i + 1, data[:i+1], nil
	} else if atEOF {
		return len(data), data, nil
	}
	return 0, nil, nil
}

func (x *xmlScanner) piece() ([]byte, bool) {
	if x.line >= math.MaxInt32 || !x.scan() {
		return nil, false
	}
	piece := x.scanner.Bytes()
	x.tagLine, x.tagColumn = x.line+1, x.column
	if x.column += len(piece); bytes.IndexByte(piece, '\n') >= 0 {
		x.line += bytes.Count(piece, []byte{'\n'})
		x.column = len(piece) - 1 - bytes.LastIndexByte(piece, '\n')
	}
	return piece, true
}

func (x *xmlScanner) pos() source.Pos { return source.Pos{Line: x.tagLine, Column: x.tagColumn + 1} }

// next moves to the next tag, and reports whether there is one.
func (x *xmlScanner) next() (bool, error) {
	for {
		piece, more := x.piece()
		switch {
		case !more && x.end() == nil && len(x.starts) > 0:
			return false, x.fatal(x.pos(), "the file is cut off: it ends within <%.40s>", x.open[x.starts[len(x.starts)-1]:])
		case !more:
			return false, x.end()
		case piece[0] != '<':
		case len(piece) > 1 && (piece[1] == '!' || piece[1] == '?'):
			if err := x.skipDeclaration(piece); err != nil {
				return false, err
			}
		default:
			return true, x.tag(piece[1:])
		}
	}
}

// skipDeclaration skips a comment, a processing instruction, a CDATA section or a document type.
func (x *xmlScanner) skipDeclaration(piece []byte) error {
	start, closer := x.pos(), ">"
	switch {
	case piece[1] == '?':
		closer = "?>"
	case bytes.HasPrefix(piece, []byte("<!--")):
		piece, closer = piece[len("<!--"):], "-->"
	case bytes.HasPrefix(piece, []byte("<![CDATA[")):
		closer = "]]>"
	case !bytes.HasPrefix(piece, []byte("<!DOCTYPE")) || bytes.IndexByte(piece, '[') >= 0:
		return x.fatal(start, "a log may not declare entities or other parts of a document type")
	}
	for !bytes.Contains(piece, []byte(closer)) {
		var more bool
		if piece, more = x.piece(); !more && x.end() != nil {
			return x.end()
		} else if !more {
			return x.fatal(start, "this is never closed with %q", closer)
		}
	}
	return nil
}

// endsName has the bytes that no name of an element or an attribute contains.
var endsName = [256]bool{' ': true, '\t': true, '\n': true, '/': true, '>': true, '=': true, '"': true, '\'': true}

func cutName(text []byte) (name, rest []byte) {
	i := 0
	for i < len(text) && !endsName[text[i]] {
		i++
	}
	return text[:i], skipSpace(text[i:])
}

func skipSpace(text []byte) []byte {
	for len(text) > 0 && text[0] <= ' ' {
		text = text[1:]
	}
	return text
}

// tag reads what follows "<".
func (x *xmlScanner) tag(rest []byte) error {
	rest, x.ends = bytes.CutPrefix(rest, []byte("/"))
	name, rest := cutName(rest)
	x.name, x.key, x.value, x.opens = name[bytes.LastIndexByte(name, ':')+1:], nil, nil, !x.ends
	for x.opens && len(rest) > 0 && !endsName[rest[0]] {
		var attribute []byte
		if attribute, rest = cutName(rest); len(rest) == 0 || rest[0] != '=' {
			return x.malformed()
		}
		if rest = skipSpace(rest[1:]); len(rest) == 0 || rest[0] != '"' && rest[0] != '\'' {
			return x.malformed()
		}
		length := bytes.IndexByte(rest[1:], rest[0])
		switch {
		case length < 0, string(attribute) == "key" && x.key != nil, string(attribute) == "value" && x.value != nil:
			return x.malformed()
		case string(attribute) == "key":
			x.key = rest[1 : 1+length]
		case string(attribute) == "value":
			x.value = rest[1 : 1+length]
		}
		rest = skipSpace(rest[length+2:])
	}
	switch depth := len(x.starts); {
	case len(name) == 0:
		return x.malformed()
	case x.opens && depth == MaxDepth:
		return x.fatal(x.pos(), "this element is nested deeper than the limit of %d levels", MaxDepth)
	case x.opens && bytes.HasPrefix(rest, []byte("/>")):
		x.ends = true
	case !bytes.HasPrefix(rest, []byte(">")):
		return x.malformed()
	case x.opens:
		x.starts, x.open = append(x.starts, len(x.open)), append(x.open, name...)
	case depth == 0:
		return x.fatal(x.pos(), "</%.40s> closes nothing", name)
	case !bytes.Equal(name, x.open[x.starts[depth-1]:]):
		return x.fatal(x.pos(), "expected </%.40s>, not </%.40s>", x.open[x.starts[depth-1]:], name)
	default:
		x.starts, x.open = x.starts[:depth-1], x.open[:x.starts[depth-1]]
	}
	return nil
}

func (x *xmlScanner) malformed() error {
	return x.fatal(x.pos(), `this tag is cut off or malformed; within a value, write "<" as &lt; and a quote as &quot;`)
}

var entities = map[string]rune{"lt": '<', "gt": '>', "amp": '&', "quot": '"', "apos": '\''}

// appendValue appends the value of an attribute with its references replaced.
func (x *xmlScanner) appendValue(to, value []byte) ([]byte, error) {
	if bytes.IndexByte(value, '&') >= 0 && !utf8.Valid(value) {
		value = x.clean(value) // so that the result is all in one encoding
	}
	for {
		before, after, found := bytes.Cut(value, []byte("&"))
		if to = append(to, before...); !found {
			return to, nil
		}
		name, rest, closed := bytes.Cut(after, []byte(";"))
		r := entities[string(name)]
		if digits, numeric := bytes.CutPrefix(name, []byte("#")); numeric {
			base := 10
			if digits, numeric = bytes.CutPrefix(digits, []byte("x")); numeric {
				base = 16
			}
			if n, err := strconv.ParseUint(string(digits), base, 21); err == nil {
				r = rune(n)
			}
		}
		if !closed || r == 0 {
			return nil, x.fatal(x.pos(), `this tag has an "&" that begins no known reference; write it as &amp;`)
		}
		to, value = utf8.AppendRune(to, r), rest
	}
}
