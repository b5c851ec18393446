package formula

import (
	"slices"
	"strconv"
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
)

// String writes the formula so that Parse reads it back.
func (f *Formula) String() string {
	var p printer
	p.formula(f, 0)
	return p.String()
}

type printer struct {
	strings.Builder
	bound []string // the variables of the enclosing fixpoints
	paths bool     // inside LTL or CTL*
}

func (p *printer) words(words ...string) {
	for _, word := range words {
		p.WriteString(word)
	}
}

// formula writes f, in brackets if its operator is below a level.
func (p *printer) formula(f *Formula, level int) {
	if levelOf(f) < level {
		p.words("(")
		defer p.words(")")
	}
	word := spellings()[f.Op]
	switch f.Op {
	case OpTrue, OpFalse:
		p.words(word)
	case OpAtom:
		p.words(p.atomName(f.Name))
	case OpVariable:
		p.words(f.Name)
	case OpNot:
		p.words(word)
		p.formula(f.Args[0], levelOperand)
	case OpAnd, OpOr, OpImplies, OpU:
		p.infix(f, word)
	case OpEU, OpAU, OpAW:
		p.words(word, "(")
		p.until(f)
	case OpC, OpFu, OpCommitted, OpWCC, OpSCC, OpFuW, OpFuS, OpCaS, OpReS:
		p.call(word, f, f.Debtor, f.Creditor)
	case OpDeS:
		p.call(word, f, f.Debtor, f.Creditor, f.Name)
	case OpK, OpGK, OpGCK, OpDK, OpO:
		p.call(word, f, f.Name)
	case OpCanX, OpCanF, OpCanG:
		p.call("<"+plainOrQuoted(f.Name)+">"+word, f)
	case OpCanU:
		p.words("<", plainOrQuoted(f.Name), ">(")
		p.until(f)
	case OpBox:
		p.modality("[", f, "] ")
	case OpDiamond:
		p.modality("<", f, "> ")
	case OpMin, OpMax:
		p.words(word, " ", f.Name, ": ")
		p.bound = append(p.bound, f.Name)
		p.formula(f.Args[0], 0)
		p.bound = p.bound[:len(p.bound)-1]
	case OpLTL, OpCTLStar:
		defer func(before bool) { p.paths = before }(p.paths)
		p.paths = true
		p.words(word, " ")
		p.formula(f.Args[0], 0)
	default:
		p.call(word, f)
	}
}

// levelOf returns the precedence level of a formula's outermost operator.
func levelOf(f *Formula) int {
	switch f.Op {
	case OpMin, OpMax, OpLTL, OpCTLStar:
		return 0
	case OpAnd, OpOr, OpImplies, OpU:
		return pathConnectives[spellings()[f.Op]].Level
	default:
		return levelOperand
	}
}

// infix brackets every other infix operator below it, for the reader's sake.
func (p *printer) infix(f *Formula, word string) {
	for i, arg := range f.Args {
		if i > 0 {
			p.words(" ", word, " ")
		}
		switch {
		case i == 0 && arg.Op == f.Op && (f.Op == OpAnd || f.Op == OpOr):
			p.formula(arg, 0)
		case reachesRight(arg), f.Op == OpU && arg.Op == OpNot:
			p.formula(arg, levelOperand+1)
		default:
			p.formula(arg, levelOperand)
		}
	}
}

// reachesRight reports whether f, in CTL*, could absorb what follows it.
func reachesRight(f *Formula) bool {
	switch f.Op {
	case OpNot, OpBox, OpDiamond:
		return reachesRight(f.Args[0])
	case OpA, OpE, OpX, OpF, OpG:
		return true
	default:
		return false
	}
}

func (p *printer) until(f *Formula) {
	if first := f.Args[0]; p.paths && (first.Op == OpNot || reachesRight(first)) {
		p.formula(first, levelOperand+1) // there, "!p U q" is "!(p U q)"
	} else {
		p.formula(first, levelOperand)
	}
	if f.Op == OpAW {
		p.words(" W ")
	} else {
		p.words(" U ")
	}
	p.formula(f.Args[1], levelOperand)
	p.words(")")
}

func (p *printer) call(word string, f *Formula, names ...string) {
	p.words(word, "(")
	for _, name := range names {
		p.words(plainOrQuoted(name), ", ")
	}
	for i, arg := range f.Args {
		if i > 0 {
			p.words(", ")
		}
		p.formula(arg, 0)
	}
	p.words(")")
}

func (p *printer) modality(opening string, f *Formula, closing string) {
	patterns := lists.Map(f.Actions, plainOrQuoted)
	p.words(opening, strings.Join(patterns, ", "), closing)
	p.formula(f.Args[0], levelOperand)
}

func (p *printer) atomName(name string) string {
	if activity, ok := strings.CutPrefix(name, "at("); ok && strings.HasSuffix(activity, ")") {
		return "at(" + plainOrQuoted(strings.TrimSuffix(activity, ")")) + ")"
	}
	if isReserved(name) || slices.Contains(p.bound, name) {
		return strconv.Quote(name)
	}
	return plainOrQuoted(name)
}

func plainOrQuoted(name string) string {
	if language.IsName(name) {
		return name
	}
	return strconv.Quote(name)
}
