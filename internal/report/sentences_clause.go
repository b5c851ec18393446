package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/phrase"
)

const (
	silence = "null" // the behaviour of a debtor that lets an alarm fire
	self    = "self" // the process as a party
)

// Party is how a sentence names a debtor or a creditor.
func Party(name string) string {
	if name == self {
		return "the process"
	}
	return name
}

// Choices says what the debtor may do to keep the clause, or else to break it.
func (c Clause) Choices(desired bool) string {
	var messages, choices []string
	for _, b := range c.Behaviours {
		switch {
		case b.Desired != desired:
		case b.Message == silence:
			choices = append(choices, "stays silent until the deadline")
		default:
			messages = append(messages, b.Message)
		}
	}
	if len(messages) > 0 {
		choices = append([]string{"sends " + phrase.Listed(messages, "or")}, choices...)
	}
	if len(choices) == 0 {
		return ""
	}
	subject := c.Debtor
	if subject == self {
		subject = "The process"
	}
	return subject + " " + strings.Join(choices, ", or ") + "."
}

// Applies answers whether a clause that some run reaches applies.
func (c Clause) Applies() string {
	return map[Answer]string{Always: "In every run.", Sometimes: "In some runs."}[c.Activated]
}

// Kept answers whether the clause can be kept.
func (c Clause) Kept() string {
	debtor, creditor := Party(c.Debtor), Party(c.Creditor)
	switch c.Delivered {
	case Always:
		if slices.ContainsFunc(c.Fields, func(f Field) bool { return f.Delivered == Sometimes }) {
			return fmt.Sprintf("IN PART: some of what %s sends always reaches %s, but not always the same fields.", debtor, creditor)
		}
		return fmt.Sprintf("Yes: what %s sends always reaches %s.", debtor, creditor)
	case Sometimes:
		return fmt.Sprintf("NOT ALWAYS: in some runs, what %s owes does not reach %s.", debtor, creditor)
	case Never:
		return fmt.Sprintf("NO: what %s owes never reaches %s.", debtor, creditor)
	}
	if c.KeptBySilence() {
		return "Yes, by staying silent."
	}
	if len(c.Behaviours) == 0 {
		return fmt.Sprintf("NO: nothing that %s does answers this clause.", debtor)
	}
	return fmt.Sprintf("Not by a message: in no run does %s send a desired one.", debtor)
}

// Arrivals says which fields of the debtor's message reach the creditor. It is empty
// if no two are told apart.
func (c Clause) Arrivals() string {
	if len(c.Fields) < 2 {
		return ""
	}
	several := slices.ContainsFunc(c.Fields, func(f Field) bool { return f.Operation != c.Fields[0].Operation })
	names := map[Answer][]string{}
	for _, f := range c.Fields {
		if several {
			f.Name = f.Operation + "." + f.Name
		}
		names[f.Delivered] = append(names[f.Delivered], f.Name)
	}
	var sentences []string
	for _, answer := range []Answer{Always, Sometimes, Never} {
		if names[answer] != nil {
			when := map[Answer]string{Always: "Always", Sometimes: "ONLY IN SOME RUNS", Never: "Never"}[answer]
			sentences = append(sentences, when+": "+phrase.Listed(names[answer], "and")+".")
		}
	}
	return strings.Join(sentences, " ")
}

// Untested reports whether no run has a way of keeping the clause.
func (c Clause) Untested() bool {
	return c.Activated != NoAnswer && !slices.ContainsFunc(c.Behaviours, func(b Behaviour) bool { return b.Desired })
}

// Broken answers whether the clause can be broken, and what follows.
func (c Clause) Broken() string {
	if c.Violable == nil || !*c.Violable {
		return "No."
	}
	debtor := Party(c.Debtor)
	switch {
	case c.Handled == Never:
		return "Yes, and the process NEVER REACTS."
	case c.Handled == Sometimes && c.Restored == Never:
		return fmt.Sprintf("Yes. In some runs the process DOES NOT REACT, and %s stays in breach.", debtor)
	case c.Handled == Sometimes:
		return fmt.Sprintf("Yes. In some runs the process DOES NOT REACT; in others %s returns to compliance.", debtor)
	case c.Restored == Always:
		return fmt.Sprintf("Yes. The process always reacts, and %s can always return to compliance.", debtor)
	case c.Restored == Sometimes:
		return fmt.Sprintf("Yes. The process always reacts, and in some runs %s returns to compliance.", debtor)
	}
	return fmt.Sprintf("Yes. The process always reacts, but %s stays in breach.", debtor)
}

// KeptBySilence reports whether it is desired that the debtor stays silent.
func (c Clause) KeptBySilence() bool {
	return slices.Contains(c.Behaviours, Behaviour{Message: silence, Desired: true})
}
