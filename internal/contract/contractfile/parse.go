package contractfile

import (
	"slices"
	"strconv"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/base/syntax"
	"github.com/troth-verify/troth/internal/compiler/ast"
)

// maxStatements is enough for several labels at each activity of ten times the
// largest public process. Each may cost a search of the process.
const maxStatements = 20_000

// Read reads a contract file. Its error is a source.Diagnostics. If the errors are all
// in events and terms, it also returns the file, whose names can still be checked.
func Read(name string) (*File, error) {
	text, err := source.ReadText(name)
	if err != nil {
		return nil, err
	}
	return Parse(name, text)
}

// Parse is Read for a file whose text is at hand.
func Parse(name, text string) (*File, error) {
	var errors source.Diagnostics
	f, number, version := &File{Name: name}, 0, 0
	r := &termReader{file: f, errors: &errors, unread: map[string]bool{}}
	var comment []string // the lines directly above
	usable := true
	afterTerm := false // the statement above is a term
	for content := range strings.SplitSeq(text, "\n") {
		number++
		l := &line{rest: content, pos: source.Pos{Line: number, Column: 1}}
		if l.skipBlanks(); startsComment(l.rest) {
			comment = append(comment, strings.FieldsFunc(strings.TrimLeft(l.rest, "-#"), syntax.IsBlank)...)
			continue
		}
		above := strings.Join(comment, " ")
		if comment = nil; l.done() {
			continue
		}
		if len(f.Parties)+len(f.marks)+len(f.acceptances) == maxStatements {
			errors.Errorf(name, l.pos, "the file has more than the limit of %d statements", maxStatements)
			return nil, errors
		}
		begun := version > 0
		word := strings.ToLower(l.peek())
		switch {
		case slices.ContainsFunc([]string{"//", "/*", "#", "<!--"}, func(opener string) bool { return strings.HasPrefix(l.rest, opener) }):
			l.failf(l.pos, commentAdvice)
		case !begun:
			version = l.heading()
		case (word == "event" || word == "term") && version == 1:
			l.failf(l.pos, `events and terms need version 2; change the first line to "troth contract 2"`)
		case word == "event" || word == "term":
			r.read(l, above)
		case version > 1 && l.continues(afterTerm):
			l.failf(l.pos, "a statement stands on one line; join this line to the one above")
		default:
			f.statement(l, version, above)
		}
		afterTerm = word == "term"
		l.symbol(";")
		if l.need(l.done(), "the end of the line"); l.fault != "" {
			errors.Errorf(name, l.faulty, "%s", l.fault)
			usable = false
		}
		if !begun && l.fault != "" || len(errors) >= source.MaxListed {
			return nil, errors
		}
	}
	if r.resolve(); version == 0 {
		return nil, source.Errorf(name, source.Pos{Line: 1, Column: 1}, "the contract file is empty; it must begin with the line %q", Heading)
	}
	if !usable {
		f = nil
	}
	return f, errors.Err()
}

// continues reports whether a line looks like the rest of an event or a term. "after" also begins
// the place of a label, but a colon then follows.
func (l *line) continues(afterTerm bool) bool {
	word := strings.ToLower(l.peek())
	return slices.Contains([]string{"within", "unless", "else", "or", "where", "and"}, word) ||
		afterTerm && (strings.HasPrefix(l.rest, ",") || word == "after" && !strings.Contains(l.rest, ":"))
}

func (l *line) heading() (version int) {
	if start := l.here(); !l.keyword("troth") || !l.keyword("contract") {
		l.failf(start, "a contract file must begin with the line %q", Heading)
	}
	pos := l.here()
	if version = l.number("the version of the format, 1 or 2"); version > newestVersion {
		l.failf(pos, "%s", syntax.TooNew(strconv.Itoa(version), newestVersion))
	}
	return version
}

func (l *line) number(what string) int {
	digits := l.peek()
	n, err := strconv.Atoi(digits)
	if l.need(isNumber(digits) && err == nil && n > 0, what); l.fault == "" {
		l.advance(len(digits))
	}
	return n
}

func (f *File) statement(l *line, version int, comment string) {
	switch {
	case l.keyword("party"):
		p := Party{Name: l.name("the name of the party")}
		l.need(l.symbol("="), `"=" and the party's partner links`)
		for more := true; more; more = l.symbol(",") {
			p.Links = append(p.Links, l.name("a partner link"))
		}
		f.Parties = append(f.Parties, p)
	case version == 1 && strings.EqualFold(l.peek(), "properties"):
		l.failf(l.here(), `naming a property file needs version 2; change the first line to "troth contract 2"`)
	case l.keyword("properties"):
		earlier := f.Properties
		if f.Properties = l.name(`the name of a property file, such as "order.ctlc"`); earlier.Text != "" {
			l.failf(f.Properties.Pos, "a contract names one property file, and line %d has done so", earlier.Pos.Line)
		}
	case l.keyword("at"):
		path := l.place()
		l.need(l.keyword("accept"), `"accept" (a label stands before, after, or at the start or end of something)`)
		a := l.acceptance()
		a.path = path
		f.acceptances = append(f.acceptances, a)
	case version > 1 && !slices.Contains([]string{"before", "after", "start", "end"}, strings.ToLower(l.peek())):
		word := l.peek()
		l.need(false, `"event", "term", "party" or a place ("before", "after", "start of", "end of" or "at")`)
		l.fault += typoAdvice(word, []string{"event", "term", "party", "properties", "before", "after", "start"})
	default:
		m := mark{side: l.side(), path: l.place(), comment: comment}
		l.label(&m)
		f.marks = append(f.marks, m)
	}
}

func (l *line) side() side {
	for _, s := range []side{before, after, startOf, endOf} {
		if first, second, two := strings.Cut(string(s), " "); l.keyword(first) {
			l.need(!two || l.keyword(second), `"of"`)
			return s
		}
	}
	l.need(false, `a place ("before", "after", "start of", "end of" or "at") or "party"`)
	return before
}

func (l *line) path() (p path) {
	for more := true; more; more = l.symbol("/") {
		p = append(p, l.step())
	}
	return p
}

// place reads a path and the colon after it.
func (l *line) place() path {
	p := l.path()
	l.need(l.symbol(":"), `":" after the place (a name with spaces needs quotes)`)
	return p
}

func (l *line) step() step {
	s := step{pos: l.here()}
	if !l.symbol("<") {
		s.words = []string{composed(l.name("the name of an activity, or an element such as <onAlarm>").Text)}
		return s
	}
	s.element = l.localName("an element, such as onAlarm")
	for !l.done() && !strings.HasPrefix(l.rest, ">") && !isNumber(l.peek()) {
		s.words = append(s.words, composed(l.localName(`a name, an operation, a number or ">"`)))
	}
	if isNumber(l.peek()) {
		s.number = l.number("a number from 1")
	}
	l.need(l.symbol(">"), `">"`)
	return s
}

// localName drops a prefix, which may change when a designer tool saves the process.
func (l *line) localName(what string) string {
	name := l.name(what).Text
	if local, ok := strings.CutPrefix(l.rest, ":"); ok && strings.IndexFunc(local, endsName) > 0 {
		l.symbol(":")
		return l.name(what).Text
	}
	return name
}

func (l *line) label(m *mark) {
	m.label.Pos = l.here()
	add := func(attribute, value string) {
		m.label.Attributes = append(m.label.Attributes, ast.Attribute{Name: ast.QName{Local: attribute}, Value: value})
	}
	set := func(attribute, what string) { add(attribute, l.name(what).Text) }
	const id = "the id of a clause"
	switch {
	case l.keyword("clause"):
		m.label.Element = "commitment-label"
		set("commitment-ID", id)
		l.need(l.keyword("from"), `"from" and the party that owes the message`)
		set("debtor", "the party that owes the message")
		l.need(l.keyword("to"), `"to" and the party that is to get the message`)
		set("creditor", "the party that is to get the message")
		if l.keyword("on") {
			set("operation", "an operation")
		}
	case l.keyword("fulfil"), l.keyword("fulfill"):
		m.label.Element = "fulfillment-label"
		set("commitment-ID", id)
	case l.keyword("recover"):
		m.label.Element = "recovery-label"
		set("commitment-ID", id)
	case l.keyword("red"):
		m.label.Element = "trace-label"
		add("behavior-type", "0")
		set("service-name", "a party")
	case l.keyword("green"):
		m.label.Element = "trace-label"
		add("behavior-type", "1")
		set("service-name", "a party")
	case l.keyword("start"):
		m.label.Element = "str-label"
	case l.keyword("stop"):
		m.label.Element = "end-label"
	case l.keyword("accept"):
		l.failf(m.label.Pos, `a finding is accepted "at" an element: write "at %s:"`, m.path)
	default:
		l.need(false, "a label (clause, fulfil, recover, red, green, start or stop)")
	}
}

// acceptance reads what follows "accept", here and in an XML comment.
func (l *line) acceptance() acceptance {
	a := acceptance{rule: l.name("a rule, such as missing-reply")}
	a.rule.Text = strings.Trim(a.rule.Text, "[]") // as reports print it
	l.need(l.symbol(":"), `":" and the reason why the finding is accepted`)
	a.reason = l.text()
	l.need(a.reason != "", "the reason why the finding is accepted")
	return a
}
