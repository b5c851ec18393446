// Package table reads a protocol from state tables in CSV or a workbook, and
// reads and writes csv2uppaal's intermediate XML.
//
// CSV and workbooks become grids of fields (csv.go, workbook.go, grid.go), whose
// rows (rows.go, notes.go) and cells (cell.go) are parsed into a tree with
// unresolved names. XML gives that tree directly (xml.go). Name resolution
// (resolve.go) then makes the protocol, and typos.go looks for misspellings. Thus
//
//	ROLE;Depot
//	STATES;;Idle;Done*
//	IN;order;goto Done
//
// is a role with one cell: in Idle it receives order and goes to the final state Done.
package table

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/protocol"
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
	d := r.raw(data)
	if err := r.diagnostics.Err(); err != nil {
		return nil, nil, err
	}
	p := r.resolve(d)
	if err := r.diagnostics.Err(); err != nil {
		return nil, nil, err
	}
	if p.Name == "" {
		p.Name = normalise(strings.TrimSuffix(filepath.Base(file), filepath.Ext(file)))
	}
	return p, r.diagnostics.Sorted(), nil
}

func (r *reader) raw(data []byte) *rawProtocol {
	if isWorkbook(r.file, data) {
		sheets, err := readWorkbook(data)
		if err != nil {
			r.errorf(field{}, "cannot read the workbook: %v", err)
			return nil
		}
		return r.tables(sheets)
	}
	if len(data) > maxText {
		r.errorf(field{}, "the file is larger than the limit of %d MiB for a protocol", maxText>>20)
		return nil
	}
	text, warning := source.DecodeWithWarning(data)
	if isXML(r.file, text) {
		return r.xml(data)
	}
	if warning != "" {
		r.warnf(field{}, "%s", warning)
	}
	if rows := r.csv(text); r.errors == 0 {
		return r.tables([]sheet{{grid: rows}})
	}
	return nil
}

// Recognise tells a protocol, even a faulty one, from the other spreadsheets and
// XML files that a folder may hold. A file that cannot be opened may be one, and
// so may a workbook that is too large to look into.
func Recognise(path string) bool {
	data, err := readStart(path)
	if err != nil {
		return true
	}
	if isWorkbook(path, data) {
		sheets, err := readWorkbook(data)
		return err != nil || slices.ContainsFunc(sheets, func(s sheet) bool { return looksLikeTable(s.keywords()) })
	}
	text := source.Decode(data[:min(len(data), maxText)])
	if isXML(path, text) {
		return rootIsProtocol(text)
	}
	_, found := separatorOf(text)
	return looksLikeTable(found)
}

// readStart reads a file, or as much of one as may be read.
func readStart(path string) ([]byte, error) {
	if info, err := os.Stat(path); err != nil || info.Size() <= source.MaxFileSize {
		return source.ReadBytes(path)
	}
	return source.ReadStart(path, maxText)
}

func isWorkbook(file string, data []byte) bool {
	return bytes.HasPrefix(data, []byte(zipSignature)) || bytes.HasPrefix(data, []byte(compoundSignature)) ||
		strings.EqualFold(filepath.Ext(file), ".xlsx")
}

// isXML looks for a tag, since the title of a table may start with "<" too.
func isXML(file, text string) bool {
	if strings.EqualFold(filepath.Ext(file), ".xml") {
		return true
	}
	text = strings.TrimSpace(text)
	return strings.HasPrefix(text, "<") && strings.HasSuffix(text, ">")
}

// The largest published table has 2 roles, 13 messages, 16 states in a role and
// some 300 transitions, in 5 KB.
const (
	// maxText bounds a text file, the unpacked parts of a workbook together, and
	// the text of all its cells, which shared strings and merges multiply.
	maxText = 16 << 20
	// maxFields bounds the rows times the columns that are not empty.
	maxFields = 1 << 20
	maxSheets = 1000

	// Suggesting a name takes time in the square of the longest, and in their number.
	maxName     = 200
	maxRoles    = 100
	maxStates   = 1000 // of one role
	maxMessages = 1000
	// maxCells bounds the transitions of all roles, which columns for several states multiply.
	maxCells = 50_000
)
