package values

import (
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// A literalComparison is the fast path of leaf.decide, for a leaf that compares a slot with a
// constant. A slot with n such tests has n values for each test to decide, so these leaves skip
// the enumeration of cases.
type literalComparison struct {
	side
	slot   *dataflow.Slot
	with   xpath.Value
	asText bool
	// sameText says that the comparison holds just if the two texts are equal, as most do.
	sameText bool
	// lastGuards caches the guards for lastValues, since both edges of a test ask for them.
	lastValues domain.Set
	lastGuards [domain.Undecided + 1]*expr.Expr
}

func (l *leaf) asLiteralComparison() *literalComparison {
	if len(l.sides) != 1 || l.sides[0].converted {
		return nil
	}
	s := l.sides[0]
	move, isMove := s.operand.term.(dataflow.Move)
	with, constant := xpath.Constant(s.other)
	if !isMove || !constant || len(l.list) != 1 || len(l.slots) != 1 {
		return nil
	}
	asText := l.comparesText()
	seen := s.operand.value("", asText).Kind
	sameText := asText && s.op == xpath.Eq && (seen == xpath.NodeKind || seen == xpath.StringKind)
	return &literalComparison{side: s, slot: move.From, with: with, asText: asText, sameText: sameText}
}

// values returns the values of the slot, or false if the fast path does not apply.
func (p *literalComparison) values(view dataflow.View) (domain.Set, bool) {
	if p == nil || p.slot.Counter != nil {
		return nil, false
	}
	return view.Options(p.slot), true
}

func (p *literalComparison) decide(v domain.Value) domain.Truth {
	if p.sameText && v.Kind == domain.Exact {
		return domain.TruthOf(v.Text == p.with.Text)
	}
	if p.operand.isExact(v) {
		return domain.TruthOf(xpath.Compare(p.op, p.operand.value(v.Text, p.asText), p.with))
	}
	return p.side.decide(v, p.with)
}

func (p *literalComparison) guards(values domain.Set) (guards [domain.Undecided + 1]*expr.Expr) {
	if len(values) > 0 && values.Equal(p.lastValues) {
		return p.lastGuards
	}
	// They are named if they are few, and otherwise the others are. Most have one truth value.
	var count [len(guards)]int
	var runs []run
	for i, v := range values {
		truth := p.decide(v)
		if count[truth]++; i == 0 || runs[len(runs)-1].truth != truth {
			runs = append(runs, run{truth, values[i:i]})
		}
		last := &runs[len(runs)-1]
		last.values = last.values[:len(last.values)+1]
	}
	for truth := range guards {
		few := 2*count[truth] <= len(values)
		var named []*expr.Expr
		for _, r := range runs {
			if (int(r.truth) == truth) == few {
				named = append(named, lists.Map(r.values, p.slot.Is)...)
			}
		}
		if guards[truth] = expr.Or(named...); !few {
			guards[truth] = expr.And(lists.Map(named, expr.Not)...)
		}
	}
	p.lastValues, p.lastGuards = values, guards
	return guards
}

// A run is some values in a row for which a comparison has the same truth value.
type run struct {
	truth  domain.Truth
	values domain.Set
}
