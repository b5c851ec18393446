package syntax

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

// Dashes are what word processors make of "-" and "--".
const Dashes = "‐‑‒–—―−"

// lookalikes are what word processors, papers and other languages put in the
// place of our symbols, each with what to write instead.
var lookalikes = []struct{ characters, advice string }{
	{Dashes, `it is a typographic dash; write "-", or "--" before a comment`},
	{"→⇒", `write "->"`},
	{"…", `write two full stops`},
	{"≤", `write "<="`},
	{"≥", `write ">="`},
	{"¬~", `write "!"`},
	{"∧&", `write "and"`},
	{"∨|", `write "or"`},
	{"'", `text stands in double quotes`},
	{"#%/", `a comment starts with "--"`},
}

// unreadable says why a text starts with no token.
func unreadable(text string) string {
	r, _ := utf8.DecodeRuneInString(text)
	if r == '"' || strings.ContainsRune(curlyDouble+curlySingle, r) {
		return "this quotation mark is not closed on its line"
	}
	return Unexpected(r)
}

// Unexpected returns the message for a character that the language does not allow.
func Unexpected(r rune) string {
	message := "unexpected character " + strconv.QuoteRune(r)
	for _, l := range lookalikes {
		if strings.ContainsRune(l.characters, r) {
			return message + ": " + l.advice
		}
	}
	return message
}
