package html

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/protocol"
	"github.com/troth-verify/troth/internal/report"
)

// mostCells bounds a role's table on the page. In XML, an empty cell costs nothing.
const mostCells = 100_000

// A cellKey names a cell of a role's table by its column and its row. It is zero for a step in which time passes.
type cellKey struct{ Role, State, Event string }

// cellsTaken replays a run, and returns the cell of each step. It returns nil if the article shows no table.
func (a *article) cellsTaken(steps []report.Step) []cellKey {
	if a.Table == nil {
		return nil
	}
	states, cells := map[string]string{}, make([]cellKey, len(steps))
	for _, role := range a.Table.Roles {
		states[role.Name] = role.States[0].Name
	}
	for i, step := range steps {
		if step.Role != "" {
			cells[i] = cellKey{step.Role, states[step.Role], eventOf(step.Takes, step.Sends)}
			states[step.Role] = step.Values[step.Role]
		}
	}
	return cells
}

func isViolation(step report.Step) bool {
	return step.Role != "" && step.Values[step.Role] == protocol.Invalid
}

// cellID gives a cell an ID on the page. It is empty if the page does not show that cell.
func (a *article) cellID(key cellKey) string {
	if _, known := a.cells[key]; !known {
		a.cells[key] = ""
		role, _ := lists.Find(a.Table.Roles, func(r protocol.Role) bool { return r.Name == key.Role })
		if slices.ContainsFunc(role.Cells, func(c protocol.Cell) bool { return a.keyOf(&role, c) == key }) && a.fits(&role) {
			a.cells[key] = fmt.Sprint(a.ID, "-cell", len(a.cells))
		}
	}
	return a.cells[key]
}

func (a *article) keyOf(role *protocol.Role, c protocol.Cell) cellKey {
	return cellKey{role.Name, role.States[c.From].Name, eventOf(messageName(a.Table, c.Receive), messageName(a.Table, c.Send))}
}

// fits reports whether a role's table is small enough to show.
func (a *article) fits(role *protocol.Role) bool {
	events := map[string]bool{}
	for _, c := range role.Cells {
		events[a.keyOf(role, c).Event] = true
	}
	return len(events)*role.Invalid() <= mostCells
}

// A cellLink names a cell, and leads to it if it has an ID.
type cellLink struct {
	cellKey
	ID string
}

func (a *article) linkTo(key cellKey) *cellLink { return &cellLink{key, a.cellID(key)} }

// A violation is a cell at which a role takes a message that its table forbids.
type violation struct {
	Cell  *cellLink
	Media []string // on which a run of the article gets there
}

func findViolation(list []violation, key cellKey) int {
	return slices.IndexFunc(list, func(v violation) bool { return v.Cell.cellKey == key })
}

// Violations returns those that the article's runs reach.
func (a *article) Violations() (list []violation) {
	for _, r := range a.Results {
		medium := strings.ToUpper(r.Medium)
		for _, property := range r.Properties {
			for i, key := range a.cellsTaken(property.Trace) {
				if !isViolation(property.Trace[i]) {
					continue
				}
				if known := findViolation(list, key); known < 0 {
					list = append(list, violation{a.linkTo(key), []string{medium}})
				} else if !slices.Contains(list[known].Media, medium) {
					list[known].Media = append(list[known].Media, medium)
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
	ID, Effects      string
	Invalid, Reached bool // it leads to Invalid; and some run takes it
}

// RoleTable returns nil if the table is too large to show.
func (a *article) RoleTable(role *protocol.Role, violations []violation) *roleTable {
	if !a.fits(role) {
		return nil
	}
	p, t := a.Table, &roleTable{States: role.States[:role.Invalid()]}
	rows := map[string][]tableCell{}
	for _, c := range role.Cells {
		key := a.keyOf(role, c)
		event := key.Event
		if rows[event] == nil {
			rows[event] = make([]tableCell, len(role.States))
			t.Rows = append(t.Rows, eventRow{event, rows[event][:len(t.States)]})
		}
		cell := &rows[event][c.From]
		if cell.ID = a.cells[key]; cell.Effects != "" {
			cell.Effects += ", or "
		}
		cell.Effects += effectOf(p, role, c)
		if c.To == role.Invalid() {
			cell.Invalid, cell.Reached = true, findViolation(violations, key) >= 0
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

// eventOf is the row of a cell that receives and sends these messages, either of which may be empty.
func eventOf(received, sent string) string {
	switch {
	case received != "":
		return "receives " + received
	case sent != "":
		return "sends " + sent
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
