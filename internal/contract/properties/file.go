package properties

import (
	"errors"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/base/syntax"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// propertyVersion is the newest format. A file that names none is version 1 for ever.
const propertyVersion = 1

const (
	// maxPropertyFile is 140 times the thesis's properties.
	maxPropertyFile = 1 << 20
	// maxComparisons keeps the translation quick, which decides each of them for
	// each class of values that any of them tells apart.
	maxComparisons = 500
)

// A File is a user's own atoms and properties.
type File struct {
	path       string
	atoms      []definition
	properties []automata.Property
	declared   map[string]source.Pos // by keyword and name, as in "atom big"
}

// A definition names a condition on the process's variables, or a formula.
type definition struct {
	name      string
	pos       source.Pos
	condition xpath.Expr
	formula   *formula.Formula
}

// Read reads a property file. Its names are checked by AddTo.
func Read(path string) (*File, error) {
	text, err := source.ReadText(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, text)
}

// Parse is Read for a text.
func Parse(path, text string) (*File, error) {
	if err := syntax.CheckVersion(path, text, propertyVersion); err != nil {
		return nil, err
	}
	if len(text) > maxPropertyFile {
		return nil, source.Errorf(path, source.Pos{}, "the file is larger than the limit of %d MiB", maxPropertyFile>>20)
	}
	if strings.TrimFunc(text, syntax.IsBlank) == "" {
		return nil, source.Errorf(path, source.Pos{}, "the property file is empty")
	}
	r := &propertyReader{file: &File{path: path, declared: map[string]source.Pos{}}}
	var code string
	code, r.comments = withoutComments(text)
	rest := piece{code, source.Pos{Line: 1, Column: 1}}.from(0)
	for rest = rest.from(len(versionStatement().FindString(rest.text))); rest.text != "" && !r.full(); {
		end := outsideQuotes(rest.text, ";")
		if r.statement(piece{rest.text[:end], rest.pos}) && end == len(rest.text) {
			r.errorf(rest.pos, `this statement does not end with ";"`)
		}
		rest = rest.from(min(end+1, len(rest.text)))
	}
	if err := r.errors.Err(); err != nil {
		return nil, err
	}
	if observed := r.file.Observed(); len(observed) > maxComparisons {
		return nil, source.Errorf(path, observed[maxComparisons].Pos, "the atoms have more than the limit of %d different comparisons", maxComparisons)
	}
	return r.file, nil
}

type propertyReader struct {
	file     *File
	comments map[int]string
	errors   source.Diagnostics
}

func (r *propertyReader) errorf(pos source.Pos, format string, args ...any) bool {
	r.errors.Errorf(r.file.path, pos, format, args...)
	return false
}

func (r *propertyReader) full() bool { return len(r.errors) >= source.MaxListed }

func (r *propertyReader) accept(err error) bool {
	if list, ok := errors.AsType[source.Diagnostics](err); ok {
		r.errors = append(r.errors, list...)
	}
	return err == nil
}

var (
	versionStatement = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^(?i)version\s+\d+\b`) })
	nextStatement    = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`(?i)\n\s*(atom|property)\s+[^\s:=]+\s*(=|:|expect\s)`)
	})
)

// statement reports whether it could read one.
func (r *propertyReader) statement(s piece) bool {
	if s.text == "" || r.full() {
		return true
	}
	if first, _ := utf8.DecodeRuneInString(s.text); !unicode.IsLetter(first) {
		return r.errorf(s.pos, "%s", syntax.Unexpected(first))
	}
	if at := nextStatement().FindStringIndex(s.text); at != nil {
		r.errorf(s.pos, `this statement does not end with ";"`)
		return r.statement(s.from(at[0]))
	}
	written, rest := s.word()
	keyword := strings.ToLower(written)
	if keyword != "atom" && keyword != "property" {
		return r.errorf(s.pos, `expected "atom NAME = …;" or "property NAME: …;"`)
	}
	name, body := rest.word()
	if name == "" {
		return r.errorf(rest.pos, "this %s has no name", keyword)
	}
	if first, again := r.file.declared[keyword+" "+name]; again {
		return r.errorf(rest.pos, "the %s %q is already defined on line %d", keyword, name, first.Line)
	}
	r.file.declared[keyword+" "+name] = rest.pos
	if keyword == "atom" && slices.Contains([]string{"true", "false", "and", "or"}, name) {
		return r.errorf(rest.pos, "%s is a word of formulas; give the atom another name", name)
	}
	if keyword == "atom" {
		return r.atom(name, body)
	}
	return r.property(automata.Property{Name: name, Expect: automata.ExpectTrue, Text: r.commentAbove(s.pos.Line)}, body)
}

// commentAbove takes the lines of comment directly above one, which go to its first property.
func (r *propertyReader) commentAbove(line int) string {
	var lines []string
	for line--; r.comments[line] != ""; line-- {
		lines = append(lines, r.comments[line])
		delete(r.comments, line)
	}
	slices.Reverse(lines)
	return strings.Join(lines, " ")
}

func (r *propertyReader) atom(name string, body piece) bool {
	if !strings.HasPrefix(body.text, "=") {
		return r.errorf(body.pos, `expected "=" after the name of the atom %q`, name)
	}
	body = body.from(1)
	d := definition{name: name, pos: body.pos}
	var err error
	if outsideQuotes(body.text, "$") < len(body.text) {
		d.condition, err = xpath.Parse(body.text, body.pos, r.file.path)
	} else if outsideQuotes(body.text, "=") < len(body.text) {
		return r.errorf(body.pos, `a comparison needs a variable of the process, which starts with "$"`)
	} else {
		d.formula, err = formula.ParseAt(r.file.path, source.PointOf(body.pos), body.text)
	}
	r.file.atoms = append(r.file.atoms, d)
	return r.accept(err)
}

func (r *propertyReader) property(p automata.Property, body piece) bool {
	if word, rest := body.word(); strings.EqualFold(word, "expect") {
		var expected string
		expected, body = rest.word()
		if p.Expect = automata.Expectation(strings.ToLower(expected)); p.Expect != automata.ExpectTrue && p.Expect != automata.ExpectFalse {
			return r.errorf(rest.pos, `expected "true" or "false" after "expect"`)
		}
	}
	if !strings.HasPrefix(body.text, ":") {
		return r.errorf(body.pos, `expected ":" or "expect" after the name of the property %q`, p.Name)
	}
	body = body.from(1)
	if at := outsideQuotes(body.text, "$"); at < len(body.text) {
		return r.errorf(body.from(at).pos, `a formula cannot read a variable; name the comparison first, as in "atom big = $sum > 100;"`)
	}
	var err error
	p.Formula, err = formula.ParseAt(r.file.path, source.PointOf(body.pos), body.text)
	r.file.properties = append(r.file.properties, p)
	return r.accept(err)
}
