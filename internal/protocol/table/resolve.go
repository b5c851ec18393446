package table

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/troth-verify/troth/internal/protocol"
	"github.com/troth-verify/troth/internal/source"
)

// These limits are some fifty times the size of WS-BA. Looking up names and
// lowering take time in their product.
const (
	maxStates   = 1000
	maxMessages = 1000
	maxRoles    = 100
	maxCells    = 10000
)

// key is the form in which names are compared: in any letter case, however a
// narrow column has wrapped them, and with WS-BA's "Failing (Active)" for
// "Failing-Active".
func key(name string) string { return strings.ToLower(spelling.Replace(name)) }

var spelling = strings.NewReplacer(" ", "", "(", "-", ")", "")

// A resolution is the looking up of a draft's names.
type resolution struct {
	*reader
	protocol protocol.Protocol
	messages map[string]protocol.MessageID
	declared []field // where each message is first named
}

func (r *reader) resolve(d *draft) *protocol.Protocol {
	s := &resolution{reader: r, messages: map[string]protocol.MessageID{}}
	s.header(d)
	for _, m := range d.messages {
		s.declareMessage(m)
	}
	if len(d.roles) > maxRoles || len(s.declared) > maxMessages {
		r.errorf(field{}, "a protocol may have %d roles and %d messages at most", maxRoles, maxMessages)
		return nil
	}
	for _, role := range d.roles {
		s.role(role)
	}
	if !slices.ContainsFunc(d.roles, func(role *draftRole) bool { return len(role.cells) > 0 }) {
		r.errorf(field{}, "the protocol has no transition")
	}
	if r.diagnostics.Err() == nil {
		s.checkTraffic()
		s.checkEnds(d)
	}
	return &s.protocol
}

func (s *resolution) header(d *draft) {
	s.protocol.Name = d.name.text
	if d.medium.text != "" {
		var err error
		if s.protocol.Medium, err = protocol.ParseMedium(d.medium.text); err != nil {
			s.errorf(d.medium, "%v", err)
		}
	}
	if isBlank(d.capacity.text) {
		return
	}
	// A spreadsheet may save 4 as 4.0 or 4,00.
	n, err := strconv.ParseFloat(strings.Replace(d.capacity.text, ",", ".", 1), 64)
	switch {
	case err == nil && n == math.Trunc(n) && 1 <= n && n <= protocol.MaxCapacity:
		s.protocol.Capacity = int(n)
	case err != nil || s.protocol.Medium != protocol.Set:
		s.errorf(d.capacity, "the capacity is %q, and must be a whole number from 1 to %d", d.capacity.text, protocol.MaxCapacity)
	}
}

func (s *resolution) declareMessage(d declaration) {
	m, known := s.messages[key(d.text)]
	if !known {
		m = protocol.MessageID(len(s.declared))
		s.messages[key(d.text)] = m
		s.declared = append(s.declared, d.field)
		s.protocol.Messages = append(s.protocol.Messages, protocol.Message{Name: d.text})
	}
	if d.starred {
		s.protocol.Messages[m].Unordered = true
	}
}

func (s *resolution) message(name field) protocol.MessageID {
	if name.text == "" {
		return protocol.NoMessage
	}
	m, known := s.messages[key(name.text)]
	if !known && len(s.diagnostics) < 2*maxDiagnostics {
		s.errorf(name, "unknown message %q%s", name.text, source.Suggest(name.text, texts(s.declared)))
	}
	return m
}

func texts(fields []field) []string {
	list := make([]string, len(fields))
	for i, f := range fields {
		list[i] = f.text
	}
	return list
}

func (s *resolution) role(d *draftRole) {
	role := protocol.Role{Name: d.name.text, States: s.states(d)}
	switch {
	case role.Name == "":
		s.errorf(d.name, "the role has no name")
	case slices.ContainsFunc(s.protocol.Roles, func(r protocol.Role) bool { return r.Name == role.Name }):
		s.errorf(d.name, "a second role is called %q", role.Name)
	case len(role.States) == 1:
		s.errorf(d.name, "role %s has no states", role.Name)
		return
	case len(d.states) > maxStates || len(d.cells) > maxCells:
		s.errorf(d.name, "a role may have %d states and %d transitions at most", maxStates, maxCells)
		return
	}
	for _, c := range d.cells {
		cell := protocol.Cell{
			From: s.state(&role, c.from), To: s.state(&role, c.to),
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
func (s *resolution) states(d *draftRole) []protocol.State {
	var states []protocol.State
	seen := map[string]bool{}
	for i, state := range d.states {
		switch {
		case seen[state.text]:
			s.errorf(state.field, "role %s has a second state called %q", d.name.text, state.text)
		case strings.EqualFold(state.text, protocol.Invalid):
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

// state looks a name up. Letter case counts only if two states differ in nothing else.
func (s *resolution) state(role *protocol.Role, name field) int {
	if i := slices.IndexFunc(role.States, func(st protocol.State) bool { return st.Name == name.text }); i >= 0 {
		return i
	}
	if len(s.diagnostics) >= 2*maxDiagnostics {
		return 0
	}
	wanted := key(strings.TrimSuffix(name.text, "*"))
	var names []string
	var matches []int
	for i, state := range role.States {
		names = append(names, state.Name)
		if key(state.Name) == wanted {
			matches = append(matches, i)
		}
	}
	if len(matches) == 1 {
		return matches[0]
	}
	s.errorf(name, "role %s has no state %q%s", role.Name, name.text, source.Suggest(name.text, names))
	return 0
}
