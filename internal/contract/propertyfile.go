package contract

import (
	"errors"
	"regexp"
	"strings"
	"unicode"

	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/automata"
	"github.com/troth-verify/troth/internal/bpel/xpath"
	"github.com/troth-verify/troth/internal/source"
)

// A PropertyFile is a user's own atoms and properties.
type PropertyFile struct {
	path       string
	atoms      []definition
	properties []automata.Property
}

// A definition names a condition on the process's variables, or a formula.
type definition struct {
	name      string
	pos       source.Pos
	condition xpath.Expr
	formula   *formula.Formula
}

// A piece is some text of a file, with the place where it starts.
type piece struct {
	text string
	pos  source.Pos
}

// from drops the first n bytes, and the white space after them.
func (p piece) from(n int) piece {
	rest := strings.TrimLeftFunc(p.text[n:], unicode.IsSpace)
	return piece{rest, p.pos.After(p.text[:len(p.text)-len(rest)])}
}

// word splits off what comes before white space or punctuation.
func (p piece) word() (string, piece) {
	end := strings.IndexFunc(p.text, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(":=;", r) })
	if end < 0 {
		end = len(p.text)
	}
	return p.text[:end], p.from(end)
}

// ReadProperties reads a property file. Its names are checked by AddTo.
func ReadProperties(path string) (*PropertyFile, error) {
	text, err := source.ReadText(path)
	if err != nil {
		return nil, err
	}
	return ParseProperties(path, text)
}

// ParseProperties is ReadProperties for a text.
func ParseProperties(path, text string) (*PropertyFile, error) {
	r := &propertyReader{file: &PropertyFile{path: path}, declared: map[string]source.Pos{}}
	var code string
	code, r.comments = withoutComments(text)
	for rest := (piece{code, source.Pos{Line: 1, Column: 1}}).from(0); rest.text != ""; {
		end := statementEnd(rest.text)
		if r.statement(piece{rest.text[:end], rest.pos}) && end == len(rest.text) {
			r.errorf(rest.pos, `this statement does not end with ";"`)
		}
		rest = rest.from(min(end+1, len(rest.text)))
	}
	if err := r.errors.Err(); err != nil {
		return nil, err
	}
	return r.file, nil
}

// withoutComments keeps every other character in its place. It returns the
// comments that have a line to themselves, by that line.
func withoutComments(text string) (string, map[int]string) {
	lines, comments := strings.Split(text, "\n"), map[int]string{}
	for i, line := range lines {
		at := outsideQuotes(line, "--")
		if lines[i] = line[:at]; at < len(line) && strings.TrimSpace(lines[i]) == "" {
			comments[i+1] = strings.TrimSpace(strings.TrimLeft(line[at:], "-"))
		}
	}
	return strings.Join(lines, "\n"), comments
}

func statementEnd(text string) int { return outsideQuotes(text, ";") }

// outsideQuotes returns the index of a mark, or the length of the text. A
// quotation ends with its line at the latest.
func outsideQuotes(text, mark string) int {
	var quote byte
	for i := range len(text) {
		switch c := text[i]; {
		case c == '\n' || c == quote:
			quote = 0
		case quote != 0:
		case c == '\'' || c == '"':
			quote = c
		case strings.HasPrefix(text[i:], mark):
			return i
		}
	}
	return len(text)
}

type propertyReader struct {
	file     *PropertyFile
	comments map[int]string
	declared map[string]source.Pos
	errors   source.Diagnostics
}

func (r *propertyReader) errorf(pos source.Pos, format string, args ...any) bool {
	r.errors.Errorf(r.file.path, pos, format, args...)
	return false
}

func (r *propertyReader) accept(err error) bool {
	if list, ok := errors.AsType[source.Diagnostics](err); ok {
		r.errors = append(r.errors, list...)
	}
	return err == nil
}

var nextStatement = regexp.MustCompile(`\n\s*(atom|property)\s+[^\s:=]+\s*(=|:|expect\s)`)

// statement reports whether it could read one.
func (r *propertyReader) statement(s piece) bool {
	if s.text == "" {
		return true
	}
	if at := nextStatement.FindStringIndex(s.text); at != nil {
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
	if first, again := r.declared[keyword+" "+name]; again {
		return r.errorf(rest.pos, "the %s %q is already defined on line %d", keyword, name, first.Line)
	}
	r.declared[keyword+" "+name] = rest.pos
	if keyword == "atom" {
		return r.atom(name, body)
	}
	return r.property(automata.Property{Name: name, Expect: automata.ExpectTrue, Text: r.commentAbove(s.pos.Line)}, body)
}

func (r *propertyReader) commentAbove(line int) string {
	var text string
	for line--; r.comments[line] != ""; line-- {
		text = strings.TrimSpace(r.comments[line] + " " + text)
	}
	return text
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
		d.formula, err = formula.ParseAt(r.file.path, body.pos.Point(), body.text)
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
	p.Formula, err = formula.ParseAt(r.file.path, body.pos.Point(), body.text)
	r.file.properties = append(r.file.properties, p)
	return r.accept(err)
}
