// Package identifier mangles the names in a source into those of a C-like
// language. Added to one [Scope], "größe < 3" becomes grosse_lt_3, and the same
// name again becomes grosse_lt_3_2.
package identifier

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// longest keeps within the fixed buffers of the tools that read the result.
const longest = 60

// A Scope holds the identifiers that are taken.
type Scope map[string]bool

// spellings has the Latin letters that are no plain letter with a mark, and the
// signs that tell names such as "x<3" and "x>3" apart.
var spellings = map[rune]string{
	'ß': "ss", 'æ': "ae", 'Æ': "AE", 'œ': "oe", 'Œ': "OE", 'ø': "o", 'Ø': "O", 'ł': "l", 'Ł': "L",
	'đ': "d", 'Đ': "D", 'ð': "d", 'Ð': "D", 'þ': "th", 'Þ': "Th", 'ı': "i",
	'<': " lt ", '>': " gt ", '=': " eq ", '!': " not ", '+': " plus ",
}

// Plain returns an identifier that is as close to a name as can be: an ASCII
// letter, then letters, digits and underscores. A letter of another script
// becomes its code point.
func Plain(name string) string {
	var text strings.Builder
	for _, r := range norm.NFD.String(name) {
		switch {
		case r == '_', r <= unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsDigit(r)):
			text.WriteRune(r)
		case spellings[r] != "":
			text.WriteString(spellings[r])
		case unicode.IsLetter(r), unicode.IsDigit(r):
			fmt.Fprintf(&text, "u%04X", r)
		case !unicode.IsMark(r):
			text.WriteByte(' ')
		}
	}
	plain := strings.Join(strings.Fields(text.String()), "_")
	if plain == "" || !unicode.IsLetter(rune(plain[0])) {
		return "n" + plain
	}
	return plain
}

// Add returns a new, plain identifier with single underscores.
func (s Scope) Add(name string) string {
	stem := Plain(strings.ReplaceAll(name, "_", " "))
	stem = strings.TrimSuffix(stem[:min(len(stem), longest)], "_")
	id := stem
	for n := 2; s[id]; n++ {
		id = fmt.Sprintf("%s_%d", stem, n)
	}
	s[id] = true
	return id
}

// Printable puts text on one line, with nothing that a terminal would obey.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) {
			return ' '
		}
		return r
	}, text)
}

// Comment makes text safe to stand within /* and */, on one line.
func Comment(text string) string {
	return strings.ReplaceAll(strings.ReplaceAll(Printable(text), "*/", "* /"), "/*", "/ *")
}
