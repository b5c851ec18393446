package timed_test

import (
	"fmt"
	"testing"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/check/timed"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
)

// race has a branch that waits some rounds of one length, beside one that waits once and exits.
func race(rounds, short, long string) string {
	return fmt.Sprintf(`
receive client go x
flow
  branch
    %s
      <wait><for>'%s'</for></wait>
    invoke client done x
  branch
    <wait><for>'%s'</for></wait>
    exit`, rounds, short, long)
}

func zonesOf(t *testing.T, process string) (zones *ctlc.Graph, exact, sendsDone bool) {
	t.Helper()
	model := bpeltest.Explore(t, process, "")
	zones, used, err := timed.New(model.System, model.Graph, timed.InstantCalls).ZoneGraph(t.Context(), ctlc.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for state := range ctlc.ID(zones.Len()) {
		for _, action := range zones.Actions(state) {
			sendsDone = sendsDone || action != ctlc.Rest && model.Transitions[action].Text == "The process sends done to client"
		}
	}
	return zones, used.IsExact(), sendsDone
}

func TestZoneGraph(t *testing.T) {
	for _, c := range []struct {
		rounds, short, long string
		exact, sendsDone    bool
	}{
		{"foreach 3", "PT2S", "PT7S", true, true},
		{"foreach 3", "PT2S", "PT6S", true, true},
		{"foreach 3", "PT2S", "PT5.999S", true, false},
		{"while true()", "PT1S", "P30D", false, false},
	} {
		if _, exact, sendsDone := zonesOf(t, race(c.rounds, c.short, c.long)); exact != c.exact || sendsDone != c.sendsDone {
			t.Errorf("%+v: exact is %t, and sendsDone %t", c, exact, sendsDone)
		}
	}
}

func TestZonesDoNotDependOnTheUnit(t *testing.T) {
	seconds, _, _ := zonesOf(t, race("foreach 3", "PT2S", "PT7S"))
	days, _, _ := zonesOf(t, race("foreach 3", "P2D", "P7D"))
	if seconds.Len() != days.Len() {
		t.Errorf("%d states in seconds, and %d in days", seconds.Len(), days.Len())
	}
}
