package contractfile

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
)

// This file words the syntax errors of events and terms.

// keywords are all the words of the grammar, for suggestions.
var keywords = strings.Fields(`or and where logged sends answers fails to before after no never both only at most is
	possible of owes once twice times equals comes from within unless else`)

// openers are the keywords that stand where a name may also stand. A misspelt one is read as a
// name, so the parser fails only at the next token.
var openers = strings.Fields("never both before after start logged once twice")

// expected finds the first item of the EBNF in participle's message.
var expected = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`\(expected [( ]*("[^"]+"(?: \| "[^"]+")*|\w+)`)
})

// items says in words what may stand where an item of the EBNF is missing.
var items = map[string]string{
	"Name":           "a name",
	"Events":         "the name of an event",
	"Duration":       "a duration, such as 2 days",
	"Count":          `"once" or a number of times`,
	"Form":           `a message such as "Buyer sends order", or a place such as "after Check"`,
	"Comparison":     "a comparison, such as amount >= 100",
	"EventStatement": "the name of the event",
	"TermStatement":  "the name of the term",
	`"no"`:           `a sentence, such as "paid only after ordered"`,
	`"only"`:         `"owes", "only after", "at most", "is possible" or "of"`,
	`"equals"`:       `"equals" or "comes from"`,
	`"within"`:       `"within" and a duration`,
}

const owesAdvice = `write an obligation as "DEBTOR owes CREDITOR EVENT", such as "self owes Buyer offered within 2 days"`

const commentAdvice = `a comment starts with "--"`

// wordAdvice has advice for words that users often write where the grammar does not allow them.
var wordAdvice = map[string]string{
	"≥": "write >=", "≤": "write <=", "≠": "write !=",
	"receives": `name the sender, as in "Buyer sends order"`,
	"sends":    `a term names events, so first declare one: "event NAME = PARTY sends OPERATION"`,
	"and":      `events and forms are joined by "or", and a duration has one unit`,
	"before":   `for an order, write "E only after T" or "no E after T"`,
	"after":    `for an order, write "E only after T" or "no E after T"`,
	"must":     owesAdvice, "shall": owesAdvice, "should": owesAdvice, "will": owesAdvice, "has": owesAdvice, "needs": owesAdvice,
	"exactly": `write two terms: "E at most once", and an obligation such as "self owes Buyer E"`,
	"//":      commentAdvice, "/*": commentAdvice, "#": commentAdvice,
	"least": `write "E is possible", or an obligation with "owes"`,
}

// explain words a syntax error, and returns the offset of its token.
func explain(err error, text string) (offset int, message string) {
	if located, ok := errors.AsType[participle.Error](err); ok {
		offset = located.Position().Offset
	}
	tokens, _ := grammar().Lex("", strings.NewReader(text)) // any character is a token
	at := slices.IndexFunc(tokens, func(t lexer.Token) bool { return t.Pos.Offset >= offset })
	if at < 1 {
		return offset, "this statement cannot be read"
	}
	token, previous := tokens[at], tokens[at-1]
	if message := misplacedWord(tokens, at); message != "" {
		return previous.Pos.Offset, message
	}
	wanted, candidates := expectation(err)
	if previous.Value == "," { // the grammar has a comma only before these
		wanted = `"within", "after", "unless" or "else"`
	}
	advice := typoAdvice(token.Value, candidates)
	if opener := typoAdvice(previous.Value, openers); advice == "" && opener != "" && at > 3 {
		return previous.Pos.Offset, fmt.Sprintf("%.40q is out of place here%s", previous.Value, opener)
	}
	if habit, ok := wordAdvice[strings.ToLower(token.Value)]; ok {
		advice = "; " + habit
	}
	switch {
	case token.EOF():
		return previous.Pos.Offset + len(previous.Value), "expected " + cmp.Or(wanted, "more") + ", but the line ends"
	case isWord(&token, `"`, "'", "“", "‘"):
		return offset, "this text has no closing quote"
	case wanted == "":
		return offset, fmt.Sprintf("%.40q is out of place here%s", token.Value, advice)
	}
	return offset, fmt.Sprintf("expected %s, not %.40q%s", wanted, token.Value, advice)
}

// misplacedWord words the errors whose fault lies in the token before the one at an index.
func misplacedWord(tokens []lexer.Token, at int) string {
	token, previous := tokens[at], tokens[at-1]
	touch := func(a, b lexer.Token) bool { return a.Pos.Offset+len(a.Value) == b.Pos.Offset && !b.EOF() }
	switch {
	case at <= 3: // the name of the event or term
	case token.Value == ":" && touch(previous, token) && touch(token, tokens[at+1]):
		prefix := previous.Value[strings.LastIndexAny(previous.Value, "/@")+1:]
		return fmt.Sprintf("a name in a contract has no namespace prefix; leave out %.40q", prefix+":")
	case isWord(&previous, "working", "business", "work", "calendar") && isNumber(tokens[at-2].Value):
		return fmt.Sprintf("a deadline counts every day as 24 hours, weekends too; leave out %q, and give the time that may really pass", previous.Value)
	}
	return ""
}

// expectation returns what the parser missed, if it says, and the keywords that may have been meant.
func expectation(err error) (wanted string, candidates []string) {
	found := expected().FindStringSubmatch(err.Error())
	switch {
	case found == nil:
		return "", keywords
	case items[found[1]] != "" || found[1][0] != '"':
		return cmp.Or(items[found[1]], items["Events"]), keywords
	}
	return phrase.Listed(strings.Split(found[1], " | "), "or"), strings.Split(strings.Trim(found[1], `"`), `" | "`)
}

// typoAdvice ends a message with the word that another is a misspelling of, if there is one.
func typoAdvice(word string, candidates []string) string {
	if slices.Contains(keywords, strings.ToLower(word)) {
		return ""
	}
	return source.Suggest(word, lists.Filter(candidates, func(c string) bool { return source.IsTypo(c, word) }))
}
