package table

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/protocol"
	"github.com/troth-verify/troth/internal/source"
)

// traffic counts the cells that use a message.
type traffic struct{ sent, received int }

// oneWay says what is missing if a message is only sent or only received.
func (t traffic) oneWay() string {
	switch {
	case t.sent > 0 && t.received == 0:
		return "sent but never received"
	case t.sent == 0 && t.received > 0:
		return "received but never sent"
	}
	return ""
}

// checkTraffic finds the typos that looking up cannot: a row declares its
// message, so a misspelt one is a new message that goes only one way. That may
// be meant, unless a message with nearly the same name goes only the other way.
func (s *resolution) checkTraffic() {
	counts := make([]traffic, len(s.declared))
	for _, role := range s.protocol.Roles {
		for _, c := range role.Cells {
			if c.Send != protocol.NoMessage {
				counts[c.Send].sent++
			}
			if c.Receive != protocol.NoMessage {
				counts[c.Receive].received++
			}
		}
	}
	for m, name := range s.declared {
		missing := counts[m].oneWay()
		if missing == "" {
			continue
		}
		var near, halves []string
		for other, otherName := range s.declared {
			if other == m || !source.Close(name.text, otherName.text) {
				continue
			}
			near = append(near, otherName.text)
			if way := counts[other].oneWay(); way != "" && way != missing {
				halves = append(halves, otherName.text)
			}
		}
		if len(halves) > 0 {
			s.errorf(name, "message %q is %s%s", name.text, missing, source.Suggest(name.text, halves))
		} else {
			s.warnf(name, "message %q is %s%s", name.text, missing, source.Suggest(name.text, near))
		}
	}
}

// checkEnds warns of a star that seems to have been forgotten.
func (s *resolution) checkEnds(d *draft) {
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
