package html

import (
	"fmt"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/report"
)

// A matrix has the verdict of each property of a state table on each medium.
type matrix struct {
	Rows   []matrixRow
	Legend string
	Notes  []*matrixNote // the failures first
}

type matrixRow struct {
	report.MatrixRow
	Cells []matrixCell
}

type matrixCell struct {
	Text string
	Tone tone
	Note *matrixNote // nil if there is no run or reason behind it
}

// A matrixNote explains a property on all the media where it has the same explanation.
type matrixNote struct {
	report.Property
	ID       string
	Media    []string
	Unfolded bool
}

// Matrix unfolds the first run, if it shows a failure.
func (a *article) Matrix() *matrix {
	m := &matrix{Legend: report.MatrixLegend}
	for _, r := range a.Results {
		row := matrixRow{MatrixRow: r.MatrixRow()}
		for _, p := range r.Properties {
			cell := matrixCell{Text: p.Cell(), Tone: doubt}
			if p.Unmet() {
				cell.Tone = bad
			} else if p.Holds != nil && *p.Holds {
				cell.Tone = good
			}
			if p.Reason != "" || len(p.Trace) > 0 {
				cell.Note = m.noteOf(p, a.ID)
				cell.Note.Media = append(cell.Note.Media, strings.ToUpper(r.Medium))
			}
			row.Cells = append(row.Cells, cell)
		}
		m.Rows = append(m.Rows, row)
	}
	m.Notes = trueFirst(m.Notes, (*matrixNote).Unmet)
	if i := slices.IndexFunc(m.Notes, func(n *matrixNote) bool { return n.Unmet() && len(n.Trace) > 0 }); i >= 0 {
		m.Notes[i].Unfolded = true
	}
	return m
}

func (m *matrix) noteOf(p report.Property, articleID string) *matrixNote {
	for _, n := range m.Notes {
		if n.Name == p.Name && n.Cell() == p.Cell() && n.Reason == p.Reason && report.SameRun(n.Trace, p.Trace) {
			return n
		}
	}
	n := &matrixNote{Property: p, ID: fmt.Sprint(articleID, "-note", len(m.Notes))}
	m.Notes = append(m.Notes, n)
	return n
}
