package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A Network is a medium on which a state table was checked.
type Network struct {
	Medium    string   `json:"medium"`
	Channels  string   `json:"channels"`
	Capacity  int      `json:"capacity,omitzero"`
	Unordered []string `json:"unordered,omitempty"` // the messages that bypass the queues
}

// mediaOfOneTable counts the first results that are one table's on different
// media. It is at least 1.
func mediaOfOneTable(results []Result) int {
	for n, r := range results {
		repeated := slices.ContainsFunc(results[:n], func(earlier Result) bool { return earlier.Medium == r.Medium })
		if r.Medium == "" || r.States == nil || r.File != results[0].File || repeated {
			return max(n, 1)
		}
	}
	return len(results)
}

// matrix writes a row for each medium and a column for each property, as the
// papers on WS-BA do, and then the runs and reasons behind the cells.
func (p *page) matrix(results []Result) {
	p.line(0, "%s on every medium", results[0].File)
	for i := range results {
		p.findings(&results[i])
	}
	p.blank()
	head := []string{"Medium", "Channels", "Capacity", "States"}
	for _, property := range results[0].Properties {
		head = append(head, property.Name)
	}
	rows := [][]string{head}
	for _, r := range results {
		rows = append(rows, r.matrixRow())
	}
	p.columns(rows)
	p.blank()
	p.hanging(2, "", `"yes" and "no" are proved: bounded for the capacity shown, the others for any capacity. `+
		`"yes?" and "no?" hold on the runs that fit the capacity, and "?" is undecided.`)
	for column, columns := 1, len(results[0].Properties); column <= columns; column++ {
		p.matrixNotes(results, column%columns) // the first is bounded, whose runs tell the least
	}
	for _, r := range results {
		if r.Limit != "" {
			p.blank()
			p.line(0, "On %s: %s.", strings.ToUpper(r.Medium), r.Limit)
		}
	}
}

func (r *Result) matrixRow() []string {
	channels, capacity := "-", "-"
	if strings.HasSuffix(r.Medium, "fifo") {
		channels = r.Channels
	}
	if r.Capacity > 0 {
		capacity = strconv.Itoa(r.Capacity)
	}
	row := []string{strings.ToUpper(r.Medium), channels, capacity, number(*r.States)}
	for _, property := range r.Properties {
		row = append(row, property.cell())
	}
	return row
}

func (p Property) cell() string {
	words := map[bool]string{true: "yes", false: "no"}
	switch {
	case p.Holds != nil:
		return words[*p.Holds]
	case p.WithinCapacity != nil:
		return words[*p.WithinCapacity] + "?"
	}
	return "?"
}

func (p *page) columns(rows [][]string) {
	var widths []int
	for _, row := range rows {
		for i, cell := range row {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			widths[i] = max(widths[i], len(cell))
		}
	}
	for _, row := range rows {
		text := ""
		for i, cell := range row {
			text += fmt.Sprintf("%-*s  ", widths[i], cell)
		}
		p.line(2, "%s", strings.TrimRight(text, " "))
	}
}

// matrixNotes explains one property, once for all the media that it has the same
// explanation on.
func (p *page) matrixNotes(results []Result, column int) {
	var notes []Property
	var media [][]string
	for _, r := range results {
		if column >= len(r.Properties) {
			continue
		}
		note := r.Properties[column]
		if !note.Unmet() {
			note.Trace = nil
		}
		if note.Reason == "" && len(note.Trace) == 0 {
			continue
		}
		i := slices.IndexFunc(notes, func(n Property) bool { return n.Reason == note.Reason && sameRun(n.Trace, note.Trace) })
		if i < 0 {
			i, notes, media = len(notes), append(notes, note), append(media, nil)
		}
		media[i] = append(media[i], strings.ToUpper(r.Medium))
	}
	for i, note := range notes {
		p.blank()
		p.line(0, "%s on %s: %s", note.Name, listed(media[i], "and"), note.cell())
		p.trace(2, "This run shows it:", note.Trace)
		if note.Reason != "" {
			p.hanging(2, "", note.Reason)
		}
	}
}
