package automata_test

import (
	"context"
	"fmt"
	"log"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc"
)

// A shop that ships once it is paid.
func Example() {
	const order expr.Var = 0
	const created, paid, shipped = 0, 1, 2
	step := func(name string, from, to int) automata.Transition {
		return automata.Transition{
			Name: name, Guard: expr.Is(order, from),
			Assignments: []expr.Assignment{{Var: order, Value: expr.Const(to)}},
		}
	}
	shop := &automata.System{
		Agents:      []string{"Shop"},
		Variables:   []automata.Variable{{Name: "order", Type: expr.EnumerationType("new", "paid", "shipped")}},
		Transitions: []automata.Transition{step("pay", created, paid), step("ship", paid, shipped)},
	}
	model, err := automata.NewModel(shop)
	if err != nil {
		log.Fatal(err)
	}
	graph, err := ctlc.Explore(context.Background(), model, ctlc.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(graph.Len(), "states")

	shop.Transitions = append(shop.Transitions, step("return", shipped, 3))
	fmt.Println(automata.Validate(shop))
	// Output:
	// 3 states
	// the transition "return" gives "order" the value 3, which is outside its type
}
