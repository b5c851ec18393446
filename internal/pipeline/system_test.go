package pipeline

import (
	"reflect"
	"testing"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
)

// forked goes from place 0 to place 1, where it ends, or by a guess to a loop
// between 2 and 3. Nothing reaches place 4.
func forked(t *testing.T, formulas ...string) *automata.System {
	t.Helper()
	move := func(name string, from, to int, assumptions ...int) automata.Transition {
		return automata.Transition{
			Name: name, Guard: expr.Is(0, from), Assignments: []expr.Assignment{{Value: expr.Const(to)}},
			Origin: source.Pos{Line: 10 + to}, Assumptions: assumptions,
		}
	}
	system := &automata.System{
		Agents:      []string{"Environment"},
		Variables:   []automata.Variable{{Name: "place", Type: expr.RangeType(0, 4)}},
		Transitions: []automata.Transition{move("end", 0, 1), move("guess", 0, 2, 0), move("on", 2, 3), move("back", 3, 2), move("never", 4, 0, 1)},
		Atoms:       []automata.Atom{{Name: "looping", Condition: expr.Is(0, 2)}},
		Assumptions: []automata.Assumption{{Message: "fires"}, {Message: "does not fire"}, {Message: "general"}},
	}
	for _, text := range formulas {
		f, err := formula.Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		system.Properties = append(system.Properties, automata.Property{Name: text, Formula: f, Expect: automata.ExpectTrue})
	}
	return system
}

func checked(t *testing.T, system *automata.System, options Options) report.Result {
	t.Helper()
	var result report.Result
	if _, err := checkComposition(t.Context(), system, options.checking(), &result); err != nil {
		t.Fatal(err)
	}
	return result
}

func TestTracesInWords(t *testing.T) {
	properties := checked(t, forked(t, "AF final", "AF looping"), Options{}).Properties
	lasso := []report.Step{{Line: 12, Action: "guess"}, {Line: 13, Action: "on", Loop: true}, {Line: 12, Action: "back"}}
	if p := properties[0]; !reflect.DeepEqual(p.Trace, lasso) || !p.Approximate {
		t.Errorf("got %+v", p)
	}
	ending := []report.Step{{Line: 11, Action: "end"}, {Action: "Nothing more happens"}}
	if p := properties[1]; !reflect.DeepEqual(p.Trace, ending) || p.Approximate {
		t.Errorf("got %+v", p)
	}
}

func TestOnlyAssumptionsThatMatterAreListed(t *testing.T) {
	want := []report.Assumption{{Message: "fires"}, {Message: "general"}}
	if got := checked(t, forked(t), Options{}).Assumptions; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v", got)
	}
	if got := checked(t, forked(t), Options{MaxStates: 1}).Assumptions; len(got) != 3 {
		t.Errorf("a search that stopped early lists only %v", got)
	}
}

func TestCrossCheckSeesAWrongResult(t *testing.T) {
	system := forked(t, "<end> final", "EF looping")
	result := checked(t, system, Options{Second: SecondOpinions{CrossCheck: true}})
	if want := (&report.Comparison{Agrees: new(true), LeftOut: []string{"<end> final"}}); !reflect.DeepEqual(result.CrossCheck, want) {
		t.Errorf("got %+v", result.CrossCheck)
	}
	*result.States, *result.Properties[1].Holds = 5, false
	if err := crossCheck(t.Context(), system, nil, checkOptions{}, &result); err != nil {
		t.Fatal(err)
	}
	want := []string{"the automaton has 5 states, and the ISPL 4", "EF looping is false on the automaton, and true in ISPL"}
	if c := result.CrossCheck; *c.Agrees || !reflect.DeepEqual(c.Differences, want) {
		t.Errorf("got %+v", c)
	}
}
