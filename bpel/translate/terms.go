package translate

import (
	"maps"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/marking"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/contract/terms"
	"github.com/troth-verify/troth/labels"
)

// eventFlags has a variable for each event of the contract that can happen. It is
// true just after the event's step, so that formulas can speak of the event.
type eventFlags struct {
	flagOf map[int]expr.Var
	// setAt has the flags that may be true while a branch is at a location, and setIn
	// those that the steps of a branch set. The next step of any branch clears them.
	setAt map[*net.Location][]expr.Var
	setIn map[*net.Branch][]expr.Var
	// carriers are the variables and registers through which a field may pass. It is
	// nil if no term is about fields.
	carriers map[net.AccessPath]bool
}

// declareTerms adds the events and terms of a contract to the system.
func (t *translator) declareTerms(contract *marking.Table[labels.Label]) {
	if contract.Events == nil {
		return
	}
	t.eventFlags = eventFlags{flagOf: map[int]expr.Var{}, setAt: map[*net.Location][]expr.Var{}, setIn: map[*net.Branch][]expr.Var{}}
	for _, e := range t.net.Edges {
		for _, o := range e.Occurrences {
			if _, declared := t.flagOf[o.Event]; !declared {
				t.flagOf[o.Event] = t.declareOwn("event_"+contract.Events[o.Event].Name, automata.Environment, annotation.Control, expr.BooleanType())
			}
			to := e.To[0]
			t.setAt[to], t.setIn[to.Branch] = appendNew(t.setAt[to], t.flagOf[o.Event]), appendNew(t.setIn[to.Branch], t.flagOf[o.Event])
		}
	}
	composition := annotation.Of(t.system)
	for i, event := range contract.Events {
		described := annotation.ContractEvent{Name: event.Name, Happens: expr.Bool(false)}
		described.OnlyLogged = !slices.ContainsFunc(event.Forms, func(f terms.Form) bool { return f.Kind != terms.Logged })
		if flag, declared := t.flagOf[i]; declared {
			described.Happens = expr.Is(flag, 1)
		}
		composition.Events = append(composition.Events, described)
	}
	for _, term := range contract.Terms {
		term.File, term.Field.Pos, term.From.Pos = source.SeenFrom(t.net.File, term.File), source.Pos{}, source.Pos{}
		if composition.Terms = append(composition.Terms, term); term.OnFields() && t.carriers == nil {
			t.findCarriers()
		}
	}
}

func (t *translator) findCarriers() {
	t.carriers = map[net.AccessPath]bool{}
	for _, e := range t.net.Edges {
		for _, c := range e.Copies {
			if !c.To.IsRegister() || len(c.Reads) > 0 {
				t.carriers[c.To.Root()] = true
			}
		}
	}
}

// lowerTerms adds to a transition what terms need to know of it.
func (t *translator) lowerTerms(e *net.Edge, all assignments, step *annotation.Step) {
	step.Timing = timingOf(e)
	step.Timing.Overlap = e.Overlap
	if t.flagOf == nil {
		return
	}
	for _, from := range e.From {
		for _, flag := range t.setAt[from] {
			all.set(flag, 0)
		}
	}
	for branch, flags := range t.setIn {
		if branch.Beside(e.Branch()) {
			for _, flag := range flags {
				all.set(flag, 0)
			}
		}
	}
	for _, o := range e.Occurrences {
		all[t.flagOf[o.Event]] = expr.Or(t.values.Requirement(o.When, t.analysis.At(e.From[0])))
		for _, name := range slices.Sorted(maps.Keys(o.Fields)) {
			step.Fields = append(step.Fields, annotation.Field{Event: o.Event, Name: name, Path: pathOf(o.Fields[name])})
		}
	}
	if len(e.Expects) > 0 {
		step.Awaits = e.Expects
	}
	if t.carriers != nil {
		step.Transfers = t.transfers(e)
	}
}

func timingOf(e *net.Edge) annotation.Timing {
	switch {
	case e.Delay != nil:
		timing := annotation.Timing{Pace: annotation.Wait}
		if e.Kind == net.Alarm {
			timing.Pace = annotation.Alarm
		}
		if e.Delay.Known {
			timing.Timer, timing.Least, timing.Most = e.ID+1, e.Delay.Least, e.Delay.Most
		}
		return timing
	case e.Noting:
		return annotation.Timing{Pace: annotation.Noting}
	case e.Handover:
		return annotation.Timing{Pace: annotation.Handover}
	case e.Kind == net.Receive && e.Message.AnswerTo == nil:
		return annotation.Timing{Pace: annotation.Outside}
	case e.Kind == net.Receive, e.Kind == net.Send && e.Message.Request.IsZero():
		return annotation.Timing{Pace: annotation.Call}
	case e.Assumptions != nil && slices.ContainsFunc(e.From[0].Out, mayWait):
		return annotation.Timing{Pace: annotation.Optional}
	}
	return annotation.Timing{}
}

func mayWait(e *net.Edge) bool { return e.Delay != nil || e.Kind == net.Receive }

func pathOf(p net.AccessPath) annotation.AccessPath {
	return annotation.AccessPath(p.KnownPrefix().String())
}

// transfers lists the writes of an edge in their order, the message first.
func (t *translator) transfers(e *net.Edge) []annotation.Transfer {
	list := received(e)
	for _, c := range e.Copies {
		if t.carriers[c.To.Root()] {
			list = append(list, transferOf(c))
		}
	}
	return list
}

// received lists the writes of a message from outside. That of a composed process comes by copies.
func received(e *net.Edge) (list []annotation.Transfer) {
	if e.Kind == net.Receive && e.Message.PeerText == "" {
		for _, variable := range e.Message.Variables {
			list = append(list, annotation.Transfer{Kind: annotation.Computes, To: pathOf(variable)})
		}
	}
	return list
}

func transferOf(c net.Copy) annotation.Transfer {
	unknown := func(p net.AccessPath) bool { return p.KnownPrefix() != p }
	transfer := annotation.Transfer{Kind: annotation.Computes, To: pathOf(c.To), Inside: c.Inside && !c.Optional || unknown(c.To)}
	from := c.Reads
	switch {
	case c.Opaque:
		transfer.Kind = annotation.Guesses
	case c.Passing == net.SomePart && len(from) > 0:
		transfer.Kind = annotation.Guesses
	case slices.ContainsFunc(from, unknown):
		transfer.Kind = annotation.Picks
	case c.Passing == net.SameText:
		transfer.Kind = annotation.Spells
	case c.Passing == net.SameNodes:
		transfer.Kind = annotation.Moves
	case !c.Move.IsZero():
		transfer.Kind, from = annotation.Moves, []net.AccessPath{c.Move}
	}
	for _, p := range from {
		transfer.From = append(transfer.From, pathOf(p))
	}
	return transfer
}
