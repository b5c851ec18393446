package ctlc

import (
	"slices"

	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/check/strategy"
)

// A Trace shows why a formula holds or fails. It starts in an initial state.
type Trace struct {
	Steps []Step
	// Loop is -1, or the index of the earlier step whose state the last step
	// returns to: the steps after it repeat for ever.
	Loop int
	// Note, unless empty, says what is the matter with the last state.
	Note string
}

// A Step is a state of a trace, with the way in which it follows the one before.
type Step struct {
	State  State
	Link   Link
	Action Action // if Link is Transition
	// Agents are those to whom a jump is due. For Accessible and Committed, they
	// are the debtor and the creditor.
	Agents []string

	hiddenStepInfo //nolint:unused // reached through package opaque
}

// A Link is the way in which a state of a trace follows another.
type Link string

// The links. The last four are jumps to another reachable state.
const (
	Start             Link = "start"
	Transition        Link = "transition"
	Indistinguishable Link = "indistinguishable" // the agents cannot tell the states apart
	Accessible        Link = "accessible"        // the state is one that a commitment speaks of
	Green             Link = "green"             // the state is green for the agent
	Committed         Link = "committed"         // the state has the conditional commitment that the next step ends
)

// PathTo returns a shortest run from an initial state to a state.
func (g *Graph) PathTo(id ID) *Trace {
	t := &Trace{Loop: -1}
	t.follow(g, g.routeTo(id))
	t.unfold(g.model)
	return t
}

func (g *Graph) routeTo(id ID) route {
	var r route
	for ; id != noState; id = g.tree.parent(id) {
		r = append(r, edge{state: id})
	}
	slices.Reverse(r)
	var again *replayer
	for i := 1; i < len(r); i++ {
		from, to := r[i-1].state, r[i].state
		if g.hasEdges(from) {
			r[i] = g.edgeTo(from, to)
			continue
		}
		if again == nil {
			again = newReplayer(g.model)
		}
		r[i].action = again.next(g.State(from), Step{State: g.State(to), Action: Rest}).Action
	}
	return r
}

// follow adds a route that starts where the trace ends, if it has begun.
func (t *Trace) follow(g *Graph, r route) {
	if len(t.Steps) == 0 {
		t.Steps = append(t.Steps, Step{State: g.State(r[0].state), Link: Start, Action: Rest})
	}
	for i, h := range r[1:] {
		t.Steps = append(t.Steps, Step{State: g.State(h.state), Link: Transition, Action: h.action})
		t.hold(g.held(r[i].state))
	}
}

// hold adds to the actions that the trace's last step needs. Nil adds none.
func (t *Trace) hold(held []int) {
	if held == nil {
		return
	}
	step := &t.Steps[len(t.Steps)-1]
	info := strategy.InfoOf(step)
	if info.Held == nil {
		info.Held = slices.Clone(held)
	}
	for agent, action := range held {
		if action != strategy.Free {
			info.Held[agent] = action
		}
	}
	opaque.Set(step, &info)
}

// unfold turns a trace over the representatives of a Symmetric model into a run
// of the model. A loop may come back to its state with the parties permuted, and
// is then repeated until a state recurs.
func (t *Trace) unfold(model Model) {
	if _, ok := model.(Symmetric); !ok {
		return
	}
	r := newReplayer(model)
	folded := t.Steps
	model.Initial(&r.steps)
	t.Steps = []Step{r.pick(folded[0])}
	extend := func(steps []Step) {
		for _, step := range steps {
			if step.Link == Transition {
				step = r.next(t.Steps[len(t.Steps)-1].State, step)
			}
			t.Steps = append(t.Steps, step)
		}
	}
	extend(folded[1:])
	if t.Loop < 0 {
		return
	}
	for loop := folded[t.Loop+1:]; ; extend(loop) {
		last := len(t.Steps) - 1
		for i := t.Loop; i < last; i += len(loop) {
			if slices.Equal(t.Steps[i].State, t.Steps[last].State) {
				t.Loop = i
				return
			}
		}
	}
}

// A replayer asks a model again for steps that a graph does not have.
type replayer struct {
	step         func(State, *Steps)
	canonicalise func(State)
	steps        Steps
}

func newReplayer(model Model) *replayer {
	return &replayer{step: model.Stepper(), canonicalise: canonicaliser(model)}
}

// next returns the step from a state whose target the wanted step represents.
func (r *replayer) next(from State, wanted Step) Step {
	r.steps.Reset()
	r.step(from, &r.steps)
	return r.pick(wanted)
}

// pick prefers the wanted action, and otherwise takes the first that fits.
func (r *replayer) pick(wanted Step) Step {
	picked, found := wanted, false
	for i := range r.steps.Len() {
		action, state := r.steps.At(i)
		representative := slices.Clone(state)
		if r.canonicalise != nil {
			r.canonicalise(representative)
		}
		if slices.Equal(representative, wanted.State) && (!found || action == wanted.Action) {
			picked.State, picked.Action, found = slices.Clone(state), action, true
		}
	}
	return picked
}
