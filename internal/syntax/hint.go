package syntax

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/troth-verify/troth/internal/source"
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

// Unexpected words a character that has no place in the language.
func Unexpected(r rune) string {
	message := "unexpected character " + strconv.QuoteRune(r)
	for _, l := range lookalikes {
		if strings.ContainsRune(l.characters, r) {
			return message + ": " + l.advice
		}
	}
	return message
}

// Explain adds to a parser's error if the cause may be a keyword in the wrong
// letter case. The parser takes that for a name, and may fail a little later.
func (l *Language) Explain(err error, tokens *lexer.PeekingLexer) error {
	const lookBack = 2
	list, ok := errors.AsType[source.Diagnostics](err)
	if !ok || len(list) != 1 {
		return err
	}
	d := list[0]
	for !tokens.Peek().EOF() && Pos(tokens.Peek()).Compare(d.Pos) <= 0 {
		tokens.Next()
	}
	passed := slices.DeleteFunc(slices.Clone(tokens.Range(max(tokens.RawCursor()-1-lookBack, 0), tokens.RawCursor())),
		func(t Token) bool { return t.Type != Name || t.Pos.Line != d.Line || Pos(&t).Compare(d.Pos) > 0 })
	words := slices.Concat(l.Keywords, l.Unreserved)
	for _, t := range slices.Backward(passed) {
		i := slices.IndexFunc(words, func(word string) bool { return strings.EqualFold(word, t.Value) })
		if i >= 0 && !slices.Contains(words, t.Value) && !strings.Contains(d.Message, strconv.Quote(words[i])+"?") {
			d.Message += fmt.Sprintf("; letter case matters, so %q is not %q", t.Value, words[i])
			return source.Diagnostics{d}
		}
	}
	return err
}
