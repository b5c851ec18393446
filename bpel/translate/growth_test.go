package translate_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
	"github.com/troth-verify/troth/internal/testkit/memorytest"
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

// saga books n times, each of which may fail, and then undoes the bookings that were made.
func saga(n int) string {
	const step = "\n\tscope\n\t\tinvoke P# book order r#\n\tcompensation\n\t\tinvoke P# cancel r# @Undo#"
	return "receive Shop begin order\nscope" + repeated(n, step) + "\ncatchAll\n\tcompensate @Undoing"
}

func TestSequentialProcessesGrowInStep(t *testing.T) {
	for name, process := range map[string]func(int) string{
		"compensated scopes": saga,
		"equations":          func(n int) string { return "receive P op x" + arms(n, "$x = 'kind%d'") },
		"bounds":             func(n int) string { return "var x int; receive P op x" + arms(n, "$x < %d") },
		"two variables":      func(n int) string { return "receive P op x; receive P more y" + arms(n, "$x = 'kind%d' and $y = 'on'") },
	} {
		measure := func(n int) (counts [3]float64) {
			var m bpeltest.Model
			bytes := memorytest.Allocated(func() { m = bpeltest.Explore(t, process(n), "") })
			return [...]float64{float64(size(m.System)), float64(m.Graph.Len()), bytes}
		}
		small, large := measure(130), measure(390)
		for i, what := range []string{"size", "states", "allocation"} {
			// What is quadratic grows ninefold.
			if large[i] > 4.5*small[i] {
				t.Errorf("%s: %s grows from %.0f to %.0f", name, what, small[i], large[i])
			}
		}
	}
}

func TestEachOfManyScopesIsCompensatedIfItHasCompleted(t *testing.T) {
	process := strings.ReplaceAll(saga(140), "book order r", "book - r")
	process = strings.Replace(process, "\n\tscope\n\t\tinvoke P71 ", "\n\twait @Past70\n\tscope\n\t\tinvoke P71 ", 1)
	holds(t, process, "EF at(Undo0)", "EF at(Undo138)", "AG !at(Undo139)", "A(!at(Undo70) W at(Past70))",
		"AG(at(Past70) -> A(!at(Undo69) W at(Undo70)))", "AG(at(Undo138) -> EF at(Undo0))", "AG(at(Undo7) -> AG !at(Undo70))", "AF final")
}

func TestAnUnsetVariableIsFoundAmongManyCompensationHandlers(t *testing.T) {
	process := bpeltest.With(saga(70), "cancel r5 ", "cancel r6 ", "invoke P9 book order r9", "if vendor:any()\n\t\t\tinvoke P9 book order r9")
	var unset []string
	for _, f := range bpeltest.Explore(t, process, "").Faults(t) {
		if f.Rule == annotation.UninitializedVariable {
			unset = append(unset, strings.Fields(f.Message)[0])
		}
	}
	if fmt.Sprint(unset) != "[$r6 $r9]" {
		t.Errorf("got %v", unset)
	}
}

func TestAValueStopsAtTheTestsThatItDoesNotSurelyFail(t *testing.T) {
	// The same arm twice, a test of another variable, and one that is not decided.
	chain := arms(40, "$x = 'kind%d'") + "\nelseif $x = 'kind7'\n\twait @Again\nelseif $y = 'on'\n\twait @Other" +
		strings.ReplaceAll(strings.Replace(arms(40, "$x = 'late%d' and vendor:any()"), "\nif", "\nelseif", 1), "@Arm", "@Late") +
		"\nelseif $x = 'late3'\n\twait @Missed\nelse\n\twait @Else"
	holds(t, "receive P op x; receive P more y\ncommit c P Shop"+chain+"\nreceive P last z",
		"atom seven = $x = 'kind7'", "atom three = $x = 'late3'", "atom on = $y = 'on'",
		"AG(seven -> AF(at(Arm7) or final))", "AG(at(Arm7) -> seven)", "EF at(Arm39)", "AG !at(Again)", "AG(at(Other) -> on and !seven)",
		"EF at(Late3)", "EF at(Missed)", "AG(at(Late3) or at(Missed) -> three and !on)", "AG(at(Else) -> !three and !seven and !on)", "EF at(Else)",
		"AF c_condition", "AF final")
}
