package reduce

import (
	"context"
	"errors"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
)

// A graphModel is a ctlc.Model that replays an explorer's graph. The last word of a state
// is the number of its node.
type graphModel struct{ *explorer }

// mostAfterLimit bounds the states that are still analysed once a limit has stopped the
// search.
const mostAfterLimit = 100_000

func (e *explorer) space() (*Space, error) {
	ctx, options := e.ctx, ctlc.Options{Threads: 1, MaxMemory: e.options.MaxMemory}
	if e.table, e.queues = nil, [phaseCount][]int32{}; e.limit != nil {
		ctx, options.MaxStates = context.WithoutCancel(ctx), mostAfterLimit
	}
	graph, err := ctlc.Explore(ctx, graphModel{e}, options)
	if _, stopped := errors.AsType[*ctlc.LimitError](err); stopped && e.limit != nil {
		err = &ctlc.LimitError{Cause: e.limit, States: e.reducer.states}
	} else if err == nil && e.limit != nil {
		return nil, &ctlc.LimitError{Cause: e.limit, States: e.reducer.states} // some thread may be ignored
	}
	if graph == nil {
		return nil, err
	}
	space := &Space{System: e.system(), Graph: graph, slice: e.slice}
	if err != nil {
		e.reducer.blame = Blame(space.System, graph)
	}
	return space, err
}

func (r graphModel) Words() int { return r.words + 1 }

func (r graphModel) add(out *ctlc.Steps, action ctlc.Action, id int32, buffer ctlc.State) {
	out.Add(action, append(append(buffer[:0], r.stateOf(id)...), uint64(id)))
}

func (r graphModel) Initial(out *ctlc.Steps) { r.add(out, ctlc.Rest, 0, nil) }

func (r graphModel) Stepper() func(ctlc.State, *ctlc.Steps) {
	buffer := make(ctlc.State, r.Words())
	return func(from ctlc.State, out *ctlc.Steps) {
		id := int32(from[r.words])
		if !r.nodes[id].expanded {
			out.Fail(r.limit)
		} else if r.nodes[id].count == 0 {
			out.Add(ctlc.Rest, from)
		}
		for _, next := range r.edgesOf(id) {
			r.add(out, ctlc.Action(next.action), next.to, buffer)
		}
	}
}

func (r graphModel) Atom(name string) (func(ctlc.State) bool, bool) {
	atoms := lists.Filter(r.reducer.system.Atoms, func(a automata.Atom) bool { return a.Name == name })
	if atoms != nil {
		return r.layout.Condition(atoms[len(atoms)-1].Condition), true
	}
	return func(s ctlc.State) bool { return r.nodes[s[r.words]].count == 0 }, name == automata.Final
}

// Actions makes the graph count its firings. A slice merges transitions, so it names none.
func (graphModel) Actions(string) (func(ctlc.Action) bool, bool) { return nil, false }
