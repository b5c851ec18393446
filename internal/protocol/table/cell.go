package table

import (
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/protocol"
)

// maxWordsInName bounds the ways to cut a cell into a message and a state.
const maxWordsInName = 10

// longestCell is in bytes. It has room for two messages, a state and the words between them.
const longestCell = 4 * maxName * utf8.UTFMax

// A verb starts a clause of a cell in words.
type verb int

const (
	noVerb verb = iota // the clause is a state alone
	receiveVerb
	sendVerb
	gotoVerb
	ignoreVerb
	forgetVerb
)

var verbs = map[string]verb{
	"receive": receiveVerb, "send": sendVerb, "resend": sendVerb,
	"goto": gotoVerb, "→": gotoVerb, "ignore": ignoreVerb, "forget": forgetVerb,
}

// An action is what a cell says, in names. An empty state means to stay.
type action struct {
	receive, send, state string
	ignores              bool
}

// cell adds the transitions of one cell: one from each state of its column, or none.
func (s *rowParser) cell(cell field, states []field, message field, direction keyword) {
	a, ok := s.action(cell, direction)
	if !ok {
		return
	}
	step := rawCell{pos: cell.pos, receive: cell.with(a.receive), send: cell.with(a.send)}
	own, does := &step.receive, "receives"
	if direction == outboundRow {
		own, does = &step.send, "sends"
	}
	switch {
	case own.text != "" && key(own.text) != key(message.text):
		s.errorf(cell, "this row %s %q, so its cell cannot name %q", does, message.text, own.text)
	case a.ignores && direction == outboundRow:
		s.errorf(cell, `only an inbound message can be ignored; write "goto %s" to send %s and stay, or leave the cell empty`, states[0].text, message.text)
	case direction == outboundRow && key(a.receive) == key(message.text):
		s.warnf(cell, "this cell waits to receive %s before it sends it; write \",%s\" only to send it", message.text, a.state)
	}
	*own = message
	stem, wild := strings.CutSuffix(a.state, "-*")
	for _, from := range states[:min(len(states), maxCells+1-s.cells)] {
		step.from, step.to = from, cell.with(a.state)
		if a.state == "" || wild && strings.HasPrefix(key(from.text), key(stem)) {
			step.to.text = from.text
		}
		s.role.cells, s.cells = append(s.role.cells, step), s.cells+1
	}
}

// action reads a cell, and reports false if it is wrong or is no transition.
func (s *rowParser) action(cell field, direction keyword) (action, bool) {
	rest, invalid := strings.CutPrefix(key(cell.text), "invalidstate")
	switch {
	case s.full() || s.cells > maxCells:
		return action{}, false
	case len(cell.text) > longestCell:
		s.errorf(cell, "the text is too long for a cell of a table")
		return action{}, false
	case invalid && (rest == "" || !s.declares(cell.text) && (s.declares(rest) || strings.HasSuffix(rest, "-*"))):
		// WS-BA's authors: an outbound message is never sent in such a state.
		return action{state: protocol.Invalid}, direction == inboundRow
	case isInvalid(cell.text) && direction == outboundRow:
		s.errorf(cell, `write "Invalid State" if the message is never sent in this state, or "goto Invalid" if sending it is a violation`)
		return action{}, false
	case s.declares(cell.text) && verbs[key(cell.text)] == ignoreVerb && direction == inboundRow:
		s.errorf(cell, `a state is called %s too; write "goto" and the state, even to stay`, cell.text)
		return action{}, false
	case s.declares(cell.text):
		return action{state: cell.text}, true
	}
	if message, state, ok := s.pair(cell.text); ok {
		if direction == outboundRow {
			return action{receive: message, state: state}, true
		}
		return action{send: message, state: state}, true
	}
	return s.sentence(cell)
}

func (s *rowParser) declares(state string) bool {
	_, known := s.known[key(state)]
	return known
}

func (s *rowParser) isState(name string) bool { return s.declares(name) || isInvalid(name) }

func (s *rowParser) isMessage(name string) bool { return s.messages[key(name)] }

// pair reads csv2uppaal's "message,State". A message or a state there may
// itself be called Send or Ignore.
func (s *rowParser) pair(text string) (message, state string, ok bool) {
	message, state, _ = strings.Cut(text, ",")
	if message, state = strings.TrimSpace(message), strings.TrimSpace(state); state == "" {
		return message, state, false
	}
	before, after := words(message), words(state)
	inWords := len(before) > 1 && isVerb(before[0]) && !s.isMessage(message) ||
		slices.ContainsFunc(after, isVerb) && !s.declares(state)
	return message, state, !inWords
}

func isVerb(word string) bool { return verbs[strings.ToLower(word)] != noVerb }

// arrow matches what people type for one, and what editors make of that. The
// last is the arrow of the font Wingdings.
const arrow = `-+>|=+>|[→⇒⇨⟶⟹➔➜➝➞➡\x{F0E0}]`

var (
	arrowPattern = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(arrow) })
	gotoPattern  = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?i)\bgo ?to |(` + arrow + `) ?`) })
	punctuation  = strings.NewReplacer(",", " ", ";", " ", "/", " ")
)

// words splits a cell, and joins "go to".
func words(text string) []string {
	var list []string
	if !isASCII(text) || strings.Contains(text, ">") {
		text = arrowPattern().ReplaceAllString(text, " → ")
	}
	for _, word := range strings.Fields(punctuation.Replace(text)) {
		last := len(list) - 1
		switch {
		case last >= 0 && strings.EqualFold(list[last], "go") && strings.EqualFold(word, "to"):
			list[last] = "goto"
		case last < 0 || !strings.EqualFold(word, "and") && !strings.EqualFold(word, "then"):
			list = append(list, word)
		}
	}
	return list
}

// A clause is a verb and the words up to the next one.
type clause struct {
	verb  verb
	words []string
}

func (c clause) name() string { return strings.Join(c.words, " ") }

// clauses splits a cell. A state after "goto" is taken whole, whatever words and
// signs it holds, and so is a message after the first verb.
func (s *rowParser) clauses(text string) []clause {
	var last []clause
	for _, end := range gotoPattern().FindAllStringIndex(text, 2) {
		if state := text[end[1]:]; s.declares(state) {
			text, last = text[:end[0]], []clause{{gotoVerb, []string{state}}}
			break
		}
	}
	word, rest, _ := strings.Cut(text, " ")
	if v, message := verbs[key(word)], strings.TrimRight(rest, ",;/ "); (v == sendVerb || v == receiveVerb) && s.isMessage(message) {
		return append([]clause{{v, strings.Fields(message)}}, last...)
	}
	return append(splitClauses(text), last...)
}

func splitClauses(text string) []clause {
	var list []clause
	all := words(text)
	for i, word := range all {
		// The word after "send" or "goto" is a name, unless it starts a clause.
		object := i > 0 && len(list[len(list)-1].words) == 0 && list[len(list)-1].verb <= gotoVerb &&
			verbs[strings.ToLower(word)] != gotoVerb
		if isVerb(word) && !object {
			list = append(list, clause{verb: verbs[strings.ToLower(word)]})
			continue
		}
		if i == 0 {
			list = append(list, clause{})
		}
		last := &list[len(list)-1]
		last.words = append(last.words, word)
	}
	return list
}

// sentence reads "send m goto S" and its relatives, and WS-BA's "Resend m S",
// "Ignore S" and "Forget S".
func (s *rowParser) sentence(cell field) (action, bool) {
	var a action
	list := s.clauses(cell.text)
	understood := len(list) > 0
	set := func(name *string, words []string) {
		understood = understood && *name == "" && len(words) > 0
		*name = strings.Join(words, " ")
	}
	for i, c := range list {
		last := i == len(list)-1
		switch c.verb {
		case receiveVerb:
			set(&a.receive, c.words)
		case sendVerb:
			if n := s.messageLength(cell, c, last && a.state == ""); n < len(c.words) {
				set(&a.state, c.words[n:])
				c.words = c.words[:n]
			}
			set(&a.send, c.words)
		case noVerb, gotoVerb:
			set(&a.state, c.words)
		case ignoreVerb, forgetVerb:
			a.ignores = a.ignores || c.verb == ignoreVerb
			if len(c.words) > 0 || last && c.verb == forgetVerb {
				set(&a.state, c.words)
			}
		}
	}
	if hint := s.misspeltVerb(list); hint != "" || !understood {
		s.errorf(cell, `cannot read %q%s (a cell is "send MESSAGE goto STATE", "goto STATE", "ignore" or "MESSAGE,STATE")`, cell.text, hint)
		return a, false
	}
	return a, true
}

// messageLength says how many words after "send" are the message. In a last
// clause, WS-BA has the state follow with no "goto".
func (s *rowParser) messageLength(cell field, c clause, stateMayFollow bool) int {
	var readings []int
	for n := 1; n < len(c.words) && n <= maxWordsInName && stateMayFollow; n++ {
		message, state := strings.Join(c.words[:n], " "), strings.Join(c.words[n:], " ")
		if s.isMessage(message) && (s.isState(state) || strings.HasSuffix(state, "-*")) {
			readings = append(readings, n)
		}
	}
	if s.isMessage(c.name()) {
		readings = append(readings, len(c.words))
	}
	switch {
	case len(readings) > 1:
		s.errorf(cell, `%q may send %q or %q; add "goto" and the state`, cell.text,
			strings.Join(c.words[:readings[0]], " "), strings.Join(c.words[:readings[1]], " "))
	case len(readings) == 1:
		return readings[0]
	}
	return len(c.words)
}

// misspeltVerb returns a suggestion if what seems a state starts like a verb.
func (s *rowParser) misspeltVerb(list []clause) string {
	if len(list) == 0 || list[0].verb != noVerb || s.declares(list[0].name()) {
		return ""
	}
	word := list[0].words[0]
	known := []string{"goto", "send", "resend", "ignore", "forget", "receive"}
	if len(list[0].words) > 1 && len(list) > 1 || source.IsTypo(word, source.Nearest(word, known)) {
		return source.Suggest(word, known)
	}
	return ""
}
