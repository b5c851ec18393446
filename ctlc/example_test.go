package ctlc_test

import (
	"context"
	"fmt"
	"log"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
)

// jugs is the puzzle of a three-litre and a five-litre jug. A state has one
// word for the contents of each.
type jugs struct{}

var pourings = []string{"fill the small jug", "fill the big jug", "empty the small jug", "empty the big jug", "pour small into big", "pour big into small"}

func (jugs) Words() int { return 2 }

func (jugs) Initial(out *ctlc.Steps) { out.Add(0, ctlc.State{0, 0}) }

func (jugs) Stepper() func(ctlc.State, *ctlc.Steps) {
	return func(from ctlc.State, out *ctlc.Steps) {
		small, big := from[0], from[1]
		up, down := min(small, 5-big), min(big, 3-small)
		for action, to := range [...][2]uint64{{3, big}, {small, 5}, {0, big}, {small, 0}, {small - up, big + up}, {small + down, big - down}} {
			out.Add(ctlc.Action(action), to[:])
		}
	}
}

func (jugs) Atom(name string) (func(ctlc.State) bool, bool) {
	return func(s ctlc.State) bool { return s[1] == 4 }, name == "four_litres"
}

// Check a model of your own, and get the run that shows the verdict.
func Example() {
	ctx := context.Background()
	question, err := formula.Parse("EF four_litres")
	if err != nil {
		log.Fatal(err)
	}
	graph, err := ctlc.Explore(ctx, jugs{}, ctlc.Options{})
	if err != nil {
		log.Fatal(err)
	}
	checker, err := ctlc.NewChecker(ctx, graph, ctlc.Standard)
	if err != nil {
		log.Fatal(err)
	}
	verdict, err := checker.Check(question)
	if err != nil {
		log.Fatal(err)
	}
	witness, err := checker.Trace(question)
	if err != nil {
		log.Fatal(err)
	}

	fmt.Println(graph.Len(), "states; holds:", verdict.Holds)
	for _, step := range witness.Steps[1:] {
		fmt.Println(pourings[step.Action])
	}
	// Output:
	// 16 states; holds: true
	// fill the big jug
	// pour big into small
	// empty the small jug
	// pour big into small
	// fill the big jug
	// pour big into small
}
