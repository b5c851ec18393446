package troth_test

import (
	"context"
	"fmt"

	"github.com/troth-verify/troth/automata/store"
	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/bpel/lint"
	"github.com/troth-verify/troth/bpel/translate"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ispl"
	"github.com/troth-verify/troth/labels"
)

// The whole compiler, stage by stage. Verify and Compile do all this in one call.
func Example() {
	ctx := context.Background()

	// Open a process, and check the static rules.
	file := orExit(bpel.Open("testdata/relay.bpel", bpel.Options{}))
	process := orExit(file.Process())
	fmt.Println(process.Name(), "breaks", len(lint.Check(file).Findings), "static rules")

	// Read its labels.
	contract := orExit(labels.ReadFile(process, "testdata/relay.contract"))
	for _, clause := range contract.Clauses {
		fmt.Println(clause.Debtor, "owes", clause.Creditor, "the", clause.ID)
	}

	// Translate both to one automaton, with the contract's properties.
	system := orExit(translate.Translate(ctx, process, contract, translate.Options{}))
	fmt.Println(len(system.Transitions), "transitions among", system.Agents)

	// Store it in SQLite, and project it onto each agent.
	database := orExit(store.New(system))
	defer func() { _ = database.Close() }()
	projections := orExit(database.Project())

	// Encode the projections as ISPL. File.String gives the text for MCMAS.
	encoding := orExit(ispl.Encode(database.System(), projections))

	// Check the ISPL.
	graph := orExit(ctlc.Explore(ctx, orExit(ispl.Compile(encoding.File)), ctlc.Options{}))
	checker := orExit(ctlc.NewChecker(ctx, graph, ctlc.Standard))
	fmt.Println(graph.Len(), "states")
	formulas := encoding.File.Formulas()
	for i, property := range encoding.Properties {
		fmt.Printf("%t: %s\n", orExit(checker.Check(formulas[i])).Holds, system.Properties[property].Text)
	}

	// Output:
	// Relay breaks 0 static rules
	// Client owes Bank the payment
	// 3 transitions among [Environment Client Bank]
	// 4 states
	// true: once the clause is open, Client can become committed to pay
	// true: Client can send pay, and Bank can learn of it
	// true: in every run, Client becomes committed to pay
	// true: once sent, pay always reaches Bank
	// true: once sent, pay can reach Bank
	// true: Client can comply throughout
	// false: Client can stay in breach
}
