package reduce

import (
	"slices"
	"strconv"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// QuestionOf returns the question whose graph decides a formula, or false if only the full
// graph does. A slice is bisimilar to the system, which is enough for all operators that follow
// steps without naming them. Stubborn sets keep the sequences of values of the atoms, but not
// how long each lasts, nor where runs branch. That is enough for "AG(paid -> AF sent)", and
// not for "AG(paid -> EF sent)".
func (r *Reducer) QuestionOf(f *formula.Formula) (Question, bool) {
	var atoms []string
	if !onlyFollowsSteps(f, &atoms) {
		return Question{}, false
	}
	q := Question{Keep: EarlyChoices | Divergence}
	isEvent := func(name string) bool {
		return slices.ContainsFunc(annotation.Of(r.system).Events, func(e annotation.ContractEvent) bool { return e.Name == name })
	}
	// An event is true for one state, so the next step of any branch changes it. That need
	// not count if the formula does not tell how many steps lie between two events.
	eventsAreLetters := isLinear(f) && ignoresGaps(f, isEvent)
	var conditions []*expr.Expr
	for _, atom := range r.system.Atoms {
		switch {
		case !slices.Contains(atoms, atom.Name):
		case eventsAreLetters && isEvent(atom.Name):
			q.Flags = slices.AppendSeq(q.Flags, atom.Condition.Variables())
		default:
			q.Reads, conditions = slices.AppendSeq(q.Reads, atom.Condition.Variables()), append(conditions, atom.Condition)
		}
	}
	// No step is known to be the one that makes a state final.
	if !isLinear(f) || slices.Contains(atoms, automata.Final) && (conditions != nil || q.Flags != nil) {
		q.Keep |= Interleavings
	}
	q.Label = func(t int) string {
		c := r.commands[t]
		if slices.ContainsFunc(conditions, func(condition *expr.Expr) bool { return r.mayChange(c, condition) }) ||
			slices.ContainsFunc(c.writes, func(w write) bool { return !w.value.IsFalse() && slices.Contains(q.Flags, w.variable) }) {
			return strconv.Itoa(c.kind)
		}
		return ""
	}
	return q, true
}

// ignoresGaps reports whether a linear formula keeps its value when gaps are added to a
// run. A gap is a state in which no event happens. AG(paid -> AF sent) ignores gaps, and
// AG(paid or sent) does not. Wherever an event is named:
//
//   - a propositional part that must hold all along has to be true in a gap;
//   - a propositional part that is waited for has to be false in a gap;
//   - a temporal part may be evaluated only in the first state, or where an event happens.
func ignoresGaps(f *formula.Formula, isEvent func(string) bool) bool {
	namesNone := func(f *formula.Formula) bool {
		var atoms []string
		onlyFollowsSteps(f, &atoms)
		return !slices.ContainsFunc(atoms, isEvent)
	}
	is := func(f *formula.Formula, inGap bool) bool {
		return namesNone(f) || isPropositional(f) && isSureInGap(f, inGap, isEvent)
	}
	switch f.Op {
	case formula.OpAG, formula.OpEG, formula.OpG:
		body := f.Args[0]
		return is(body, true) ||
			body.Op == formula.OpImplies && isPropositional(body.Args[0]) && isSureInGap(body.Args[0], false, isEvent) && ignoresGaps(body.Args[1], isEvent)
	case formula.OpAF, formula.OpEF, formula.OpF:
		return is(f.Args[0], false)
	case formula.OpAU, formula.OpEU, formula.OpAW, formula.OpU:
		return is(f.Args[0], true) && is(f.Args[1], false)
	default:
		return all(f.Args, func(arg *formula.Formula) bool { return ignoresGaps(arg, isEvent) })
	}
}

// isSureInGap reports whether a propositional formula surely has a value in a state where
// no event happens.
func isSureInGap(f *formula.Formula, value bool, isEvent func(string) bool) bool {
	sure := func(arg *formula.Formula) bool { return isSureInGap(arg, value, isEvent) }
	switch {
	case f.Op == formula.OpNot:
		return isSureInGap(f.Args[0], !value, isEvent)
	case f.Op == formula.OpImplies:
		return sure(formula.New(formula.OpOr, formula.New(formula.OpNot, f.Args[0]), f.Args[1]))
	case f.Op == formula.OpAnd && value, f.Op == formula.OpOr && !value:
		return all(f.Args, sure)
	case isConnective(f):
		return slices.ContainsFunc(f.Args, sure)
	}
	return f.Op == formula.OpAtom && isEvent(f.Name) && !value
}

// mayChange reports whether a command may change the value of a condition.
func (r *Reducer) mayChange(c *command, condition *expr.Expr) bool {
	if v, value, isEquality := equality(condition); isEquality && r.threads.isChannel(v) && r.system.Variables[v].Type.Contains(value) {
		w, writes := c.written(v)
		at := r.threads.location(v, value)
		return writes && (w.value.Value == value || c.from == at || r.threads.mayFire(c, at))
	}
	if condition.Op == expr.OpNot || condition.Op == expr.OpAnd || condition.Op == expr.OpOr {
		return slices.ContainsFunc(condition.Args, func(arg *expr.Expr) bool { return r.mayChange(c, arg) })
	}
	return c.mayMake(condition, true) || c.mayMake(condition, false)
}

// onlyFollowsSteps reports whether a formula names no agent and no action, so that
// bisimilar states agree on it. It appends the names of its atoms.
func onlyFollowsSteps(f *formula.Formula, atoms *[]string) bool {
	switch f.Op {
	case formula.OpAtom:
		*atoms = append(*atoms, f.Name)
	case formula.OpTrue, formula.OpFalse, formula.OpNot, formula.OpAnd, formula.OpOr, formula.OpImplies,
		formula.OpEX, formula.OpEF, formula.OpEG, formula.OpEU, formula.OpAX, formula.OpAF, formula.OpAG, formula.OpAU, formula.OpAW,
		formula.OpLTL, formula.OpCTLStar, formula.OpA, formula.OpE, formula.OpX, formula.OpF, formula.OpG, formula.OpU,
		formula.OpMin, formula.OpMax, formula.OpVariable:
	default:
		return false
	}
	return !slices.Contains(lists.Map(f.Args, func(arg *formula.Formula) bool { return onlyFollowsSteps(arg, atoms) }), false)
}

func isConnective(f *formula.Formula) bool {
	return f.Op == formula.OpNot || f.Op == formula.OpAnd || f.Op == formula.OpOr || f.Op == formula.OpImplies
}

func all(formulas []*formula.Formula, test func(*formula.Formula) bool) bool {
	return !slices.ContainsFunc(formulas, func(f *formula.Formula) bool { return !test(f) })
}

// isPropositional reports whether a formula has no temporal operator.
func isPropositional(f *formula.Formula) bool {
	return f.Op == formula.OpAtom || f.Op == formula.OpTrue || f.Op == formula.OpFalse || isConnective(f) && all(f.Args, isPropositional)
}

// isLinear reports whether a formula combines claims about some run or all runs, each of
// which LTL can make without X.
func isLinear(f *formula.Formula) bool {
	switch f.Op {
	case formula.OpEF, formula.OpEG, formula.OpEU:
		return all(f.Args, isPropositional)
	case formula.OpLTL:
		return isStutterFree(f.Args[0])
	default:
		return isConnective(f) && all(f.Args, isLinear) || isUniversal(f)
	}
}

func isStutterFree(f *formula.Formula) bool {
	return isPropositional(f) || (isConnective(f) || f.Op == formula.OpF || f.Op == formula.OpG || f.Op == formula.OpU) && all(f.Args, isStutterFree)
}

// isUniversal reports whether a formula of CTL means the same as that of LTL without its quantifiers.
func isUniversal(f *formula.Formula) bool {
	switch {
	case isPropositional(f):
		return true
	case f.Op == formula.OpAG, f.Op == formula.OpAnd:
		return all(f.Args, isUniversal)
	case f.Op == formula.OpImplies, f.Op == formula.OpOr:
		last := len(f.Args) - 1
		return all(f.Args[:last], isPropositional) && isUniversal(f.Args[last])
	}
	return (f.Op == formula.OpAF || f.Op == formula.OpAU || f.Op == formula.OpAW) && all(f.Args, isPropositional)
}
