package syntax

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/troth-verify/troth/internal/base/source"
)

// Read scans a text and has it parsed. The text is the part of a file that
// begins at start; the zero start stands for the beginning of the file.
//
// A keyword in another letter case is a name. Only if the text cannot be read so
// is it parsed again, with all such names as keywords.
func Read[T any](l *Language, file string, start source.Pos, text string, parse func(*lexer.PeekingLexer) (T, error)) (tree T, err error) {
	tokens, err := lexer.Upgrade(l.scanner(file, start, text))
	if err != nil {
		return tree, err
	}
	first := tokens.MakeCheckpoint()
	if tree, err = parse(tokens); err == nil {
		return tree, nil
	}
	for !tokens.Peek().EOF() {
		tokens.Next()
	}
	all := tokens.Range(0, tokens.RawCursor())
	if err = l.hintLetterCase(err, all); l.foldCase(all) {
		tokens.LoadCheckpoint(first)
		if folded, again := parse(tokens); again == nil {
			return folded, nil
		}
	}
	return tree, err
}

// wordLike returns the word of the language that a name is in some letter case, or "".
func (l *Language) wordLike(t *Token) string {
	if t.Type != Name {
		return ""
	}
	return l.tables().folded[strings.ToLower(t.Value)]
}

// foldCase respells the words of the language, and reports whether that gives
// another text to try. It does not if two names would become one.
func (l *Language) foldCase(tokens []Token) (changed bool) {
	spelled := map[string]string{}
	for i := range tokens {
		t := &tokens[i]
		word := l.wordLike(t)
		switch {
		case word == "":
			continue
		case l.tables().keywords[word]:
			t.Type = Keyword
		case spelled[word] != "" && spelled[word] != t.Value:
			return false
		}
		spelled[word], changed = t.Value, changed || t.Value != word
		t.Value = word
	}
	return changed
}

// hintLetterCase adds to a parser's error if the cause may be a keyword in the wrong
// letter case. The parser takes that for a name, and may fail a little later.
func (l *Language) hintLetterCase(err error, tokens []Token) error {
	const lookBack = 3
	list, ok := errors.AsType[source.Diagnostics](err)
	if !ok || len(list) != 1 {
		return err
	}
	d := list[0]
	if end := slices.IndexFunc(tokens, func(t Token) bool { return Pos(&t).Compare(d.Pos) > 0 }); end >= 0 {
		tokens = tokens[:end]
	}
	for _, t := range slices.Backward(tokens[max(len(tokens)-lookBack, 0):]) {
		word := l.wordLike(&t)
		if word != "" && word != t.Value && t.Pos.Line == d.Line && !strings.Contains(d.Message, strconv.Quote(word)+"?") {
			d.Message += fmt.Sprintf("; letter case matters, so %q is not %q", t.Value, word)
			return source.Diagnostics{d}
		}
	}
	return err
}
