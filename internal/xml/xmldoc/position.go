package xmldoc

import (
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/troth-verify/troth/internal/base/source"
)

// A text is what the XML parser reads. The quotes that were added to it take
// no column, so that positions are those of the user's file.
type text struct {
	content string
	added   []int // offsets, ascending
}

// A cursor turns ascending offsets into positions, in linear time overall.
type cursor struct {
	text   *text
	offset int
	pos    source.Pos
}

func (t *text) begin() cursor { return cursor{t, 0, source.Pos{Line: 1, Column: 1}} }

func (c *cursor) rest() string { return c.text.content[c.offset:] }

func (c *cursor) moveTo(offset int) source.Pos {
	offset = min(max(offset, c.offset), len(c.text.content))
	passed := c.text.content[c.offset:offset]
	before, _ := slices.BinarySearch(c.text.added, c.offset+strings.LastIndexByte(passed, '\n')+1)
	after, _ := slices.BinarySearch(c.text.added, offset)
	c.pos = source.After(c.pos, passed)
	c.pos.Column -= after - before
	c.offset = offset
	return c.pos
}

func (c *cursor) skipPast(end string) {
	before, _, _ := strings.Cut(c.rest(), end)
	c.moveTo(c.offset + len(before) + len(end))
}

// TextPos returns where a character of Text stands in the file. Its position
// is given as if Text were a file of its own.
func (e *Element) TextPos(within source.Pos) source.Pos {
	c := e.start
	c.moveTo(e.content)
	return c.follow(within, false)
}

var attributePattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`([^\s=]+)\s*=\s*("[^"]*"|'[^']*')`)
})

// ValuePos is TextPos for the value of an attribute.
func (e *Element) ValuePos(attribute string, within source.Pos) source.Pos {
	c := e.start
	tag := c.text.content[c.offset:e.content]
	for _, match := range attributePattern().FindAllStringSubmatchIndex(tag, -1) {
		if tag[match[2]:match[3]] == attribute {
			value := tag[match[4]+1 : match[5]]
			c.moveTo(c.offset + match[5] - len(strings.TrimLeft(value, " \t\n")))
			return c.follow(within, true)
		}
	}
	return e.Pos
}

// follow moves through character data until it has passed all that is before
// target. References, comments and CDATA marks differ in width from their text,
// and a line end in an attribute's value is a space.
func (c *cursor) follow(target source.Pos, inValue bool) source.Pos {
	at, inCDATA := source.Pos{Line: 1, Column: 1}, false
	for {
		rest := c.rest()
		switch {
		case !inCDATA && strings.HasPrefix(rest, "<![CDATA["):
			inCDATA = true
			c.skipPast("<![CDATA[")
		case !inCDATA && strings.HasPrefix(rest, "<!--"):
			c.skipPast("-->")
		case at.Compare(target) >= 0 || rest == "" || !inCDATA && rest[0] == '<':
			return c.pos
		case inCDATA && strings.HasPrefix(rest, "]]>"):
			inCDATA = false
			c.skipPast("]]>")
		default:
			at.Column++
			if passed := c.skipCharacter(inCDATA); passed == "\n" && !inValue || slices.Contains(lineEndReferences, passed) {
				at = source.Pos{Line: at.Line + 1, Column: 1}
			}
		}
	}
}

var lineEndReferences = []string{"&#10;", "&#xA;", "&#xa;"}

// skipCharacter passes one character or reference, and returns it.
func (c *cursor) skipCharacter(inCDATA bool) string {
	from := c.offset
	if r, size := utf8.DecodeRuneInString(c.rest()); r == '&' && !inCDATA {
		c.skipPast(";")
	} else {
		c.moveTo(from + size)
	}
	return c.text.content[from:c.offset]
}
