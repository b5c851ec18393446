package source

import (
	"fmt"
	"strings"
	"unicode"
)

// DescribeTypographic names a character that a word processor puts in place of a
// plain one, and says what to write. It returns "" for any other.
func DescribeTypographic(r rune) string {
	switch {
	case r <= unicode.MaxASCII:
	case strings.ContainsRune("‘’‚“”„", r):
		return fmt.Sprintf("the typographic quote %c; write a plain one", r)
	case strings.ContainsRune("‐‑–—−", r):
		return fmt.Sprintf("the dash %c; write a plain -", r)
	case r == '\u00a0':
		return "a no-break space; write a plain one"
	case unicode.IsSpace(r):
		return fmt.Sprintf("the special space %U; write a plain one", r)
	case unicode.Is(unicode.Cf, r):
		return fmt.Sprintf("the invisible character %U; remove it", r)
	}
	return ""
}

// IsTypographic reports whether DescribeTypographic names a character.
func IsTypographic(r rune) bool { return DescribeTypographic(r) != "" }
