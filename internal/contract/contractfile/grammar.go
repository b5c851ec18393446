package contractfile

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"

	"github.com/troth-verify/troth/internal/base/source"
)

// This file is the grammar of the statements that version 2 adds. No word is
// reserved, and each choice is plain from the next token or two.

type (
	statement struct {
		Event *eventStatement `parser:"  'event' @@"`
		Term  *termStatement  `parser:"| 'term' @@"`
	}
	eventStatement struct {
		Name  name   `parser:"@@ '='"`
		Forms []form `parser:"@@ ('or' @@)* ';'?"`
	}
	form struct {
		Place   *place       `parser:"( @@"`
		Logged  *name        `parser:"| 'logged' @@"`
		Message *message     `parser:"| @@ )"`
		Where   []comparison `parser:"('where' @@ ('and' @@)*)?"`
	}
	message struct {
		Party     name   `parser:"@@"`
		Verb      string `parser:"@('sends' | 'answers' | 'fails')"`
		Operation name   `parser:"@@"`
		To        *name  `parser:"('to' @@)?"`
	}
	comparison struct {
		Field    name   `parser:"@@"`
		Operator string `parser:"@('=' | '!=' | '<=' | '>=' | '<' | '>')"`
		Value    name   `parser:"@@"`
	}

	termStatement struct {
		Name  name       `parser:"@@ ':'"`
		No    *noneAfter `parser:"( 'no' @@"`
		Never *never     `parser:"| 'never' @@"`
		Other *sentence  `parser:"| @@ ) ';'?"`
	}
	noneAfter struct {
		E events `parser:"@@ 'after'"`
		T events `parser:"@@"`
	}
	never struct {
		Both *both   `parser:"  'both' @@"`
		E    *events `parser:"| @@"`
	}
	both struct {
		E events `parser:"@@ 'and'"`
		T events `parser:"@@"`
	}
	// A sentence begins with events, a field or a debtor, which all look alike.
	sentence struct {
		Subject   events      `parser:"@@"`
		OnlyAfter *events     `parser:"( 'only' 'after' @@"`
		AtMost    *count      `parser:"| 'at' 'most' @@"`
		Possible  bool        `parser:"| @'is' 'possible'"`
		Fields    *fields     `parser:"| 'of' @@"`
		Owes      *obligation `parser:"| 'owes' @@ )"`
	}
	count struct {
		Word  *name `parser:"  (?= 'once' | 'twice') @@"`
		Times *name `parser:"| @@ ('times' | 'time')"`
	}
	fields struct {
		E      events `parser:"@@"`
		Equals bool   `parser:"(@'equals' | 'comes' 'from')"`
		From   name   `parser:"@@ 'of'"`
		T      events `parser:"@@"`
	}
	obligation struct {
		Creditor name        `parser:"@@"`
		E        events      `parser:"@@"`
		Parts    []qualifier `parser:"(','? @@)*"`
	}
	qualifier struct {
		Pos    lexer.Position
		Within *duration `parser:"  'within' @@"`
		After  *events   `parser:"| 'after' @@"`
		Unless *events   `parser:"| 'unless' @@"`
		Else   *repair   `parser:"| 'else' @@"`
	}
	repair struct {
		R      events   `parser:"@@ 'within'"`
		Within duration `parser:"@@"`
	}
	duration struct {
		Number name `parser:"@@"`
		Unit   name `parser:"@@"`
	}
	events struct {
		Names []name `parser:"@@ ('or' @@)*"`
	}
	name struct {
		Pos    lexer.Position
		Bare   string `parser:"  @Word"`
		Quoted string `parser:"| @Quoted"`
	}
)

// A place is the span of a path, which the scanner of version 1 reads.
type place struct{ from, to int }

// Parse takes all up to the next form.
func (p *place) Parse(tokens *lexer.PeekingLexer) error {
	start := tokens.MakeCheckpoint()
	first, second := tokens.Next(), tokens.Peek()
	if !isWord(first, "before", "after", "start", "end") || isWord(second, "sends", "answers", "fails") {
		tokens.LoadCheckpoint(start)
		return participle.NextMatch
	}
	for !tokens.Peek().EOF() && !isWord(tokens.Peek(), "or", "where", ";") {
		tokens.Next()
	}
	p.from, p.to = first.Pos.Offset, tokens.Peek().Pos.Offset
	return nil
}

func isWord(token *lexer.Token, words ...string) bool {
	return slices.Contains(words, strings.ToLower(token.Value))
}

// keywords are all the words of the grammar, for suggestions.
var keywords = strings.Fields(`or and where logged sends answers fails to before after no never both only at most is
	possible of owes once twice times equals comes from within unless else`)

const blanks = `\s\p{Z}\x{FEFF}\x{200B}`

var grammar = sync.OnceValue(func() *participle.Parser[statement] {
	return participle.MustBuild[statement](
		participle.Lexer(lexer.MustSimple([]lexer.SimpleRule{
			{Name: "blank", Pattern: `[` + blanks + `]+|(--|#).*`},
			{Name: "Quoted", Pattern: `"(\\.|[^"\\])*"|'[^']*'|“[^”]*”|‘[^’]*’`},
			{Name: "Word", Pattern: `[^` + blanks + `:<>,=;!"'“”‘’≤≥≠]+`},
			{Name: "Symbol", Pattern: `[<>!]=|.`},
		})),
		participle.CaseInsensitive("Word"), participle.UseLookahead(0),
	)
})

// expected finds the first item of the EBNF in participle's message.
var expected = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`\(expected [( ]*("[^"]+"(?: \| "[^"]+")*|\w+)`)
})

// productions says in words what each production that may be missing looks like.
var productions = map[string]string{
	"Name":           "a name",
	"Events":         "the name of an event",
	"Duration":       "a duration, such as 2 days",
	"Count":          `"once" or a number of times`,
	"Form":           `a message such as "Buyer sends order", or a place such as "after Check"`,
	"Comparison":     "a comparison, such as amount >= 100",
	"Qualifier":      `"within", "after", "unless" or "else"`,
	"EventStatement": "the name of the event",
	"TermStatement":  "the name of the term",
}

// explain words a syntax error, and returns the offset of its token.
func explain(err error, text string) (offset int, message string) {
	var token lexer.Token
	if unexpected, ok := errors.AsType[*participle.UnexpectedTokenError](err); ok {
		token = unexpected.Unexpected
	} else if located, ok := errors.AsType[participle.Error](err); ok {
		token.Pos = located.Position()
		rest := strings.Fields(text[min(token.Pos.Offset, len(text)):])
		token.Value = append(rest, "")[0]
	}
	wanted, candidates := "", keywords
	if found := expected().FindStringSubmatch(err.Error()); found != nil {
		switch wanted = found[1]; {
		case wanted == `"only"`:
			wanted = `"owes", "only after", "at most", "is possible" or "of"`
		case wanted[0] == '"':
			candidates, wanted = strings.Split(strings.Trim(wanted, `"`), `" | "`), strings.ReplaceAll(wanted, " | ", " or ")
		default:
			wanted = cmp.Or(productions[wanted], productions["Events"])
		}
	}
	switch {
	case token.Value == "":
		return token.Pos.Offset, "expected " + cmp.Or(wanted, "more") + ", but the line ends"
	case strings.ContainsAny(token.Value, `"'“‘`) && utf8.RuneCountInString(token.Value) == 1:
		return token.Pos.Offset, "this text has no closing quote"
	case wanted == "":
		message = fmt.Sprintf("%.40q is out of place here", token.Value)
	default:
		message = fmt.Sprintf("expected %s, not %.40q", wanted, token.Value)
	}
	near := slices.DeleteFunc(slices.Clone(candidates), func(word string) bool {
		return strings.EqualFold(word, token.Value) || !source.IsTypo(word, token.Value)
	})
	return token.Pos.Offset, message + source.Suggest(token.Value, near)
}
