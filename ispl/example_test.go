package ispl_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/automata/store"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/ispl"
)

func orExit[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

const buyer = `
	Agent Buyer
	  Vars: paid : boolean; end Vars
	  Actions = {pay, rest};
	  Protocol: paid = false : {pay}; Other : {rest}; end Protocol
	  Evolution: paid = true if Action = pay; end Evolution
	end Agent
	Evaluation done if Buyer.paid = true; end Evaluation
	InitStates Buyer.paid = false; end InitStates
	Formulae AF done; AG done; end Formulae`

// From text to verdicts.
func Example() {
	file := orExit(ispl.Parse("buyer.ispl", buyer))
	ctx := context.Background()
	graph := orExit(ctlc.Explore(ctx, orExit(ispl.Compile(file)), ctlc.Options{}))
	checker := orExit(ctlc.NewChecker(ctx, graph, ctlc.Standard))
	for _, f := range file.Formulas() {
		fmt.Println(f, "is", orExit(checker.Check(f)).Holds)
	}
	// Output:
	// AF(done) is true
	// AG(done) is false
}

// A counterexample, with what each agent does and the values that follow.
func ExampleModel_Moves() {
	file := orExit(ispl.Parse("buyer.ispl", buyer))
	model, ctx := orExit(ispl.Compile(file)), context.Background()
	checker := orExit(ctlc.NewChecker(ctx, orExit(ctlc.Explore(ctx, model, ctlc.Options{})), ctlc.Standard))
	steps := orExit(checker.Trace(orExit(formula.Parse("AG !done")))).Steps
	for i, step := range steps[1:] {
		moves, _ := model.Moves(steps[i].State, step)
		paid, value := model.Variables()[0], model.Values(step.State)[0]
		fmt.Println(moves[0].Agent, "does", moves[0].Action, "and", paid.Name, "is", paid.Type.Format(value))
	}
	// Output: Buyer does pay and paid is true
}

// From a system, through its store, to ISPL.
func ExampleEncode() {
	const paid expr.Var = 0
	s := orExit(store.New(&automata.System{
		Name:      "Shop",
		Agents:    []string{"Environment", "Buyer"},
		Variables: []automata.Variable{{Name: "paid", Type: expr.BooleanType()}},
		Transitions: []automata.Transition{{
			Name: "pay", Guard: expr.Not(expr.Ref(paid)),
			Assignments: []expr.Assignment{{Var: paid, Value: expr.Bool(true)}},
		}},
		Atoms:      []automata.Atom{{Name: "done", Condition: expr.Ref(paid)}},
		Properties: []automata.Property{{Name: "pays", Formula: orExit(formula.Parse("AF done"))}},
	}))
	defer func() { _ = s.Close() }()
	text := orExit(ispl.Encode(s.System(), orExit(s.Project()))).File.String()
	environment, _, _ := strings.Cut(text, "Agent Buyer")
	fmt.Print(environment)
	// Output:
	// -- Shop in ISPL, written by Troth.
	//
	// Agent Environment
	//   Vars:
	//     paid : boolean;
	//   end Vars
	//   Actions = {pay, rest};
	//   Protocol:
	//     paid = false : {pay};
	//     Other : {rest};
	//   end Protocol
	//   Evolution:
	//     paid = true if Action = pay;
	//   end Evolution
	// end Agent
}
