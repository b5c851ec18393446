package table

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/protocol"
)

// traffic has the roles that send and that receive a message, once for each cell.
type traffic struct{ senders, receivers []int }

// oneWay says what is missing if a message is only sent or only received.
func (t traffic) oneWay() string {
	switch {
	case len(t.senders) > 0 && len(t.receivers) == 0:
		return "sent but never received"
	case len(t.senders) == 0 && len(t.receivers) > 0:
		return "received but never sent"
	}
	return ""
}

// couldMean reports whether a message that is only sent, or only received, may be a
// misspelling of another. Either the other is its missing half, or the same role sends both
// and the other is received.
func (t traffic) couldMean(other traffic) bool {
	if other.oneWay() != "" {
		return other.oneWay() != t.oneWay()
	}
	return len(t.senders) > 0 && slices.Contains(other.senders, t.senders[0])
}

func (s *resolver) traffic() []traffic {
	all := make([]traffic, len(s.declared))
	for r, role := range s.protocol.Roles {
		for _, c := range role.Cells {
			if c.Send != protocol.NoMessage {
				all[c.Send].senders = append(all[c.Send].senders, r)
			}
			if c.Receive != protocol.NoMessage {
				all[c.Receive].receivers = append(all[c.Receive].receivers, r)
			}
		}
	}
	return all
}

// checkTraffic finds the typos that name resolution cannot: a row declares its message, so
// a misspelt one is a new message that is only sent or only received. That may be intended,
// unless a message with nearly the same name would complete it.
func (s *resolver) checkTraffic() {
	all := s.traffic()
	for m, name := range s.declared {
		if all[m].oneWay() == "" || s.full() || s.warnings > source.MaxListed {
			continue
		}
		if s.listsMessages(name.text) {
			s.errorf(name, "%q is %s; give each of these messages a row of its own", name.text, all[m].oneWay())
			continue
		}
		var fitting []string
		for other, otherName := range s.declared {
			if other != m && all[m].couldMean(all[other]) {
				fitting = append(fitting, otherName.text)
			}
		}
		tell := s.warnf
		if isTypo(name.text, source.Nearest(name.text, fitting)) {
			tell = s.errorf
		}
		tell(name, "message %q is %s%s", name.text, all[m].oneWay(), source.Suggest(name.text, fitting))
	}
}

// listsMessages reports whether a name is those of several messages, as in "Cancel, Close".
func (s *resolver) listsMessages(name string) bool {
	parts := strings.FieldsFunc(strings.ReplaceAll(name, " or ", ","), func(r rune) bool { return strings.ContainsRune(",/|", r) })
	return len(parts) > 1 && !slices.ContainsFunc(parts, func(part string) bool {
		_, known := s.messages[key(part)]
		return !known
	})
}

// isTypo is false for names such as ack1 and ack2, which are numbered on purpose.
func isTypo(name, other string) bool {
	const digits = "0123456789"
	return source.IsTypo(name, other) && strings.TrimRight(name, digits) != strings.TrimRight(other, digits)
}

// checkSpellings warns where two rows of one role, or two declarations in XML,
// seem meant as two messages.
func (s *resolver) checkSpellings(d *rawProtocol) {
	type use struct {
		role    int
		message string
	}
	first := map[use]string{}
	for _, m := range d.messages {
		u := use{m.role, key(m.text)}
		if other, seen := first[u]; !seen {
			first[u] = m.text
		} else if other != m.text {
			s.warnf(m.field, "%q is the same message as %q, since letter case and spaces do not count", m.text, other)
		}
	}
}

// checkStates finds a misspelt head in a role's second table. It is a new state
// that nothing leads to, and the state that was meant lacks its cells.
func (s *resolver) checkStates(d *rawProtocol) {
	for r, role := range s.protocol.Roles {
		entered := map[string]bool{role.States[0].Name: true}
		for _, c := range role.Cells {
			entered[role.States[c.To].Name] = entered[role.States[c.To].Name] || !c.Retransmits()
		}
		var earlier []string
		for _, state := range d.roles[r].states {
			switch {
			case state.cell.row == d.roles[r].states[0].cell.row:
				earlier = append(earlier, state.text)
			case entered[state.text] || isInvalid(state.text) || s.full() || s.warnings > source.MaxListed:
			case isTypo(state.text, source.Nearest(state.text, earlier)):
				s.errorf(state.field, "nothing leads to the state %q%s", state.text, source.Suggest(state.text, earlier))
			default:
				s.warnf(state.field, "nothing leads to the state %q, which the role's first table does not have", state.text)
			}
		}
	}
}

// checkEnds warns of a star that seems to have been forgotten.
func (s *resolver) checkEnds(d *rawProtocol) {
	for i, role := range s.protocol.Roles {
		if role.HasFinalState() {
			continue
		}
		ended := slices.IndexFunc(role.States, func(st protocol.State) bool { return strings.EqualFold(st.Name, "Ended") })
		entered := slices.ContainsFunc(role.Cells, func(c protocol.Cell) bool { return c.To == ended })
		if entered || s.protocol.MeantToEnd() {
			s.warnf(d.roles[i].name, "role %s has no final state, so the protocol cannot end; a star marks one, as in Ended*", role.Name)
		}
	}
}
