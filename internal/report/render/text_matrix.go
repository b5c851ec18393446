package render

import (
	"fmt"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/report"
)

// matrix writes a row for each medium and a column for each property, as the
// papers on WS-BA do, and then the runs and reasons behind the cells.
func (p *textWriter) matrix(results []report.Result) {
	p.line(0, "%s on every medium", results[0].File)
	p.subject = results[0]
	p.outdated(&results[0], false)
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
		m := r.MatrixRow()
		row := []string{m.Medium, m.Channels, m.Capacity, m.States}
		for _, property := range r.Properties {
			row = append(row, property.Cell())
		}
		rows = append(rows, row)
	}
	p.columns(rows)
	p.blank()
	for _, r := range results {
		p.hanging(2, fmt.Sprintf("%-12s", strings.ToUpper(r.Medium)), r.MediumMeaning())
	}
	p.blank()
	p.hanging(2, "", report.MatrixLegend)
	for column, columns := 1, len(results[0].Properties); column <= columns; column++ {
		p.matrixNotes(results, column%columns) // the first is bounded, whose runs tell the least
	}
	for _, r := range results {
		if r.Limit != "" {
			p.paragraph("On %s: %s.", strings.ToUpper(r.Medium), r.Limit)
		}
	}
}

func (p *textWriter) columns(rows [][]string) {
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
func (p *textWriter) matrixNotes(results []report.Result, column int) {
	var notes []report.Property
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
		i := slices.IndexFunc(notes, func(n report.Property) bool { return n.Reason == note.Reason && report.SameRun(n.Trace, note.Trace) })
		if i < 0 {
			i, notes, media = len(notes), append(notes, note), append(media, nil)
		}
		media[i] = append(media[i], strings.ToUpper(r.Medium))
	}
	for i, note := range notes {
		p.paragraph("%s on %s: %s", note.Name, phrase.Listed(media[i], "and"), note.Cell())
		p.trace(2, "This run shows it:", note.Trace)
		if note.Reason != "" {
			p.hanging(2, "", note.Reason)
		}
	}
}
