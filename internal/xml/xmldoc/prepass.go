package xmldoc

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/troth-verify/troth/internal/base/memory"
	"github.com/troth-verify/troth/internal/base/source"
)

const (
	// MaxDepth is 30 times the depth of the deepest public process. It makes
	// plain recursion safe in every later pass.
	MaxDepth = 1000
	// maxNodes keeps the tree within a gigabyte.
	maxNodes = 1_000_000
	// maxRun bounds the comments and texts between two tags, which xmlquery
	// appends in quadratic time.
	maxRun = 1000
	// maxAttributes lets an attribute be looked up by a plain search. It counts
	// namespace declarations too.
	maxAttributes = 1000
	// maxName is the length in bytes of a name, which messages and models repeat.
	maxName = 1000
)

// A prepass tokenises the text before xmlquery does, for what xmlquery does not
// give: exact positions, and the positions and causes of errors.
type prepass struct {
	file       string
	decoder    *xml.Decoder
	normalised []byte // the text with a space for each tab or line end in a start tag, as XML reads values
	warnings   source.Diagnostics
	cursor     cursor
	elements   []*Element // in document order
	open       []openTag
	comments   []Comment
	attached   int // the comments before this index have their Next, or never will
	nodes, run int
	hasDoctype bool
	unread     map[string]string // why each of these entities has no value
}

type openTag struct {
	name    xml.Name
	element *Element
}

func runPrepass(file string, t *text) (*prepass, error) {
	s := &prepass{file: file, decoder: newDecoder(t.content), cursor: t.begin(), normalised: []byte(t.content)}
	for {
		s.cursor.moveTo(int(s.decoder.InputOffset()))
		if hasTooManyAttributes(s.cursor.rest()) {
			return nil, s.pastLimit("this element has more than the limit of %d attributes", maxAttributes)
		}
		memory.Poll()
		token, err := s.decoder.RawToken()
		if errors.Is(err, io.EOF) {
			return s, s.finish()
		}
		if err != nil {
			return nil, s.syntaxError(err)
		}
		if err := s.take(token); err != nil {
			return nil, err
		}
	}
}

// hasTooManyAttributes reports whether a text starts with a tag that has too many
// attributes. The decoder would first store them all.
func hasTooManyAttributes(text string) bool {
	if len(text) < 2 || text[0] != '<' || text[1] == '!' || text[1] == '?' {
		return false
	}
	text = text[1:]
	for range maxAttributes + 1 {
		i := strings.IndexAny(text, `"'<>`)
		if i < 0 || text[i] == '<' || text[i] == '>' {
			return false
		}
		value, rest, _ := strings.Cut(text[i+1:], text[i:i+1])
		if text = rest; strings.Contains(value, "<") {
			return false // a quote is lost
		}
	}
	return true
}

func newDecoder(content string) *xml.Decoder {
	decoder := xml.NewDecoder(strings.NewReader(content))
	decoder.Entity, decoder.CharsetReader = map[string]string{}, alreadyDecoded
	return decoder
}

func alreadyDecoded(_ string, input io.Reader) (io.Reader, error) { return input, nil }

func (s *prepass) errorf(format string, args ...any) error {
	return source.Errorf(s.file, s.cursor.pos, format, args...)
}

func (s *prepass) pastLimit(format string, args ...any) error {
	return source.PastLimit(s.file, s.cursor.pos, format, args...)
}

func (s *prepass) finish() error {
	if len(s.open) > 0 {
		last := s.open[len(s.open)-1]
		return source.Errorf(s.file, last.element.Pos, "ill-formed XML: <%s> is never closed", qualified(last.name))
	}
	if len(s.elements) == 0 {
		return s.errorf("the file holds no XML element")
	}
	return nil
}

func (s *prepass) take(token xml.Token) error {
	if end, ok := token.(xml.EndElement); ok {
		s.run = 0
		return s.leave(end.Name)
	}
	if s.nodes++; s.nodes > maxNodes {
		return s.pastLimit("the file has more than the limit of %d elements, attributes and texts", maxNodes)
	}
	if s.run++; s.run > maxRun {
		return s.pastLimit("more than the limit of %d comments and texts follow each other", maxRun)
	}
	switch token := token.(type) {
	case xml.StartElement:
		s.run, s.nodes = 0, s.nodes+len(token.Attr)
		return s.enter(token)
	case xml.CharData:
		if len(s.open) == 0 && len(bytes.TrimFunc(token, isBlank)) > 0 {
			rest := s.cursor.rest()
			s.cursor.moveTo(s.cursor.offset + len(rest) - len(strings.TrimLeftFunc(rest, isBlank)))
			return s.errorf("ill-formed XML: text outside the root element")
		}
	case xml.Comment:
		comment := Comment{Pos: s.cursor.pos, Text: string(token)}
		if len(s.open) > 0 {
			comment.Parent = s.open[len(s.open)-1].element
		}
		s.comments = append(s.comments, comment)
	case xml.Directive:
		if len(s.elements) > 0 || s.hasDoctype {
			return s.errorf("ill-formed XML: <! starts neither a comment nor a CDATA section")
		}
		s.hasDoctype = true
		return s.readDoctype(string(token))
	}
	return nil
}

// isBlank also takes a byte-order mark, which is left inside where files are joined.
func isBlank(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' }

func (s *prepass) enter(tag xml.StartElement) error {
	e := &Element{Pos: s.cursor.pos, start: s.cursor, content: int(s.decoder.InputOffset())}
	switch {
	case len(s.open) >= MaxDepth:
		return s.pastLimit("elements are nested deeper than the limit of %d", MaxDepth)
	case isLong(tag.Name) || slices.ContainsFunc(tag.Attr, hasLongName):
		return s.pastLimit("this element has a name or a namespace that is longer than the limit of %d bytes", maxName)
	case len(s.open) > 0:
		e.Parent = s.open[len(s.open)-1].element
		e.Parent.Children = append(e.Parent.Children, e)
		e.prefixes = e.Parent.prefixes
	case len(s.elements) > 0:
		return s.errorf("ill-formed XML: <%s> is a second root element", qualified(tag.Name))
	}
	if err := s.declare(e, tag); err != nil {
		return err
	}
	for i := s.cursor.offset; i < e.content; i++ {
		if s.normalised[i] == '\n' || s.normalised[i] == '\t' {
			s.normalised[i] = ' '
		}
	}
	s.open = append(s.open, openTag{tag.Name, e})
	s.elements = append(s.elements, e)
	for ; s.attached < len(s.comments); s.attached++ {
		s.comments[s.attached].Next = e
	}
	return nil
}

func isLong(name xml.Name) bool { return len(name.Space)+len(name.Local) > maxName }

// hasLongName also measures what a name attribute or a namespace declaration brings in.
func hasLongName(a xml.Attr) bool {
	_, declares := declaration(a.Name)
	return isLong(a.Name) || len(a.Value) > maxName && (declares || a.Name == xml.Name{Local: "name"})
}

// declare gives an element the namespaces that its tag declares.
func (s *prepass) declare(e *Element, tag xml.StartElement) error {
	seen, declared := map[xml.Name]bool{}, map[string]string(nil)
	for _, a := range tag.Attr {
		if seen[a.Name] {
			return s.errorf("ill-formed XML: <%s> has the attribute %s twice", qualified(tag.Name), qualified(a.Name))
		}
		seen[a.Name] = true
		if prefix, ok := declaration(a.Name); ok {
			if declared == nil {
				declared = map[string]string{}
				e.prefixes = &prefixes{declared, e.prefixes}
			}
			declared[prefix] = strings.TrimSpace(a.Value)
		}
	}
	if _, ok := e.Namespace(tag.Name.Space); !ok {
		return s.errorf("the prefix of <%s> is not declared; add xmlns:%s=\"…\"", qualified(tag.Name), tag.Name.Space)
	}
	return nil
}

func (s *prepass) leave(name xml.Name) error {
	if len(s.open) == 0 {
		return s.errorf("ill-formed XML: </%s> closes nothing", qualified(name))
	}
	last := s.open[len(s.open)-1]
	if last.name != name {
		return s.errorf("ill-formed XML: </%s> stands where <%s> of line %d must be closed",
			qualified(name), qualified(last.name), last.element.Pos.Line)
	}
	if last.element.End = s.cursor.pos; s.cursor.offset == int(s.decoder.InputOffset()) {
		last.element.End.Column-- // the start tag has closed itself
	}
	s.open, s.attached = s.open[:len(s.open)-1], len(s.comments)
	return nil
}

// declaration returns the prefix that an attribute declares, if it declares one.
func declaration(name xml.Name) (string, bool) {
	if name.Space == "xmlns" {
		return name.Local, true
	}
	return "", name == xml.Name{Local: "xmlns"}
}

func qualified(name xml.Name) string {
	if name.Space == "" {
		return name.Local
	}
	return name.Space + ":" + name.Local
}
