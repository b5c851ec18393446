package translate_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/bpeltest"
)

// arms is an if with one arm for each of n constants, whose body is named Arm0, Arm1 and so on.
func arms(n int, condition string) string {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, "\nelseif "+condition+"\n\twait @Arm%[1]d", i)
	}
	return strings.Replace(text.String(), "elseif", "if", 1)
}

func TestTheFirstOfManyCasesThatHoldsIsTaken(t *testing.T) {
	const more = "\nelseif $x = '7.0'\n\twait @Again\nelseif $x > 38\n\twait @Large\nelse\n\twait @Else"
	holds(t, "var x int; receive P op x"+arms(40, "$x = %d")+more,
		"atom seven = $x = 7", "atom last = $x = 39", "atom beyond = $x > 39", "atom below = $x < 0",
		"EF seven", "AG(seven and !at(Arm7) -> AG !at(Arm8))", "AG(at(Arm7) -> seven)", "EF at(Arm7)", "EF at(Arm0)", "AG(at(Arm39) -> last)", "EF at(Arm39)",
		"AG !at(Again)", "AG(at(Large) -> beyond)", "EF at(Large)", "AG(at(Else) -> below)", "EF at(Else)", "AF final")

	// Any text equals a true boolean.
	holds(t, "var x boolean; receive P op x"+arms(40, "$x = 'kind%d'"), "EF at(Arm0)", "AG !at(Arm1)")
	holds(t, "set x = vendor:any()"+arms(40, "$x = 'kind%d'")+"\nelse\n\twait @Else", "EF at(Arm0)", "EF at(Arm39)", "EF at(Else)")
}

func TestTheLinksOfCasesThatAreNotTakenAreFalse(t *testing.T) {
	cases := strings.Replace(arms(40, "$x = 'kind%d'"), "wait @Arm20", "wait @Arm20; source l", 1)
	holds(t, "receive P op x\nflow l\n\tbranch"+strings.ReplaceAll(cases, "\n", "\n\t\t")+"\n\tbranch\n\t\ttarget l\n\t\t\twait @After",
		"atom chosen = $x = 'kind20'", "AF final", "EF at(After)", "AG(at(After) -> chosen)")
}

func TestStatesGrowInStepWithCases(t *testing.T) {
	const n = 500
	if m := bpeltest.Explore(t, "receive P op x"+arms(n, "$x = 'kind%d'"), ""); m.Graph.Len() > 6*n || m.Approximate() {
		t.Errorf("%d states; approximate: %t", m.Graph.Len(), m.Approximate())
	}
}
