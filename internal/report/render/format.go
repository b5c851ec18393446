// Package render writes a report in each output format. Text is wrapped line by
// line (text*.go), SARIF and JUnit are Go structs for the standard encoders, and
// package html makes the page. A new format is a constant and a case in this file.
//
// For the two CI formats, a result is first flattened to a list of outcomes. For
// example, a result with one missing-reply error and one property that holds is
// a JUnit suite of two test cases, of which one fails, and one SARIF result.
package render

import (
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/report/html"
)

// A Format is a way of writing a report.
type Format string

// The formats.
const (
	Text  Format = "text"
	JSON  Format = "json"
	HTML  Format = "html"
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

// Report writes a report in a style.
func Report(r *report.Report, style Style) ([]byte, error) {
	if style.Format == JSON {
		return report.EncodeJSON(r)
	}
	switch r = abridged(r); style.Format {
	case HTML:
		return html.Render(r, style.Formulas)
	case SARIF:
		return sarif(r, style)
	case JUnit:
		return junit(r, style)
	default:
		return text(r, style), nil
	}
}
