package xmldoc

import (
	"cmp"
	"encoding/xml"
	"errors"
	"strings"
	"unicode/utf8"

	"github.com/troth-verify/troth/internal/base/source"
)

// syntaxError puts an error of the decoder into plain words, with its position.
func (s *prepass) syntaxError(err error) error {
	cause := strings.TrimPrefix(err.Error(), "xml: ")
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		cause = syntax.Msg
	}
	content, end := s.cursor.text.content, int(s.decoder.InputOffset())
	reference, isReference := strings.CutPrefix(cause, "invalid character entity ")
	name, isName := strings.CutPrefix(cause, "invalid XML name: ")
	switch {
	case strings.HasPrefix(cause, "unexpected EOF"):
		return s.errorf("ill-formed XML: the file ends inside what starts here")
	case isReference:
		s.cursor.moveTo(strings.LastIndexByte(content[:end], '&'))
		if why := s.unread[strings.Trim(reference, "&;")]; why != "" {
			return s.errorf("the entity %.40s is not read: %s", reference, why)
		}
		return s.errorf("ill-formed XML: unknown entity %.40s; write a plain & as &amp;", reference)
	case isName && strings.ContainsFunc(name, source.IsTypographic):
		end += strings.IndexFunc(name, source.IsTypographic) - len(name) + 1
	case isName && strings.ContainsFunc(name, func(r rune) bool { return r >= utf8.RuneSelf }):
		return s.errorf("ill-formed XML: the name %.40s has a character that the fourth edition of XML 1.0 does not allow in names", name)
	case isName || strings.HasPrefix(cause, "expected element name after <"):
		return s.errorf("ill-formed XML: %.80s; write a plain < as &lt;", cause)
	case strings.HasPrefix(cause, "illegal character code"):
		// The decoder looks at a text only when it has passed all of it.
		if i := strings.IndexFunc(content[s.cursor.offset:end], isIllegal); i >= 0 {
			end = s.cursor.offset + i + 1
		}
	}
	for end > 1 && !utf8.RuneStart(content[end-1]) {
		end--
	}
	s.cursor.moveTo(end - 1)
	r, _ := utf8.DecodeRuneInString(s.cursor.rest())
	return s.errorf("ill-formed XML: %.200s", cmp.Or(source.DescribeTypographic(r), cause))
}

func isIllegal(r rune) bool { return r < ' ' && r != '\t' && r != '\n' || r == 0xfffe || r == 0xffff }
