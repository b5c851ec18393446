package table

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/troth-verify/troth/internal/protocol"
	"github.com/troth-verify/troth/internal/source"
)

// isBlank reports whether a cell holds no transition.
func isBlank(text string) bool {
	return slices.Contains([]string{"", "-", "–", "—", "n/a"}, strings.ToLower(text))
}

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
	"goto": gotoVerb, "->": gotoVerb, "→": gotoVerb, "ignore": ignoreVerb, "forget": forgetVerb,
}

// An action is what a cell says, in names. An empty state means to stay.
type action struct {
	receive, send, state string
	ignores              bool
}

// cell adds the transition in one cell, if it has one.
func (s *scan) cell(cell, from, message field, direction keyword) {
	a, ok := s.action(cell, direction)
	if !ok {
		return
	}
	step := draftCell{pos: cell.pos, from: from, receive: cell.with(a.receive), send: cell.with(a.send), to: cell.with(a.state)}
	if stem, wild := strings.CutSuffix(a.state, "-*"); a.state == "" || wild && strings.HasPrefix(key(from.text), key(stem)) {
		step.to.text = from.text
	}
	own, does := &step.receive, "receives"
	if direction == outboundRow {
		own, does = &step.send, "sends"
	}
	switch {
	case own.text != "" && key(own.text) != key(message.text):
		s.errorf(cell, "this row %s %q, so its cell cannot name %q", does, message.text, own.text)
	case a.ignores && direction == outboundRow:
		s.errorf(cell, `only an inbound message can be ignored; write "goto %s" to send %s and stay, or leave the cell empty`, from.text, message.text)
	case direction == outboundRow && key(a.receive) == key(message.text):
		s.warnf(cell, "this cell waits to receive %s before it sends it; write \",%s\" only to send it", message.text, a.state)
	}
	*own = message
	s.role.cells = append(s.role.cells, step)
}

// action reads a cell, and reports false if it is wrong or is no transition.
func (s *scan) action(cell field, direction keyword) (action, bool) {
	lower := strings.ToLower(cell.text)
	switch {
	case strings.HasPrefix(lower+" ", "invalid state "):
		// WS-BA's authors: an outbound message is never sent in such a state.
		return action{state: protocol.Invalid}, direction == inboundRow
	case lower == "invalid" && direction == outboundRow:
		s.errorf(cell, `write "Invalid State" if the message is never sent in this state, or "goto Invalid" if sending it is a violation`)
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

func (s *scan) declares(state string) bool {
	wanted := key(state)
	return slices.ContainsFunc(s.role.states, func(d declaration) bool { return key(d.text) == wanted })
}

// pair reads csv2uppaal's "message,State". A message or a state there may
// itself be called Send or Ignore.
func (s *scan) pair(text string) (message, state string, ok bool) {
	message, state, ok = strings.Cut(text, ",")
	message, state = strings.TrimSpace(message), strings.TrimSpace(state)
	before, after := words(message), words(state)
	inWords := len(before) > 1 && verbs[strings.ToLower(before[0])] != noVerb ||
		slices.ContainsFunc(after, isVerb) && !s.declares(state)
	return message, state, ok && state != "" && !inWords
}

func isVerb(word string) bool { return verbs[strings.ToLower(word)] != noVerb }

var punctuation = strings.NewReplacer(",", " ", ";", " ", "/", " ", "->", " -> ", "→", " → ")

// words splits a cell, and joins "go to".
func words(text string) []string {
	var list []string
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

// clauses splits a cell. A state after "goto" is taken whole, whatever words and
// signs it holds.
func (s *scan) clauses(text string) []clause {
	for _, end := range gotoPattern().FindAllStringIndex(text, 2) {
		if state := text[end[1]:]; s.declares(state) {
			return append(splitClauses(text[:end[0]]), clause{gotoVerb, []string{state}})
		}
	}
	return splitClauses(text)
}

var gotoPattern = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?i)\bgo ?to `) })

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
func (s *scan) sentence(cell field) (action, bool) {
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
			if last && a.state == "" && len(c.words) > 1 && s.declares(strings.Join(c.words[1:], " ")) ||
				last && len(c.words) == 2 && strings.HasSuffix(c.words[1], "-*") {
				set(&a.state, c.words[1:])
				c.words = c.words[:1]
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

// misspeltVerb returns a suggestion if what seems a state starts like a verb.
func (s *scan) misspeltVerb(list []clause) string {
	if len(list) == 0 || list[0].verb != noVerb || s.declares(strings.Join(list[0].words, " ")) {
		return ""
	}
	word := list[0].words[0]
	known := []string{"goto", "send", "resend", "ignore", "forget", "receive"}
	if len(list[0].words) > 1 && len(list) > 1 || source.Close(word, source.Nearest(word, known)) {
		return source.Suggest(word, known)
	}
	return ""
}
