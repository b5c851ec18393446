package formula

import "github.com/troth-verify/troth/internal/base/syntax"

// In CTL*, MCMAS groups a lone state formula otherwise than the levels say, and
// otherwise than in LTL. That decides verdicts, so this file does the same.

// isLone reports whether a formula is an atom or starts with A, E or a modality,
// in brackets or not.
func isLone(f *Formula) bool {
	switch f.Op {
	case OpNot, OpAnd, OpOr, OpImplies, OpX, OpF, OpG, OpU:
		return false
	default:
		return true
	}
}

// pathOperand reads what follows X, F, G, U, A or E.
func (p *parser) pathOperand(c *syntax.Cursor) *Formula {
	return p.takeAlong(c, p.ParseLevel(c, levelOperand))
}

// takeAlong lets a path operand that is a lone state formula take the next
// connective along: "G p and q" is "G(p and q)".
func (p *parser) takeAlong(c *syntax.Cursor, f *Formula) *Formula {
	infix, ok := connectives[c.Peek().Value]
	if !ok || p.logic != OpCTLStar || !isLone(f) {
		return f
	}
	if infix.Grouping == syntax.Left {
		infix.Level++
	}
	return p.Apply(c.Next(), []*Formula{f, p.ParseLevel(c, infix.Level)})
}

// starRight reads a right operand. A connective whose left operand is not lone
// takes a lone one from under U: "!p and q U r" is "(!p and q) U r".
func (p *parser) starRight(c *syntax.Cursor, operator *syntax.Token, left *Formula, level int) *Formula {
	if operator.Value == "U" {
		return p.pathOperand(c)
	}
	first := p.ParseLevel(c, levelOperand)
	if c.At("U") && !isLone(left) && isLone(first) {
		return first
	}
	return p.ParseFrom(c, level, func(*syntax.Cursor) *Formula { return first })
}
