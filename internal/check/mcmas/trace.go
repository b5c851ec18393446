package mcmas

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/base/output"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/check/formulas"
	"github.com/troth-verify/troth/internal/check/strategy"
	"github.com/troth-verify/troth/ispl"
)

const rule = "----------------------------------------\n"

// A diagram is states, which MCMAS shows by their numbers, and edges between them.
type diagram struct {
	states []ctlc.State
	edges  []edge
	paths  [][]int // the lines that are printed
}

type edge struct {
	from, to int
	jump     []string // the agents of an edge of knowledge or commitment; nil for a transition
	held     []int    // as in strategy.StepInfo
}

// draw numbers the states of a trace.
func (r *run) draw(trace *ctlc.Trace) (d diagram) {
	numbers, path := lists.Numbering[ctlc.ID]{}, []int(nil)
	for i, step := range trace.Steps {
		id, _ := r.graph.Find(step.State)
		if _, isNew := numbers.Number(id); isNew {
			d.states = append(d.states, step.State)
		}
		if path = append(path, numbers[id]); i > 0 {
			d.edges = append(d.edges, edge{path[i-1], path[i], step.Agents, strategy.InfoOf(&step).Held})
		}
	}
	d.paths = [][]int{path}
	return d
}

// showEvidence answers -c for one formula.
func (r *run) showEvidence(number int, f *formula.Formula, holds bool) error {
	d, err := r.evidence(f, holds)
	kind := "counterexample"
	if holds {
		kind = "witness"
	}
	switch {
	case err != nil:
	case d.states == nil && holds:
		r.say("    -- Sorry it is not possible to compute witnesses for non-ECTLK formulae")
	case d.states == nil:
		r.say("    -- Sorry no single run is a counterexample for this formula")
	default:
		r.say("  The following is a %s for the formula: ", kind)
		r.show(number, kind, d)
	}
	return err
}

func (r *run) evidence(f *formula.Formula, holds bool) (diagram, error) {
	if formulas.HasATL(f) {
		return r.drawPlays(f, holds)
	}
	trace, err := r.checker.Trace(f)
	if trace == nil {
		return diagram{}, err
	}
	return r.draw(trace), err
}

// show prints or writes the diagram of a formula.
func (r *run) show(number int, kind string, d diagram) {
	if r.traces&printTraces != 0 {
		for _, path := range d.paths {
			r.printf("   < %s > \n", strings.Trim(fmt.Sprint(path), "[]"))
		}
		r.printf("  States description: \n")
		r.printStates(d.states, 0)
	}
	if r.traces&writeTraces != 0 {
		r.write(fmt.Sprintf("formula%d", number), fmt.Sprintf("%s%d", kind, number-1), d)
	}
}

// showPathTo prints a state, and under -c a run to it.
func (r *run) showPathTo(id ctlc.ID, name string) {
	if !r.quiet {
		r.describe(r.out, r.graph.State(id), "", " = ")
		r.printf(rule)
	}
	d := r.draw(r.graph.PathTo(id))
	if r.traces&printTraces != 0 {
		r.printf("Below is a witness execution leading to the state: \n")
		r.printStates(d.states, 1)
	}
	if r.traces&writeTraces != 0 {
		r.write(name, name, d)
	}
}

func (r *run) printStates(states []ctlc.State, first int) {
	for i, state := range states {
		r.printf("------------- State: %d -----------------\n", first+i)
		r.describe(r.out, state, "", " = ")
		r.printf(rule)
	}
}

// listingOrder returns the indexes of each agent's variables in the order in
// which MCMAS lists them: Obsvars and then Vars, both by name.
func listingOrder(variables []ispl.Variable) map[string][]int {
	byAgent := map[string][]int{}
	for i, v := range variables {
		byAgent[v.Agent] = append(byAgent[v.Agent], i)
	}
	section := map[bool]int{true: 0, false: 1}
	for _, own := range byAgent {
		slices.SortFunc(own, func(i, j int) int {
			v, w := variables[i], variables[j]
			return cmp.Or(section[v.Observable]-section[w.Observable], cmp.Compare(v.Name, w.Name))
		})
	}
	return byAgent
}

// describe lists the variables of each agent, with their values in a state.
func (r *run) describe(w io.Writer, state ctlc.State, indent, equals string) {
	values := r.model.Values(state)
	for _, agent := range r.model.Agents() {
		fmt.Fprintf(w, "%sAgent %s\n", indent, agent)
		for _, i := range r.listed[agent] {
			fmt.Fprintf(w, "%s  %s%s%s\n", indent, r.variables[i].Name, equals, r.variables[i].Type.Format(values[i]))
		}
	}
}

// mostExported bounds the lines of the exported files, which are built in memory.
const mostExported = 20_000_000

func (r *run) exportModel() {
	if d, ok := r.drawGraph(); ok {
		r.write("model", "statespace", d)
	}
}

// drawGraph draws all states, each with a path that lists its successors.
func (r *run) drawGraph() (d diagram, ok bool) {
	if r.graph.Transitions()+r.graph.Len()*len(r.variables) > mostExported {
		r.fail(unwritable, source.Errorf(r.file, source.Pos{}, "the model is too large to export: it would take over %d lines", mostExported))
		return d, false
	}
	for id := range ctlc.ID(r.graph.Len()) {
		d.states = append(d.states, r.graph.State(id))
		path, held := []int{int(id)}, opaque.Value(r.checker).Held(id)
		for _, to := range slices.Compact(slices.Sorted(slices.Values(r.graph.Successors(id)))) {
			path, d.edges = append(path, int(to)), append(d.edges, edge{from: int(id), to: int(to), held: held})
		}
		d.paths = append(d.paths, path)
	}
	return d, true
}

// write makes NAME.dot with the edges and NAME.info with the states.
func (r *run) write(name, title string, d diagram) {
	var dot, info bytes.Buffer
	fmt.Fprintf(&dot, "digraph %s {\n", title)
	for i, state := range d.states {
		fmt.Fprintf(&dot, " %d [label=\"%d\",shape=ellipse]\n", i, i)
		fmt.Fprintf(&info, "-- State %d --\n", i)
		r.describe(&info, state, "  ", "=")
		info.WriteByte('\n')
	}
	for _, e := range d.edges {
		fmt.Fprintf(&dot, "    %d -> %d[%s]\n", e.from, e.to, r.attributes(d, e))
	}
	dot.WriteString("}\n")
	r.save(filepath.Join(r.folder, name+".dot"), dot.Bytes())
	r.save(filepath.Join(r.folder, name+".info"), info.Bytes())
}

func (r *run) attributes(d diagram, e edge) string {
	if e.jump != nil {
		return `label="` + strings.Join(e.jump, ", ") + `", arrowhead=none, style=dotted`
	}
	step := ctlc.Step{State: d.states[e.to]}
	opaque.Set(&step, &strategy.StepInfo{Held: e.held})
	moves, _ := r.model.Moves(d.states[e.from], step)
	label := ""
	for i, move := range moves {
		if label += move.Action; move.Action != "" && i < len(moves)-1 {
			label += ";" // MCMAS gives an action with no name no place
		}
	}
	return `label="<` + label + `>"`
}

func (r *run) save(path string, data []byte) {
	if err := r.guard(path, r.file); err != nil {
		r.fail(unwritable, err)
	} else if err := output.Write(path, data); err != nil {
		r.fail(unwritable, err)
	}
}
