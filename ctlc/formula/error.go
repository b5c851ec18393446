package formula

import (
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
)

// Pos is a position in a text. Lines and columns count from 1, columns in
// characters. The zero Pos is no position.
type Pos struct{ Line, Column int }

// An Error is a mistake in a formula.
type Error struct {
	File    string // empty unless the parser found the mistake
	Pos     Pos
	Message string
}

// Errors is the error that the parser and the checker give for a formula. It
// has the errors in the order of the text.
type Errors []Error

// Error gives a line for each error: file:line:column: message.
func (l Errors) Error() string { return l.Unwrap().Error() }

// Unwrap returns the errors in the form that the readers of whole files give.
func (l Errors) Unwrap() error {
	var list source.Diagnostics
	for _, e := range l {
		list.Errorf(e.File, source.At(e.Pos), "%s", e.Message)
	}
	return list
}

func errorsOf(err error) Errors {
	return lists.Map(source.DiagnosticsOf(err), func(d source.Diagnostic) Error { return Error{d.File, source.PointOf(d.Pos), d.Message} })
}
