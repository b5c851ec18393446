package translate_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
)

// repeated joins n copies of a text, in which # is the number of the copy.
func repeated(n int, text string) string {
	var all strings.Builder
	for i := range n {
		all.WriteString(strings.ReplaceAll(text, "#", fmt.Sprint(i)))
	}
	return all.String()
}

func translated(t *testing.T, process string) *automata.System {
	t.Helper()
	system, err := bpeltest.Translate(process, "")
	if err != nil {
		t.Fatal(err)
	}
	return system
}

// size counts the transitions of a system and their assignments.
func size(system *automata.System) (n int) {
	for _, transition := range system.Transitions {
		n += 1 + len(transition.Assignments)
	}
	return n
}

func TestModelsGrowInStepWithTheirClauses(t *testing.T) {
	const quote = "\ncommit c# P# Shop; invoke P# ask - r#"
	for name, pass := range map[string]string{
		"the best answer":          "\nif vendor:any()\n\tset out = $r#",
		"some answers in one sum":  "\nif vendor:any()\n\tset out = $out + $r#",
		"some answers in one list": "\nif vendor:any()\n\tset out/tns:f# = $r#/tns:a",
	} {
		process := func(n int) string {
			return "receive Shop begin; set out = 0 & out/tns:a = 0 & out/tns:b = 0" + repeated(n, quote) + repeated(n, pass) + "\ninvoke Shop tell out"
		}
		if small, large := size(translated(t, process(20))), size(translated(t, process(40))); large > small*21/10 {
			t.Errorf("%s: a size of %d for 20 clauses, and %d for 40", name, small, large)
		}
	}
}

// The partners are asked until one is silent, so there are few runs. The compiler does
// not know that, and has to deliver any choice of the answers.
func TestManyAnswersInOneMessageAreEachDelivered(t *testing.T) {
	for _, gather := range []string{"all/tns:f# = $v", "all = concat($all, $v)"} {
		asking := repeated(16, "\nif $more = 'yes'\n\tcommit c# P# Shop; pick\n\t\ton P# bid# v\n\t\t\tset "+gather+"\n\t\talarm\n\t\t\tset more = 'no'")
		holds(t, "receive Shop begin; set more = 'yes' & all = ''"+asking+"\ninvoke Shop tell all",
			repeated(16, "AG(sent_bid# -> AF Fu(P#, Shop, bid#)) and ")+"true",
			"AG(c7_silence -> AG !Fu(P7, Shop, bid7))", "AG(c7_silence -> AG !Fu(P8, Shop, bid8))",
			"AG(c7_silence -> AF Fu(P6, Shop, bid6))", "AG(Fu(P15, Shop, bid15) -> Fu(P0, Shop, bid0))")
	}
}
