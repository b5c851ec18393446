package bpeltest

import (
	"fmt"
	"strings"
)

// A Shape says how the clauses of a process differ.
type Shape struct {
	// Debtors gives each clause a debtor of its own, and Variables a variable.
	Debtors, Variables bool
	// Exits ends the process after a violation, where it would restore the debtor.
	Exits bool
}

func (s Shape) clause(i int, indent string) string {
	debtor, variable, then := "Client", "answer", "green DEBTOR"
	if s.Debtors {
		debtor += fmt.Sprint(i)
	}
	if s.Variables {
		variable += fmt.Sprint(i)
	}
	if s.Exits {
		then = "exit"
	}
	text := `
commit cID DEBTOR Shop
invoke DEBTOR askID - VARIABLE
if $VARIABLE = 'no'
	red DEBTOR; invoke Shop warnID VARIABLE; recover cID; ` + then + `
else
	invoke Shop passID VARIABLE`
	return strings.NewReplacer("\n", "\n"+indent, "ID", fmt.Sprint(i), "DEBTOR", debtor, "VARIABLE", variable).Replace(text)
}

// Chain returns a process with clauses one after another.
func (s Shape) Chain(clauses int) string {
	var text strings.Builder
	text.WriteString("receive Shop begin")
	for i := range clauses {
		text.WriteString(s.clause(i, ""))
	}
	return text.String()
}

// Flow returns a process with one clause in each branch of a flow.
func (s Shape) Flow(branches int) string {
	var text strings.Builder
	text.WriteString("receive Shop begin\nflow")
	for i := range branches {
		text.WriteString("\n\tbranch" + s.clause(i, "\t\t"))
	}
	return text.String()
}
