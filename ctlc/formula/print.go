package formula

import (
	"strings"

	"github.com/troth-verify/troth/internal/syntax"
)

// String writes the formula so that Parse reads it back.
func (f *Formula) String() string {
	var p printer
	p.formula(f, 0)
	return p.String()
}

// spelling returns the word that a table of the parser has for an operator.
func spelling(table map[string]Op, op Op) string {
	for word, candidate := range table {
		if candidate == op {
			return word
		}
	}
	return ""
}

type printer struct {
	strings.Builder
}

func (p *printer) words(words ...string) {
	for _, word := range words {
		p.WriteString(word)
	}
}

// formula writes f, in brackets if its operator is below a level.
func (p *printer) formula(f *Formula, level int) {
	switch f.Op {
	case OpTrue:
		p.words("true")
	case OpFalse:
		p.words("false")
	case OpAtom:
		p.words(atomName(f.Name))
	case OpNot:
		p.words("!")
		p.formula(f.Args[0], levelNot)
	case OpAnd, OpOr, OpImplies:
		p.connective(f, level)
	case OpEU:
		p.until("E", f, " U ")
	case OpAU:
		p.until("A", f, " U ")
	case OpAW:
		p.until("A", f, " W ")
	case OpC, OpFu, OpCommitted:
		p.call(spelling(commitments, f.Op), f, f.Debtor, f.Creditor)
	default:
		p.call(spelling(prefixes, f.Op), f)
	}
}

// connective brackets every other connective below it, for the reader's sake.
func (p *printer) connective(f *Formula, level int) {
	word := spelling(infixes, f.Op)
	own := connectives[word].Level
	if own < level {
		p.words("(")
		defer p.words(")")
	}
	for i, arg := range f.Args {
		if i > 0 {
			p.words(" ", word, " ")
		}
		if i == 0 && arg.Op == f.Op && f.Op != OpImplies {
			p.formula(arg, own)
		} else {
			p.formula(arg, levelNot)
		}
	}
}

func (p *printer) until(quantifier string, f *Formula, word string) {
	p.words(quantifier, "(")
	p.formula(f.Args[0], levelNot)
	p.words(word)
	p.formula(f.Args[1], levelNot)
	p.words(")")
}

func (p *printer) call(word string, f *Formula, names ...string) {
	p.words(word, "(")
	for _, name := range names {
		p.words(plainOrQuoted(name), ", ")
	}
	p.formula(f.Args[0], 0)
	p.words(")")
}

func atomName(name string) string {
	if activity, ok := strings.CutPrefix(name, "at("); ok && strings.HasSuffix(activity, ")") {
		return "at(" + plainOrQuoted(strings.TrimSuffix(activity, ")")) + ")"
	}
	switch name {
	case "true", "false", "and", "or", "U", "A", "E", "X", "F", "G", "LTL", "CTL":
		return syntax.Quote(name)
	}
	if _, ok := prefixes[name]; ok {
		return syntax.Quote(name)
	}
	return plainOrQuoted(name)
}

func plainOrQuoted(name string) string {
	if language.IsName(name) {
		return name
	}
	return syntax.Quote(name)
}
