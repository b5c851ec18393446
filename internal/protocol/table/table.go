// Package table reads a protocol from state tables in CSV or a workbook, and
// reads and writes csv2uppaal's intermediate XML.
//
// CSV and workbooks become a grid of fields (csv.go, workbook.go), whose rows
// (rows.go) and cells (cell.go) give a draft. XML gives a draft directly
// (xml.go). The names in a draft are then looked up (resolve.go).
package table

import (
	"bytes"
	"path/filepath"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/protocol"
	"github.com/troth-verify/troth/internal/source"
)

// Read reads the protocol in a file, with the warnings about it.
func Read(path string) (*protocol.Protocol, source.Diagnostics, error) {
	data, err := source.ReadBytes(path)
	if err != nil {
		return nil, nil, err
	}
	return Parse(path, data)
}

// Parse is Read for a file's content, which decides its format.
func Parse(file string, data []byte) (*protocol.Protocol, source.Diagnostics, error) {
	r := &reader{file: file}
	d := r.draft(data)
	if err := r.diagnostics.Err(); err != nil {
		return nil, nil, err
	}
	p := r.resolve(d)
	if err := r.diagnostics.Err(); err != nil {
		return nil, nil, err
	}
	if p.Name == "" {
		p.Name = strings.TrimSuffix(filepath.Base(file), filepath.Ext(file))
	}
	return p, r.diagnostics.Sorted(), nil
}

// Recognise tells a protocol, even a faulty one, from the other spreadsheets and
// XML files that a folder may hold.
func Recognise(path string) bool {
	const keywordRows = 2 // a list of people may well start with the heading "Role"
	data, err := source.ReadBytes(path)
	if err != nil {
		return false
	}
	if !isWorkbook(path, data) {
		text := source.Decode(data)
		if isXML(path, text) {
			return rootIsProtocol(text)
		}
		_, rows := separatorOf(text)
		return rows >= keywordRows
	}
	sheets, _ := readWorkbook(data)
	return slices.ContainsFunc(sheets, func(sheet grid) bool {
		_, rows := sheet.margin()
		return rows >= keywordRows
	})
}

func isWorkbook(file string, data []byte) bool {
	return bytes.HasPrefix(data, []byte("PK\x03\x04")) || strings.EqualFold(filepath.Ext(file), ".xlsx")
}

func isXML(file, text string) bool {
	return strings.HasPrefix(strings.TrimSpace(text), "<") || strings.EqualFold(filepath.Ext(file), ".xml")
}

// A reader collects the messages about one file.
type reader struct {
	file        string
	diagnostics source.Diagnostics
}

func (r *reader) draft(data []byte) *draft {
	if bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")) {
		r.errorf(field{}, "this is an old or encrypted workbook; save it as .xlsx or .csv with no password")
		return nil
	}
	if isWorkbook(r.file, data) {
		sheets, err := readWorkbook(data)
		if err != nil {
			r.errorf(field{}, "cannot read the workbook: %v", err)
			return nil
		}
		return r.tables(sheets)
	}
	text := source.Decode(data)
	if isXML(r.file, text) {
		return r.xml(text)
	}
	sheet, err := readCSV(text)
	if err != nil {
		r.errorf(field{pos: err.pos}, "%s", err.message)
		return nil
	}
	return r.tables([]grid{sheet})
}

// A field is a piece of text and its place.
type field struct {
	text string
	pos  source.Pos
	cell string // as a spreadsheet names it, such as C5; empty in XML
}

// with returns other text at the same place.
func (f field) with(text string) field {
	f.text = strings.TrimSpace(text)
	return f
}

func (f field) prefix() string {
	if f.cell == "" {
		return ""
	}
	return "cell " + strings.ReplaceAll(f.cell, "%", "%%") + ": "
}

// maxDiagnostics keeps a file that is no table from filling the screen.
const maxDiagnostics = 100

func (r *reader) errorf(at field, format string, args ...any) {
	if len(r.diagnostics) < 2*maxDiagnostics {
		r.diagnostics.Errorf(r.file, at.pos, at.prefix()+format, args...)
	}
}

func (r *reader) warnf(at field, format string, args ...any) {
	if len(r.diagnostics) < maxDiagnostics {
		r.diagnostics.Warnf(r.file, at.pos, at.prefix()+format, args...)
	}
}

// A draft is a protocol whose names have not been looked up yet.
type draft struct {
	name, medium, capacity field
	messages               []declaration // a message may be declared many times
	roles                  []*draftRole
}

// A declaration names a message or a state. A star means unordered or final.
type declaration struct {
	field
	starred bool
}

type draftRole struct {
	name   field
	states []declaration // the first is initial
	cells  []draftCell
}

// A draftCell has no text in receive or send if it does not do that.
type draftCell struct {
	pos                     source.Pos
	from, receive, send, to field
}
