// Package properties gives a composition its formulas. It instantiates the
// templates of Bataineh's thesis for each clause, and parses property files and
// resolves their names to atoms of the model.
//
// For a clause "payment" in which Client owes Shop a message pay, template (8) is
//
//	AG(sent_pay and C(Client, Shop, pay) -> EF Fu(Client, Shop, pay))
//
// with the name payment/8. The atom sent_pay holds in the state after the receive,
// and pay while Client's end of the buffer that it shares with Shop has the message.
package properties

import (
	"maps"
	"reflect"
	"slices"
	"strconv"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// A vocabulary has every atom that a formula may use. Only the atoms that some formula does use
// are added to the system.
type vocabulary struct {
	system *automata.System
	known  map[string]*expr.Expr
	added  map[string]*expr.Expr
	// messages has the messages that each name or alias refers to. holders has, for each message,
	// the ends of the buffers that can hold it.
	messages map[string][]annotation.Message
	holders  map[string][]holder
	// inside lists, for the name of an activity, the locations that it leads to.
	inside map[string][]*expr.Expr
}

// A holder is the condition that a party's end of a buffer holds a message.
type holder struct {
	party, peer automata.Agent
	holds       *expr.Expr
}

func newVocabulary(system *automata.System) *vocabulary {
	v := &vocabulary{system: system, known: map[string]*expr.Expr{}, added: map[string]*expr.Expr{}}
	for _, atom := range system.Atoms {
		v.known[atom.Name], v.added[atom.Name] = atom.Condition, atom.Condition
	}
	if annotation.Of(system) != nil {
		v.learnEvents()
		v.findHolders()
		v.learnColours()
		v.learnMessages()
		v.learnClauses()
	}
	return v
}

// vocabularyOfCopy lets atoms and properties be added without changing a system.
func vocabularyOfCopy(system *automata.System) *vocabulary {
	copied := *system
	copied.Atoms, copied.Properties = slices.Clip(system.Atoms), slices.Clip(system.Properties)
	return newVocabulary(&copied)
}

// learn keeps the first meaning of a name.
func (v *vocabulary) learn(name string, condition *expr.Expr) {
	if v.known[name] == nil {
		v.known[name] = condition
	}
}

func (v *vocabulary) findHolders() {
	v.holders = map[string][]holder{}
	for _, buffer := range annotation.Of(v.system).Buffers {
		for i, end := range buffer.Ends {
			own, other := v.system.Variables[end], v.system.Variables[buffer.Ends[1-i]]
			for value, name := range own.Type.Names {
				v.holders[name] = append(v.holders[name], holder{own.Agent, other.Agent, expr.Is(end, value)})
			}
		}
	}
}

func (v *vocabulary) learnColours() {
	colours := map[string]expr.Var{}
	for i, variable := range v.system.Variables {
		if variable.Role == annotation.Colour {
			colours[variable.Name] = expr.Var(i)
		}
	}
	for _, party := range v.system.Agents[1:] {
		green, red := expr.Bool(true), expr.Bool(false)
		if colour, labelled := colours[party+"_green"]; labelled {
			green, red = expr.Is(colour, 1), expr.Is(colour, 0)
		}
		v.learn(party+"_green", green)
		v.learn(party+"_red", red)
	}
}

func (v *vocabulary) learnMessages() {
	v.messages = map[string][]annotation.Message{}
	for _, m := range annotation.Of(v.system).Messages {
		for _, name := range append([]string{m.Name}, m.Aliases...) {
			v.messages[name] = append(v.messages[name], m)
		}
	}
	for _, c := range annotation.Of(v.system).Clauses {
		for _, b := range c.Behaviours {
			if b.Content == annotation.Silence {
				v.messages[b.Content] = append(v.messages[b.Content], annotation.Message{Name: b.Content, Sender: c.Debtor, Sent: b.Sent, Followed: true})
			}
		}
	}
	v.learn(annotation.Silence, expr.Or(v.holding(annotation.Silence, func(holder) bool { return true })...))
	v.learn("sent_"+annotation.Silence, v.sent(annotation.Silence))
	names := slices.Sorted(maps.Keys(v.messages))
	for _, name := range names {
		// A message that the process only consumes is there as it is sent.
		if held := v.holding(name, func(holder) bool { return true }); held != nil {
			v.learn(name, expr.Or(held...))
		} else {
			v.learn(name, v.sent(name))
		}
	}
	for _, name := range names {
		v.learn("sent_"+name, v.sent(name))
	}
}

func (v *vocabulary) sent(name string) *expr.Expr {
	var sent []*expr.Expr
	for _, m := range v.messages[name] {
		sent = append(sent, m.Sent)
	}
	return expr.Or(sent...)
}

// holding lists the conditions that a message is in its sender's end of a buffer.
func (v *vocabulary) holding(name string, wanted func(holder) bool) []*expr.Expr {
	var held []*expr.Expr
	seen := map[*expr.Expr]bool{}
	for _, m := range v.messages[name] {
		for _, h := range v.holders[m.Name] {
			if h.party == m.Sender && wanted(h) && !seen[h.holds] {
				seen[h.holds], held = true, append(held, h.holds)
			}
		}
	}
	return held
}

func (v *vocabulary) learnClauses() {
	var conditions, recoveries []*expr.Expr
	for _, c := range annotation.Of(v.system).Clauses {
		recovery := c.Recovery
		if recovery == nil {
			recovery = expr.Bool(false)
		}
		v.learn(c.ID+"_condition", c.Condition)
		v.learn(c.ID+"_recovery", recovery)
		conditions, recoveries = append(conditions, c.Condition), append(recoveries, recovery)
	}
	v.learn("condition", expr.Or(conditions...))
	v.learn("recovery", expr.Or(recoveries...))
}

// learnActivities adds the atoms at(NAME). It runs only for a property file, since no generated
// formula uses them.
func (v *vocabulary) learnActivities() {
	composition := annotation.Of(v.system)
	if v.inside != nil || composition == nil {
		return
	}
	v.inside = map[string][]*expr.Expr{}
	// A name that the main process has means no activity of a composed one.
	own := map[string]bool{}
	for _, a := range composition.Activities {
		own[a.Name] = own[a.Name] || a.Pos.Composed == ""
	}
	for _, l := range composition.Locations {
		for a := l.Activity; a != annotation.None; a = composition.Activities[a].Parent {
			name := composition.Activities[a].Name
			if composition.Activities[a].Pos.Composed != "" && own[name] {
				continue
			}
			v.inside[name] = append(v.inside[name], expr.Is(l.Channel, l.Value))
		}
	}
	for _, a := range composition.Activities {
		if name := "at(" + a.Name + ")"; a.Name != "" && v.known[name] == nil {
			v.known[name] = expr.Or(v.inside[a.Name]...)
		}
	}
}

// atom returns an atom with a condition. The atom gets the given name, with a number added if
// that name already means something else.
func (v *vocabulary) atom(name string, condition *expr.Expr) *formula.Formula {
	unique := name
	for n := 2; unique == automata.Final || v.known[unique] != nil && !reflect.DeepEqual(v.known[unique], condition); n++ {
		unique = name + "_" + strconv.Itoa(n)
	}
	if v.added[unique] == nil {
		v.known[unique], v.added[unique] = condition, condition
		v.system.Atoms = append(v.system.Atoms, automata.Atom{Name: unique, Condition: condition})
	}
	return formula.Atom(unique)
}

// content returns the atom for a message inside a commitment. There it refers only to the
// buffer that the debtor shares with the creditor, since what the debtor has sent to others is
// no commitment to this creditor.
func (v *vocabulary) content(name string, debtor, creditor automata.Agent) *formula.Formula {
	condition := expr.Or(v.holding(name, func(h holder) bool { return h.party == debtor && h.peer == creditor })...)
	if !reflect.DeepEqual(v.known[name], condition) {
		name = v.system.Agents[debtor] + "_" + name + "_to_" + v.system.Agents[creditor]
	}
	return v.atom(name, condition)
}
