package values

import (
	"math"
	"slices"

	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// distinctInLoop is how many different values a field needs if a loop receives it, so that its
// order can be chosen freely in each round.
const distinctInLoop = 16

// comparedFields is a set of fields that conditions compare with each other, directly or
// through other fields.
type comparedFields struct {
	fields    []*field
	asNumbers bool
	// distinct is how many different values the fields may need at once.
	distinct int
	// constrained says that something besides its class, such as a pattern, may limit the value of
	// one of the fields.
	constrained bool
}

// join merges some fields, and the sets that they already belong to, into one comparedFields.
func join(fields []*field, asNumbers bool) {
	joined := &comparedFields{asNumbers: asNumbers}
	for _, f := range fields {
		switch old := f.comparedWith; {
		case old == nil:
			f.comparedWith, joined.fields = joined, append(joined.fields, f)
		case old != joined:
			for _, peer := range old.fields {
				peer.comparedWith, joined.fields = joined, append(joined.fields, peer)
			}
			joined.asNumbers = joined.asNumbers || old.asNumbers
		}
	}
}

// shareTests gives each field the tests of the others, as far as they bear on its order. Two
// values can be ordered by their own classes. With three, that is not enough: in a < b < c, the
// test a > 5 bounds c too.
func (p *comparedFields) shareTests() {
	if p.distinct > 0 {
		return
	}
	for _, f := range p.fields {
		if p.distinct++; f.arrival.cyclic {
			p.distinct += distinctInLoop
		}
		p.asNumbers = p.asNumbers || f.asksNumber() || f.valid.Type.Numeric() || f.path.IsMeasure()
	}
	var shared []domain.Test
	cut := func(bound float64) {
		if p.distinct > 2 && !math.IsInf(bound, 0) {
			shared = append(shared, domain.Test{Kind: domain.Numeric, Op: xpath.Lt, Number: bound}, domain.Test{Kind: domain.Numeric, Op: xpath.Gt, Number: bound})
		}
	}
	for _, f := range p.fields {
		p.constrained = p.constrained || f.isConstrained(p.asNumbers)
		for _, t := range f.tests {
			if t.Kind == domain.Numeric {
				cut(t.Number)
			} else if t != isPresent {
				shared = append(shared, t)
			}
		}
		if slices.ContainsFunc(p.fields, func(g *field) bool { return g.valid.Least != f.valid.Least || g.valid.Greatest != f.valid.Greatest }) {
			cut(f.valid.Least)
			cut(f.valid.Greatest)
		}
	}
	for _, f := range p.fields {
		if f.compared = domain.AsText; p.asNumbers {
			f.compared = domain.AsNumbers
		}
		if f.valid.Type == "boolean" {
			f.ask(domain.Test{Kind: domain.Boolean}, f.simple)
		}
		for _, t := range shared {
			f.ask(t, f.simple)
		}
	}
}

func (f *field) isConstrained(asNumbers bool) bool {
	of := f.valid
	if f.path.KnownPrefix() != f.path || of.Patterns != nil || f.isRelated() {
		return true
	}
	if f.path.IsMeasure() {
		return f.path == f.nodes().Length() && (of.Enumeration != nil || of.Type != "" && !of.Type.Textual()) || isTied(f.anchor())
	}
	return asNumbers && of.Type != "" && !of.Type.Numeric() && !of.Type.Textual()
}
