package bpel

import (
	"cmp"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/scopes"
	"github.com/troth-verify/troth/internal/xml/dialect"
	"github.com/troth-verify/troth/internal/xml/wsdl"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// read builds the tree of a file. Its error is a source.Diagnostics.
func read(f *ast.File) (*ast.Process, error) {
	root := f.Document.Root
	p := &ast.Process{
		File:        f.Document.File,
		Document:    f.Document,
		Dialect:     f.Dialect,
		Abstract:    f.Abstract,
		Engine:      f.Engine,
		Component:   f.Component,
		Definitions: f.Imported.Searching(),
	}
	r := reader{process: p, root: root, scopes: f.Scopes, warnings: slices.Clone(f.Document.Warnings), linkNames: map[string]bool{}, contents: p.Definitions.Contents()}
	r.findSubProcesses(f.SubProcesses)
	r.readProcess()
	if err := cmp.Or(r.limitError, p.CheckAliases(), r.errors.Err()); err != nil {
		return nil, err
	}
	r.readDeployment(f)
	r.bindDefinitions()
	r.checkAliases()
	p.Warnings = r.warnings.Sorted().Abridged()
	slices.SortStableFunc(p.Assumptions, func(a, b ast.Assumption) int { return a.Pos.Compare(b.Pos) })
	p.Assumptions = slices.Compact(p.Assumptions)
	return p, nil
}

// A reader turns XML elements into nodes of the tree. It goes on after an error, so that it
// finds the other errors too.
type reader struct {
	process          *ast.Process
	root             *xmldoc.Element
	scopes           *scopes.Table
	nodes            nodes
	errors, warnings source.Diagnostics
	limitError       error // the first limit that was exceeded
	metXPath2        bool
	attached         []ast.Activity  // see attach
	linkNames        map[string]bool // the names of the partner links so far
	events           map[eventEnd]*ast.PartnerLink
	stylesheets      stylesheets
	contents         *wsdl.Contents
	comparisons      int // the names compared so far, for suggestions
	context
	subProcesses
}

// context is what an activity inherits from those around it.
type context struct {
	suppressJoinFailure, exitOnStandardFault bool
	// running has the scopes that a replay can name, the innermost last.
	running []*ast.Scope
}

func (r *reader) errorf(pos source.Pos, format string, args ...any) {
	r.errors.Errorf(r.process.FileOf(pos), pos, format, args...)
}

func (r *reader) warnf(pos source.Pos, format string, args ...any) {
	r.warnings.Warnf(r.process.FileOf(pos), pos, format, args...)
}

func (r *reader) exceedsLimit(pos source.Pos, format string, args ...any) {
	if r.limitError == nil {
		r.limitError = source.PastLimit(r.process.FileOf(pos), pos, format, args...)
	}
}

func (r *reader) assumef(pos source.Pos, format string, args ...any) {
	r.process.Assumptions = append(r.process.Assumptions, ast.Assumption{Pos: pos, Message: source.Shortf(format, args...)})
}

// own reports whether an element is in the namespace of the process.
func (r *reader) own(e *xmldoc.Element) bool { return e.Space == r.root.Space }

// lookup finds an attribute under any of its names.
func lookup(e *xmldoc.Element, spellings []string) string {
	for _, name := range spellings {
		if value, ok := e.Lookup(name); ok {
			return value
		}
	}
	return ""
}

func (r *reader) optional(e *xmldoc.Element, spellings ...string) string {
	if value := lookup(e, spellings); value != dialect.Opaque {
		return value
	}
	return ""
}

func (r *reader) required(e *xmldoc.Element, spellings ...string) string {
	value := lookup(e, spellings)
	if value != "" {
		return value
	}
	if r.process.Abstract {
		return dialect.Opaque
	}
	r.errorf(e.Pos, "<%s> needs the attribute %s", e.Local, spellings[0])
	return ""
}

// flag reads a yes or a no.
func (r *reader) flag(e *xmldoc.Element, name string, otherwise bool) bool {
	switch value := r.optional(e, name); strings.ToLower(value) {
	case "":
		return otherwise
	case "yes", "true":
		return true
	case "no", "false":
		return false
	default:
		r.errorf(e.Pos, "%s must be yes or no, not %.40q", name, value)
		return otherwise
	}
}

func (r *reader) qname(e *xmldoc.Element, spellings ...string) ast.QName {
	return r.resolve(e, r.optional(e, spellings...))
}

// resolve expands a qualified name. An undeclared prefix takes the place of its namespace, so
// that names with different undeclared prefixes still differ.
func (r *reader) resolve(e *xmldoc.Element, qualified string) ast.QName {
	name, declared := e.Resolve(qualified)
	if !declared {
		name.Space, _, _ = strings.Cut(qualified, ":")
		r.warnf(e.Pos, "the prefix of %s is not declared", qualified)
	}
	return ast.QName(name)
}

// child returns the only child of that name, or nil.
func (r *reader) child(e *xmldoc.Element, name string) (first *xmldoc.Element) {
	for child := range r.named(e, name) {
		if first != nil {
			r.errorf(child.Pos, "<%s> may have only one <%s>, and has one at line %d", e.Local, name, first.Pos.Line)
			break
		}
		first = child
	}
	return first
}
