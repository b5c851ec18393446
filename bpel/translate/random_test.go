package translate_test

import (
	"flag"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/testkit/atleast"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
	"github.com/troth-verify/troth/internal/testkit/systemtest"
)

var seeds = flag.Uint64("seeds", 150, "how many random processes to try")

// A language is an automaton over messages, in which "" is a silent step.
type language [][]letter

type letter struct {
	text string
	to   int
}

const theEnd = "the end"

func takes(line int) string { return fmt.Sprint("line ", line, " takes") }

func sends(line int, senders []string) string {
	return fmt.Sprint("line ", line, " passes on ", senders)
}

func concreteLanguage(runs bpeltest.Runs) language {
	l := make(language, len(runs))
	for state, moves := range runs {
		if moves == nil {
			l[state] = []letter{{theEnd, state}}
		}
		for _, move := range moves {
			next := letter{to: move.To}
			for _, e := range move.Events {
				switch e.Kind {
				case bpeltest.Takes:
					next.text = takes(e.Line)
				case bpeltest.Sends:
					next.text = sends(e.Line, e.Senders)
				default:
				}
			}
			l[state] = append(l[state], next)
		}
	}
	return l
}

func modelLanguage(m bpeltest.Model, exactOnly bool) language {
	texts := make([]string, len(m.Transitions))
	for i, t := range m.Transitions {
		if receiver := annotation.Of(m.System).Steps[i].Receiver; strings.HasPrefix(t.Name, "send_") {
			texts[i] = takes(t.Origin.Line)
		} else if receiver != automata.Environment {
			var senders []string
			for _, a := range t.Assignments {
				if v := m.Variables[a.Var]; v.Role == annotation.Buffer && v.Agent != receiver && a.Value.Value != 0 {
					senders = append(senders, m.Agents[v.Agent])
				}
			}
			slices.Sort(senders)
			texts[i] = sends(t.Origin.Line, senders)
		}
	}
	l := make(language, m.Graph.Len())
	for state := range l {
		for i, action := range m.Graph.Actions(ctlc.ID(state)) {
			if to := int(m.Graph.Successors(ctlc.ID(state))[i]); action == ctlc.Rest {
				l[state] = append(l[state], letter{theEnd, to})
			} else if !exactOnly || len(m.Transitions[action].Assumptions) == 0 {
				l[state] = append(l[state], letter{texts[action], to})
			}
		}
	}
	return l
}

// after returns the states that each message leads to from some states.
func (l language) after(states []int) map[string][]int {
	next, seen := map[string][]int{}, map[int]bool{}
	for todo := slices.Clone(states); len(todo) > 0; todo = todo[1:] {
		for _, step := range l[todo[0]] {
			if step.text != "" {
				next[step.text] = append(next[step.text], step.to)
			} else if !seen[step.to] {
				seen[step.to], todo = true, append(todo, step.to)
			}
		}
	}
	for text, to := range next {
		slices.Sort(to)
		next[text] = slices.Compact(to)
	}
	return next
}

// beyond returns a shortest run of one language that another lacks, or "".
func (l language) beyond(other language) string {
	type pair struct {
		ours, theirs []int
		run          string
	}
	seen := map[string]bool{}
	for todo := []pair{{[]int{0}, []int{0}, ""}}; len(todo) > 0 && len(seen) < 2000; todo = todo[1:] {
		ours, theirs := l.after(todo[0].ours), other.after(todo[0].theirs)
		for _, text := range slices.Sorted(maps.Keys(ours)) {
			next := pair{ours[text], theirs[text], todo[0].run + text + "; "}
			if next.theirs == nil {
				return next.run
			}
			if key := fmt.Sprint(next.ours, next.theirs); !seen[key] {
				seen[key], todo = true, append(todo, next)
			}
		}
	}
	return ""
}

// Every real run is a run of the model, with the same data passed on, and a
// run of the model that needs no approximation is real.
func TestRunsAreThoseOfAConcreteInterpreter(t *testing.T) {
	var compared uint64
	for seed := range *seeds {
		text := bpeltest.Unmarked(bpeltest.Random(seed))
		runs := bpeltest.Run(bpeltest.Parse(text), 800)
		if runs == nil {
			continue
		}
		compared++
		real, m := concreteLanguage(runs), bpeltest.Explore(t, text, "")
		if run := real.beyond(modelLanguage(m, false)); run != "" {
			t.Errorf("seed %d: the model lacks the run %s\n%s", seed, run, bpeltest.Numbered(text))
		}
		if run := modelLanguage(m, true).beyond(real); run != "" {
			t.Errorf("seed %d: the model makes up the run %s\n%s", seed, run, bpeltest.Numbered(text))
		}
		if seed%4 != 3 && m.Approximate() {
			t.Errorf("seed %d: the model approximates: %v\n%s", seed, m.Assumptions, bpeltest.Numbered(text))
		}
	}
	if compared < *seeds/2 {
		t.Errorf("only %d of %d processes were small enough to compare", compared, *seeds)
	}
}

func TestLabelsLeaveTheAutomatonUnchanged(t *testing.T) {
	for seed := range *seeds {
		var sizes [2][2]int
		text := bpeltest.Random(seed)
		for i, text := range []string{text, bpeltest.Unmarked(text)} {
			system, err := bpeltest.Translate(text, "")
			if err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
			sizes[i] = [2]int{len(annotation.Of(system).Locations), annotation.Of(system).Edges}
		}
		if sizes[0] != sizes[1] {
			t.Errorf("seed %d: %v with labels, %v without\n%s", seed, sizes[0], sizes[1], bpeltest.Numbered(text))
		}
	}
}

func TestNothingButColoursOutlivesTheProcess(t *testing.T) {
	checked := atleast.Count(t, int(*seeds/2), "processes checked")
	for seed := range *seeds {
		text := bpeltest.Random(seed)
		if bpeltest.Run(bpeltest.Parse(text), 500) == nil {
			continue
		}
		checked.Add(1)
		m := bpeltest.Explore(t, text, "")
		model := systemtest.Model(t, m.System)
		left := map[string]bool{}
		for id := range ctlc.ID(m.Graph.Len()) {
			if m.Graph.Actions(id)[0] != ctlc.Rest {
				continue
			}
			for i, value := range model.Values(m.Graph.State(id)) {
				v := m.Variables[i]
				// A label's flag holds after the next activity, which may be the last.
				kept := v.Role == annotation.Colour || i == 0 || v.Role == annotation.Control && v.Type.Names == nil
				if !kept && value != v.Type.Min {
					left[v.Name] = true
				}
			}
		}
		if len(left) > 0 {
			t.Errorf("seed %d: %s still set at the end\n%s", seed, strings.Join(slices.Sorted(maps.Keys(left)), ", "), bpeltest.Numbered(text))
		}
	}
}
