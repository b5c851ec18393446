package table

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/troth-verify/troth/internal/protocol"
	"github.com/troth-verify/troth/internal/source"
)

// A scan is the reading of a table's rows from top to bottom.
type scan struct {
	*reader
	draft   draft
	named   bool       // a PROTOCOL row has been read
	role    *draftRole // whose rows these are
	columns [][]field  // the states that each column stands for; nil before STATES
}

// firstState is the column of the first state, after the keyword and the message.
const firstState = 2

func (r *reader) tables(sheets []grid) *draft {
	s := &scan{reader: r}
	for _, sheet := range sheets {
		margin, rows := sheet.margin()
		if rows == 0 {
			continue
		}
		inTitle := true
		for _, fields := range sheet {
			if len(fields) <= margin {
				continue
			}
			fields = fields[margin:]
			inTitle = inTitle && isTitle(fields)
			if !inTitle {
				s.row(fields)
			}
		}
	}
	if len(s.draft.roles) == 0 {
		r.errorf(field{}, "no state table here: no row starts with ROLE")
	}
	return &s.draft
}

// isTitle tells free text above the table from its first row, even a misspelt
// one: to skip a PROTOCOL row would change the medium in silence.
func isTitle(fields row) bool {
	first, second := fields[0], fields.at(1)
	if second.text == "" || second.text == first.text {
		return keywordOf(first) == noKeyword || keywordOf(first) == protocolRow && fields.at(2).text == ""
	}
	_, err := protocol.ParseMedium(fields.at(2).text)
	misspelt := first.text != "" && err == nil || source.Close(first.text, "PROTOCOL") || source.Close(first.text, "ROLE")
	return keywordOf(first) == noKeyword && !misspelt
}

func (s *scan) row(fields row) {
	switch first := fields[0]; keywordOf(first) {
	case protocolRow:
		if s.named {
			s.errorf(first, "a second PROTOCOL row; a file holds one protocol")
		}
		s.named = true
		s.draft.name, s.draft.medium, s.draft.capacity = fields.at(1), fields.at(2), fields.at(3)
	case roleRow:
		s.role, s.columns = &draftRole{name: fields.at(1)}, nil
		s.draft.roles = append(s.draft.roles, s.role)
	case statesRow:
		s.states(fields)
	case inboundRow, outboundRow:
		s.message(fields)
	case noKeyword:
		s.other(fields)
	}
}

// corner matches the label that the papers put where the messages meet the states.
var corner = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)^((messages?|events?) ?[\\/] ?states?|states)$`)
})

// other reads a row with no keyword.
func (s *scan) other(fields row) {
	first, second := fields[0], fields.at(1)
	switch {
	case s.role != nil && (corner().MatchString(first.text) ||
		first.text == "" && corner().MatchString(second.text) && (s.columns == nil || !strings.EqualFold(second.text, "states"))):
		s.states(fields)
	case first.text == "":
		filled := slices.ContainsFunc(fields.from(firstState), func(f field) bool { return f.text != "" })
		if s.columns != nil && second.text != "" && !strings.Contains(second.text, " ") && filled {
			s.warnf(first, "the row of %q is a comment, since this cell is empty; write IN or OUT here if it is to count", second.text)
		}
	case !strings.HasPrefix(first.text, "#") && !strings.HasPrefix(first.text, "```"):
		s.errorf(first, "unknown keyword %q%s (a comment leaves this cell empty)", first.text,
			source.Suggest(first.text, []string{"PROTOCOL", "ROLE", "STATES", "IN", "OUT", "INBOUND", "OUTBOUND"}))
	}
}

// states reads the heads of the columns. A role may have several such rows, as
// WS-BA has one table for inbound and one for outbound messages.
func (s *scan) states(fields row) {
	if s.role == nil {
		s.errorf(fields[0], "a ROLE row must come before the states")
		s.role = &draftRole{}
	}
	if second := fields.at(1); second.text != "" && !isLabel(second.text) {
		s.errorf(second, "%q stands above the messages; the states start one column further right", second.text)
	}
	earlier := slices.Clone(s.role.states)
	s.columns = [][]field{}
	for _, head := range fields.from(firstState) {
		name, final := cutStar(head)
		states := expand(name)
		s.columns = append(s.columns, states)
		for _, state := range states {
			if i := slices.IndexFunc(earlier, func(d declaration) bool { return key(d.text) == key(state.text) }); i >= 0 {
				s.role.states[i].starred = s.role.states[i].starred || final
			} else if len(s.role.states) <= maxStates {
				s.role.states = append(s.role.states, declaration{state, final})
			}
		}
	}
}

func isLabel(text string) bool {
	return corner().MatchString(text) || slices.Contains([]string{"message", "messages", "event", "events"}, strings.ToLower(text))
}

func cutStar(f field) (field, bool) {
	text, starred := strings.CutSuffix(f.text, "*")
	return f.with(text), starred
}

// expand reads WS-BA's "Failing (Active, Canceling)" as the two states
// Failing-Active and Failing-Canceling.
func expand(head field) []field {
	if head.text == "" {
		return nil
	}
	stem, rest, _ := strings.Cut(head.text, " (")
	list, grouped := strings.CutSuffix(rest, ")")
	if !grouped || !strings.Contains(list, ",") {
		return []field{head}
	}
	var states []field
	for part := range strings.SplitSeq(list, ",") {
		states = append(states, head.with(stem+"-"+strings.TrimSpace(part)))
	}
	return states
}

// message reads the row of one message.
func (s *scan) message(fields row) {
	if s.columns == nil {
		s.errorf(fields[0], "a ROLE row and a STATES row must come before the messages")
		return
	}
	message, starred := cutStar(fields.at(1))
	if message.text == "" {
		s.errorf(fields[0], "the name of a message must follow %s", fields[0].text)
		return
	}
	s.draft.messages = append(s.draft.messages, declaration{message, starred || strings.Contains(fields[0].text, "*")})
	for column, cell := range fields.from(firstState) {
		if isBlank(cell.text) {
			continue
		}
		if column >= len(s.columns) || s.columns[column] == nil {
			s.errorf(cell, "%q stands under no state; a cell that holds the separator needs quotation marks", cell.text)
			continue
		}
		for _, from := range s.columns[column] {
			if len(s.role.cells) <= maxCells {
				s.cell(cell, from, message, keywordOf(fields[0]))
			}
		}
	}
}
