package properties

import (
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/contract/terms"
)

// maxNested is the highest count of "at most N times" that gets a formula, since the formula
// nests N deep.
const maxNested = 100

// learnEvents comes first, so that an event's name means the event although a
// message has that name too.
func (v *vocabulary) learnEvents() {
	for _, e := range annotation.Of(v.system).Events {
		v.learn(e.Name, e.Happens)
	}
}

// addTerms gives each term without a deadline or fields a property of the same name. The
// property has no expected verdict, since the verdict on the term comes from its observer.
func (v *vocabulary) addTerms() {
	c := annotation.Of(v.system)
	for _, t := range c.Terms {
		if t.Timed() || t.OnFields() || t.Most > maxNested || c.NeedsLog(&t) {
			continue
		}
		set := func(s terms.Set) *formula.Formula {
			atoms := lists.Map(s, func(e int) *formula.Formula { return v.atom(c.Events[e].Name, c.Events[e].Happens) })
			if len(atoms) < 2 {
				return append(atoms, nil)[0]
			}
			return formula.New(formula.OpOr, atoms...)
		}
		f := termFormula(&t, set(t.E), set(t.T), set(slices.Concat(t.E, t.Unless)), c.IsPartners(&t))
		v.system.Properties = append(v.system.Properties, automata.Property{Name: t.Name, Formula: f, Text: t.Text()})
	}
}

// termFormula returns a term as a CTL formula. For an obligation, keeps is the condition that
// fulfils or releases it, and partners says that a partner owes it.
func termFormula(t *terms.Term, e, trigger, keeps *formula.Formula, partners bool) *formula.Formula {
	op := formula.New
	not := func(f *formula.Formula) *formula.Formula { return op(formula.OpNot, f) }
	ef := func(f *formula.Formula) *formula.Formula { return op(formula.OpEF, f) }
	// A final state repeats, with the events of its step, but has no later step.
	then := func(now, next *formula.Formula) *formula.Formula {
		return op(formula.OpAnd, now, not(formula.Atom(automata.Final)), op(formula.OpEX, next))
	}
	switch t.Kind {
	case terms.OnlyAfter:
		return not(op(formula.OpEU, not(trigger), e))
	case terms.NoneAfter:
		return not(ef(then(trigger, ef(e))))
	case terms.NeverBoth:
		return not(ef(op(formula.OpOr, op(formula.OpAnd, e, ef(trigger)), op(formula.OpAnd, trigger, ef(e)))))
	case terms.AtMost:
		more := ef(e)
		for range t.Most {
			more = ef(then(e, more))
		}
		return not(more)
	case terms.Owes:
		lost := op(formula.OpEU, not(keeps), not(ef(keeps)))
		switch {
		case partners && trigger == nil:
			return ef(keeps)
		case partners:
			return op(formula.OpImplies, ef(trigger), ef(then(trigger, ef(keeps))))
		case trigger == nil:
			return not(lost)
		}
		return not(ef(op(formula.OpAnd, trigger, op(formula.OpOr, formula.Atom(automata.Final), op(formula.OpEX, lost)))))
	default:
		return ef(e)
	}
}
