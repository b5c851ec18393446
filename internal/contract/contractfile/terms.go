package contractfile

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/base/syntax"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/contract/terms"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// These bound the work of a check, which is a search for each term, and a variable
// of the model for each event.
const (
	maxEvents = 1000
	maxTerms  = 2000
	// maxStatementLength keeps the parser, which recurses on lists, quick.
	maxStatementLength = 10_000
)

// EventLabel is the element of a label that stands for the place of an event. Its
// one attribute is the event's name. No process can have an element of this name.
const EventLabel = "event place"

// A termReader turns the statements of version 2 into events and terms.
type termReader struct {
	file   *File
	errors *source.Diagnostics
	uses   []eventUse
	// unread has the events whose statements have errors. A use of such an event is no further
	// error.
	unread map[string]bool

	text  string // of the statement at hand
	start source.Pos
}

// An eventUse is a name in one of the sets of a term.
type eventUse struct {
	Word
	term, set int
}

func (r *termReader) at(offset int) source.Pos {
	return source.Pos{Line: r.start.Line, Column: r.start.Column + utf8.RuneCountInString(r.text[:min(offset, len(r.text))])}
}

func (r *termReader) errorf(pos source.Pos, format string, args ...any) {
	r.errors.Errorf(r.file.Name, pos, format, args...)
}

// word returns a name without its quotes, and with its accents composed.
func (r *termReader) word(n name) Word {
	text := n.Bare
	if unquoted, err := strconv.Unquote(n.Quoted); err == nil && n.Quoted[0] == '"' {
		text = unquoted
	} else if quoted := []rune(n.Quoted); len(quoted) >= 2 {
		text = string(quoted[1 : len(quoted)-1])
	}
	return Word{composed(text), r.at(n.Pos.Offset)}
}

// read takes the rest of a line, and the comment above it.
func (r *termReader) read(l *line, comment string) {
	r.start = l.pos
	r.text = strings.TrimRightFunc(l.advance(len(l.rest)), syntax.IsBlank)
	if len(r.text) > maxStatementLength {
		r.errorf(r.start, "this statement is longer than the limit of %d bytes", maxStatementLength)
		return
	}
	switch s, err := grammar().ParseString("", r.text); {
	case err != nil:
		offset, message := explain(err, r.text)
		r.errorf(r.at(offset), "%s", message)
		if s != nil && s.Event != nil {
			r.unread[r.word(s.Event.Name).Text] = true
		}
	case s.Event != nil:
		r.event(s.Event)
	default:
		r.term(s.Term, comment)
	}
}

func (r *termReader) event(s *eventStatement) {
	declared := r.word(s.Name)
	event := terms.Event{Name: declared.Text, Pos: declared.Pos}
	first, again := lists.Find(r.file.Events, func(other terms.Event) bool { return other.Name == event.Name })
	switch {
	case again:
		r.errorf(event.Pos, `the event %s is already declared on line %d; join its forms with "or"`, Quote(event.Name), first.Pos.Line)
	case len(r.file.Events) == maxEvents:
		r.errorf(event.Pos, "the file has more than the limit of %d events", maxEvents)
	case slices.Contains([]string{"", "final", "true", "false", "and", "or", "no", "never", "both"}, event.Name):
		r.errorf(event.Pos, "%s means something else in a term or a formula; give the event another name", Quote(event.Name))
		r.unread[event.Name] = true
	default:
		event.Forms = lists.Map(s.Forms, func(f form) terms.Form { return r.form(f, event.Name) })
		r.file.Events = append(r.file.Events, event)
	}
}

func (r *termReader) form(f form, event string) (made terms.Form) {
	switch {
	case f.Place != nil:
		made = r.place(*f.Place, event)
	case f.Logged != nil:
		activity := r.word(*f.Logged)
		made = terms.Form{Kind: terms.Logged, Operation: activity.Text, Pos: activity.Pos}
	default:
		made = r.message(f.Message)
	}
	made.Where = lists.Map(f.Where, r.comparison)
	if len(made.Where) > 0 && made.Kind == terms.Place {
		r.errorf(made.Where[0].Field.Pos, "a place has no fields; put the event at the start of the branch that the condition chooses")
	}
	return made
}

func (r *termReader) place(p place, event string) terms.Form {
	l := &line{rest: r.text[p.from:min(p.to, len(r.text))], pos: r.at(p.from)}
	m := mark{label: ast.Extension{Standard: ast.Standard{Element: EventLabel, Pos: l.pos}, Attributes: []ast.Attribute{{Value: event}}}}
	m.side, m.path = l.side(), l.path()
	if l.need(l.done(), `"or" or the end of the line (a name with spaces needs quotes)`); l.fault != "" {
		r.errorf(l.faulty, "%s", l.fault)
	} else {
		r.file.marks = append(r.file.marks, m)
	}
	return terms.Form{Kind: terms.Place, Pos: m.label.Pos}
}

func (r *termReader) message(m *message) terms.Form {
	party, operation, verb := r.word(m.Party), r.word(m.Operation), strings.ToLower(m.Verb)
	kinds := map[string]terms.FormKind{"sends": terms.Takes, "answers": terms.Response, "fails": terms.Fault}
	own := party.Text == terms.Self
	if own {
		party, kinds = Word{}, map[string]terms.FormKind{"sends": terms.Calls, "answers": terms.Reply, "fails": terms.FaultReply}
	}
	switch {
	case m.To != nil && own:
		party = r.word(*m.To)
	case m.To != nil && strings.EqualFold(party.Text, terms.Self):
		r.errorf(party.Pos, "the process is %s, in small letters", terms.Self)
	case m.To != nil && r.word(*m.To).Text != terms.Self:
		r.errorf(r.word(*m.To).Pos, `what %s sends goes to the process; for passing it on, write "self sends OPERATION to %s"`, Quote(party.Text), Quote(r.word(*m.To).Text))
	case own && verb == "sends":
		r.errorf(operation.Pos, `say to whom: "self sends %s to PARTY"; for a reply, write "self answers %[1]s"`, Quote(operation.Text))
	}
	return terms.Form{Kind: kinds[verb], Party: party.Text, PartyPos: party.Pos, Operation: operation.Text, Pos: operation.Pos}
}

func (r *termReader) field(n name) terms.Field {
	w := r.word(n)
	return terms.Field{Path: w.Text, Pos: w.Pos}
}

func (r *termReader) comparison(c comparison) terms.Comparison {
	value := r.word(c.Value)
	made := terms.Comparison{Field: r.field(c.Field), Operator: xpath.Op(c.Operator), Value: &xpath.Literal{Value: value.Text}}
	if number := xpath.StringValue(value.Text).AsNumber(); c.Value.Quoted == "" && math.IsNaN(number) {
		r.errorf(value.Pos, "expected a number or text in quotes; write '%s'", value.Text)
	} else if c.Value.Quoted == "" {
		made.Value = &xpath.Number{Value: number}
	} else if math.IsNaN(number) && made.Operator != xpath.Eq && made.Operator != xpath.Ne {
		r.errorf(value.Pos, "%s compares numbers, and '%s' is none", c.Operator, value.Text)
	}
	return made
}

// The sets of a term, in the order of Term.Sets.
const (
	setE = iota
	setT
	setUnless
	setElse
)

// use notes some names for the term that is being read.
func (r *termReader) use(set int, list events) {
	for _, n := range list.Names {
		r.uses = append(r.uses, eventUse{r.word(n), len(r.file.Terms), set})
	}
}

func (r *termReader) term(s *termStatement, comment string) {
	declared := r.word(s.Name)
	t := terms.Term{Name: declared.Text, File: r.file.Name, Pos: declared.Pos, Comment: comment, Sentence: r.sentenceText(s), Within: terms.NoDeadline}
	if first, again := lists.Find(r.file.Terms, func(other terms.Term) bool { return other.Name == t.Name }); again {
		r.errorf(t.Pos, "the term %s is already declared on line %d", Quote(t.Name), first.Pos.Line)
	} else if t.Name == "" {
		r.errorf(t.Pos, "the name of the term is empty")
	} else if strings.Contains(t.Name, "/") {
		r.errorf(t.Pos, `names with "/" are kept for the properties of clauses; give the term another name`)
	} else if len(r.file.Terms) == maxTerms {
		r.errorf(t.Pos, "the file has more than the limit of %d terms", maxTerms)
		return
	}
	switch {
	case s.No != nil:
		t.Kind = terms.NoneAfter
		r.use(setE, s.No.E)
		r.use(setT, s.No.T)
	case s.Never != nil && s.Never.Both != nil:
		t.Kind = terms.NeverBoth
		r.use(setE, s.Never.Both.E)
		r.use(setT, s.Never.Both.T)
	case s.Never != nil:
		t.Kind = terms.AtMost
		r.use(setE, *s.Never.E)
	default:
		r.sentence(&t, s.Other)
	}
	r.file.Terms = append(r.file.Terms, t)
}

// sentenceText returns what follows the term's name, without a comment after it.
func (r *termReader) sentenceText(s *termStatement) string {
	tokens, _ := grammar().Lex("", strings.NewReader(r.text)) // it has been parsed
	tokens = slices.DeleteFunc(tokens, func(t lexer.Token) bool { return t.EOF() || t.Value == ";" || t.Pos.Offset <= s.Name.Pos.Offset })
	last := tokens[len(tokens)-1]
	return strings.Join(strings.FieldsFunc(r.text[tokens[1].Pos.Offset:last.Pos.Offset+len(last.Value)], syntax.IsBlank), " ")
}

func (r *termReader) sentence(t *terms.Term, s *sentence) {
	subject := s.Subject.Names
	if s.Fields == nil && s.Owes == nil {
		r.use(setE, s.Subject)
	} else if len(subject) > 1 {
		r.errorf(r.word(subject[1]).Pos, `"or" joins events only; write one term for each`)
	}
	switch {
	case s.OnlyAfter != nil:
		t.Kind = terms.OnlyAfter
		r.use(setT, *s.OnlyAfter)
	case s.AtMost != nil:
		t.Kind, t.Most = terms.AtMost, r.count(s.AtMost)
	case s.Possible:
		t.Kind = terms.Possible
	case s.Fields != nil:
		if t.Kind, t.Field, t.From = terms.ComesFrom, r.field(subject[0]), r.field(s.Fields.From); s.Fields.Equals {
			t.Kind = terms.Equals
		}
		r.use(setE, s.Fields.E)
		r.use(setT, s.Fields.T)
	default:
		r.obligation(t, r.word(subject[0]), s.Owes)
	}
}

func (r *termReader) count(c *count) int {
	if c.Word != nil {
		return slices.Index([]string{"", "once", "twice"}, strings.ToLower(c.Word.Bare))
	}
	w := r.word(*c.Times)
	n, err := strconv.Atoi(w.Text)
	if !isNumber(w.Text) {
		r.errorf(w.Pos, "expected a number in digits, not %.40q", w.Text)
	} else if err != nil || n > terms.MostTimes {
		r.errorf(w.Pos, "this count is above the limit of %d", terms.MostTimes)
	}
	return n
}

func (r *termReader) obligation(t *terms.Term, debtor Word, o *obligation) {
	creditor := r.word(o.Creditor)
	t.Kind, t.Debtor, t.Creditor = terms.Owes, debtor.Text, creditor.Text
	r.file.Sides = append(r.file.Sides, Sides{len(r.file.Terms), debtor, creditor})
	r.use(setE, o.E)
	given := map[string]source.Pos{}
	last := ""
	for _, q := range o.Parts {
		var word string
		switch {
		case q.Within != nil:
			word, t.Within = "within", r.duration(*q.Within)
		case q.After != nil:
			word = "after"
			r.use(setT, *q.After)
		case q.Unless != nil:
			word = "unless"
			r.use(setUnless, *q.Unless)
		default:
			word, t.ElseWithin = "else", r.duration(q.Else.Within)
			r.use(setElse, q.Else.R)
		}
		if _, again := given[word]; again {
			r.errorf(r.at(q.Pos.Offset), `this obligation has %q twice; join events with "or"`, word)
		} else if !q.Comma && (q.Within != nil || q.After != nil) && (last == "unless" || last == "else") {
			r.errorf(r.at(q.Pos.Offset), "this %q would apply to the whole obligation, not to its %q; move it before that", word, last)
		}
		given[word], last = r.at(q.Pos.Offset), word
	}
	if pos, repairs := given["else"]; repairs && t.Within == terms.NoDeadline {
		r.errorf(pos, `"else" says what is owed after a deadline, so it needs a "within" before it`)
	}
}

func (r *termReader) duration(d duration) time.Duration {
	number, unit := r.word(d.Number), r.word(*cmp.Or(d.Unit, &name{}))
	n := xpath.StringValue(number.Text).AsNumber()
	found, known := lists.Find(terms.Units, func(u terms.Unit) bool { return u.Name == strings.TrimSuffix(strings.ToLower(unit.Text), "s") })
	length := n * float64(found.Length)
	switch names := lists.Map(terms.Units, func(u terms.Unit) string { return u.Name + "s" }); {
	case !(n >= 0) || d.Unit == nil:
		r.errorf(number.Pos, "expected a number in digits and then a unit, such as 2 days, not %.40q", number.Text)
	case !known:
		near := lists.Filter(names, func(name string) bool { return source.IsTypo(name, unit.Text) || strings.HasPrefix(name, unit.Text) })
		r.errorf(unit.Pos, "expected %s, not %.40q%s", phrase.Listed(names, "or"), unit.Text, source.Suggest(unit.Text, near))
	case length > float64(terms.LongestDuration):
		r.errorf(number.Pos, "this duration is above the limit of %s", terms.InWords(terms.LongestDuration))
	case length > 0 && length < float64(time.Millisecond):
		r.errorf(number.Pos, "this duration is below the limit of 1 millisecond")
	default:
		return time.Duration(length).Round(time.Millisecond)
	}
	return 0
}

// resolve gives each term its events, which may be declared further down.
func (r *termReader) resolve() {
	names := lists.Map(r.file.Events, func(e terms.Event) string { return e.Name })
	for _, use := range r.uses {
		if i := slices.Index(names, use.Text); i >= 0 {
			set := r.file.Terms[use.term].Sets()[use.set]
			*set = append(*set, i)
		} else if len(names) == 0 && len(r.unread) == 0 {
			r.errorf(use.Pos, `no event is declared; write a line such as "event %s = PARTY sends OPERATION"`, Quote(use.Text))
		} else if !r.unread[use.Text] {
			r.errorf(use.Pos, "there is no event %s%s", Quote(use.Text), r.errors.Suggest(use.Text, names))
		}
	}
}
