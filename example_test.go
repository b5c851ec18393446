package troth_test

import (
	"context"
	"fmt"
	"log"

	"github.com/troth-verify/troth"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
)

func orExit[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func ExampleVerify() {
	options := troth.Options{Contract: "testdata/price.contract"}
	report := orExit(troth.Verify(context.Background(), []string{"casestudy/tutorial/shop.bpel"}, options))
	fmt.Println(report.Status())
	for _, f := range report.Findings() {
		if f.Severity == troth.Error {
			fmt.Printf("%s:%d: %s\n", f.File, f.Line, f.Rule)
		}
	}
	// Output:
	// failed
	// casestudy/tutorial/shop.bpel:24: not-delivered
}

// Ask a question of your own, and tell the run that answers it.
func ExampleCompile() {
	ctx := context.Background()
	system := orExit(troth.Compile(ctx, "casestudy/tutorial/shop.bpel", troth.Options{}))
	graph := orExit(ctlc.Explore(ctx, system.Model(), ctlc.Options{}))
	checker := orExit(ctlc.NewChecker(ctx, graph, ctlc.Standard))

	canEnd := orExit(formula.Parse("EF final"))
	fmt.Println(orExit(checker.Check(canEnd)).Holds)
	for _, next := range orExit(checker.Trace(canEnd)).Steps[1:] {
		if step, ok := system.Step(next.Action); ok {
			fmt.Println(step.Line, step.Text)
		}
	}
	// Output:
	// true
	// 21 Buyer sends order
	// 24 The process sends ask to SupplierRequest, passing on Buyer's order
	// 25 The process waits for SupplierCallback
	// 46 The alarm fires after 2 days with no message from SupplierCallback
	// 48 The process sends decline to Buyer
	// 25 The <pick> AwaitQuote is done
	// 3 The process ends
}
