package ctlc

import (
	"fmt"
	"slices"

	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/check/strategy"
)

// A channel picks the transitions that the conditional commitments of a debtor to
// a creditor speak of: those in which the creditor gets the debtor's values of the
// variables that they share, and nothing else that concerns them changes.
//
// If Seller and Buyer both have the variable offer, a transition from s to t is
// such a step when Buyer's offer in t is Seller's offer in s. WCC(Seller, Buyer,
// paid, sent) then says that each such step that ends in paid also ends in sent.
type channel struct {
	parties []string
	shared  [][2]Field // the debtor's end, and the creditor's
	kept    State      // the bits that a step does not change
	// A step of an arrival may need one agent to take an action: held has that,
	// as HeldMover takes it, and the text for traces.
	held []int
	by   string
}

func (ch *channel) carries(from, to State) bool {
	for i, mask := range ch.kept {
		if (from[i]^to[i])&mask != 0 {
			return false
		}
	}
	for i := range ch.shared {
		if ch.shared[i][0].value(from) != ch.shared[i][1].value(to) {
			return false
		}
	}
	return true
}

// discharges has the prefix of the action that ends a strong commitment in each way.
var discharges = map[formula.Op]string{
	formula.OpFuS: "Fulfill_", formula.OpCaS: "Cancel_", formula.OpReS: "Release_", formula.OpDeS: "Delegate_",
}

// conditional reduces the conditional commitments to two operators: "some step of
// the channel leads into a set", and "some step of it arrives from a set".
func (r *reducer) conditional(f *formula.Formula) *node {
	p, q := r.state(f.Args[0]), r.state(f.Args[1])
	model := interpretedOf(r.model)
	if model == nil {
		return r.errorf(f, "conditional commitments need agents that act at once, as in ISPL")
	}
	ch := r.channel(f, model, f.Debtor)
	weak := func(ch *channel) *node { return r.not(r.along(kindSends, ch, r.apply(kindAnd, p, r.not(q)))) }
	strong := func(ch *channel) *node {
		offered := r.along(kindSends, ch, p)
		offered.note = fmt.Sprintf("no step from here passes the values of %s on to %s and meets the condition", ch.parties[0], ch.parties[1])
		return r.apply(kindAnd, offered, weak(ch))
	}
	switch f.Op {
	case formula.OpWCC:
		return weak(ch)
	case formula.OpSCC:
		return strong(ch)
	case formula.OpFuW:
		return r.apply(kindAnd, q, r.not(weak(ch)), r.along(kindArrives, ch, weak(ch)))
	default:
	}
	actor, parts := f.Debtor, []*node{r.not(p), r.not(strong(ch))}
	switch f.Op {
	case formula.OpFuS:
		parts[0] = p
	case formula.OpReS:
		actor = f.Creditor
	case formula.OpDeS:
		parts = append(parts, strong(r.channel(f, model, f.Name)))
	default:
	}
	return r.apply(kindAnd, append(parts, r.discharged(model, *ch, actor, discharges[f.Op]+actor, strong(ch)))...)
}

// discharged returns the node for "a step in which an agent takes an action arrives
// from a set". It is false if the agent has no such action.
func (r *reducer) discharged(model interpreted, ch channel, actor, action string, from *node) *node {
	agent := slices.Index(model.Agents(), actor)
	if agent < 0 || !slices.Contains(model.ActionsOf(agent), action) {
		note := fmt.Sprintf("%s has no action %s", actor, action)
		return r.intern(node{kind: kindAtom, name: note, note: note, test: func(State) bool { return false }})
	}
	ch.held, ch.by = allFree(model), fmt.Sprintf(" in which %s does %s", actor, action)
	ch.held[agent] = slices.Index(model.ActionsOf(agent), action)
	return r.along(kindArrives, &ch, from)
}

func (r *reducer) along(k kind, ch *channel, n *node) *node {
	made := node{kind: k, name: fmt.Sprintf("%q%s", ch.parties, ch.by), args: []*node{n}, channel: ch}
	if k == kindArrives {
		made.note = fmt.Sprintf("no step%s leads here from a state with the commitment of %s to %s", ch.by, ch.parties[0], ch.parties[1])
	}
	return r.intern(made)
}

// channel returns the channel from a debtor to a formula's creditor. A step of the channel
// changes neither of these:
//
//   - the debtor's local state, except for the variables that it shares with any agent;
//   - the variables that the creditor shares with a third agent, and not with the debtor.
func (r *reducer) channel(f *formula.Formula, model interpreted, debtor string) *channel {
	ch := &channel{parties: []string{debtor, f.Creditor}}
	from, debtorKnown := r.view(f, debtor)
	to, creditorKnown := r.view(f, f.Creditor)
	if !debtorKnown || !creditorKnown {
		return ch
	}
	owners := map[string]int{}
	for _, agent := range model.Agents() {
		view, _ := model.View(agent)
		for _, field := range view.Own {
			owners[field.Name]++
		}
	}
	ch.shared, _ = sharedVariables(from, to)
	ch.kept = slices.Clone(from.Mask)
	for _, field := range from.Own {
		if owners[field.Name] > 1 {
			ch.kept[field.Word] &^= field.mask()
		}
	}
	for _, field := range to.Own {
		if owners[field.Name] > 1 && !slices.ContainsFunc(from.Own, func(own Field) bool { return own.Name == field.Name }) {
			ch.kept[field.Word] |= field.mask()
		}
	}
	return ch
}

// channelSteps returns a function for one thread that lists the targets of a
// channel's steps from a state.
func (c *Checker) channelSteps(ch *channel) func(from ID) []ID {
	var move func(State, []int, *Steps) int
	if ch.held != nil {
		move = interpretedOf(c.graph.model).HeldMover(nil)
	}
	steps := newSteps(0, c.need)
	return func(from ID) []ID {
		state := c.graph.State(from)
		targets := lists.Filter(c.graph.Successors(from), func(to ID) bool { return c.live.has(to) && ch.carries(state, c.graph.State(to)) })
		if move == nil || targets == nil {
			return targets
		}
		steps.Reset()
		move(state, ch.held, &steps)
		return lists.Filter(targets, func(to ID) bool { return steps.has(c.graph.State(to)) })
	}
}

// sends returns the states from which a step of a channel leads into a set.
func (c *Checker) sends(ch *channel, target stateSet) stateSet {
	return c.live.filter(c.threads(), func(id ID) bool {
		return slices.ContainsFunc(c.graph.Successors(id), func(to ID) bool {
			return target.has(to) && ch.carries(c.graph.State(id), c.graph.State(to))
		})
	})
}

// arrives returns the states to which a step of a channel leads from a set.
func (c *Checker) arrives(ch *channel, sources stateSet) stateSet {
	result, targetsOf := newSet(c.graph.Len()), c.channelSteps(ch)
	for from := range sources.all() {
		c.need(0)
		for _, to := range targetsOf(from) {
			result.add(to)
		}
	}
	return result
}

// send extends the trace by a step of a channel into a set.
func (e *explanation) send(ch *channel, target stateSet) {
	from := e.at[0]
	to, _ := lists.Find(e.channelSteps(ch)(from), target.has)
	e.walk(route{{state: from}, e.graph.edgeTo(from, to)})
}

// arrive shows the step of a channel that leads from a set to the trace's last state. If
// the trace is only a path to that state, it is replaced by a path that ends with this
// step. Otherwise it jumps back to where the step starts, unless it came from there.
func (e *explanation) arrive(ch *channel, sources stateSet) {
	to, targetsOf := e.at[0], e.channelSteps(ch)
	leads := func(from ID) bool { return sources.has(from) && slices.Contains(targetsOf(from), to) }
	e.walk(route{{state: to}})
	last := len(e.Steps) - 1
	previous, _ := e.graph.Find(e.Steps[max(last-1, 0)].State)
	if step := e.Steps[last]; step.Link != Transition || strategy.InfoOf(&step).Held != nil || !leads(previous) {
		from, _ := lists.Find(slices.Collect(sources.all()), leads)
		if len(e.Steps) == e.reached {
			e.Steps = nil
			e.walk(e.graph.routeTo(from))
		} else {
			e.addJump(from, Committed, ch.parties)
		}
		e.walk(route{{state: from}, e.graph.edgeTo(from, to)})
	}
	e.hold(ch.held)
	e.closed = true
	e.Note = fmt.Sprintf("the commitment of %s to %s held before this step", ch.parties[0], ch.parties[1])
}

// has reports whether some step leads to a state.
func (s *Steps) has(state State) bool {
	for i := range s.Len() {
		if _, target := s.At(i); slices.Equal(target, state) {
			return true
		}
	}
	return false
}
