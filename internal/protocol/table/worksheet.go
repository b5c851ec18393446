package table

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode/utf16"

	"github.com/troth-verify/troth/internal/base/source"
)

// The elements that hold the cells of a sheet.
type (
	sheetPart struct {
		Rows []struct {
			Number int         `xml:"r,attr"`
			Cells  []sheetCell `xml:"c"`
		} `xml:"sheetData>row"`
		Merged []struct {
			Range string `xml:"ref,attr"`
		} `xml:"mergeCells>mergeCell"`
	}
	sheetCell struct {
		Name    string    `xml:"r,attr"`
		Type    string    `xml:"t,attr"`
		Formula *struct{} `xml:"f"`
		Value   *string   `xml:"v"`
		Inline  *richText `xml:"is"`
	}
	// A richText leaves out phonetic runs, which are hints for reading.
	richText struct {
		Plain string   `xml:"t"`
		Runs  []string `xml:"r>t"`
	}
)

func (t richText) text() string { return unescaped(t.Plain + strings.Join(t.Runs, "")) }

var escapes = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(_x[0-9A-Fa-f]{4}_)+`) })

// unescaped returns the text of a cell, where _x000D_ stands for a unit of UTF-16.
func unescaped(text string) string {
	return normaliseCell(escapes().ReplaceAllStringFunc(text, func(run string) string {
		var units []uint16
		for escape := range slices.Chunk([]byte(run), len("_x000D_")) {
			unit, _ := strconv.ParseUint(string(escape[2:6]), 16, 16)
			units = append(units, uint16(unit))
		}
		return string(utf16.Decode(units))
	}))
}

// uncalculated is the text for a formula that was saved with no result, as libraries save
// them. It has the form of a spreadsheet's own error values.
const uncalculated = "#UNCALCULATED!"

func (w *workbook) worksheet(partName, name string) (grid, error) {
	var part sheetPart
	if err := w.part(partName, &part); err != nil {
		return nil, err
	}
	var filled []field
	var at address
	for _, r := range part.Rows {
		at = address{sheet: name, row: cmp.Or(max(r.Number, 0), at.row+1)}
		for _, c := range r.Cells {
			ok := at.row > 0
			if at.column++; c.Name != "" {
				at.row, at.column, ok = parseCellName(c.Name)
			}
			if !ok {
				return nil, fmt.Errorf("its part %q is damaged: no cell is called %q", partName, c.Name)
			}
			text, ok := w.text(c)
			if !ok {
				return nil, fmt.Errorf("the text of cell %s is missing", at)
			}
			if text == "" {
				continue
			}
			if err := w.spend(text); err != nil {
				return nil, err
			}
			filled = append(filled, field{text, source.Pos{Line: at.row, Column: at.column}, at})
		}
	}
	g, err := layOut(filled, w.fieldRoom+len(filled))
	if err != nil || len(g) == 0 {
		return nil, err
	}
	w.fieldRoom -= len(g)*len(g[0]) - len(filled)
	headings, keywordColumn := make([]bool, len(g)), g.keywordColumn()
	for i, r := range g {
		caption := r.lead() <= keywordColumn && len(r.filled()) == 1
		headings[i] = caption || r.keyword().isHeading() || corner().MatchString(r[r.lead()].text)
	}
	for _, merged := range part.Merged {
		if err := w.spread(g, headings, merged.Range); err != nil {
			return nil, err
		}
	}
	return g, nil
}

// spend counts one more field against the limits.
func (w *workbook) spend(text string) error {
	w.fieldRoom, w.textRoom = w.fieldRoom-1, w.textRoom-len(text)
	switch {
	case w.fieldRoom < 0:
		return tooManyFields()
	case w.textRoom < 0:
		return fmt.Errorf("%w: its cells hold more than the limit of %d MiB", errTooLarge, maxText>>20)
	}
	return nil
}

// text returns what a cell shows, formats aside.
func (w *workbook) text(c sheetCell) (text string, ok bool) {
	if c.Value != nil {
		text = strings.TrimSpace(*c.Value)
	}
	switch {
	case c.Inline != nil && text == "":
		return c.Inline.text(), true
	case c.Formula != nil && (c.Value == nil || text == "" && c.Type != "str"):
		return uncalculated, true
	case text == "":
	case c.Type == "s":
		i, err := strconv.Atoi(text)
		if err != nil || i < 0 || i >= len(w.shared) {
			return "", false
		}
		return w.shared[i], true
	case c.Type == "b":
		return strings.ToUpper(strconv.FormatBool(text == "1" || text == "true")), true
	case c.Type == "" || c.Type == "n":
		// A state called 1.1 may be saved as 1.1000000000000001, and 1 as 1.0.
		const shownDigits = 15
		if n, err := strconv.ParseFloat(text, 64); err == nil {
			return strconv.FormatFloat(n, 'g', shownDigits, 64), true
		}
	}
	return unescaped(text), true
}

// spread gives each of some merged cells the text that they show together, which
// is that of the first. In a heading or a caption, a merge is only layout.
func (w *workbook) spread(g grid, headings []bool, cells string) error {
	first, last, isRange := strings.Cut(cells, ":")
	top, left, ok := parseCellName(first)
	bottom, right, lastOK := parseCellName(last)
	if !ok || isRange && !lastOK {
		return fmt.Errorf("it is damaged: no range is called %q", cells)
	}
	y, hasRow := slices.BinarySearchFunc(g, top, func(r row, n int) int { return r[0].cell.row - n })
	x, hasColumn := slices.BinarySearchFunc(g[0], left, func(f field, n int) int { return f.cell.column - n })
	text := ""
	if hasRow && hasColumn && !headings[y] {
		text = g[y][x].text
	}
	for i := y; i < len(g) && g[i][0].cell.row <= bottom && x < len(g[i]) && g[i][x].cell.column <= right; i++ {
		for j := x; j < len(g[i]) && g[i][j].cell.column <= right; j++ {
			if err := w.spend(text); err != nil {
				return err
			}
			if f := &g[i][j]; f.cell.row != top || f.cell.column != left {
				f.text, f.pos.Column = text, f.cell.column
			}
		}
	}
	return nil
}

// parseCellName reads "C5" as the row 5 and the column 3.
func parseCellName(name string) (row, column int, ok bool) {
	name = strings.ToUpper(strings.ReplaceAll(name, "$", ""))
	digits := strings.TrimLeft(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")
	letters := name[:len(name)-len(digits)]
	for _, letter := range letters {
		column = column*26 + int(letter-'A') + 1
	}
	number, err := strconv.ParseInt(digits, 10, 32)
	return int(number), column, err == nil && number > 0 && 1 <= len(letters) && len(letters) <= len("XFD")
}
