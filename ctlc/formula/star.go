package formula

import "github.com/troth-verify/troth/internal/base/syntax"

// In CTL*, but not in LTL, MCMAS departs from the precedence levels after a
// primary formula. The grouping affects verdicts, so this file does the same.

// isPrimary reports whether a formula is an atom or starts with A, E or a modality,
// in brackets or not.
func isPrimary(f *Formula) bool {
	switch f.Op {
	case OpNot, OpAnd, OpOr, OpImplies, OpX, OpF, OpG, OpU:
		return false
	default:
		return true
	}
}

// pathOperand reads what follows X, F, G, U, A or E.
func (p *parser) pathOperand(c *syntax.Cursor) *Formula {
	return p.absorbConnective(c, p.ParseLevel(c, levelOperand))
}

// absorbConnective extends a path operator's operand, if it is primary, over the
// next connective: "G p and q" is "G(p and q)".
func (p *parser) absorbConnective(c *syntax.Cursor, f *Formula) *Formula {
	infix, ok := connectives[c.Peek().Value]
	if !ok || p.logic != OpCTLStar || !isPrimary(f) {
		return f
	}
	if infix.Grouping == syntax.Left {
		infix.Level++
	}
	return p.Apply(c.Next(), []*Formula{f, p.ParseLevel(c, infix.Level)})
}

// starRight reads a right operand. If only that operand is primary, the connective
// binds more tightly than a following U: "!p and q U r" is "(!p and q) U r".
func (p *parser) starRight(c *syntax.Cursor, operator *syntax.Token, left *Formula, level int) *Formula {
	if operator.Value == "U" {
		return p.pathOperand(c)
	}
	first := p.ParseLevel(c, levelOperand)
	if c.At("U") && !isPrimary(left) && isPrimary(first) {
		return first
	}
	return p.ParseFrom(c, level, func(*syntax.Cursor) *Formula { return first })
}
