// Package gametest writes random ISPL models in which it matters what the agents
// see and do. The agents P and Q see their own variables and one of the Environment's
// two. Each variable's next value is looked up in a random table, by the value of one
// variable and the action of one agent.
//
// The atoms are p and q, and the groups are one, which is P, and two, which is P and Q.
package gametest

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// A Shape says how large a model is.
type Shape struct {
	// Values is the number of values of each agent's private variable, and of the
	// Environment's hidden one.
	Values int
	// Commitments gives P and Q a shared variable, and the actions that end commitments.
	Commitments bool
	Fairness    bool
}

type variable struct {
	owner, name string
	values      int
}

type writer struct {
	strings.Builder
	*rand.Rand
	actions map[string][]string
}

func (w *writer) printf(format string, args ...any) { fmt.Fprintf(w, format, args...) }

// Model returns the text of a model with some formulas.
func Model(seed uint64, shape Shape, formulas ...string) string {
	w := &writer{Rand: rand.New(rand.NewPCG(seed, 1)), actions: map[string][]string{"Environment": {"u", "v"}, "P": {"u", "v"}, "Q": {"u", "v"}}}
	seen, hidden := variable{"Environment", "seen", 2}, variable{"Environment", "hidden", shape.Values}
	w.printf("Semantics = SingleAssignment;\n")
	own := map[string][]variable{"Environment": {hidden}}
	for _, agent := range []string{"P", "Q"} {
		own[agent] = []variable{{agent, "own" + agent, shape.Values}}
		if shape.Commitments {
			own[agent] = append(own[agent], variable{agent, "shared", 2})
			w.actions[agent] = []string{"Fulfill_" + agent, "Cancel_" + agent, "Release_" + agent, "Delegate_" + agent}
		}
	}
	all := []variable{seen}
	for _, agent := range []string{"Environment", "P", "Q"} {
		w.agent(agent, own[agent], seen)
		all = append(all, own[agent]...)
	}
	test := func() string {
		v := all[w.IntN(len(all))]
		return fmt.Sprintf("%s.%s = c%d", v.owner, v.name, w.IntN(v.values))
	}
	w.printf("Evaluation p if %s or %s; q if %s and !(%s); end Evaluation\n", test(), test(), test(), test())
	w.printf("InitStates P.ownP = c0 and Q.ownQ = c0 and Environment.seen = c0%s; end InitStates\n", []string{"", " and Environment.hidden = c0"}[w.IntN(2)])
	w.printf("Groups one = {P}; two = {P, Q}; end Groups\n")
	if shape.Fairness {
		w.printf("Fairness %s end Fairness\n", []string{"p;", "!p;", "p; !q;", "!p; !q;"}[w.IntN(4)])
	}
	w.printf("Formulae\n  %s;\nend Formulae\n", strings.Join(formulas, ";\n  "))
	return w.String()
}

func (w *writer) agent(name string, own []variable, seen variable) {
	w.printf("Agent %s\n", name)
	assigned := own
	if name == seen.owner {
		w.declare("Obsvars", seen)
		assigned = append([]variable{seen}, own...)
	}
	w.declare("Vars", own...)
	actions := w.actions[name]
	w.printf("  Actions = {%s};\n  Protocol:\n", strings.Join(actions, ", "))
	for value := range own[0].values {
		if w.IntN(3) == 0 || name == seen.owner && value > 0 {
			w.printf("    %s = c%d : {%s};\n", own[0].name, value, actions[w.IntN(len(actions))])
		}
	}
	w.printf("    Other : {%s};\n  end Protocol\n  Evolution:\n", strings.Join(actions, ", "))
	for _, v := range assigned {
		for value := range own[0].values {
			actor := []string{"Environment", "P", "P", "Q"}[w.IntN(4)]
			subject := actor + ".Action"
			if actor == name {
				subject = "Action"
			}
			for _, action := range w.actions[actor] {
				for range 1 + w.IntN(8)/7 { // now and then either of two lines may fire
					w.printf("    %s = c%d if %s = c%d and %s = %s;\n", v.name, w.IntN(v.values), own[0].name, value, subject, action)
				}
			}
		}
	}
	w.printf("  end Evolution\nend Agent\n")
}

func (w *writer) declare(section string, variables ...variable) {
	w.printf("  %s:", section)
	for _, v := range variables {
		values := make([]string, v.values)
		for i := range values {
			values[i] = fmt.Sprint("c", i)
		}
		w.printf(" %s : {%s};", v.name, strings.Join(values, ", "))
	}
	w.printf(" end %s\n", section)
}
