package syntax

import (
	"errors"
	"io"
	"regexp"
	"strings"
	"sync"
	"unicode"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"

	"github.com/troth-verify/troth/internal/base/source"
)

// A Grammar parses whole files into the participle grammar G.
//
// There is no lookahead, so that an error names the right token: each choice
// must be plain from its first token. The grammar may capture the token types
// Name, Keyword, Number, String and Symbol. Expressions enter through a type
// whose Parse method calls Part.
//
// Where a production is missing, the message calls it by the words in the name
// of its type: evolutionLine gives "expected an evolution line".
type Grammar[G any] struct {
	language *Language
	parser   func() *participle.Parser[G]
}

// NewGrammar returns a grammar that is built when it is first used.
func NewGrammar[G any](language *Language, options ...participle.Option) *Grammar[G] {
	return &Grammar[G]{language, sync.OnceValue(func() *participle.Parser[G] {
		base := []participle.Option{participle.Lexer(tokenTypes{}), participle.UseLookahead(0)}
		return participle.MustBuild[G](append(base, options...)...)
	})}
}

// Parse reads a file. The error is a source.Diagnostics.
func (g *Grammar[G]) Parse(file, text string) (*G, error) {
	go g.parser() // built while the text is scanned
	return Read(g.language, file, source.Pos{}, text, func(tokens *lexer.PeekingLexer) (*G, error) {
		tree, err := g.parser().ParseFromLexer(tokens)
		if err != nil {
			return nil, reword(file, err, tokens.Peek())
		}
		return tree, nil
	})
}

// Part runs a hand-written parser inside participle's, for a participle.Parseable or for
// participle.ParseTypeWith. A failure on the very first token means that the part is absent,
// and participle tries the next alternative.
func Part(tokens *lexer.PeekingLexer, parse func(*Cursor)) error {
	start := tokens.Cursor()
	c := NewCursor(tokens)
	parse(c)
	if c.err != nil && tokens.Cursor() == start {
		return participle.NextMatch
	}
	return c.err
}

// firstExpected finds the first item of the EBNF in participle's message.
var firstExpected = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`\(expected \(*("[^"]+"(?: \| "[^"]+")*|<\w+>|\w+)`)
})

func reword(file string, err error, next *Token) error {
	if ours, ok := errors.AsType[source.Diagnostics](err); ok {
		return ours
	}
	if unexpected, ok := errors.AsType[*participle.UnexpectedTokenError](err); ok {
		next = &unexpected.Unexpected
		if found := firstExpected().FindStringSubmatch(unexpected.Message()); found != nil {
			return source.Errorf(file, Pos(next), "%s", mismatch(inWords(found[1]), next))
		}
	}
	if next.EOF() {
		return source.Errorf(file, Pos(next), "the file ends too early")
	}
	return source.Errorf(file, Pos(next), "%s is out of place here", describe(next))
}

// inWords turns an item of EBNF into words.
func inWords(item string) string {
	if item[0] == '"' {
		return strings.ReplaceAll(item, " | ", " or ")
	}
	var words strings.Builder
	for i, r := range strings.Trim(item, "<>") {
		if i > 0 && unicode.IsUpper(r) {
			words.WriteByte(' ')
		}
		words.WriteRune(unicode.ToLower(r))
	}
	if strings.ContainsAny(words.String()[:1], "aeiou") {
		return "an " + words.String()
	}
	return "a " + words.String()
}

// tokenTypes tells participle the names of our token types. Grammar.Parse does
// the scanning itself.
type tokenTypes struct{}

func (tokenTypes) Symbols() map[string]lexer.TokenType {
	return map[string]lexer.TokenType{
		"EOF": lexer.EOF, "Name": Name, "Keyword": Keyword, "Number": Number, "String": String, "Symbol": Symbol,
	}
}

func (tokenTypes) Lex(string, io.Reader) (lexer.Lexer, error) { return nil, errors.ErrUnsupported }
