package xpath

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

const whiteSpace = " \t\r\n"

type tokenKind int

const (
	endToken      tokenKind = iota
	symbolToken             // punctuation, or a character that XPath does not use
	nameToken               // a name, with its prefix if it has one, or prefix:*
	numberToken             // a numeral
	literalToken            // a string with its quotes
	unclosedToken           // a quote that nothing closes
)

type token struct {
	kind   tokenKind
	text   string
	offset int
}

func (t token) end() int { return t.offset + len(t.text) }

// scan returns the first token at or after an offset. Whether a name or a star
// is an operator is left to the parser, which knows what came before.
func scan(text string, offset int) token {
	rest := strings.TrimLeft(text[offset:], whiteSpace)
	kind, length := classify(rest)
	return token{kind, rest[:length], len(text) - len(rest)}
}

func classify(s string) (tokenKind, int) {
	if s == "" {
		return endToken, 0
	}
	if s[0] == '"' || s[0] == '\'' {
		if end := strings.IndexByte(s[1:], s[0]); end >= 0 {
			return literalToken, end + 2
		}
		return unclosedToken, 1
	}
	if n := numeralLength(s); n > 0 {
		return numberToken, n
	}
	if n := nameLength(s); n > 0 {
		if local, ok := strings.CutPrefix(s[n:], ":"); ok && strings.HasPrefix(local, "*") {
			n += len(":*")
		} else if ok && nameLength(local) > 0 {
			n += len(":") + nameLength(local)
		}
		return nameToken, n
	}
	for _, pair := range [...]string{"//", "::", "..", "!=", "<=", ">="} {
		if strings.HasPrefix(s, pair) {
			return symbolToken, len(pair)
		}
	}
	_, size := utf8.DecodeRuneInString(s)
	return symbolToken, size
}

// numeralLength measures Digits ('.' Digits?)? | '.' Digits at the start of s.
func numeralLength(s string) int {
	const digits = "0123456789"
	rest := strings.TrimLeft(strings.TrimPrefix(strings.TrimLeft(s, digits), "."), digits)
	if n := len(s) - len(rest); s[:n] != "." {
		return n
	}
	return 0
}

// nameLength measures the name without a colon at the start of s.
func nameLength(s string) int {
	const joiners = "\u200c\u200d" // inside words of Persian and of Indic scripts
	for i, r := range s {
		if unicode.IsLetter(r) || r == '_' || unicode.Is(unicode.Nl, r) {
			continue
		}
		if i == 0 || !unicode.IsDigit(r) && !unicode.IsMark(r) && !strings.ContainsRune(".-·・‿⁀"+joiners, r) {
			return i
		}
	}
	return len(s)
}
