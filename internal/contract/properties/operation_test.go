package properties_test

import (
	"testing"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
)

// A second way of paying is a payment, and so is one that only an atom tells apart.
func TestAnOperationStandsForAllButItsBreaches(t *testing.T) {
	m := bpeltest.Explore(t, `
receive Shop begin order
commit c Client Shop
invoke Client pay order answer
if $answer = 'cancel'
  red Client; invoke Shop settle answer; exit
elseif $answer = 'express'
  invoke Shop hurry order
invoke Shop settle answer @Pass`, `
atom gift = $answer = 'gift';
property kept: AG(at(Pass) -> Fu(Client, Shop, pay));
property broken: AG(Client_red -> !Fu(Client, Shop, pay));
property some: EF(gift and Fu(Client, Shop, pay)) and EF Fu(Client, Shop, express);`)
	checker, err := ctlc.NewChecker(t.Context(), m.Graph, ctlc.Standard)
	if err != nil {
		t.Fatal(err)
	}
	for _, p := range m.Properties[len(m.Properties)-3:] {
		if verdict, err := checker.Check(p.Formula); err != nil || !verdict.Holds || verdict.Vacuous {
			t.Errorf("%s: %+v, %v", p.Name, verdict, err)
		}
	}
}
