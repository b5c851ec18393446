// Package identifier turns the names in a source into those of a C-like language.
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

// Add returns a new identifier as close to a name as the language allows: ASCII
// letters, digits and single underscores, with a letter first.
func (s Scope) Add(name string) string {
	plain := strings.Map(func(r rune) rune {
		switch {
		case unicode.Is(unicode.Mn, r):
			return -1
		case r < unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsDigit(r)):
			return r
		}
		return ' '
	}, norm.NFD.String(name))
	stem := strings.Join(strings.Fields(plain), "_")
	if stem == "" || unicode.IsDigit(rune(stem[0])) {
		stem = "n" + stem
	}
	stem = stem[:min(len(stem), longest)]
	id := stem
	for n := 2; s[id]; n++ {
		id = fmt.Sprintf("%s_%d", stem, n)
	}
	s[id] = true
	return id
}

// Comment makes text safe to stand within /* and */, on one line.
func Comment(text string) string {
	printable := strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) {
			return ' '
		}
		return r
	}, text)
	return strings.ReplaceAll(strings.ReplaceAll(printable, "*/", "* /"), "/*", "/ *")
}
