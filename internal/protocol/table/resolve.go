package table

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/protocol"
)

// A resolver looks up the names of states and messages.
type resolver struct {
	*reader
	protocol protocol.Protocol
	messages lists.Numbering[string] // by key
	declared []field                 // where each message is first named
}

func (r *reader) resolve(d *rawProtocol) *protocol.Protocol {
	s := &resolver{reader: r, messages: lists.Numbering[string]{}}
	s.header(d)
	for _, m := range d.messages {
		s.declareMessage(m.declaration)
	}
	if !s.withinLimits(d) {
		return nil
	}
	for _, role := range d.roles {
		s.role(role)
	}
	if !slices.ContainsFunc(d.roles, func(role *rawRole) bool { return len(role.cells) > 0 }) {
		r.errorf(field{}, "the protocol has no transition")
	}
	if r.errors == 0 {
		s.checkTraffic()
		s.checkSpellings(d)
		s.checkStates(d)
		s.checkEnds(d)
	}
	return &s.protocol
}

func (s *resolver) withinLimits(d *rawProtocol) bool {
	before, cells := s.errors, 0
	for _, name := range s.declared {
		s.checkName(name)
	}
	for _, role := range d.roles {
		s.checkName(role.name)
		if cells += len(role.cells); len(role.states) > maxStates {
			s.errorf(role.name, "the role has more than the limit of %d states", maxStates)
			continue
		}
		for _, state := range role.states {
			s.checkName(state.field)
		}
	}
	switch {
	case len(d.roles) > maxRoles:
		s.errorf(d.roles[maxRoles].name, "the protocol has more than the limit of %d roles", maxRoles)
	case len(s.declared) > maxMessages:
		s.errorf(s.declared[maxMessages], "the protocol has more than the limit of %d messages", maxMessages)
	case cells > maxCells:
		s.errorf(field{}, "the protocol has more than the limit of %d transitions", maxCells)
	}
	return s.errors == before
}

// checkName also refuses what is left of a name that was saved in an encoding
// without its letters, since two such names may have become one.
func (s *resolver) checkName(name field) {
	switch {
	case utf8.RuneCountInString(name.text) > maxName:
		s.errorf(name, "the name is longer than the limit of %d characters", maxName)
	case name.text == "?", strings.Contains(name.text, "??"), strings.ContainsRune(name.text, utf8.RuneError):
		s.errorf(name, "the name %q seems to have lost its letters when the file was saved; save the original as UTF-8 or .xlsx", name.text)
	}
}

func (s *resolver) header(d *rawProtocol) {
	s.protocol.Name = d.name.text
	if !isBlank(d.medium.text) {
		var err error
		if s.protocol.Medium, err = protocol.ParseMedium(d.medium.text); err != nil {
			s.errorf(d.medium, "%v", err)
		}
	}
	if isBlank(d.capacity.text) {
		return
	}
	n, whole := wholeNumber(d.capacity.text)
	switch {
	case whole && 1 <= n && n <= protocol.MaxCapacity:
		s.protocol.Capacity = n
	case !whole || s.protocol.Medium != protocol.Set:
		s.errorf(d.capacity, "the capacity is %q, and must be a whole number from 1 to %d", d.capacity.text, protocol.MaxCapacity)
	}
}

// wholeNumber also reads 4.0 and 4,00, as a spreadsheet may save them, but not
// 4.000, which may be thousands.
func wholeNumber(text string) (int, bool) {
	digits, decimals, _ := strings.Cut(strings.Replace(text, ",", ".", 1), ".")
	n, err := strconv.Atoi(digits)
	return n, err == nil && strings.HasPrefix("00", decimals)
}

func (s *resolver) declareMessage(d declaration) {
	m, isNew := s.messages.Number(key(d.text))
	if isNew {
		s.declared = append(s.declared, d.field)
		s.protocol.Messages = append(s.protocol.Messages, protocol.Message{Name: d.text})
	}
	if d.starred {
		s.protocol.Messages[m].Unordered = true
	}
}

func (s *resolver) message(name field) protocol.MessageID {
	if name.text == "" {
		return protocol.NoMessage
	}
	m, known := s.messages[key(name.text)]
	if !known && !s.full() {
		names := lists.Map(s.declared, func(f field) string { return f.text })
		s.errorf(name, "unknown message %q%s", name.text, source.Suggest(name.text, names))
	}
	return protocol.MessageID(m)
}

func (s *resolver) role(d *rawRole) {
	role := protocol.Role{Name: d.name.text, States: s.states(d)}
	same := func(r protocol.Role) bool {
		return r.Name == role.Name || d.name.cell != address{} && key(r.Name) == key(role.Name) // XML tells letter case apart
	}
	switch {
	case role.Name == "":
		s.errorf(d.name, "the role has no name")
	case slices.ContainsFunc(s.protocol.Roles, same):
		s.errorf(d.name, "a second role is called %q", role.Name)
	case len(role.States) == 1:
		s.errorf(d.name, "role %s has no states", role.Name)
		return
	}
	index := indexStates(&role)
	for _, c := range d.cells {
		cell := protocol.Cell{
			From: s.state(index, c.from), To: s.state(index, c.to),
			Receive: s.message(c.receive), Send: s.message(c.send), Pos: c.pos,
		}
		if cell.From == role.Invalid() {
			s.errorf(c.to, "no transition may leave the state %s", protocol.Invalid)
		}
		role.Cells = append(role.Cells, cell)
	}
	s.protocol.Roles = append(s.protocol.Roles, role)
}

// states returns the declared states, with Invalid last.
func (s *resolver) states(d *rawRole) []protocol.State {
	var states []protocol.State
	seen := map[string]bool{}
	for i, state := range d.states {
		switch {
		case seen[state.text]:
			s.errorf(state.field, "role %s has a second state called %q", d.name.text, state.text)
		case isInvalid(state.text):
			if i == 0 || state.starred {
				s.errorf(state.field, "the state %s can be neither initial nor final", protocol.Invalid)
			}
		case i == 0 && state.starred:
			s.warnf(state.field, "the star is dropped, as csv2uppaal drops it: the initial state %s cannot be final", state.text)
			states = append(states, protocol.State{Name: state.text})
		default:
			states = append(states, protocol.State{Name: state.text, Final: state.starred})
		}
		seen[state.text] = true
	}
	return append(states, protocol.State{Name: protocol.Invalid})
}

// A stateIndex finds the states of a role by name, and by key.
type stateIndex struct {
	role  *protocol.Role
	names []string
	exact map[string]int
	alike map[string][]int
}

func indexStates(role *protocol.Role) *stateIndex {
	index := &stateIndex{role: role, exact: map[string]int{}, alike: map[string][]int{}}
	for i, state := range role.States {
		index.names, index.exact[state.Name] = append(index.names, state.Name), i
		index.alike[key(state.Name)] = append(index.alike[key(state.Name)], i)
	}
	return index
}

// state looks a name up. Letter case counts only if two states differ in nothing else.
func (s *resolver) state(index *stateIndex, name field) int {
	if i, ok := index.exact[name.text]; ok {
		return i
	}
	switch alike := index.alike[key(strings.TrimSuffix(name.text, "*"))]; {
	case isInvalid(name.text):
		return index.role.Invalid()
	case len(alike) == 1:
		return alike[0]
	case len(alike) > 1:
		s.errorf(name, "%q may be the state %q or %q", name.text, index.names[alike[0]], index.names[alike[1]])
	case !s.full():
		names := index.names
		if !source.IsTypo(name.text, protocol.Invalid) {
			names = names[:index.role.Invalid()]
		}
		s.errorf(name, "role %s has no state %q%s", index.role.Name, name.text, source.Suggest(name.text, names))
	}
	return 0
}
