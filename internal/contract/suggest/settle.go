package suggest

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/check/faults"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/contract/summary"
	"github.com/troth-verify/troth/labels"
)

// Each clause costs a pass over the model. The model follows each partner's answer
// through the variables, so it can double with every clause between partners. These
// bounds keep a draft quick to verify.
const (
	mostClauses  = 200
	mostFollowed = 6  // clauses whose data goes to another partner
	mostGrowth   = 10 // times the size of the model with one clause
	// A model of this size is always allowed.
	fewStates, fewTransitions = 20_000, 1_000
)

// A budget bounds a model. Its zero fields do not.
type budget struct{ states, transitions int }

// settle verifies until no clause fails. Each round gives up a guess or a clause.
func (d *draft) settle(ctx context.Context) error {
	// The steps tell of their data only if there is some clause.
	for i, p := range d.promises {
		p.leftOut = i > 0
	}
	system, graph, err := d.explore(ctx, budget{})
	if graph == nil {
		return d.giveUp(system, err)
	}
	found, err := faults.Find(ctx, system, graph)
	for _, f := range found {
		d.faults = append(d.faults, f.Diagnostic)
	}
	if err != nil {
		return d.giveUp(system, err)
	}
	d.findCreditors(system)
	d.keepOnly(mostFollowed)
	allowed := budget{max(fewStates, mostGrowth*graph.Len()), max(fewTransitions, mostGrowth*len(system.Transitions))}
	for {
		d.leaveOutSurplus()
		followed := len(d.followed())
		if followed == 0 {
			allowed = budget{}
		}
		switch system, graph, err = d.explore(ctx, allowed); {
		case graph == nil && followed > 0 && ctx.Err() == nil:
			d.keepOnly(followed / 2)
		case graph == nil:
			return d.giveUp(nil, err)
		default:
			summaries, findings, err := summary.Summarize(ctx, system, graph, d.options.Search)
			if err != nil {
				return d.giveUp(nil, err)
			}
			if !d.revise(system, summaries, findings) {
				return nil
			}
		}
	}
}

// explore returns a graph only if the search was complete.
func (d *draft) explore(ctx context.Context, allowed budget) (*automata.System, *ctlc.Graph, error) {
	system, err := d.translate(ctx)
	if err != nil {
		return nil, nil, err
	}
	if allowed.transitions > 0 && len(system.Transitions) > allowed.transitions {
		return system, nil, &ctlc.LimitError{Cause: ctlc.ErrStateLimit}
	}
	search := d.options.Search
	if allowed.states > 0 {
		search.MaxStates = min(allowed.states, cmp.Or(search.MaxStates, allowed.states))
	}
	model, err := automata.NewModel(system)
	if err != nil {
		return system, nil, err
	}
	graph, err := ctlc.Explore(ctx, model, search)
	if err != nil {
		return system, nil, err
	}
	return system, graph, nil
}

// giveUp keeps the guesses as comments if a limit was in the way. It takes a
// system if the creditors are still to be guessed.
func (d *draft) giveUp(system *automata.System, err error) error {
	if _, limited := errors.AsType[*ctlc.LimitError](err); !limited || errors.Is(err, context.Canceled) {
		return err
	}
	if d.unchecked = "the search stopped at a limit"; system != nil {
		d.findCreditors(system)
	}
	return nil
}

func (d *draft) followed() []*promise {
	return slices.DeleteFunc(slices.Clone(d.promises), func(p *promise) bool {
		return p.leftOut || p.debtor == labels.Self || len(p.creditors) == 0 || p.creditors[0] == labels.Self
	})
}

// keepOnly leaves in force only some of the clauses whose data is followed, and
// rather those for which the process waits than the responses to its invokes.
func (d *draft) keepOnly(keep int) {
	followed := d.followed()
	slices.SortStableFunc(followed, func(a, b *promise) int { return int(a.occasion - b.occasion) })
	for _, p := range followed[min(keep, len(followed)):] {
		p.leftOut = true
	}
}

// leaveOutSurplus leaves only the first clauses in force.
func (d *draft) leaveOutSurplus() {
	inForce := 0
	for _, p := range d.promises {
		if !p.leftOut && len(p.creditors) > 0 {
			inForce++
			p.leftOut = inForce > mostClauses
		}
	}
}

// revise reports whether it has given up a guess.
func (d *draft) revise(system *automata.System, summaries []summary.Summary, findings []summary.Finding) (revised bool) {
	for i, s := range summaries {
		id := annotation.Of(system).Clauses[i].ID
		p := d.promises[slices.IndexFunc(d.promises, func(p *promise) bool { return p.id == id })]
		failure := slices.IndexFunc(findings, func(f summary.Finding) bool {
			return f.Rule != summary.NoDeadline && strings.Contains(f.Message, strconv.Quote(id))
		})
		switch {
		case s.Activated == summary.Never:
			p.creditors, p.rejected = nil, nil
		case failure >= 0:
			p.reject(objection(p, s, findings[failure]))
		case s.Delivered != summary.Always:
			p.reject("")
		default:
			continue
		}
		revised = true
	}
	return revised
}

// objection says why a guess fails. It is empty if the guess was just wrong.
func objection(p *promise, s summary.Summary, f summary.Finding) string {
	switch {
	case f.Rule == summary.PartlyDelivered:
		return "Some runs pass on only a part of it"
	case f.Rule != summary.NotDelivered:
		return ""
	case p.debtor == labels.Self:
		return "Some runs do not send the answer"
	case f.Severity != source.Error:
		return "Troth loses sight of it in another partner or a transform"
	case s.Delivered == summary.Never:
		return ""
	}
	return "Some runs do not pass it on"
}
