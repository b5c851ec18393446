package properties

import (
	"fmt"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/contract/summary"
)

// WithRefutations lets --cross-check test the clause summaries against CTLC. It returns a copy
// of a system with further properties at the end. Each of them contradicts a summary if it is
// true, and its Text says how.
//
// The properties are the templates, with side conditions under which a template and a summary
// ask the same question. Side conditions are needed because the summary follows one message
// from one opening of a clause, whereas an atom cannot tell the rounds of a loop apart. For
// example, template (8) asks whether Fu can follow every sending. Its counterpart here asks
// that only of the first answer after the clause opens. If Fu cannot follow that answer, then
// "delivered" is not "always".
func WithRefutations(system *automata.System, summaries []summary.Summary) *automata.System {
	if len(summaries) == 0 {
		return system
	}
	v := vocabularyOfCopy(system)
	clauses, spots := annotation.Of(system).Clauses, findBlindSpots(v)
	ended := endOf(annotation.Of(system))
	for i, c := range clauses {
		if spots[i].condition {
			continue
		}
		r := &refuter{templates: newTemplates(v, c, summaries[i].Reclassified), vocabulary: v, clause: c, Summary: summaries[i]}
		r.activation()
		if c.Instances > 1 || len(c.Behaviours) == 0 {
			continue // the atoms do not tell the instances apart
		}
		var sent []*expr.Expr
		for _, b := range c.Behaviours {
			sent = append(sent, b.Sent)
		}
		r.unanswered = not(v.atom(c.ID+"_answered", expr.Or(sent...)))
		r.behaviours()
		// A violation excuses the process from sending what it owes.
		if !r.BufferDiffers && (!c.ByProcess || !r.Violable) {
			r.delivery()
		}
		if !spots[i].colour {
			r.violation(spots[i], v.atom("process_ended", ended))
		}
	}
	return v.system
}

// endOf returns the condition that the main process has ended.
func endOf(c *annotation.Composition) *expr.Expr {
	var ends []*expr.Expr
	for _, l := range c.Locations {
		if l.Final && l.Channel == c.Locations[0].Channel {
			ends = append(ends, expr.Is(l.Channel, l.Value))
		}
	}
	return expr.Or(ends...)
}

// blindSpots are the cases in which the atoms of a clause do not show exactly when its labels
// are passed. The refutations that depend on such an atom are left out, or use the conditions
// here instead.
type blindSpots struct {
	// condition says that the step which opens the clause leaves its branch. A
	// concurrent branch's fault may then lead to the same state, with the atom true.
	condition bool
	// colour says that a step passes a trace label without giving the debtor its
	// colour, since another label follows at once, or since it starts a branch.
	colour bool
	// successors are the conditions of the later clauses that close this one. Closing has no atom
	// of its own.
	successors []*expr.Expr
	// recoveries hold right after each recovery label. The clause's own atom waits for
	// the next activity, which a concurrent branch's exit may prevent.
	recoveries []*expr.Expr
}

func findBlindSpots(v *vocabulary) []blindSpots {
	c := annotation.Of(v.system)
	all := make([]blindSpots, len(c.Clauses))
	for i, step := range c.Steps {
		for _, e := range step.Events {
			switch e.Kind {
			case annotation.Opens:
				all[e.Clause].condition = all[e.Clause].condition || c.Locations[step.From].Channel != c.Locations[step.To].Channel
			case annotation.TurnsRed, annotation.TurnsGreen:
				shows := func(a expr.Assignment) bool {
					colour := v.system.Variables[a.Var]
					return colour.Role == annotation.Colour && colour.Name == v.system.Agents[c.Clauses[e.Clause].Debtor]+"_green" &&
						a.Value.IsTrue() == (e.Kind == annotation.TurnsGreen)
				}
				all[e.Clause].colour = all[e.Clause].colour || !slices.ContainsFunc(v.system.Transitions[i].Assignments, shows)
			case annotation.Recovers:
				all[e.Clause].recoveries = append(all[e.Clause].recoveries, expr.Is(c.Locations[step.To].Channel, c.Locations[step.To].Value))
			case annotation.Supersedes:
				for _, other := range step.Events {
					if spots := &all[e.Clause]; other.Kind == annotation.Opens && !slices.Contains(spots.successors, c.Clauses[other.Clause].Condition) {
						spots.successors = append(spots.successors, c.Clauses[other.Clause].Condition)
					}
				}
			default:
			}
		}
	}
	return all
}

// A refuter writes the formulas that contradict the summary of one clause.
type refuter struct {
	*templates
	*vocabulary
	summary.Summary
	clause     annotation.Clause
	unanswered *formula.Formula // no behaviour has just been shown
}

// rulesOut adds a formula as a refutation, if the summary's answer is among those that the
// formula excludes.
func (r *refuter) rulesOut(question string, given summary.Answer, excluded []summary.Answer, f *formula.Formula, format string, args ...any) {
	if slices.Contains(excluded, given) {
		r.refute(fmt.Sprintf("%s is %q", question, given), f, format, args...)
	}
}

func (r *refuter) refute(claim string, f *formula.Formula, format string, args ...any) {
	r.system.Properties = append(r.system.Properties, automata.Property{
		Name: fmt.Sprintf("%s/summary/%d", r.id, len(r.system.Properties)), Formula: f,
		Text: fmt.Sprintf("the summary of %s says that %s, but in ISPL ", r.id, claim) + fmt.Sprintf(format, args...),
	})
}

// The answers that are wrong if some run succeeds, if none does, and so on.
var (
	ifSomeSucceed = []summary.Answer{summary.Never, summary.NoAnswer}
	ifNoneSucceed = []summary.Answer{summary.Always, summary.Sometimes}
	ifSomeFail    = []summary.Answer{summary.Always, summary.NoAnswer}
	ifNoneFail    = []summary.Answer{summary.Sometimes, summary.Never}
)

// canLose says that a run can put a goal out of reach before it has met it.
func canLose(goal *formula.Formula) *formula.Formula {
	return possiblyUntil(not(goal), not(possibly(goal)))
}

// firstAnswer says that the debtor's first behaviour after the clause opens can be a, in a
// state where f holds.
func (r *refuter) firstAnswer(a answer, f *formula.Formula) *formula.Formula {
	return possiblyUntil(r.unanswered, and(r.condition, possiblyUntil(r.unanswered, and(a.sent, f))))
}

func truth() *formula.Formula { return formula.New(formula.OpTrue) }

// activation follows from templates (1) and (6).
func (r *refuter) activation() {
	r.rulesOut("activated", r.Activated, ifSomeSucceed, possibly(r.condition), "the clause can open")
	r.rulesOut("activated", r.Activated, ifNoneFail, not(canLose(r.condition)), "the clause can always come to open")
}

// behaviours follows from (2) to (5).
func (r *refuter) behaviours() {
	for _, a := range slices.Concat(r.desired, r.undesired) {
		listed := slices.ContainsFunc(r.Behaviours, func(b annotation.Behaviour) bool { return b.Message == a.Message && b.Desired == a.Desired })
		if !listed {
			r.refute("no run shows "+a.Message, r.firstAnswer(a, truth()), "%s can %s", r.debtor, a.act())
		}
	}
}

// delivery follows from (7) and (8).
func (r *refuter) delivery() {
	if r.clause.ByProcess {
		r.rulesOut("delivered", r.Delivered, ifSomeFail, possiblyUntil(r.unanswered, and(r.condition, always(r.unanswered))),
			"the process can open the clause and never send its message")
	}
	kept, lost := truth(), truth()
	for _, a := range r.promised() {
		fulfilled := formula.Commitment(formula.OpFu, r.debtor, r.creditor, r.exactContent(a))
		beforeNext := possiblyUntil(a.sent, possiblyUntil(not(a.sent), fulfilled))
		r.rulesOut("delivered", r.Delivered, ifSomeSucceed, r.firstAnswer(a, beforeNext), "%s can reach %s", a.Message, r.creditor)
		r.rulesOut("delivered", r.Delivered, ifSomeFail, r.firstAnswer(a, canLose(fulfilled)), "%s can fail to reach %s", a.Message, r.creditor)
		again := possibly(and(a.sent, possibly(and(not(a.sent), possibly(a.sent)))))
		kept = and(kept, not(or(again, possiblyUntil(not(a.sent), and(a.sent, canLose(fulfilled))))))
		lost = and(lost, not(possibly(fulfilled)))
	}
	if !r.clause.ByProcess {
		r.rulesOut("delivered", r.Delivered, ifNoneFail, kept, "each desired message always reaches %s", r.creditor)
	}
	r.rulesOut("delivered", r.Delivered, ifNoneSucceed, lost, "no desired message reaches %s", r.creditor)
}

// exactContent is an answer's content without the messages that have its name as an alias.
func (r *refuter) exactContent(a answer) *formula.Formula {
	var held []*expr.Expr
	for _, h := range r.holders[a.Content] {
		if h.party == r.clause.Debtor && h.peer == r.clause.Creditor {
			held = append(held, h.holds)
		}
	}
	return r.atom(a.content.Name, expr.Or(held...))
}

// violation follows from (9) to (13). A debtor may turn red as it sends a message,
// before the label, so that shows a violation only where runs do not get stuck.
func (r *refuter) violation(spots blindSpots, ended *formula.Formula) {
	if r.Violable {
		r.refute("it can be violated", always(r.green), "%s is never red", r.debtor)
	}
	r.rulesOut("restored", r.Restored, ifNoneSucceed, always(implies(r.red, always(r.red))), "%s never complies again", r.debtor)

	reaction := or(r.green, r.atom(r.id+"_at_recovery", expr.Or(spots.recoveries...)))
	superseded := r.atom(r.id+"_superseded", expr.Or(spots.successors...))
	quiet := and(r.unanswered, not(superseded))
	for _, a := range r.undesired {
		breach := func(f *formula.Formula) *formula.Formula {
			sent := and(and(a.sent, not(superseded)), and(always(possibly(ended)), f))
			return possiblyUntil(quiet, and(r.condition, possiblyUntil(and(quiet, r.green), sent)))
		}
		if !r.Violable {
			r.refute("it cannot be violated", breach(possibly(r.red)), "%s can %s", r.debtor, a.act())
		}
		r.rulesOut("restored", r.Restored, ifSomeFail, breach(always(r.red)), "%s can stay in breach after %s", r.debtor, a.Message)
		r.rulesOut("handled", r.Handled, ifSomeFail, breach(always(not(reaction))), "%s can go without a reaction", a.Message)
	}
}
