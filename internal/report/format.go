package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"unicode/utf16"

	"github.com/troth-verify/troth/internal/source"
)

// A Format is a way of writing a report.
type Format string

// The formats.
const (
	Text  Format = "text"
	JSON  Format = "json"
	SARIF Format = "sarif"
	JUnit Format = "junit"
)

// Formats lists the formats, the default first.
var Formats = []Format{Text, JSON, HTML, SARIF, JUnit}

// A Style is how a report is to be written.
type Style struct {
	Format Format
	// Formulas adds to the text every formula, and the generated properties.
	Formulas bool
	// Verbose adds to the text every assumption and note.
	Verbose bool
	// Colour lets the text have a terminal's colours.
	Colour bool
	// Version is that of the program, for the formats that name it.
	Version string
}

// Render writes the report.
func (r *Report) Render(style Style) ([]byte, error) {
	switch style.Format {
	case HTML:
		return r.html(style), nil
	case JSON:
		return EncodeJSON(r)
	case SARIF:
		return r.sarif(style)
	case JUnit:
		return r.junit(style)
	default:
		return r.text(style), nil
	}
}

// EncodeJSON writes a value as indented JSON that is safe to show on a terminal.
func EncodeJSON[T any](value T) ([]byte, error) {
	var plain, safe bytes.Buffer
	encoder := json.NewEncoder(&plain)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	if err := encoder.Encode(value); err != nil {
		return nil, err
	}
	// The encoder escapes only the control characters of ASCII.
	for _, r := range plain.String() {
		if r == '\n' || !source.SteersTerminal(r) {
			safe.WriteRune(r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			fmt.Fprintf(&safe, `\u%04x`, unit)
		}
	}
	return safe.Bytes(), nil
}
