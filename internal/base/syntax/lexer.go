// Package syntax holds what the readers of ISPL, formulas, property files and
// rule files share: a lexer, a cursor over its tokens, a precedence-climbing
// parser for expressions, and the bridge to participle, which parses the
// structure around the expressions. Contract files share its hints.
//
// Given [Operators] with "or" at level 1 and "and" at level 2, the tokens of
// "a or b and c" are read as a or (b and c).
package syntax

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/troth-verify/troth/internal/base/memory"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
)

// A Token is a word, number, string or symbol, with its position.
type Token = lexer.Token

// The types of token, under the names that participle's grammars use for them.
const (
	Name    lexer.TokenType = iota + 1 // a word that is not reserved
	Keyword                            // a word of Language.Keywords
	Number                             // digits, with no sign
	String                             // with its double quotes: see Unquote
	Symbol                             // one of Language.Symbols
)

// maxDepth bounds the nesting of brackets and of expressions. It is far beyond
// what people and generators write, and it makes plain recursion safe in the
// parsers and in every later pass.
const maxDepth = 5000

// A Language is the vocabulary of a kind of file. In all of them, "--" starts
// a comment that runs to the end of the line.
type Language struct {
	// Symbols lists the operators and punctuation. The longest match wins.
	Symbols []string
	// Keywords lists the words that are never names.
	Keywords []string
	// Unreserved lists the contextual keywords, which may also be used as names.
	Unreserved []string
	// Joiners has the characters, such as "-.", that belong to a name where
	// another character of the name follows them.
	Joiners string
	// MaxTokens, unless 0, bounds a text. A token takes about 300 bytes on its
	// way to a model, so the size of a file is no bound.
	MaxTokens int

	once       sync.Once
	vocabulary vocabulary
}

// A vocabulary has a language's words and symbols, for looking them up.
type vocabulary struct {
	keywords map[string]bool
	folded   map[string]string // keywords and unreserved words, by their lower case
	symbols  [256][]string     // by first byte
}

func (l *Language) tables() *vocabulary {
	v := &l.vocabulary
	l.once.Do(func() {
		v.keywords, v.folded = map[string]bool{}, map[string]string{}
		for i, word := range slices.Concat(l.Keywords, l.Unreserved) {
			v.keywords[word], v.folded[strings.ToLower(word)] = i < len(l.Keywords), word
		}
		for _, symbol := range l.Symbols {
			v.symbols[symbol[0]] = append(v.symbols[symbol[0]], symbol)
		}
	})
	return v
}

func (l *Language) scanner(file string, start source.Pos, text string) *scanner {
	return &scanner{
		vocabulary: l.tables(), joiners: l.Joiners, maxTokens: cmp.Or(l.MaxTokens, math.MaxInt),
		text: text, file: file, line: max(start.Line, 1), column: max(start.Column, 1),
	}
}

// IsName reports whether a text is a single word of the language.
func (l *Language) IsName(text string) bool {
	return text != "" && wordLength(text, l.Joiners) == len(text)
}

// Pos returns the position of a token.
func Pos(t *Token) source.Pos { return Position(t.Pos) }

// Position converts a position that participle has filled in.
func Position(p lexer.Position) source.Pos { return source.Pos{Line: p.Line, Column: p.Column} }

// Unquote returns the text of a String token. It undoes strconv.Quote.
func Unquote(token string) string {
	if inside, length := Curly(token); length > 0 {
		return inside
	}
	if text, err := strconv.Unquote(token); err == nil {
		return text
	}
	// A backslash that starts no escape stands for itself.
	return token[1 : len(token)-1]
}

type scanner struct {
	*vocabulary
	joiners              string
	text, file           string
	offset, line, column int
	depth                int
	tokens, maxTokens    int
}

// Next implements lexer.Lexer.
func (s *scanner) Next() (Token, error) {
	memory.Poll()
	s.skipBlanks()
	pos := lexer.Position{Filename: s.file, Offset: s.offset, Line: s.line, Column: s.column}
	rest := s.text[s.offset:]
	if rest == "" {
		return lexer.EOFToken(pos), nil
	}
	kind, length := s.match(rest)
	if length == 0 {
		return Token{}, source.Errorf(s.file, Position(pos), "%s", unreadable(rest))
	}
	if s.tokens++; s.tokens > s.maxTokens {
		return Token{}, source.Errorf(s.file, Position(pos), "the file has more than the limit of %s words and symbols", phrase.Number(s.maxTokens))
	}
	value := rest[:length]
	switch value {
	case "(", "[", "{":
		if s.depth++; s.depth > maxDepth {
			return Token{}, source.Errorf(s.file, Position(pos), "%s", tooDeep)
		}
	case ")", "]", "}":
		s.depth = max(s.depth-1, 0)
	}
	s.offset += length
	s.column += utf8.RuneCountInString(value)
	return Token{Type: kind, Value: value, Pos: pos}, nil
}

// IsBlank reports whether a character only separates words: white space, and the
// invisible ones that copying and joining files leave behind.
func IsBlank(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' || r == '\x1a' }

func (s *scanner) skipBlanks() {
	for s.offset < len(s.text) {
		rest := s.text[s.offset:]
		switch r, size := utf8.DecodeRuneInString(rest); {
		case r == '\n':
			s.offset, s.line, s.column = s.offset+1, s.line+1, 1
		case IsBlank(r):
			s.offset, s.column = s.offset+size, s.column+1
		case r == '-' && strings.HasPrefix(rest, "--"):
			comment, _, _ := strings.Cut(rest, "\n")
			s.offset, s.column = s.offset+len(comment), s.column+utf8.RuneCountInString(comment)
		default:
			return
		}
	}
}

// match returns the type and length of the token that a text starts with. The
// length is 0 if there is none.
func (s *scanner) match(text string) (lexer.TokenType, int) {
	if text[0] == '"' {
		return String, stringLength(text)
	}
	if _, n := Curly(text); n > 0 {
		return String, n
	}
	if '0' <= text[0] && text[0] <= '9' {
		return Number, len(text) - len(strings.TrimLeft(text, "0123456789"))
	}
	if n := wordLength(text, s.joiners); n > 0 {
		if s.keywords[text[:n]] {
			return Keyword, n
		}
		return Name, n
	}
	longest := 0
	for _, symbol := range s.symbols[text[0]] {
		if strings.HasPrefix(text, symbol) {
			longest = max(longest, len(symbol))
		}
	}
	return Symbol, longest
}

func wordLength(text, joiners string) int {
	for i, r := range text {
		switch {
		case r == '_' || unicode.IsLetter(r):
		case i == 0:
			return 0
		case continuesWord(r):
		case strings.ContainsRune(joiners, r):
			if next, _ := utf8.DecodeRuneInString(text[i+utf8.RuneLen(r):]); !continuesWord(next) {
				return i
			}
		default:
			return i
		}
	}
	return len(text)
}

func continuesWord(r rune) bool {
	return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) || r >= utf8.RuneSelf && unicode.IsMark(r)
}

func stringLength(text string) int {
	for i := 1; i < len(text) && text[i] != '\n'; i++ {
		switch {
		case text[i] == '"':
			return i + 1
		case text[i] == '\\' && !strings.HasPrefix(text[i+1:], "\n"):
			i++
		}
	}
	return 0
}

// The quotation marks that word processors put in, in any language.
const (
	curlyDouble = "“”„«»"
	curlySingle = "‘’‚"
)

// Curly returns what stands in the typographic quotation marks that a text
// starts with, and the length of the whole. That is 0 if there are none, or they
// are not closed on their line. There are no escapes.
func Curly(text string) (inside string, length int) {
	opening, start := utf8.DecodeRuneInString(text)
	if opening < utf8.RuneSelf {
		return "", 0
	}
	for _, marks := range []string{curlyDouble, curlySingle} {
		if !strings.ContainsRune(marks, opening) {
			continue
		}
		if end := strings.IndexAny(text[start:], marks+"\n"); end >= 0 && text[start+end] != '\n' {
			_, size := utf8.DecodeRuneInString(text[start+end:])
			return text[start : start+end], start + end + size
		}
	}
	return "", 0
}
