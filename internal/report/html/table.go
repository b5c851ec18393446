package html

import (
	"cmp"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/protocol"
	"github.com/troth-verify/troth/internal/report"
)

// mostCells bounds a role's table on the page. In XML, an empty cell costs nothing.
const mostCells = 100_000

// A matrixNote explains a property on all the media where it has the same explanation.
type matrixNote struct {
	report.Property
	media []string
}

// everyMedium writes the matrix of media and properties. A cell with a run or a
// reason behind it is a link.
func (s *sheet) everyMedium() {
	s.banner(" on every medium", "")
	s.add(`<section><h2>Media</h2><div class="wide" tabindex="0"><table class="matrix"><thead><tr><th>Medium</th>`)
	for _, p := range s.results[0].Properties {
		s.add(`<th title="%s">%s</th>`, p.Text, p.Name)
	}
	s.add(`<th>Channels</th><th>Capacity</th><th>States</th></tr></thead><tbody>`)
	var notes []matrixNote
	var findings []report.Finding
	for _, r := range s.results {
		row := r.MatrixRow()
		s.add(`<tr><th scope="row">%s</th>`, row[0])
		for _, p := range r.Properties {
			notes = s.matrixCell(p, row[0], notes)
		}
		s.add(`<td>%s</td><td>%s</td><td>%s</td></tr>`, row[1], row[2], row[3])
		findings = append(findings, r.Findings...)
	}
	s.add(`</tbody></table></div><p class="aside">%s</p><dl class="meanings">`, report.MatrixLegend)
	for _, p := range s.results[0].Properties {
		s.add(`<dt>%s</dt><dd>%s</dd>`, p.Name, p.Text)
	}
	s.add(`</dl>`)
	for _, r := range s.results {
		if r.Limit != "" {
			s.add(`<p class="doubt">On %s: %s.</p>`, strings.ToUpper(r.Medium), r.Limit)
		}
	}
	s.add(`</section>`)
	s.findings(findings)
	s.matrixNotes(notes)
	s.tables()
}

func (s *sheet) matrixCell(p report.Property, medium string, notes []matrixNote) []matrixNote {
	tone := "doubt"
	if p.Unmet() {
		tone = "bad"
	} else if p.Holds != nil && *p.Holds {
		tone = "good"
	}
	if p.Reason == "" && len(p.Trace) == 0 {
		s.add(`<td class="%s">%s</td>`, tone, p.Cell())
		return notes
	}
	i := slices.IndexFunc(notes, func(n matrixNote) bool {
		return n.Name == p.Name && n.Cell() == p.Cell() && n.Reason == p.Reason && report.SameRun(n.Trace, p.Trace)
	})
	if i < 0 {
		i, notes = len(notes), append(notes, matrixNote{Property: p})
	}
	notes[i].media = append(notes[i].media, medium)
	s.add(`<td class="%s"><a href="#%s-note%d">%s</a></td>`, tone, s.id, i, p.Cell())
	return notes
}

// matrixNotes puts the failures first, and unfolds the run of the first.
func (s *sheet) matrixNotes(notes []matrixNote) {
	if len(notes) == 0 {
		return
	}
	s.add(`<section><h2>Behind the cells</h2>`)
	unfolded := false
	for _, tone := range []string{"error", "note"} {
		for i, n := range notes {
			if n.Unmet() != (tone == "error") {
				continue
			}
			s.add(`<div class="finding %s" id="%s-note%d"><h3>%s on %s: <span class="badge %[1]s">%[6]s</span></h3>`,
				tone, s.id, i, n.Name, phrase.Listed(n.media, "and"), n.Cell())
			s.explanation(n.Property, n.Unmet() && !unfolded)
			unfolded = unfolded || len(n.Trace) > 0
			s.add(`</div>`)
		}
	}
	s.add(`</section>`)
}

// A failingCell is where a role takes a message that its table forbids.
type failingCell struct{ role, state, message string }

// failingCells returns the cells at which the article's runs end in a violation,
// in the order of the runs, and the media on which they do.
func (a *article) failingCells(p *protocol.Protocol) (cells []failingCell, media map[failingCell][]string) {
	media = map[failingCell][]string{}
	for _, r := range a.results {
		for _, property := range r.Properties {
			states := map[string]string{}
			for _, role := range p.Roles {
				states[role.Name] = role.States[0].Name
			}
			for _, step := range property.Trace {
				cell, medium := failingCell{step.Role, states[step.Role], step.Takes}, strings.ToUpper(r.Medium)
				if states[step.Role] = step.Values[step.Role]; states[step.Role] != protocol.Invalid || slices.Contains(media[cell], medium) {
					continue
				}
				if media[cell] == nil {
					cells = append(cells, cell)
				}
				media[cell] = append(media[cell], medium)
			}
		}
	}
	return cells, media
}

// tables shows each role's table, if the file is still there, with the failing cells lit.
func (s *sheet) tables() {
	p := s.results[0].Figures.Table
	if p == nil {
		return
	}
	failing, media := s.failingCells(p)
	s.add(`<section><h2>The tables</h2>`)
	if len(failing) > 0 {
		s.add(`<p>The runs above reach the red cells. Other runs may reach other violations.</p><ul>`)
		for _, c := range failing {
			s.add(`<li><b>%s</b> in <b>%s</b> receives <b>%s</b>, on %s.</li>`, c.role, c.state, cmp.Or(c.message, "nothing"), phrase.Listed(media[c], "and"))
		}
		s.add(`</ul>`)
	}
	for i := range p.Roles {
		s.roleTable(p, &p.Roles[i], failing)
	}
	s.add(`</section>`)
}

func (s *sheet) roleTable(p *protocol.Protocol, role *protocol.Role, failing []failingCell) {
	states := role.States[:role.Invalid()]
	var events []string
	rows := map[string][]protocol.Cell{}
	for _, c := range role.Cells {
		event := eventOf(p, c)
		if rows[event] == nil {
			events = append(events, event)
		}
		rows[event] = append(rows[event], c)
	}
	if len(events)*len(states) > mostCells {
		s.add(`<h3>%s</h3><p class="aside">The table is too large to show.</p>`, role.Name)
		return
	}
	s.add(`<h3>%s</h3><div class="wide" tabindex="0"><table class="role"><thead><tr><td></td>`, role.Name)
	for _, state := range states {
		s.add(`<th>%s</th>`, state.Name)
	}
	s.add(`</tr></thead><tbody>`)
	for _, event := range events {
		s.add(`<tr><th scope="row">%s</th>`, event)
		effects, classes := make([][]string, len(role.States)), make([]string, len(role.States))
		for _, c := range rows[event] {
			effects[c.From] = append(effects[c.From], effectOf(p, role, c))
			if c.To != role.Invalid() {
				continue
			}
			classes[c.From] = "faint"
			if slices.Contains(failing, failingCell{role.Name, role.States[c.From].Name, messageName(p, c.Receive)}) {
				classes[c.From] = "failing"
			}
		}
		for from := range states {
			s.add(`<td class="%s">%s</td>`, classes[from], strings.Join(effects[from], ", or "))
		}
		s.add(`</tr>`)
	}
	s.add(`</tbody></table></div>`)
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
