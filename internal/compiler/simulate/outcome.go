package simulate

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// outcomes reads the answers in the states where runs end, get stuck in a loop,
// or were not followed further.
func (m *model) outcomes(g *ctlc.Graph) []Outcome {
	var found []Outcome
	seen := map[string]bool{}
	ending := m.canProgress(g)
	for id := range ctlc.ID(g.Len()) {
		w, missing, note := world(g.State(id)), None, ""
		switch {
		case w[phase] == cut || int(id) >= g.Expanded() && !m.isOver(w):
			missing, note = Unknown, "this run was not followed to its end"
		case !ending[id]:
			note = "the process goes on for ever"
		case !m.isOver(w) && !isTerminal(g, id):
			continue
		}
		answers := make([]string, len(m.sends))
		for i, s := range m.sends {
			if answers[i] = strings.TrimPrefix(cmp.Or(m.strings.list[w.of(i)[answer]], missing), valueMark); !s.twoWay {
				answers[i] = None
			}
		}
		ends := m.ends(w, missing == Unknown)
		if key := fmt.Sprintf("%q %q", answers, ends); !seen[key] {
			seen[key] = true
			run, dropped := m.narrate(g.PathTo(id))
			found = append(found, Outcome{answers, ends, cmp.Or(note, m.waiting(w), dropped), run})
		}
	}
	slices.SortFunc(found, func(a, b Outcome) int {
		return cmp.Or(slices.Compare(a.Answers, b.Answers), slices.Compare(a.Ends, b.Ends))
	})
	return found
}

func (m *model) ends(w world, cutOff bool) (ends []string) {
	for i := range m.sends {
		switch own := w.of(i); {
		case own[ended] != 0:
			ends = append(ends, m.strings.list[own[ended]])
		case own[created] == 0 || !m.toTheEnd:
		case cutOff:
			ends = append(ends, Unknown)
		default:
			ends = append(ends, Running)
		}
	}
	return ends
}

func isTerminal(g *ctlc.Graph, id ctlc.ID) bool { return len(g.Successors(id)) == 0 }

// canProgress marks the states from which a run can end, answer a message, or send the next
// one.
func (m *model) canProgress(g *ctlc.Graph) []bool {
	progress := func(id ctlc.ID) (n uint64) {
		w := world(g.State(id))
		for i := range m.sends {
			n += min(w.of(i)[answer], 1) + min(w.of(i)[ended], 1)
		}
		return n + w[sent]
	}
	marked := make([]bool, g.Len())
	var todo []ctlc.ID
	for id := range ctlc.ID(g.Len()) {
		if int(id) >= g.Expanded() || isTerminal(g, id) || slices.ContainsFunc(g.Successors(id), func(to ctlc.ID) bool { return progress(to) > progress(id) }) {
			marked[id], todo = true, append(todo, id)
		}
	}
	for ; len(todo) > 0; todo = todo[1:] {
		for _, id := range g.Predecessors(todo[0]) {
			if !marked[id] {
				marked[id], todo = true, append(todo, id)
			}
		}
	}
	return marked
}

// waiting names a message for which an instance with an open request waits.
func (m *model) waiting(w world) string {
	for i := range m.sends {
		if w.of(i)[taker] == 0 {
			continue
		}
		for _, l := range m.load(w.of(int(w.of(i)[taker]) - 1)[created]).at {
			if l == nil {
				continue
			}
			if at := slices.IndexFunc(l.Out, isInbound); at >= 0 {
				e := l.Out[at]
				return fmt.Sprintf("on line %d the process still waits for %s from %s", e.Pos.Line, e.Message.Operation, e.Message.Party)
			}
		}
	}
	return ""
}

// narrate also returns a note on the first message that no instance has taken.
func (m *model) narrate(trace *ctlc.Trace) (run []Step, dropped string) {
	for i, step := range trace.Steps[1:] {
		next := int(trace.Steps[i].State[sent])
		switch int(step.Action) - len(m.net.Edges) {
		case creates:
			run = append(run, Step{Text: "A new instance starts"})
		case ticks:
			run = append(run, Step{Text: "Time passes"})
		case givesUp:
			run = append(run, Step{Text: "Nothing else can happen, so the caller goes on without its answer"})
		case drops:
			dropped = cmp.Or(dropped, fmt.Sprintf("no instance takes message %d, %s", next+1, m.sends[next].Operation))
			run = append(run, Step{Text: "No instance takes " + m.sends[next].Operation})
		default:
			e := m.net.Edges[step.Action]
			run = append(run, Step{e.Pos.Line, describe(e)})
		}
	}
	return run, dropped
}

func describe(e *net.Edge) string {
	switch m := e.Message; {
	case e.Kind != net.Receive:
		return e.Text
	case e.PartnerFault != "":
		return m.Party + " answers " + m.Operation + " with the fault " + m.Fault
	case m.Fault != "":
		return m.Party + " sends " + m.Operation + ", on which the engine raises " + m.Fault
	case m.AnswerTo != nil:
		return m.Party + " answers " + m.Operation
	default:
		return m.Party + " sends " + m.Operation
	}
}
