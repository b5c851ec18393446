package report

import (
	"fmt"
	"slices"
	"strings"
)

const (
	silence = "null" // the behaviour of a debtor that lets an alarm fire
	self    = "self" // the process as a party
)

// clause writes one block: the promise, and the answers to the questions that
// its creditor would ask.
func (p *page) clause(c Clause, stopped bool) {
	place := ""
	if c.Line > 0 {
		place = fmt.Sprintf(", line %d", c.Line)
	}
	p.caption(fmt.Sprintf("Clause %s%s: %s makes a promise to %s", c.ID, place, party(c.Debtor), party(c.Creditor)))
	row := func(question, answer string) {
		if answer != "" {
			from := p.out.Len()
			p.hanging(2, fmt.Sprintf("%-19s", question), answer)
			for _, alarm := range []string{"NEVER:", "NO:", "NOT ALWAYS:", "NEVER REACTS", "DOES NOT REACT"} {
				p.tint(from, alarm, redInk)
			}
		}
	}
	row("To keep it", c.choices(true))
	row("To break it", c.choices(false))
	switch {
	case stopped && c.Activated == NoAnswer:
		row("Can it be kept?", "Unknown: the search stopped early.")
	case c.Activated == Never:
		row("Does it apply?", "NEVER: no run reaches this clause.")
	default:
		row("Does it apply?", map[Answer]string{Always: "In every run.", Sometimes: "In some runs."}[c.Activated])
		row("Can it be kept?", c.kept())
		row("Can it be broken?", c.broken())
		if c.Approximate {
			row("Is that certain?", "Not all of it: some runs that show it rest on the assumptions below.")
		}
	}
}

func party(name string) string {
	if name == self {
		return "the process"
	}
	return name
}

func (c Clause) choices(desired bool) string {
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
		choices = append([]string{"sends " + listed(messages, "or")}, choices...)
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

func (c Clause) kept() string {
	debtor, creditor := party(c.Debtor), party(c.Creditor)
	switch c.Delivered {
	case Always:
		return fmt.Sprintf("Yes: what %s sends always reaches %s.", debtor, creditor)
	case Sometimes:
		return fmt.Sprintf("NOT ALWAYS: in some runs, what %s owes does not reach %s.", debtor, creditor)
	case Never:
		return fmt.Sprintf("NO: what %s owes never reaches %s.", debtor, creditor)
	}
	if slices.Contains(c.Behaviours, Behaviour{Message: silence, Desired: true}) {
		return "Yes, by staying silent."
	}
	return fmt.Sprintf("Not by a message: in no run does %s send a desired one.", debtor)
}

func (c Clause) broken() string {
	if c.Violable == nil || !*c.Violable {
		return "No."
	}
	debtor := party(c.Debtor)
	switch {
	case c.Handled == Never:
		return "Yes, and the process NEVER REACTS."
	case c.Handled == Sometimes && c.Restored == Never:
		return fmt.Sprintf("Yes. In some runs the process DOES NOT REACT, and %s stays in breach.", debtor)
	case c.Handled == Sometimes:
		return fmt.Sprintf("Yes. In some runs the process DOES NOT REACT; in others %s makes good.", debtor)
	case c.Restored == Always:
		return fmt.Sprintf("Yes. The process always reacts, and %s can always make good.", debtor)
	case c.Restored == Sometimes:
		return fmt.Sprintf("Yes. The process always reacts, and in some runs %s makes good.", debtor)
	}
	return fmt.Sprintf("Yes. The process always reacts, but %s stays in breach.", debtor)
}
