// Package source holds what every reader shares: positions, diagnostics and the
// decoding of text. For example, Errorf("a.bpel", Pos{Line: 3, Column: 7},
// "unknown link %q", "x") is an error that prints as
//
//	a.bpel:3:7: unknown link "x"
package source

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/troth-verify/troth/internal/base/lists"
)

// Pos is a position in a file. Lines and columns count from 1, columns in
// characters. The zero Pos stands for the file as a whole.
//
// Package automata exports this type and Diagnostic, so a new method is promised
// for ever. Prefer a function.
type Pos struct {
	Line, Column int
	// Composed is empty in the main file. Otherwise it is the path, relative to the
	// main file, of the partner process or sub-process that has the position.
	Composed string
}

// After returns the position that follows some text which starts at p.
func After(p Pos, text string) Pos {
	if last := strings.LastIndexByte(text, '\n'); last >= 0 {
		p.Line, p.Column, text = p.Line+strings.Count(text, "\n"), 1, text[last+1:]
	}
	p.Column += utf8.RuneCountInString(text)
	return p
}

// LineOf names the line for a message: "line 7", or "line 7 of worker.bpel".
func LineOf(p Pos) string {
	if p.Composed == "" {
		return fmt.Sprintf("line %d", p.Line)
	}
	return fmt.Sprintf("line %d of %s", p.Line, p.Composed)
}

// Beside resolves a relative file name against the folder of path.
func Beside(path, file string) string {
	if filepath.IsAbs(file) {
		return file
	}
	return filepath.Join(filepath.Dir(path), filepath.FromSlash(file))
}

// Compare orders positions as they occur in a file.
func (p Pos) Compare(q Pos) int {
	return cmp.Or(cmp.Compare(p.Composed, q.Composed), cmp.Compare(p.Line, q.Line), cmp.Compare(p.Column, q.Column))
}

// Severity says whether a diagnostic fails a run.
type Severity string

// The severities, as reports spell them.
const (
	Error   Severity = "error"
	Warning Severity = "warning"
	Note    Severity = "note"
)

// Rule names a kind of diagnostic. Scripts match on it.
type Rule string

// Input is the rule for input that cannot be read, or only leniently.
const Input Rule = "input"

// A Diagnostic is one message about a position in a file.
type Diagnostic struct {
	File string
	Pos
	Severity Severity
	Rule     Rule
	Message  string
}

// String gives the form that editors jump to: file:line:column: message.
func (d Diagnostic) String() string { return Place(d.File, d.Pos) + ": " + d.Message }

// Place gives file:line:column, or only the file for the zero Pos.
func Place(file string, p Pos) string {
	if p.Line == 0 {
		return file
	}
	return fmt.Sprintf("%s:%d:%d", file, p.Line, p.Column)
}

// Diagnostics collects messages. It is also the error that every reader
// returns, so that a caller can recover the positions with errors.As.
type Diagnostics []Diagnostic

// Errorf returns an input error at one position.
func Errorf(file string, pos Pos, format string, args ...any) error {
	var list Diagnostics
	list.Errorf(file, pos, format, args...)
	return list
}

// Errorf adds an input error.
func (l *Diagnostics) Errorf(file string, pos Pos, format string, args ...any) {
	*l = append(*l, Diagnostic{file, pos, Error, Input, Shortf(format, args...)})
}

// Warnf adds a warning about input that was read all the same.
func (l *Diagnostics) Warnf(file string, pos Pos, format string, args ...any) {
	*l = append(*l, Diagnostic{file, pos, Warning, Input, Shortf(format, args...)})
}

// Sorted returns the messages in the order of their files, without repeats.
func (l Diagnostics) Sorted() Diagnostics {
	sorted := slices.Clone(l)
	slices.SortStableFunc(sorted, func(a, b Diagnostic) int {
		return cmp.Or(cmp.Compare(a.File, b.File), a.Compare(b.Pos))
	})
	return slices.Compact(sorted)
}

// Err returns the list, sorted and abridged, if it holds an error, and otherwise nil.
func (l Diagnostics) Err() error {
	if !slices.ContainsFunc(l, func(d Diagnostic) bool { return d.Severity == Error }) {
		return nil
	}
	return l.Sorted().Abridged()
}

func (l Diagnostics) Error() string {
	return strings.Join(lists.Map(l, Diagnostic.String), "\n")
}

// DiagnosticsOf returns the messages that an error holds. Any other error
// becomes one message with no position.
func DiagnosticsOf(err error) Diagnostics {
	list, ok := errors.AsType[Diagnostics](err)
	if !ok && err != nil {
		list.Errorf("", Pos{}, "%v", err)
	}
	return list
}

// SeenFrom is the inverse of Beside: it returns a path as it is from the folder of another.
func SeenFrom(main, path string) string {
	folder, folderErr := filepath.Abs(filepath.Dir(main))
	absolute, err := filepath.Abs(path)
	if folderErr != nil || err != nil {
		return path
	}
	if relative, err := filepath.Rel(folder, absolute); err == nil {
		return filepath.ToSlash(relative)
	}
	return absolute
}

// A Point is a line and a column. It is an alias of an unnamed struct, so that a
// public package's position type is assignable to it without naming this one.
type Point = struct{ Line, Column int }

// At returns the position of a point in the file at hand.
func At(p Point) Pos { return Pos{Line: p.Line, Column: p.Column} }

// PointOf returns the line and the column.
func PointOf(p Pos) Point { return Point{p.Line, p.Column} }
