package ispl

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/troth-verify/troth/ctlc"
)

// each joins a text for each of 60 agents, whose number replaces "#".
func each(text, separator string) string {
	parts := make([]string, 60)
	for i := range parts {
		parts[i] = strings.ReplaceAll(text, "#", fmt.Sprint(i))
	}
	return strings.Join(parts, separator)
}

// crowd has 3^60 joint actions in every state, and 2^60 ways to set the flags.
func crowd(environment, agents, initial string) string {
	return `Agent Environment Vars: n : 0 .. 60; big : 0 .. 2000000000; ` + each("flag# : boolean;", " ") + ` end Vars
		Actions = {tick}; Protocol: Other : {tick}; end Protocol
		Evolution: ` + environment + ` end Evolution end Agent ` +
		each(`Agent P# Vars: on : boolean; end Vars Actions = {a, b, c};
			Protocol: Other : {a, b, c}; end Protocol Evolution: `+agents+` end Evolution end Agent`, "\n") + `
		Evaluation p if Environment.n = 1; end Evaluation
		InitStates Environment.n = 0 and ` + each("P#.on = false", " and ") + " and " + initial + `; end InitStates
		Groups all = {` + each("P#", ", ") + `}; end Groups
		Formulae EF p; <all>X p; end Formulae`
}

// Each of these would take for ever if a full product were walked.
func TestNoProductIsWalked(t *testing.T) {
	const idle = "on = true if on = true;"
	plain := "Environment.big = 0 and " + each("Environment.flag# = false", " and ")
	for name, c := range map[string]struct {
		text   string
		states int
	}{
		"one agent at a time": {crowd(each("n = n + 1 if n = # and P#.Action = a;", " "), idle, plain), 61},
		"any agent":           {crowd("n = 1 if "+each("P#.Action = a", " or ")+";", idle, plain), 2},
		"all agents":          {crowd("n = 1 if "+each("(P#.Action = a or P#.Action = b)", " and ")+";", idle, plain), 2},
		"all that are awake":  {crowd("n = 1 if "+each("(!(P#.Action = c) or flag# = true)", " and ")+";", idle, plain), 2},
		"lines that change nothing": {
			crowd("n = 1 if n = 0;", "on = false if Action = a; on = false if Action = b; on = true if on = true;", plain), 2,
		},
		"lines that agree": {crowd("n = 1 if n = 0;", "on = true if on = false; on = ~on if on = false;", plain), 2},
		"equal variables": {crowd("n = 1 if n = 0;", idle, "(Environment.big = 7 or Environment.big = 1999999999) and "+
			each("Environment.flag# = Environment.flag0", " and ")), 8},
	} {
		t.Run(name, func(t *testing.T) {
			m := compileText(t, "m", c.text)
			checker := explore(t, m, ctlc.Standard)
			if got := verdicts(t, m, checker); checker.Graph().Len() != c.states || got != "TT" {
				t.Errorf("got %d states and %s", checker.Graph().Len(), got)
			}
		})
	}
}

// The search for initial states finds none in two billion turns.
func TestALimitEndsAFruitlessSearch(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
	defer cancel()
	m := compileText(t, "m", edited(t, "0 .. 2", "0 .. 2000000000", "0 .. 3", "0 .. 2000000000",
		"P.x = 0 and", "P.x = Environment.secret and !(P.x = Environment.secret) and", " and Environment.secret = 0", ""))
	if _, err := ctlc.Explore(ctx, m, ctlc.Options{}); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}

func TestAChainOfEquationsIsSolvedInOneRound(t *testing.T) {
	const length = 2000
	var variables, equations strings.Builder
	for i := range length {
		fmt.Fprintf(&variables, "v%d : boolean; ", i+1)
		fmt.Fprintf(&equations, "P.v%d = P.v%d and ", i, i+1)
	}
	m := compileText(t, "m", edited(t, "x : 0", "v0 : boolean; "+variables.String()+"x : 0", "P.x = 0", equations.String()+"P.x = 0"))
	var initial ctlc.Steps
	allocations := testing.AllocsPerRun(1, func() {
		initial.Reset()
		m.Initial(&initial)
	})
	if initial.Len() != 4 || allocations > 100*length {
		t.Errorf("got %d states, with %.0f allocations", initial.Len(), allocations)
	}
}

// BenchmarkStepBySize shows that a step costs the same in a longer file.
func BenchmarkStepBySize(b *testing.B) {
	for _, size := range []int{100, 10_000} {
		var actions, protocol, evolution strings.Builder
		for i := range size {
			fmt.Fprintf(&actions, ", t%d", i)
			fmt.Fprintf(&protocol, "at = %d : {t%d};", i, i)
			fmt.Fprintf(&evolution, "at = %d if Action = t%d and P%d.Action = a;", i+1, i, i%60)
		}
		text := strings.NewReplacer(
			"n : 0 .. 60", fmt.Sprintf("n : 0 .. 1; at : 0 .. %d", size),
			"Actions = {tick}; Protocol:", "Actions = {tick"+actions.String()+"}; Protocol: "+protocol.String(),
		).Replace(crowd(evolution.String(), "on = true if on = true;", "true"))
		m := compileText(b, "m", text)
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			var steps ctlc.Steps
			step, state := m.Stepper(), make(ctlc.State, m.Words())
			for b.Loop() {
				steps.Reset()
				step(state, &steps)
			}
		})
	}
}

// BenchmarkLinesThatAllFire shows that a line costs the same among more of them.
func BenchmarkLinesThatAllFire(b *testing.B) {
	for _, lines := range []int{1000, 10_000} {
		m := compileText(b, "m", strings.Replace(small, "x = 1 if Action = call;", strings.Repeat("x = 1 if x = 0;", lines), 1))
		b.Run(fmt.Sprint(lines), func(b *testing.B) {
			for b.Loop() {
				if _, err := ctlc.Explore(b.Context(), m, ctlc.Options{Threads: 1}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
