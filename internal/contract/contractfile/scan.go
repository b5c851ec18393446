package contractfile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/base/syntax"
)

// symbols end a name that has no quotes.
const symbols = `:/<>,=;"“”`

// A line is the unread rest of one statement. Its first error is kept, and every read after
// that error finds nothing.
type line struct {
	rest   string
	pos    source.Pos
	fault  string
	faulty source.Pos
}

func (l *line) failf(pos source.Pos, format string, args ...any) {
	if l.fault == "" {
		l.fault, l.faulty, l.rest = fmt.Sprintf(format, args...), pos, ""
	}
}

func (l *line) advance(bytes int) string {
	passed := l.rest[:bytes]
	l.rest = l.rest[bytes:]
	l.pos.Column += utf8.RuneCountInString(passed)
	return passed
}

func endsName(r rune) bool { return syntax.IsBlank(r) || strings.ContainsRune(symbols, r) }

func startsComment(text string) bool {
	return strings.HasPrefix(text, "--") || strings.HasPrefix(text, "#")
}

func (l *line) skipBlanks() {
	l.advance(len(l.rest) - len(strings.TrimLeftFunc(l.rest, syntax.IsBlank)))
}

// here returns the place of what comes next, past blanks and a comment.
func (l *line) here() source.Pos {
	if l.skipBlanks(); startsComment(l.rest) {
		l.rest = ""
	}
	return l.pos
}

func (l *line) done() bool {
	l.here()
	return l.rest == ""
}

// peek returns the next word, if it has no quotes.
func (l *line) peek() string {
	l.here()
	if end := strings.IndexFunc(l.rest, endsName); end >= 0 {
		return l.rest[:end]
	}
	return l.rest
}

func (l *line) symbol(s string) bool {
	if l.here(); !strings.HasPrefix(l.rest, s) {
		return false
	}
	l.advance(len(s))
	return true
}

// keyword takes a word in any letter case.
func (l *line) keyword(word string) bool {
	next := l.peek()
	if !strings.EqualFold(next, word) {
		return false
	}
	l.advance(len(next))
	return true
}

func (l *line) need(ok bool, what string) {
	switch {
	case ok:
	case l.done():
		l.failf(l.pos, "expected %s, but the line ends", what)
	case strings.IndexAny(l.rest, syntax.Dashes) == 0:
		l.failf(l.pos, "%s", syntax.Unexpected([]rune(l.peek())[0]))
	default:
		l.failf(l.pos, "expected %s, not %.40q", what, strings.FieldsFunc(l.rest, syntax.IsBlank)[0])
	}
}

func (l *line) name(what string) Word {
	w := Word{Pos: l.here()}
	switch inside, curly := syntax.Curly(l.rest); {
	case strings.HasPrefix(l.rest, `"`):
		quoted, err := strconv.QuotedPrefix(l.rest)
		if err != nil {
			l.failf(w.Pos, `this name has no closing quote; inside quotes, write \" and \\ for " and \`)
			break
		}
		w.Text, _ = strconv.Unquote(l.advance(len(quoted)))
	case curly > 0:
		w.Text = inside
		l.advance(curly)
	default:
		w.Text = l.advance(len(l.peek()))
		l.need(w.Text != "", what)
	}
	if strings.TrimSpace(w.Text) == "" {
		l.failf(w.Pos, "expected %s, but the name is empty", what)
	}
	return w
}

// text takes the rest of the line, in which nothing is a comment.
func (l *line) text() string {
	return strings.Join(strings.FieldsFunc(l.advance(len(l.rest)), syntax.IsBlank), " ")
}

// Quote writes a name as a contract file needs it.
func Quote(name string) string {
	odd := func(r rune) bool {
		return endsName(r) || !unicode.IsPrint(r) || strings.ContainsRune("!'‘’≤≥≠", r)
	}
	// These would end a place, or begin another form or sentence.
	misread := slices.Contains([]string{"or", "where", "logged", "no", "never"}, strings.ToLower(name))
	if _, curly := syntax.Curly(name); curly > 0 || misread || name == "" || strings.ContainsFunc(name, odd) || startsComment(name) || isNumber(name) {
		return strconv.Quote(name)
	}
	return name
}

func isNumber(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }
