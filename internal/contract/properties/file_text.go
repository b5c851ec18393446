package properties

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/base/syntax"
)

// A property file is cut into pieces before any is parsed, since its formulas
// and its XPath have different lexers.

// A piece is some text of a file, with the place where it starts.
type piece struct {
	text string
	pos  source.Pos
}

// from drops the first n bytes, and the white space after them.
func (p piece) from(n int) piece {
	rest := strings.TrimLeftFunc(p.text[n:], unicode.IsSpace)
	return piece{rest, source.After(p.pos, p.text[:len(p.text)-len(rest)])}
}

// word splits off what comes before white space or punctuation.
func (p piece) word() (string, piece) {
	end := strings.IndexFunc(p.text, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(":=;", r) })
	if end < 0 {
		end = len(p.text)
	}
	return p.text[:end], p.from(end)
}

// withoutComments keeps every other character in its place, though in its plain
// form. It returns the comments that have a line to themselves, by that line.
func withoutComments(text string) (string, map[int]string) {
	var code strings.Builder
	comments, number := map[int]string{}, 0
	for line := range strings.Lines(text) {
		number++
		line, ends := strings.CutSuffix(line, "\n")
		at := outsideQuotes(line, "--")
		if at < len(line) && strings.TrimFunc(line[:at], syntax.IsBlank) == "" {
			comments[number] = strings.TrimFunc(strings.TrimLeft(line[at:], "-"), syntax.IsBlank)
		}
		if writePlain(&code, line[:at]); ends {
			code.WriteByte('\n')
		}
	}
	return code.String(), comments
}

// writePlain writes the spaces and quotation marks of a line as XPath needs them.
func writePlain(code *strings.Builder, line string) {
	for line != "" {
		r, length := utf8.DecodeRuneInString(line)
		inside, quoted := quotation(line)
		switch {
		case quoted > 0 && r >= utf8.RuneSelf && !strings.ContainsAny(inside, `"\`):
			code.WriteString(`"` + inside + `"`)
		case quoted > 0:
			code.WriteString(line[:quoted])
		case syntax.IsBlank(r):
			code.WriteByte(' ')
		default:
			code.WriteString(line[:length])
		}
		line = line[max(length, quoted):]
	}
}

// quotation is syntax.Curly for the plain quotation marks too.
func quotation(text string) (inside string, length int) {
	if text[0] != '"' && text[0] != '\'' {
		return syntax.Curly(text)
	}
	if end := 1 + strings.IndexAny(text[1:], text[:1]+"\n"); end > 0 && text[end] != '\n' {
		return text[1:end], end + 1
	}
	return "", 0
}

// outsideQuotes returns the index of a mark, or the length of the text.
func outsideQuotes(text, mark string) int {
	for i := 0; i < len(text); {
		if strings.HasPrefix(text[i:], mark) {
			return i
		}
		_, length := quotation(text[i:])
		i += max(length, 1)
	}
	return len(text)
}
