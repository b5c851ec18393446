package contractfile

import (
	"slices"
	"strings"
	"sync"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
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
		Parts    []qualifier `parser:"@@*"`
	}
	qualifier struct {
		Pos    lexer.Position
		Comma  bool      `parser:"@','?"`
		Within *duration `parser:"( 'within' @@"`
		After  *events   `parser:"| 'after' @@"`
		Unless *events   `parser:"| 'unless' @@"`
		Else   *repair   `parser:"| 'else' @@ )"`
	}
	repair struct {
		R      events   `parser:"@@ 'within'"`
		Within duration `parser:"@@"`
	}
	duration struct {
		Number name  `parser:"@@"`
		Unit   *name `parser:"((?! 'after' | 'unless' | 'else') @@)?"`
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
