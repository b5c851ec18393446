package values

import (
	"math"
	"slices"

	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// roomInLoop is how many different values a field that comes in a loop should have
// room for, so that its order can be chosen freely in each round.
const roomInLoop = 16

// peers are fields that conditions compare with each other, directly or through others.
type peers struct {
	fields    []*field
	asNumbers bool
	// room is how many different values they may need at once.
	room int
	// entangled says that more than its class may limit the value of one of them.
	entangled bool
}

// join makes peers of some fields, and of those that each has.
func join(fields []*field, asNumbers bool) {
	joined := &peers{asNumbers: asNumbers}
	for _, f := range fields {
		switch old := f.peers; {
		case old == nil:
			f.peers, joined.fields = joined, append(joined.fields, f)
		case old != joined:
			for _, peer := range old.fields {
				peer.peers, joined.fields = joined, append(joined.fields, peer)
			}
			joined.asNumbers = joined.asNumbers || old.asNumbers
		}
	}
}

// shareTests asks of each field what tells of its order with the others. Two values can
// be ordered by their own classes. But in a < b < c, the bound a > 5 is one on c too.
func (p *peers) shareTests() {
	if p.room > 0 {
		return
	}
	for _, f := range p.fields {
		if p.room++; f.arrival.cyclic {
			p.room += roomInLoop
		}
		p.asNumbers = p.asNumbers || f.asksNumber() || f.valid.Type.Numeric() || f.path.IsMeasure()
	}
	var shared []domain.Test
	cut := func(bound float64) {
		if p.room > 2 && !math.IsInf(bound, 0) {
			shared = append(shared, domain.Test{Kind: domain.Numeric, Op: xpath.Lt, Number: bound}, domain.Test{Kind: domain.Numeric, Op: xpath.Gt, Number: bound})
		}
	}
	for _, f := range p.fields {
		p.entangled = p.entangled || f.isEntangled(p.asNumbers)
		for _, t := range f.tests {
			if t.Kind == domain.Numeric {
				cut(t.Number)
			} else if t != isThere {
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

func (f *field) isEntangled(asNumbers bool) bool {
	of := f.valid
	if f.path.KnownPrefix() != f.path || of.Patterns != nil || f.isRelated() {
		return true
	}
	if f.path.IsMeasure() {
		return f.path == f.nodes().Length() && (of.Enumeration != nil || of.Type != "" && !of.Type.Textual()) || isTied(f.anchor())
	}
	return asNumbers && of.Type != "" && !of.Type.Numeric() && !of.Type.Textual()
}
