package table

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
)

// A rowParser reads a table's rows from top to bottom.
type rowParser struct {
	*reader
	misplaced misplaced
	raw       rawProtocol
	messages  map[string]bool // the keys of the names in all rows
	cells     int
	named     bool           // a PROTOCOL row has been read
	role      *rawRole       // whose rows these are
	known     map[string]int // its states, by key
	columns   [][]field      // the states that each column stands for; nil before STATES
	caption   *field         // the free text since the last row of a table
}

// firstState is the column of the first state, after the keyword and the message.
const firstState = 2

func (r *reader) tables(sheets []sheet) *rawProtocol {
	s := &rowParser{reader: r, messages: map[string]bool{}}
	shown := lists.Filter(sheets, func(sheet sheet) bool { return !sheet.hidden })
	for _, sheet := range shown {
		s.collectMessages(sheet.grid)
	}
	for _, sheet := range shown {
		s.role, s.known, s.columns, s.caption = nil, nil, nil, nil
		keywordColumn := sheet.keywordColumn()
		for i := 0; i < len(sheet.grid) && !s.full(); i++ {
			s.row(sheet.grid[i], keywordColumn)
		}
	}
	for _, sheet := range sheets {
		if sheet.hidden {
			s.skipHidden(sheet.grid)
		}
	}
	switch {
	case r.errors > 0:
	case len(s.raw.roles) == 0:
		r.errorf(field{}, "no state table here: no row starts with ROLE")
	default:
		s.checkSettings()
	}
	return &s.raw
}

// collectMessages goes first, since a cell may name the message of a later row.
func (s *rowParser) collectMessages(g grid) {
	keywordColumn := g.keywordColumn()
	for _, fields := range g {
		if name, _ := cutStar(fields.at(keywordColumn + 1)); name.text != "" && keywordOf(fields[keywordColumn].text).isMessage() {
			s.messages[key(name.text)] = true
		}
	}
}

// skipHidden leaves out a hidden sheet. If all its roles are on visible sheets too,
// it is taken for an old copy and gives a warning; otherwise it is an error.
func (s *rowParser) skipHidden(g grid) {
	if found := g.keywords(); !looksLikeTable(found) || !slices.Contains(found, roleRow) {
		hasCells := func(r row) bool { return r.keyword().isMessage() && len(r.filled()) > firstState }
		if i := slices.IndexFunc(g, hasCells); i >= 0 {
			s.warnf(g[i][g[i].lead()], "this row and the rest of its sheet are left out, since the sheet is hidden")
		}
		return
	}
	for _, fields := range g {
		name := fields.at(fields.lead() + 1)
		switch {
		case fields.keyword() != roleRow || name.text == "" || name.cell == fields[fields.lead()].cell:
		case slices.ContainsFunc(s.raw.roles[:min(len(s.raw.roles), maxRoles)], func(r *rawRole) bool { return r.name.text == name.text }):
			s.warnf(name, "this table of role %s is left out, since its sheet is hidden", name.text)
		default:
			s.errorf(name, "role %s is only on a hidden sheet; show the sheet, or delete it", name.text)
		}
	}
}

// row reads a row whose keyword, if any, stands in the keyword column.
func (s *rowParser) row(whole row, keywordColumn int) {
	fields, kind := whole[keywordColumn:], s.kindOf(whole[keywordColumn:])
	switch lead := whole[whole.lead()]; {
	case !isComment(lead.text):
	case kind == noKeyword:
		return
	case whole.lead() < keywordColumn:
		s.errorf(lead, "to make this row a comment, put the # before its keyword, in cell %s", fields[0].cell)
	}
	switch kind {
	case noKeyword:
		s.note(whole, keywordColumn)
		return
	case protocolRow:
		s.header(fields)
	case roleRow:
		s.startRole(fields)
	case statesRow:
		s.states(fields)
	default:
		s.message(fields, kind)
	}
	s.caption = nil
}

// kindOf returns a row's keyword. One that lacks its operands, as in a title or a
// legend, counts as free text.
func (s *rowParser) kindOf(fields row) keyword {
	first, second := fields[0].text, fields.at(1).text
	bare := len(fields.from(firstState).filled()) == 0
	switch kind := keywordOf(first); {
	case kind == protocolRow && bare && second == "", kind.isMessage() && bare && (second == "" || s.columns == nil):
		return noKeyword
	case kind != noKeyword:
		return kind
	case s.role != nil && (corner().MatchString(first) || first == "" && corner().MatchString(second)),
		s.role != nil && s.columns == nil && first == "" && keywordOf(second) == statesRow:
		return statesRow
	}
	return noKeyword
}

func (s *rowParser) startRole(fields row) {
	s.role, s.known, s.columns = &rawRole{name: fields.at(1)}, map[string]int{}, nil
	s.raw.roles = append(s.raw.roles, s.role)
	s.checkValues(row{s.role.name})
	for _, f := range fields.from(firstState) {
		if keywordOf(f.text) == roleRow {
			s.errorf(f, "tables cannot stand side by side; put this role below the other, or on a sheet of its own")
		}
	}
}

// states reads the heads of the columns. A role may have several such rows, as
// WS-BA has one table for inbound and one for outbound messages.
func (s *rowParser) states(fields row) {
	switch {
	case s.caption != nil && (s.columns != nil || s.role == nil && source.IsTypo(s.caption.text, "ROLE")):
		// It may be meant to start another role.
		s.unknownKeyword(*s.caption)
		s.role, s.known = &rawRole{}, map[string]int{}
	case s.role == nil:
		s.errorf(fields[0], "a ROLE row must come before the states")
		s.role, s.known = &rawRole{}, map[string]int{}
	}
	if second := fields.at(1); second.text != "" && !isLabel(second.text) {
		s.errorf(second, "%q stands above the messages; the states start one column further right", second.text)
	}
	s.checkValues(fields)
	earlier := len(s.role.states)
	s.columns = [][]field{}
	for _, head := range fields.from(firstState) {
		name, final := cutStar(head)
		states := expand(name)
		s.columns = append(s.columns, states)
		for _, state := range states {
			s.declare(declaration{state, final}, earlier)
		}
	}
}

// declare adds a state, unless previous STATES rows have named it. Earlier is the
// number of states in those rows.
func (s *rowParser) declare(state declaration, earlier int) {
	i, known := s.known[key(state.text)]
	switch {
	case known && i < earlier:
		if exact := slices.IndexFunc(s.role.states, func(d declaration) bool { return d.text == state.text }); exact >= 0 {
			i = exact
		}
		s.role.states[i].starred = s.role.states[i].starred || state.starred
	case len(s.role.states) <= maxStates:
		if !known {
			s.known[key(state.text)] = len(s.role.states)
		}
		s.role.states = append(s.role.states, state)
	}
}

func isLabel(text string) bool {
	return corner().MatchString(text) || slices.Contains([]string{"states", "message", "messages", "event", "events"}, key(text))
}

func cutStar(f field) (field, bool) {
	text, starred := strings.CutSuffix(f.text, "*")
	return f.with(text), starred
}

// expand reads WS-BA's "Failing (Active, Canceling)" as the two states
// Failing-Active and Failing-Canceling.
func expand(head field) []field {
	if isBlank(head.text) {
		return nil
	}
	stem, rest, _ := strings.Cut(head.text, "(")
	list, grouped := strings.CutSuffix(rest, ")")
	if !grouped || !strings.Contains(list, ",") || !strings.HasSuffix(stem, " ") || len(stem) > maxName {
		return []field{head}
	}
	return lists.Map(strings.SplitN(list, ",", maxStates+1), func(part string) field {
		return head.with(strings.TrimSpace(stem) + "-" + strings.TrimSpace(part))
	})
}

// message reads the row of one message.
func (s *rowParser) message(fields row, direction keyword) {
	if s.columns == nil && s.caption != nil && source.IsTypo(s.caption.text, "STATES") {
		s.unknownKeyword(*s.caption)
	}
	if s.columns == nil {
		s.errorf(fields[0], "a ROLE row and a STATES row must come before the messages")
		return
	}
	message, starred := cutStar(fields.at(1))
	if message.text == "" {
		s.errorf(fields[0], "the name of a message must follow %s", fields[0].text)
		return
	}
	if !s.checkValues(fields) {
		return
	}
	if len(fields.from(firstState).filled()) == 0 && len(message.text) <= longestCell {
		if list := s.clauses(message.text); len(list) > 0 && list[len(list)-1].verb == gotoVerb && s.isState(list[len(list)-1].name()) {
			s.errorf(message, "%q stands where the message belongs; a transition stands under its state", message.text)
		}
	}
	declared := declaration{message, starred || strings.Contains(fields[0].text, "*")}
	s.raw.messages = append(s.raw.messages, rawMessage{declared, len(s.raw.roles)})
	for column, cell := range fields.from(firstState) {
		switch {
		case isBlank(cell.text):
		case column >= len(s.columns) || s.columns[column] == nil:
			s.errorf(cell, "%q stands under no state; a cell that holds the separator needs quotation marks", cell.text)
		default:
			s.cell(cell, s.columns[column], message, direction)
		}
	}
}
