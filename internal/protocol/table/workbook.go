package table

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"net/url"
	"path"
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

const (
	zipSignature      = "PK\x03\x04"
	compoundSignature = "\xd0\xcf\x11\xe0" // of .xls, and of an encrypted .xlsx
)

// The parts of SpreadsheetML (ECMA-376) that lead to the cells. They are read here
// because a table's meaning lies in every cell: one that is merged, partly bold
// or in a damaged sheet must not be silently truncated.
type (
	workbookPart struct {
		XMLName xml.Name `xml:"workbook"`
		Sheets  []struct {
			Name  string `xml:"name,attr"`
			ID    string `xml:"id,attr"`
			State string `xml:"state,attr"`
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
)

// A sheet is one page of a workbook, or all of a CSV file.
type sheet struct {
	grid
	hidden bool
}

// A workbook is an open .xlsx file.
type workbook struct {
	parts  map[string]*zip.File // by partName
	shared []string
	// These say how much more may be unpacked, and put into grids.
	unpackRoom, textRoom, fieldRoom int
}

// readWorkbook returns the sheets of an .xlsx file, in their order.
func readWorkbook(data []byte) ([]sheet, error) {
	w, err := openWorkbook(data)
	if err != nil {
		return nil, err
	}
	_, roots, _ := w.relationships("") // if they are damaged, the usual name may serve
	main := cmp.Or(roots["officeDocument"], "xl/workbook.xml")
	if path.Ext(main) == ".bin" {
		return nil, errors.New("it is a binary workbook; save it as .xlsx or .csv")
	}
	var book workbookPart
	if err := w.part(main, &book); err != nil {
		return nil, err
	}
	if len(book.Sheets) > maxSheets {
		return nil, fmt.Errorf("%w: the limit is %d sheets", errTooLarge, maxSheets)
	}
	targets, kinds, err := w.relationships(main)
	if err != nil {
		return nil, err
	}
	if err := w.readStrings(cmp.Or(kinds["sharedStrings"], "xl/sharedStrings.xml")); err != nil {
		return nil, err
	}
	var sheets []sheet
	for _, entry := range book.Sheets {
		s, name := sheet{hidden: entry.State != "" && entry.State != "visible"}, ""
		if s.hidden && entry.ID == "" {
			continue // what is left of a module of macros
		}
		if len(book.Sheets) > 1 {
			name = normalise(entry.Name)
		}
		if s.grid, err = w.worksheet(targets[entry.ID], name); err != nil {
			return nil, err
		}
		sheets = append(sheets, s)
	}
	return sheets, nil
}

func openWorkbook(data []byte) (*workbook, error) {
	if bytes.HasPrefix(data, []byte(compoundSignature)) {
		return nil, errors.New("it is an old or encrypted workbook; save it as .xlsx or .csv with no password")
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // nothing is written to disk
		return nil, errors.New("it is not an .xlsx file, or is cut short")
	}
	w := &workbook{parts: map[string]*zip.File{}, unpackRoom: maxText, textRoom: maxText, fieldRoom: maxFields}
	for _, file := range archive.File {
		if w.parts[partName(file.Name)] != nil {
			return nil, fmt.Errorf("it has the part %q twice", file.Name)
		}
		w.parts[partName(file.Name)] = file
	}
	if w.parts["mimetype"] != nil && w.parts["content.xml"] != nil {
		return nil, errors.New("it is in OpenDocument format; save it as .xlsx or .csv")
	}
	return w, nil
}

// partName is the form in which the names of parts are compared.
func partName(name string) string {
	if unescaped, err := url.PathUnescape(name); err == nil {
		name = unescaped
	}
	return strings.ToLower(strings.TrimPrefix(strings.ReplaceAll(name, `\`, "/"), "/"))
}

// relationships returns the parts that one refers to, by id and by kind. The
// archive itself has no name.
func (w *workbook) relationships(of string) (byID, byKind map[string]string, err error) {
	folder, file := path.Split(of)
	var list relationshipsPart
	if err := w.part(folder+"_rels/"+file+".rels", &list); err != nil {
		return nil, nil, err
	}
	byID, byKind = map[string]string{}, map[string]string{}
	for _, r := range list.Relationships {
		name, absolute := strings.CutPrefix(strings.ReplaceAll(r.Target, `\`, "/"), "/")
		if !absolute {
			name = path.Join(folder, name)
		}
		byID[r.ID], byKind[path.Base(r.Type)] = name, name
	}
	return byID, byKind, nil
}

// readStrings needs no part, since a cell that refers to a missing string is an error.
func (w *workbook) readStrings(name string) error {
	if w.parts[partName(name)] == nil {
		return nil
	}
	var part stringsPart
	err := w.part(name, &part)
	w.shared = lists.Map(part.Items, richText.text)
	return err
}

func (w *workbook) part(name string, into any) error {
	entry := w.parts[partName(name)]
	if entry == nil {
		return fmt.Errorf("its part %q is missing", name)
	}
	// archive/zip fails on a part that is longer than its header says.
	if entry.UncompressedSize64 > uint64(w.unpackRoom) {
		return fmt.Errorf("%w: it unpacks to more than the limit of %d MiB", errTooLarge, maxText>>20)
	}
	w.unpackRoom -= int(entry.UncompressedSize64)
	data, err := unpack(entry)
	if err == nil {
		err = newDecoder(source.Decode(data)).Decode(into)
	}
	if err != nil && !errors.Is(err, errTooLarge) {
		return fmt.Errorf("its part %q is damaged: %w", name, err)
	}
	return err
}

func unpack(entry *zip.File) ([]byte, error) {
	file, err := entry.Open()
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	return io.ReadAll(file)
}

// newDecoder reads XML that is already UTF-8, whatever it declares.
func newDecoder(text string) *xml.Decoder {
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	return xml.NewTokenDecoder(&depthLimited{tokens: decoder})
}

// A depthLimited reader keeps to the depth that all other XML has as its limit.
type depthLimited struct {
	tokens xml.TokenReader
	depth  int
}

func (s *depthLimited) Token() (xml.Token, error) {
	token, err := s.tokens.Token()
	switch token.(type) {
	case xml.StartElement:
		if s.depth++; s.depth > xmldoc.MaxDepth {
			return nil, fmt.Errorf("%w: elements are nested deeper than the limit of %d", errTooLarge, xmldoc.MaxDepth)
		}
	case xml.EndElement:
		s.depth--
	}
	return token, err
}
