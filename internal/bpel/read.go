package bpel

import (
	"fmt"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/dialect"
	"github.com/troth-verify/troth/internal/source"
	"github.com/troth-verify/troth/internal/wsdl"
	"github.com/troth-verify/troth/internal/xmldoc"
)

// Options say how to read a process. The zero value is the default.
type Options struct {
	// Engine overrides the guess from the namespaces.
	Engine Engine
	// Map tells in which folder the imports lie whose location has a given
	// prefix, such as "oramds:".
	Map map[string]string
}

// Read reads the process in a file. Its error is a source.Diagnostics.
func Read(path string, options Options) (*Process, error) {
	data, err := source.ReadBytes(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, data, options)
}

// Parse is Read for a file whose content is at hand. Its definitions are still
// read from disk.
func Parse(file string, data []byte, options Options) (*Process, error) {
	document, err := dialect.ParseProcess(file, data)
	if err != nil {
		return nil, err
	}
	root := document.Root
	p := &Process{
		File:            file,
		TargetNamespace: root.Get("targetNamespace"),
		Dialect:         Dialect(dialect.Of(root.Space)),
		Abstract:        dialect.IsAbstract(root),
		Engine:          options.Engine,
		definitions:     wsdl.Search(document, options.Map),
		replies:         map[Message]bool{},
	}
	if p.Engine == UnknownEngine {
		p.Engine = Engine(dialect.Engine(root))
	}
	r := reader{process: p, root: root, messages: document.Warnings, linkNames: map[string]bool{}}
	r.readProcess()
	r.checkAttributes(root)
	if errors := slices.DeleteFunc(slices.Clone(r.messages), isWarning); len(errors) > 0 {
		return nil, errors.Sorted()
	}
	r.bindDefinitions()
	p.Warnings = r.messages.Sorted()
	slices.SortStableFunc(p.Assumptions, func(a, b Assumption) int { return a.Pos.Compare(b.Pos) })
	p.Assumptions = slices.Compact(p.Assumptions)
	return p, nil
}

func isWarning(d source.Diagnostic) bool { return d.Severity != source.Error }

// maxMessages keeps a file that is wrong all over from flooding the terminal.
const maxMessages = 100

// A reader turns elements into nodes. It goes on after an error, to find the rest.
type reader struct {
	process   *Process
	root      *xmldoc.Element
	messages  source.Diagnostics
	errors    int
	metXPath2 bool
	attached  []Activity      // extensions with activities, inside the activity being read
	linkNames map[string]bool // of the partner links so far
	context
	subProcesses
}

// context is what an activity inherits from those around it.
type context struct {
	suppressJoinFailure, exitOnStandardFault bool

	variables *names[*Variable]
	links     *names[*Link]
}

// names is a chain of declarations, from the innermost outwards.
type names[T any] struct {
	declared map[string]T
	outer    *names[T]
}

func (n *names[T]) nest() *names[T] { return &names[T]{map[string]T{}, n} }

func (n *names[T]) find(name string) (value T, ok bool) {
	for ; n != nil && !ok; n = n.outer {
		value, ok = n.declared[name]
	}
	return value, ok
}

func (r *reader) errorf(pos source.Pos, format string, args ...any) {
	if r.errors++; r.errors <= maxMessages {
		r.messages.Errorf(r.process.File, pos, format, args...)
	}
}

func (r *reader) warnf(pos source.Pos, format string, args ...any) {
	r.messages.Warnf(r.process.File, pos, format, args...)
}

func (r *reader) assumef(pos source.Pos, format string, args ...any) {
	r.process.Assumptions = append(r.process.Assumptions, Assumption{pos, fmt.Sprintf(format, args...)})
}

// own reports whether an element is in the namespace of the process.
func (r *reader) own(e *xmldoc.Element) bool { return e.Space == r.root.Space }

// lookup finds an attribute under any of its names, also in another letter case.
func (r *reader) lookup(e *xmldoc.Element, spellings ...string) (string, bool) {
	for _, name := range spellings {
		if value, ok := e.Lookup(name); ok {
			return value, true
		}
	}
	for _, a := range e.Attributes {
		if a.Space == "" && strings.EqualFold(a.Local, spellings[0]) {
			r.warnf(e.Pos, "the attribute %s is read as %s", a.Local, spellings[0])
			return strings.TrimSpace(a.Value), true
		}
	}
	return "", false
}

func (r *reader) optional(e *xmldoc.Element, spellings ...string) string {
	if value, _ := r.lookup(e, spellings...); value != dialect.Opaque {
		return value
	}
	return ""
}

func (r *reader) required(e *xmldoc.Element, spellings ...string) string {
	value, _ := r.lookup(e, spellings...)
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

func (r *reader) qname(e *xmldoc.Element, spellings ...string) QName {
	return r.resolve(e, r.optional(e, spellings...))
}

// resolve keeps an undeclared prefix in place of its namespace, so that two
// such names stay apart.
func (r *reader) resolve(e *xmldoc.Element, qualified string) QName {
	name, declared := e.Resolve(qualified)
	if !declared {
		name.Space, _, _ = strings.Cut(qualified, ":")
		r.warnf(e.Pos, "the prefix of %s is not declared", qualified)
	}
	return QName(name)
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
