package translate_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/testkit/bpeltest"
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

func TestTwoChainsOnAnUnknownValueTakeTheSameArm(t *testing.T) {
	first := arms(40, "$x = 'kind%d'")
	holds(t, "set x = vendor:any()"+first+strings.ReplaceAll(first, "@Arm", "@Again"), "EF at(Again3)", "AG(at(Arm3) -> AF at(Again3))")
}

func TestAComparisonWithAConstantIsDecidedAmongManyValues(t *testing.T) {
	var cases strings.Builder
	for i := range 4200 {
		fmt.Fprintf(&cases, " or $x = 'kind%d'", i)
	}
	if m := bpeltest.Explore(t, "receive P op x\nif $x = 'none'"+cases.String()+"\n\twait", ""); m.Approximate() {
		t.Errorf("not decided: %.200v", m.Assumptions)
	}
}
