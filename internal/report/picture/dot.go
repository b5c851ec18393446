package picture

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
)

// An Automaton is a graph with words on its states and edges.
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

// DOT writes automata for Graphviz, each as a cluster of one graph.
func DOT(name string, all []Automaton) []byte {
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

func quote(text string) string { return `"` + dotEscapes.Replace(visible(text)) + `"` }

// Composition returns the control locations of a process, and the steps between them.
func Composition(system *automata.System) Automaton {
	c := system.Composition
	a := Automaton{Name: system.Name}
	type place struct {
		channel expr.Var
		value   int
	}
	located := map[place]int{}
	for i, l := range c.Locations {
		located[place{l.Channel, l.Value}] = i
		if system.Variables[l.Channel].Initial == l.Value {
			a.Initial = i
		}
		a.States = append(a.States, State{system.Variables[l.Channel].Type.Format(l.Value), l.Final})
	}
	seen := map[Edge]bool{}
	add := func(e Edge) {
		if !seen[e] {
			seen[e], a.Edges = true, append(a.Edges, e)
		}
	}
	for i, t := range system.Transitions {
		step := c.Steps[i]
		add(Edge{step.From, step.To, cmp.Or(t.Text, t.Name)})
		for _, set := range t.Assignments {
			if to, ok := located[place{set.Var, set.Value.Value}]; ok && set.Value.Op == expr.OpConst && to != step.To {
				add(Edge{From: step.From, To: to})
			}
		}
		for _, e := range t.Guard.Conjuncts() {
			if e.Op != expr.OpEq || e.Args[0].Op != expr.OpVar || e.Args[1].Op != expr.OpConst {
				continue
			}
			if from, ok := located[place{expr.Var(e.Args[0].Value), e.Args[1].Value}]; ok && from != step.From {
				add(Edge{From: from, To: step.To})
			}
		}
	}
	return a
}
