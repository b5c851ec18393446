package xmldoc

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"github.com/troth-verify/troth/internal/source"
)

const (
	// MaxDepth is 30 times the depth of the deepest public process. It makes
	// plain recursion safe in every later pass.
	MaxDepth = 1000
	// maxNodes keeps the tree within a gigabyte.
	maxNodes = 2_000_000
	// maxRun bounds the comments and texts between two tags, which xmlquery
	// appends in quadratic time.
	maxRun = 2000
)

// A survey is the pass that finds what xmlquery does not: exact positions, and
// the places and causes of errors.
type survey struct {
	file       string
	decoder    *xml.Decoder
	cursor     cursor
	elements   []*Element // in document order
	open       []openTag
	comments   []Comment
	settled    int // how many comments a tag has followed
	nodes, run int
}

type openTag struct {
	name    xml.Name
	element *Element
}

func surveyText(file string, t *text) (*survey, error) {
	s := &survey{file: file, decoder: xml.NewDecoder(strings.NewReader(t.content)), cursor: t.begin()}
	s.decoder.Entity = map[string]string{}
	s.decoder.CharsetReader = alreadyDecoded
	for {
		s.cursor.moveTo(int(s.decoder.InputOffset()))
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

func alreadyDecoded(_ string, input io.Reader) (io.Reader, error) { return input, nil }

func (s *survey) errorf(format string, args ...any) error {
	return source.Errorf(s.file, s.cursor.pos, format, args...)
}

func (s *survey) syntaxError(err error) error {
	cause := strings.TrimPrefix(err.Error(), "xml: ")
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		cause = syntax.Msg
	}
	if strings.HasPrefix(cause, "unexpected EOF") {
		return s.errorf("ill-formed XML: the file ends inside what starts here")
	}
	end := int(s.decoder.InputOffset())
	if reference, ok := strings.CutPrefix(cause, "invalid character entity "); ok {
		s.cursor.moveTo(strings.LastIndexByte(s.cursor.text.content[:end], '&'))
		return s.errorf("ill-formed XML: unknown entity %.40s; write a plain & as &amp; (external entities are never read)", reference)
	}
	if strings.HasPrefix(cause, "expected element name after <") || strings.HasPrefix(cause, "invalid XML name") {
		return s.errorf("ill-formed XML: %.80s; write a plain < as &lt;", cause)
	}
	s.cursor.moveTo(end - 1)
	return s.errorf("ill-formed XML: %.200s", cause)
}

func (s *survey) finish() error {
	if len(s.open) > 0 {
		last := s.open[len(s.open)-1]
		return source.Errorf(s.file, last.element.Pos, "ill-formed XML: <%s> is never closed", written(last.name))
	}
	if len(s.elements) == 0 {
		return s.errorf("the file holds no XML element")
	}
	return nil
}

func (s *survey) take(token xml.Token) error {
	if s.nodes++; s.nodes > maxNodes {
		return s.errorf("the file has more than the limit of %d tags and texts", maxNodes)
	}
	if s.run++; s.run > maxRun {
		return s.errorf("more than the limit of %d comments and texts follow each other", maxRun)
	}
	switch token := token.(type) {
	case xml.StartElement:
		s.run = 0
		return s.enter(token)
	case xml.EndElement:
		s.run = 0
		return s.leave(token.Name)
	case xml.CharData:
		if len(s.open) == 0 && len(bytes.TrimSpace(token)) > 0 {
			rest := s.cursor.rest()
			s.cursor.moveTo(s.cursor.offset + len(rest) - len(strings.TrimLeft(rest, " \t\n")))
			return s.errorf("ill-formed XML: text outside the root element")
		}
	case xml.Comment:
		comment := Comment{Pos: s.cursor.pos, Text: string(token)}
		if len(s.open) > 0 {
			comment.Parent = s.open[len(s.open)-1].element
		}
		s.comments = append(s.comments, comment)
	case xml.Directive:
		if len(s.elements) > 0 || len(s.decoder.Entity) > 0 {
			return s.errorf("ill-formed XML: <! starts neither a comment nor a CDATA section")
		}
		if err := declareEntities(string(token), strings.Count(s.cursor.rest(), "&"), s.decoder.Entity); err != nil {
			return s.errorf("%v", err)
		}
	}
	return nil
}

func (s *survey) enter(tag xml.StartElement) error {
	e := &Element{Pos: s.cursor.pos, start: s.cursor, content: int(s.decoder.InputOffset())}
	switch {
	case len(s.open) >= MaxDepth:
		return s.errorf("elements are nested deeper than the limit of %d", MaxDepth)
	case len(s.open) > 0:
		e.Parent = s.open[len(s.open)-1].element
		e.Parent.Children = append(e.Parent.Children, e)
		e.prefixes = e.Parent.prefixes
	case len(s.elements) > 0:
		return s.errorf("ill-formed XML: <%s> is a second root element", written(tag.Name))
	}
	seen, declared := map[xml.Name]bool{}, map[string]string(nil)
	for _, a := range tag.Attr {
		if seen[a.Name] {
			return s.errorf("ill-formed XML: <%s> has the attribute %s twice", written(tag.Name), written(a.Name))
		}
		seen[a.Name] = true
		if prefix, ok := declaration(a.Name); ok {
			if declared == nil {
				declared = map[string]string{}
				e.prefixes = &prefixes{declared, e.prefixes}
			}
			declared[prefix] = a.Value
		}
	}
	if _, ok := e.Namespace(tag.Name.Space); !ok {
		return s.errorf("the prefix of <%s> is not declared; add xmlns:%s=\"…\"", written(tag.Name), tag.Name.Space)
	}
	s.open = append(s.open, openTag{tag.Name, e})
	s.elements = append(s.elements, e)
	for ; s.settled < len(s.comments); s.settled++ {
		s.comments[s.settled].Next = e
	}
	return nil
}

func (s *survey) leave(name xml.Name) error {
	if len(s.open) == 0 {
		return s.errorf("ill-formed XML: </%s> closes nothing", written(name))
	}
	last := s.open[len(s.open)-1]
	if last.name != name {
		return s.errorf("ill-formed XML: </%s> stands where <%s> of line %d must be closed",
			written(name), written(last.name), last.element.Pos.Line)
	}
	if last.element.End = s.cursor.pos; s.cursor.offset == int(s.decoder.InputOffset()) {
		last.element.End.Column-- // the start tag has closed itself
	}
	s.open, s.settled = s.open[:len(s.open)-1], len(s.comments)
	return nil
}

// declaration returns the prefix that an attribute declares, if it declares one.
func declaration(name xml.Name) (string, bool) {
	if name.Space == "xmlns" {
		return name.Local, true
	}
	return "", name == xml.Name{Local: "xmlns"}
}

func written(name xml.Name) string {
	if name.Space == "" {
		return name.Local
	}
	return name.Space + ":" + name.Local
}
