package properties

import (
	"fmt"
	"slices"
	"strings"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/contract/summary"
)

// Generate replaces a composition's atoms and properties by templates (1) to
// (14) of Bataineh's thesis, for every clause and behaviour. They are
// questions: one that is false is information, not a failure.
func Generate(system *automata.System) { generate(system) }

func generate(system *automata.System) *vocabulary {
	if annotation.Of(system) == nil {
		return newVocabulary(system)
	}
	system.Atoms, system.Properties = nil, nil
	v := newVocabulary(system)
	for _, c := range annotation.Of(system).Clauses {
		system.Properties = append(system.Properties, newTemplates(v, c, nil).properties()...)
	}
	v.addTerms()
	return v
}

// Revised returns a system whose generated properties call the same behaviours
// undesired as its summaries do. That is the system itself if they already do,
// and otherwise a copy. A user's properties stay.
func Revised(system *automata.System, summaries []summary.Summary) *automata.System {
	if !slices.ContainsFunc(summaries, func(s summary.Summary) bool { return s.Reclassified != nil }) {
		return system
	}
	own := slices.DeleteFunc(slices.Clone(system.Properties), func(p automata.Property) bool { return p.Expect == automata.ExpectNothing })
	v := vocabularyOfCopy(system)
	v.system.Properties = nil
	for i, c := range annotation.Of(system).Clauses {
		v.system.Properties = append(v.system.Properties, newTemplates(v, c, summaries[i].Reclassified).properties()...)
	}
	v.addTerms()
	addOwn(v.system, own)
	return v.system
}

// MayBeAdded reports whether a system lacks a property that Revised might give it.
func MayBeAdded(system *automata.System, name string) bool {
	c := annotation.Of(system)
	return c != nil && slices.ContainsFunc(c.Clauses, func(c annotation.Clause) bool { return strings.HasPrefix(name, c.ID+"/") }) &&
		!slices.ContainsFunc(system.Properties, func(p automata.Property) bool { return p.Name == name })
}

// templates are the atoms of one clause, and the formulas made of them.
type templates struct {
	id, debtor, creditor            string
	condition, recovery, green, red *formula.Formula
	desired, undesired              []answer
	instances                       []instance
}

// An answer is a behaviour with its atoms.
type answer struct {
	annotation.Behaviour
	content, sent, colour *formula.Formula
	// late says that the debtor turns red only at the label, and not as it sends
	// the message, since the compiler did not see that the label must follow.
	late bool
}

// An instance is one copy of a template.
type instance struct {
	number, subject string
	automata.Property
}

func newTemplates(v *vocabulary, c annotation.Clause, reclassified []int) *templates {
	debtor := v.system.Agents[c.Debtor]
	t := &templates{id: c.ID, debtor: debtor, creditor: v.system.Agents[c.Creditor]}
	t.condition = v.atom(c.ID+"_condition", c.Condition)
	if c.Recovery != nil {
		t.recovery = v.atom(c.ID+"_recovery", c.Recovery)
	}
	t.green, t.red = v.atom(debtor+"_green", v.known[debtor+"_green"]), v.atom(debtor+"_red", v.known[debtor+"_red"])
	for i, b := range c.Behaviours {
		sent := "sent_" + b.Content
		if b.Content == annotation.Silence {
			sent = c.ID + "_silence"
		}
		a := answer{b, v.content(b.Content, c.Debtor, c.Creditor), v.atom(sent, b.Sent), t.green, slices.Contains(reclassified, i)}
		if a.Desired = b.Desired && !a.late; a.Desired {
			t.desired = append(t.desired, a)
		} else {
			a.colour = t.red
			t.undesired = append(t.undesired, a)
		}
	}
	return t
}

func (a answer) silent() bool { return a.Content == annotation.Silence }

// act describes what the debtor does.
func (a answer) act() string {
	if a.silent() {
		return "stay silent"
	}
	return "send " + a.Aside()
}

func and(fs ...*formula.Formula) *formula.Formula          { return formula.New(formula.OpAnd, fs...) }
func or(fs ...*formula.Formula) *formula.Formula           { return formula.New(formula.OpOr, fs...) }
func not(f *formula.Formula) *formula.Formula              { return formula.New(formula.OpNot, f) }
func possiblyUntil(f, g *formula.Formula) *formula.Formula { return formula.New(formula.OpEU, f, g) }
func implies(f, g *formula.Formula) *formula.Formula       { return formula.New(formula.OpImplies, f, g) }
func always(f *formula.Formula) *formula.Formula           { return formula.New(formula.OpAG, f) }
func inevitably(f *formula.Formula) *formula.Formula       { return formula.New(formula.OpAF, f) }
func possibly(f *formula.Formula) *formula.Formula         { return formula.New(formula.OpEF, f) }
func possiblyAll(f *formula.Formula) *formula.Formula      { return formula.New(formula.OpEG, f) }
func until(f, g *formula.Formula) *formula.Formula         { return formula.New(formula.OpAU, f, g) }

func (t *templates) commitment(op formula.Op, a answer) *formula.Formula {
	return formula.Commitment(op, t.debtor, t.creditor, a.content)
}

// onceOpen says that some run opens the clause, and can go on to f.
func (t *templates) onceOpen(f *formula.Formula) *formula.Formula {
	return possiblyUntil(not(t.condition), and(t.condition, possibly(f)))
}

func (t *templates) add(number, subject string, f *formula.Formula, format string, args ...any) {
	t.instances = append(t.instances, instance{number, subject, automata.Property{Formula: f, Text: fmt.Sprintf(format, args...)}})
}

func (t *templates) properties() []automata.Property {
	t.behaviours()
	t.fulfilment()
	t.add("9", "", possiblyAll(t.green), "%s can comply throughout", t.debtor)
	t.add("10", "", possibly(possiblyAll(t.red)), "%s can stay in breach", t.debtor)
	t.violations()

	copies, taken := map[string]int{}, map[string]int{}
	for _, i := range t.instances {
		copies[i.number]++
	}
	properties := make([]automata.Property, len(t.instances))
	for n, i := range t.instances {
		i.Name = t.id + "/" + i.number
		if copies[i.number] > 1 {
			i.Name += "/" + i.subject
		}
		if taken[i.Name]++; taken[i.Name] > 1 {
			i.Name += fmt.Sprint("/", taken[i.Name])
		}
		properties[n] = i.Property
	}
	return properties
}

// behaviours adds (1) for each behaviour, and then the copy that the thesis
// numbers by its kind. That one is tied to the step that sends it.
func (t *templates) behaviours() {
	answers := slices.Concat(t.desired, t.undesired)
	shown := func(a answer) *formula.Formula { return and(t.commitment(formula.OpCommitted, a), a.colour) }
	for _, a := range answers {
		t.add("1", a.Content, t.onceOpen(shown(a)), "once the clause is open, %s can become committed to %s", t.debtor, a.Aside())
	}
	undesired := "3"
	for _, a := range answers {
		number := "2"
		if a.silent() {
			number = "5"
		} else if !a.Desired {
			number, undesired = undesired, "4"
		}
		t.add(number, a.Content, t.onceOpen(and(a.sent, possibly(shown(a)))), "%s can %s, and %s can learn of it", t.debtor, a.act(), t.creditor)
	}
}

func (t *templates) promised() []answer {
	return slices.DeleteFunc(slices.Clone(t.desired), answer.silent)
}

func (t *templates) fulfilment() {
	for _, a := range t.promised() {
		committed, fulfilled := t.commitment(formula.OpCommitted, a), t.commitment(formula.OpFu, a)
		sent := and(a.sent, t.commitment(formula.OpC, a))
		t.add("6", a.Content, inevitably(and(t.condition, inevitably(committed))), "in every run, %s becomes committed to %s", t.debtor, a.Aside())
		t.add("7", a.Content, always(implies(sent, inevitably(fulfilled))), "once sent, %s always reaches %s", a.Aside(), t.creditor)
		t.add("8", a.Content, always(implies(sent, possibly(fulfilled))), "once sent, %s can reach %s", a.Aside(), t.creditor)
	}
}

func (t *templates) violations() {
	for _, a := range t.undesired {
		stays, breach := possiblyAll(t.red), and(a.sent, t.red)
		onceRed := func(f *formula.Formula) *formula.Formula { return f }
		if a.late {
			stays, breach = possiblyUntil(t.green, stays), a.sent
			onceRed = func(f *formula.Formula) *formula.Formula { return formula.New(formula.OpAW, t.green, and(t.red, f)) }
		}
		t.add("11", a.Content, possibly(and(a.sent, stays)), "%s can %s, and then stay in breach", t.debtor, a.act())
		t.add("12", a.Content, always(implies(a.sent, onceRed(until(t.red, t.green)))), "%s always complies again after %s", t.debtor, a.Aside())
		if t.recovery != nil {
			t.add("13", a.Content, always(implies(breach, onceRed(until(t.red, and(t.green, t.recovery))))),
				"after %s the recovery always runs, and its first activity restores %s", a.Aside(), t.debtor)
			t.add("13/reaction", a.Content, always(implies(breach, inevitably(t.recovery))), "after %s the recovery always runs", a.Aside())
		}
	}
	for _, a := range t.promised() {
		if t.recovery != nil {
			forced := and(inevitably(t.commitment(formula.OpCommitted, a)), inevitably(t.commitment(formula.OpFu, a)))
			t.add("14", a.Content, always(implies(t.recovery, forced)), "the recovery forces %s to send %s", t.debtor, a.Aside())
		}
	}
}
