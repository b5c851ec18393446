package properties_test

import (
	"testing"

	"github.com/troth-verify/troth/internal/testkit/bpeltest"
)

func TestAThirdPartysMessageKeepsNoCommitment(t *testing.T) {
	const process = `
receive Client order note; invoke Shop ask note
invoke Bank fetch - goods; invoke Client take goods`
	verdicts := bpeltest.Explore(t, process, `
property shop: EF(Fu(Shop, Client, goods) or Committed(Shop, Client, goods));
property bank: EF(Fu(Bank, Client, goods) and Committed(Bank, Client, goods));`).Verdicts(t)
	if verdicts["shop"].Holds || !verdicts["bank"].Holds {
		t.Errorf("the goods are the bank's, but: %+v", verdicts)
	}
}
