// Package dot writes automata in the DOT language of Graphviz: the control graph
// of a composition, and its projection on each service. A projection hides the
// steps that the service cannot see, determinises the rest by the subset
// construction, and minimises the result by Moore's partition refinement.
//
// For example, if a process receives go from A and then sends one to A and other
// to B in parallel, the message to B is hidden from A, whose automaton is
//
//	0 --sends go--> 1 --receives one--> 2 (final)
package dot

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// An Automaton is a graph with labels on its states and edges.
type Automaton struct {
	Name    string
	Initial int
	States  []State
	Edges   []Edge
}

// A State is a node of an automaton. It may have no name.
type State struct {
	Name  string
	Final bool
}

// An Edge joins two states. One with no label forks or joins a branch.
type Edge struct {
	From, To int
	Label    string
}

// Write returns the DOT text of automata, each as a cluster of one graph.
func Write(name string, all []Automaton) []byte {
	out := fmt.Appendf(nil, "digraph %s {\n", quote(name))
	out = append(out, "  graph [fontname=Helvetica, style=rounded, color=gray60, labeljust=l, nodesep=0.6];\n"+
		"  node [fontname=Helvetica, fontsize=11, shape=box, style=rounded, height=0.3, width=0.3];\n"+
		"  edge [fontname=Helvetica, fontsize=10];\n"...)
	for i, a := range all {
		out = fmt.Appendf(out, "  subgraph cluster_%d {\n    label=%s;\n", i, quote(a.Name))
		out = fmt.Appendf(out, "    a%d [shape=point, width=0.1];\n    a%[1]d -> a%[1]d_%d;\n", i, a.Initial)
		for j, s := range a.States {
			border := ""
			if s.Final {
				border = ", peripheries=2"
			}
			out = fmt.Appendf(out, "    a%d_%d [label=%s%s];\n", i, j, quote(cmp.Or(s.Name, fmt.Sprint(j))), border)
		}
		for _, e := range a.Edges {
			look := "style=dashed"
			if e.Label != "" {
				look = "label=" + quote(e.Label)
			}
			out = fmt.Appendf(out, "    a%d_%d -> a%[1]d_%[3]d [%s];\n", i, e.From, e.To, look)
		}
		out = append(out, "  }\n"...)
	}
	return append(out, "}\n"...)
}

// Graphviz reads entities and backslashes in a label.
var dotEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;")

func quote(text string) string {
	return `"` + dotEscapes.Replace(source.EscapeControls(text, 0xFFFE, 0xFFFF)) + `"`
}

// Composition returns the control locations of a process, and the steps between them.
func Composition(system *automata.System) Automaton {
	c := annotation.Of(system)
	a := Automaton{Name: system.Name}
	type location struct {
		channel expr.Var
		value   int
	}
	located := map[location]int{}
	for i, l := range c.Locations {
		located[location{l.Channel, l.Value}] = i
		if system.Variables[l.Channel].Initial == l.Value {
			a.Initial = i
		}
		a.States = append(a.States, State{system.Variables[l.Channel].Type.Format(l.Value), l.Final})
	}
	for i, t := range system.Transitions {
		step := c.Steps[i]
		a.Edges = append(a.Edges, Edge{step.From, step.To, cmp.Or(t.Text, t.Name)})
		for _, set := range t.Assignments {
			if to, ok := located[location{set.Var, set.Value.Value}]; ok && set.Value.Op == expr.OpConst && to != step.To {
				a.Edges = append(a.Edges, Edge{From: step.From, To: to})
			}
		}
		for _, e := range t.Guard.Conjuncts() {
			if e.Op != expr.OpEq || e.Args[0].Op != expr.OpVar || e.Args[1].Op != expr.OpConst {
				continue
			}
			if from, ok := located[location{expr.Var(e.Args[0].Value), e.Args[1].Value}]; ok && from != step.From {
				a.Edges = append(a.Edges, Edge{From: from, To: step.To})
			}
		}
	}
	a.Edges = lists.Distinct(a.Edges)
	return a
}
