package source

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// EscapeControls escapes control characters, and any others that are given, so
// that the text is safe to print on a terminal.
func EscapeControls(text string, others ...rune) string {
	harmful := func(r rune) bool { return IsTerminalControl(r) || slices.Contains(others, r) }
	if utf8.ValidString(text) && !strings.ContainsFunc(text, harmful) {
		return text
	}
	var safe strings.Builder
	for _, r := range text {
		if harmful(r) {
			safe.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			safe.WriteRune(r)
		}
	}
	return safe.String()
}

// IsTerminalControl reports whether a character could move the cursor, start an
// escape sequence or reorder the text around it.
func IsTerminalControl(r rune) bool {
	return unicode.IsControl(r) || r > unicode.MaxLatin1 && unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}
