package automata

import "github.com/troth-verify/troth/internal/base/source"

// Pos is a position in a source file. It has these fields:
//
//	Line, Column int // from 1, and both 0 for the file as a whole
//	Composed string  // empty, or the file of a partner process or a sub-process
//
// A file in Composed is relative to the folder of the main process. The method Compare
// orders positions by file, line and column.
type Pos = source.Pos

// A Diagnostic is one message about a source file. Every stage of the compiler
// reports in this form. It has these fields:
//
//	File     string
//	Pos
//	Severity Severity
//	Rule     Rule
//	Message  string
//
// Its method String gives "file:line:column: message".
type Diagnostic = source.Diagnostic

// Rule names a kind of diagnostic, such as "deadlock". The command
// "troth explain" describes each.
type Rule = source.Rule

// Severity says whether a diagnostic fails a run.
type Severity = source.Severity

// The severities. Only an Error fails a run.
const (
	Error   = source.Error
	Warning = source.Warning
	Note    = source.Note
)

// Diagnostics returns the messages in an error from any stage of the compiler,
// or nil for no error. An error that is not about a source file gives one
// message with no file and no position.
func Diagnostics(err error) []Diagnostic { return source.DiagnosticsOf(err) }
