package monitor

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/contract/terms"
	"github.com/troth-verify/troth/internal/eventlog"
	"github.com/troth-verify/troth/internal/report"
)

// A verdictTable is the CSV of --cases: a row for each case, and a column for each term.
// The last two columns are the place of the case's first event.
type verdictTable struct {
	text   bytes.Buffer
	writer *csv.Writer
	row    []string
}

const (
	firstColumn   = "case"
	fileColumn    = "log file"
	lineColumn    = "log line"
	byteOrderMark = "\ufeff"
)

// IsVerdictTable reports whether a file with this start was written by --cases.
func IsVerdictTable(start []byte) bool {
	header, _, _ := strings.Cut(source.Decode(start), "\n")
	return strings.HasPrefix(header, firstColumn+",") && strings.HasSuffix(header, ","+fileColumn+","+lineColumn)
}

func newVerdictTable(all []terms.Term, log *eventlog.Log) *verdictTable {
	v := &verdictTable{row: []string{firstColumn}}
	// Room that stays unused costs no memory, but a buffer that grows is there twice.
	const forName, forVerdict, maxAhead = 48, 7, 1 << 30
	v.text.Grow(min(log.Cases()*(forName+forVerdict*len(all)+len(log.Files[0].Name)), maxAhead))
	v.text.WriteString(byteOrderMark)
	v.writer = csv.NewWriter(&v.text)
	for _, t := range all {
		v.row = append(v.row, asText(t.Name))
	}
	_ = v.writer.Write(append(v.row, fileColumn, lineColumn)) // to memory
	return v
}

// add takes an empty standing for a term that is not checked.
func (v *verdictTable) add(c *eventlog.Case, standings []report.Standing, files []eventlog.File) {
	v.row = append(v.row[:0], asText(string(c.Name)))
	for _, s := range standings {
		v.row = append(v.row, cmp.Or(string(s), "not checked"))
	}
	if len(c.Events) == 0 {
		v.row = append(v.row, "", "")
	} else {
		v.row = append(v.row, asText(files[c.Events[0].File].Name), strconv.Itoa(c.Events[0].Line))
	}
	_ = v.writer.Write(v.row)
}

// bytes begins with a byte-order mark only where Excel needs one to read UTF-8. A nil table has none.
func (v *verdictTable) bytes() []byte {
	if v == nil {
		return nil
	}
	v.writer.Flush()
	plain := v.text.Bytes()[len(byteOrderMark):]
	if slices.ContainsFunc(plain, func(c byte) bool { return c >= utf8.RuneSelf }) {
		return v.text.Bytes()
	}
	return plain
}

// asText makes a cell safe for a spreadsheet. It puts an apostrophe before a text that would
// run as a formula, or that would be converted, as 007, 1E5, 3-4 and numbers of over 15 digits
// are. It does the same after each semicolon, which some locales take for the end of a cell.
func asText(text string) string {
	const formulaStarts, exactDigits = "=+-@＝＋－＠", 15
	text = source.EscapeControls(text)
	if strings.Contains(text, ";") {
		parts := strings.Split(text, ";")
		for i, part := range parts[1:] {
			if first, _ := utf8.DecodeRuneInString(strings.TrimLeft(part, ` "`)); strings.ContainsRune(formulaStarts, first) {
				parts[i+1] = "'" + part
			}
		}
		text = strings.Join(parts, ";")
	}
	first, _ := utf8.DecodeRuneInString(strings.TrimLeft(text, " "))
	numeric := '0' <= first && first <= '9' && strings.Trim(text, "0123456789-/.,:eE%") == ""
	staysTheSame := strings.Trim(text, "0123456789") == "" && len(text) <= exactDigits && (first != '0' || len(text) == 1)
	if strings.ContainsRune(formulaStarts, first) || numeric && !staysTheSame {
		return "'" + text
	}
	return text
}
