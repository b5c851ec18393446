// Package promela writes a system for SPIN.
//
// The model is one process with one control point, and each transition is one
// d_step. So the states that SPIN stores are exactly those of the system.
// The transition "if x = 0, set x to 1" becomes this option of the process's loop:
//
//	:: d_step { v_x == 0 -> v_x = 1 }
package promela

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/identifier"
	"github.com/troth-verify/troth/internal/base/lists"
)

// A writer builds a Promela text. Every identifier gets a prefix,
// since it must also differ from all that the C code of SPIN's verifier declares.
type writer struct {
	system    *automata.System
	names     identifier.Scope
	variables []string
	read      []bool   // for each variable, whether the text reads it
	next      []string // for each variable, its temporary if it needs one
	body      bytes.Buffer
	err       error
}

// Write writes a system, with an assertion for each property that is an invariant.
func Write(out io.Writer, system *automata.System) error {
	count := len(system.Variables)
	w := &writer{system: system, names: identifier.Scope{}, read: make([]bool, count), next: make([]string, count)}
	w.variables = lists.Map(system.Variables, func(v automata.Variable) string { return w.names.Add("v " + v.Name) })
	invariants := w.invariants()
	for _, t := range system.Transitions {
		w.transition(t)
	}
	w.assertions(invariants)
	w.keepUnread()

	var text bytes.Buffer
	w.header(&text, invariants)
	w.declarations(&text, invariants)
	fmt.Fprintf(&text, "\nactive proctype system()\n{\nend:\n  do\n%s  od\n}\n", w.body.Bytes())
	if w.err != nil {
		return w.err
	}
	_, err := out.Write(text.Bytes())
	return err
}

func (w *writer) header(text *bytes.Buffer, invariants []invariant) {
	fmt.Fprintf(text, `/* %s, written by Troth. To check it:
 *
 *   spin -a FILE && cc -O1 -DSAFETY -DNOREDUCE -DBFS -o pan pan.c && ./pan -c0
 *
 * "states, stored" is the number of states, and a failed assertion names its
 * property. Without -c0, the search stops at the first and writes its trail.
`, identifier.Comment(w.system.Name))
	for _, p := range w.system.Properties {
		if !slices.ContainsFunc(invariants, func(inv invariant) bool { return inv.property == p.Name }) {
			fmt.Fprintf(text, " * Left out, as it is no invariant: %s.\n", identifier.Comment(p.Name))
		}
	}
	text.WriteString(" */\n\n")
}

func (w *writer) declarations(text *bytes.Buffer, invariants []invariant) {
	for i, v := range w.system.Variables {
		fmt.Fprintf(text, "%s %s = %d;", w.typeName(v), w.variables[i], v.Initial)
		if v.Type.Kind == expr.Enumeration {
			var values []string
			for value, name := range v.Type.Names {
				values = append(values, fmt.Sprintf("%d %s", value, name))
			}
			fmt.Fprintf(text, " /* %s */", identifier.Comment(strings.Join(values, ", ")))
		}
		text.WriteByte('\n')
	}
	for i, temporary := range w.next {
		if temporary != "" {
			fmt.Fprintf(text, "%s %s; /* 0 between steps */\n", w.typeName(w.system.Variables[i]), temporary)
		}
	}
	for _, inv := range invariants {
		fmt.Fprintf(text, "bit %s; /* never set: it only names an assertion */\n", inv.name)
	}
}

func (w *writer) typeName(v automata.Variable) string {
	switch t := v.Type; {
	case t.Min >= 0 && t.Max <= 1:
		return "bit"
	case t.Min >= 0 && t.Max <= math.MaxUint8:
		return "byte"
	case t.Min >= math.MinInt16 && t.Max <= math.MaxInt16:
		return "short"
	case t.Min < math.MinInt32 || t.Max > math.MaxInt32:
		w.err = fmt.Errorf("the values of %s do not fit the 32 bits of a Promela integer", v.Name)
	}
	return "int"
}

func (w *writer) transition(t automata.Transition) {
	if t.Guard.IsFalse() {
		return
	}
	fmt.Fprintf(&w.body, "  /* %s */\n  :: d_step { %s", identifier.Comment(cmp.Or(t.Text, t.Name)), w.expression(t.Guard))
	if statements := w.assignments(t.Assignments); len(statements) > 0 {
		fmt.Fprintf(&w.body, " ->\n       %s", strings.Join(statements, "; "))
	}
	w.body.WriteString(" }\n")
}

// assignments makes simultaneous assignments sequential. One whose variable a
// later one still has to read goes through a temporary.
// The temporaries are not hidden, since that rules out a breadth-first search.
func (w *writer) assignments(list []expr.Assignment) []string {
	lastReader := map[expr.Var]int{}
	for i, a := range list {
		for v := range a.Value.Variables() {
			lastReader[v] = i
		}
	}
	var now, later []string
	for i, a := range list {
		target := w.variables[a.Var]
		if lastReader[a.Var] > i {
			if w.next[a.Var] == "" {
				w.next[a.Var] = w.names.Add("next " + target)
			}
			later = append(later, target+" = "+w.next[a.Var], w.next[a.Var]+" = 0")
			target = w.next[a.Var]
		}
		now = append(now, target+" = "+w.expression(a.Value))
	}
	return append(now, later...)
}

// keepUnread reads the variables that nothing else reads, which SPIN would
// otherwise leave out of its states. The option is never enabled, and the loop
// needs one in any case.
func (w *writer) keepUnread() {
	var tests []string
	for v, name := range w.variables {
		if !w.read[v] {
			tests = append(tests, name+" != "+name)
		}
	}
	if len(tests) > 0 || w.body.Len() == 0 {
		fmt.Fprintf(&w.body, "  /* Never enabled: SPIN counts only the variables that are read. */\n  :: d_step { %s }\n",
			strings.Join(append(tests, "false"), " || "))
	}
}
