package html

import (
	"cmp"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/protocol"
)

// mostCells bounds a role's table on the page. In XML, an empty cell costs nothing.
const mostCells = 100_000

// A violation is a cell at which a role takes a message that its table forbids.
type violation struct {
	Role, State, Message string
	Media                []string // on which a run of the article gets there
}

func findViolation(list []violation, role, state, message string) int {
	return slices.IndexFunc(list, func(v violation) bool { return v.Role == role && v.State == state && v.Message == message })
}

// Violations replays the article's runs, and returns those that they reach.
func (a *article) Violations() (list []violation) {
	for _, r := range a.Results {
		medium := strings.ToUpper(r.Medium)
		for _, property := range r.Properties {
			states := map[string]string{}
			for _, role := range a.Figures.Table.Roles {
				states[role.Name] = role.States[0].Name
			}
			for _, step := range property.Trace {
				from := states[step.Role]
				if states[step.Role] = step.Values[step.Role]; states[step.Role] != protocol.Invalid {
					continue
				}
				if i := findViolation(list, step.Role, from, step.Takes); i < 0 {
					list = append(list, violation{step.Role, from, step.Takes, []string{medium}})
				} else if !slices.Contains(list[i].Media, medium) {
					list[i].Media = append(list[i].Media, medium)
				}
			}
		}
	}
	return list
}

// A roleTable has a column for each state of a role, and a row for each event.
type roleTable struct {
	States []protocol.State
	Rows   []eventRow
}

type eventRow struct {
	Event string
	Cells []tableCell
}

type tableCell struct {
	Effects          string
	Invalid, Reached bool // it leads to Invalid; and some run takes it
}

// RoleTable returns nil if the table is too large to show.
func (a *article) RoleTable(role *protocol.Role, violations []violation) *roleTable {
	p, t := a.Figures.Table, &roleTable{States: role.States[:role.Invalid()]}
	rows := map[string][]tableCell{}
	for _, c := range role.Cells {
		event := eventOf(p, c)
		if rows[event] == nil {
			if (len(rows)+1)*len(t.States) > mostCells {
				return nil
			}
			rows[event] = make([]tableCell, len(role.States))
			t.Rows = append(t.Rows, eventRow{event, rows[event][:len(t.States)]})
		}
		cell := &rows[event][c.From]
		if cell.Effects != "" {
			cell.Effects += ", or "
		}
		cell.Effects += effectOf(p, role, c)
		if c.To == role.Invalid() {
			cell.Invalid, cell.Reached = true, findViolation(violations, role.Name, role.States[c.From].Name, messageName(p, c.Receive)) >= 0
		}
	}
	return t
}

func messageName(p *protocol.Protocol, m protocol.MessageID) string {
	if m == protocol.NoMessage {
		return ""
	}
	return p.Messages[m].Name
}

// eventOf is the row of a cell.
func eventOf(p *protocol.Protocol, c protocol.Cell) string {
	switch {
	case c.Receive != protocol.NoMessage:
		return "receives " + messageName(p, c.Receive)
	case c.Send != protocol.NoMessage:
		return "sends " + messageName(p, c.Send)
	}
	return "acts alone"
}

// effectOf is what a cell does beyond what its row says.
func effectOf(p *protocol.Protocol, role *protocol.Role, c protocol.Cell) string {
	var parts []string
	if c.Receive != protocol.NoMessage && c.Send != protocol.NoMessage {
		parts = append(parts, "sends "+messageName(p, c.Send))
	}
	if c.To == role.Invalid() {
		parts = append(parts, protocol.Invalid)
	} else if !c.Retransmits() {
		parts = append(parts, "→\u00a0"+role.States[c.To].Name)
	}
	return cmp.Or(strings.Join(parts, " "), "stays")
}
