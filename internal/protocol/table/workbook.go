package table

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strconv"
	"strings"

	"github.com/troth-verify/troth/internal/source"
)

// The parts of SpreadsheetML (ECMA-376) that hold text. They are read here
// because a table's meaning lies in every cell: one that is merged, partly bold
// or in a damaged sheet must not come out shorter in silence.
type (
	workbookPart struct {
		Sheets []struct {
			Name string `xml:"name,attr"`
			ID   string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	relationshipsPart struct {
		Relationships []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:"Type,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	stringsPart struct {
		Items []richText `xml:"si"`
	}
	richText struct {
		Plain string   `xml:"t"`
		Runs  []string `xml:"r>t"`
	}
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
		Name   string   `xml:"r,attr"`
		Type   string   `xml:"t,attr"`
		Value  string   `xml:"v"`
		Inline richText `xml:"is"`
	}
)

func (t richText) String() string { return t.Plain + strings.Join(t.Runs, "") }

var errTooLarge = errors.New("it has too many cells for a state table")

// A workbook is an open .xlsx file.
type workbook struct {
	archive *zip.Reader
	unpack  int64 // how many more bytes may be unpacked
	room    int   // for how many more fields
	shared  stringsPart
}

// readWorkbook returns the sheets of an .xlsx file, in their order.
func readWorkbook(data []byte) ([]grid, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, errors.New("it is not an .xlsx file, or is cut short")
	}
	w := &workbook{archive: archive, unpack: source.MaxFileSize / 4, room: maxFields}
	var book workbookPart
	if err := w.part("xl/workbook.xml", &book); err != nil {
		return nil, err
	}
	parts, err := w.relationships()
	if err != nil {
		return nil, err
	}
	var sheets []grid
	for _, entry := range book.Sheets {
		var part sheetPart
		if err := w.part(parts[entry.ID], &part); err != nil {
			return nil, err
		}
		prefix := ""
		if len(book.Sheets) > 1 {
			prefix = entry.Name + "!"
		}
		sheet, err := w.sheet(&part, prefix)
		if err != nil {
			return nil, err
		}
		sheets = append(sheets, sheet)
	}
	return sheets, nil
}

// relationships returns the part that each id names, and reads the shared strings.
func (w *workbook) relationships() (map[string]string, error) {
	var list relationshipsPart
	if err := w.part("xl/_rels/workbook.xml.rels", &list); err != nil {
		return nil, err
	}
	parts := map[string]string{}
	for _, r := range list.Relationships {
		name, absolute := strings.CutPrefix(r.Target, "/")
		if !absolute {
			name = path.Join("xl", name)
		}
		parts[r.ID] = name
		if path.Base(r.Type) == "sharedStrings" {
			if err := w.part(name, &w.shared); err != nil {
				return nil, err
			}
		}
	}
	if _, err := w.archive.Open("xl/sharedStrings.xml"); err == nil && w.shared.Items == nil {
		return parts, w.part("xl/sharedStrings.xml", &w.shared)
	}
	return parts, nil
}

func (w *workbook) part(name string, into any) error {
	file, err := w.archive.Open(name)
	if err != nil {
		return fmt.Errorf("its part %q is missing", name)
	}
	defer func() { _ = file.Close() }()
	data, err := io.ReadAll(io.LimitReader(file, w.unpack+1))
	if w.unpack -= int64(len(data)); w.unpack < 0 {
		return errTooLarge
	}
	if err == nil {
		err = newDecoder(source.Decode(data)).Decode(into)
	}
	if err != nil {
		return fmt.Errorf("its part %q is damaged: %w", name, err)
	}
	return nil
}

// newDecoder reads XML that is already UTF-8, whatever it declares.
func newDecoder(text string) *xml.Decoder {
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	return decoder
}

// A layout is a sheet being filled. A position is a row and a column.
type layout struct {
	*workbook
	prefix string
	rows   grid
}

func (w *workbook) sheet(part *sheetPart, prefix string) (grid, error) {
	l := &layout{workbook: w, prefix: prefix}
	var at source.Pos
	for _, r := range part.Rows {
		at = source.Pos{Line: max(r.Number, at.Line+1)}
		for _, c := range r.Cells {
			at.Column++
			if named, ok := parseCellName(c.Name); ok {
				at = named
			}
			text, err := w.text(c)
			if err == nil {
				err = l.set(at, text)
			}
			if err != nil {
				return nil, err
			}
		}
	}
	for _, merged := range part.Merged {
		if err := l.spread(merged.Range); err != nil {
			return nil, err
		}
	}
	return l.rows, nil
}

func (w *workbook) text(c sheetCell) (string, error) {
	if c.Type != "s" || c.Value == "" {
		return tidy(c.Value + c.Inline.String()), nil
	}
	i, err := strconv.Atoi(strings.TrimSpace(c.Value))
	if err != nil || i < 0 || i >= len(w.shared.Items) {
		return "", fmt.Errorf("the text of cell %s is missing", c.Name)
	}
	return tidy(w.shared.Items[i].String()), nil
}

func (l *layout) set(at source.Pos, text string) error {
	if text == "" {
		return nil
	}
	if l.room -= 1 + max(0, at.Line-len(l.rows)); l.room < 0 {
		return errTooLarge
	}
	for len(l.rows) < at.Line {
		l.rows = append(l.rows, nil)
	}
	fields := &l.rows[at.Line-1]
	for column := len(*fields); column < at.Column; column++ {
		l.room--
		*fields = append(*fields, field{"", source.Pos{Line: at.Line, Column: column + 1}, l.prefix + cellName(column, at.Line)})
	}
	(*fields)[at.Column-1].text = text
	return nil
}

// spread gives each of some merged cells the text that they show together. In a
// heading, a merge is only layout.
func (l *layout) spread(cells string) error {
	firstName, lastName, _ := strings.Cut(cells, ":")
	first, ok := parseCellName(firstName)
	last, _ := parseCellName(lastName)
	if !ok || first.Line > len(l.rows) || first.Column > len(l.rows[first.Line-1]) {
		return nil
	}
	text := l.rows[first.Line-1][first.Column-1].text
	if text == "" || l.rows[first.Line-1].isHeading() {
		return nil
	}
	for line := first.Line; line <= min(last.Line, len(l.rows)); line++ {
		for column := first.Column; column <= last.Column; column++ {
			if err := l.set(source.Pos{Line: line, Column: column}, text); err != nil {
				return err
			}
		}
	}
	return nil
}

// parseCellName reads "C5" as the line 5 and the column 3.
func parseCellName(name string) (source.Pos, bool) {
	digits := strings.TrimLeft(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")
	letters := name[:len(name)-len(digits)]
	var at source.Pos
	for _, letter := range letters {
		at.Column = at.Column*26 + int(letter-'A') + 1
	}
	at.Line, _ = strconv.Atoi(digits)
	return at, 1 <= len(letters) && len(letters) <= 3 && 1 <= at.Line && at.Line <= maxFields
}
