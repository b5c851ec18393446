package summary

import (
	"slices"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// A question is what a watch is waiting to see.
type question uint8

const (
	// following is no question: it keeps the state of the clause, and starts
	// the other watches.
	following question = iota
	activation
	delivery
	handling
	restoration
	questions
)

// An ending is how a watch's run has turned out so far.
type ending uint8

const (
	pending ending = iota
	reached
	excused // by a violation or an undesired message, where the process owes the message
	failed
)

// A watch is the state of a monitor that reads the events of a run.
type watch struct {
	question question
	ending   ending

	// The clause is open, and the debtor has yet to answer it.
	open, awaiting bool
	// kept says that a delivery has closed it. If a guess then leads to a red
	// label, the message may have been an undesired one, which closes nothing.
	kept bool
	// trail is where the debtor's desired message is.
	trail trail
	// behaviour is the one that sent it. Guessed says that an approximation may
	// have judged it since, and breached that a violation then followed.
	behaviour         int
	guessed, breached bool

	violation source.Pos
	// superseded says that a different clause has opened for the debtor.
	superseded bool
}

// A reaction is what a step does to a watch.
type reaction struct {
	watches []watch // the watch itself, then those that it started
	// The rest is told only by the watch that follows the clause.
	shown    []int // behaviours
	violated bool
	waits    *source.Pos
}

// A monitor answers the questions of one clause.
type monitor struct {
	index, instance int
	annotation.Clause
	// reddens says that some run passes a red label for the debtor. If none does,
	// it does not matter when the clause closes.
	reddens bool
}

// ignores reports whether a step surely leaves a watch as it is. In a long
// contract most steps do.
func (m monitor) ignores(w watch, step *annotation.Step, approximate bool) bool {
	carries := w.trail != trail{}
	for i := range step.Events {
		if clause := step.Events[i].Clause; clause == m.index || clause == annotation.None && carries {
			return false
		}
	}
	return !approximate || !carries && !w.kept
}

// react runs a watch over one step.
func (m monitor) react(w watch, step annotation.Step, approximate bool) reaction {
	r := reaction{watches: []watch{w}}
	if approximate && m.reddens && (w.trail != trail{} || w.kept) && w.trail.mayBeRead(step.Events) {
		r.watches[0].guessed = true
	}
	for i, e := range step.Events {
		// A clause is activated by any of its instances.
		if e.Clause != annotation.None && (e.Clause != m.index || e.Instance != m.instance && w.question != activation) {
			continue
		}
		// A watch that this event starts does not see it.
		for n := range len(r.watches) {
			if r.watches[n].question == following {
				m.follow(&r, step.Events, i)
			} else if r.watches[n].ending == pending {
				r.watches[n] = m.ask(r.watches[n], step.Events, i)
			}
		}
	}
	return r
}

// follow keeps the state of the clause.
func (m monitor) follow(r *reaction, events []annotation.Event, i int) {
	w, e := r.watches[0], events[i]
	switch e.Kind {
	case annotation.Opens:
		w = watch{open: true, awaiting: true}
		if m.ByProcess {
			r.watches = append(r.watches, watch{question: delivery})
		}
	case annotation.Supersedes:
		// The debtor's first message is its behaviour all the same.
		w = watch{awaiting: w.awaiting}
	case annotation.TurnsRed:
		if w.open || w.kept && w.guessed {
			w.open, w.breached, r.violated = true, true, true
			r.watches = append(r.watches, watch{question: handling, violation: e.Pos}, watch{question: restoration})
		}
	case annotation.TurnsGreen:
		if w.breached || w.kept {
			w = watch{awaiting: w.awaiting}
		}
	case annotation.Waits:
		if w.awaiting {
			r.waits = &e.Pos
		}
	case annotation.Behaves:
		if w.awaiting {
			w = m.behave(r, w, e)
		}
	default:
		var delivered bool
		if w.trail, delivered = w.trail.after(events, i, m.Clause); delivered {
			w = watch{kept: true, guessed: w.guessed && !w.breached, trail: w.trail}
		}
		w.trail = trail{holders: w.trail.holders, shadows: w.trail.shadows}
	}
	r.watches[0] = w
}

func (m monitor) behave(r *reaction, w watch, e annotation.Event) watch {
	r.shown = append(r.shown, e.Behaviour)
	b := m.Behaviours[e.Behaviour]
	silent := b.Content == annotation.Silence
	// After a silence that is no breach, the message may still come.
	w.awaiting = silent && b.Desired
	fresh := trail{holders: setOf(e.To...)}
	switch {
	case silent || !b.Desired:
	case m.ByProcess:
		return watch{}
	case m.ToProcess:
		r.watches = append(r.watches, watch{question: delivery, ending: reached})
		if !w.open || !m.reddens {
			return watch{}
		}
		return watch{kept: true, trail: fresh}
	default:
		sent := watch{question: delivery, behaviour: e.Behaviour, trail: fresh}
		if fresh.lost() {
			sent.ending = failed
		}
		r.watches = append(r.watches, sent)
		if w.open && m.reddens {
			w.trail = fresh
		}
	}
	return w
}

// ask moves a question on by one event.
func (m monitor) ask(w watch, events []annotation.Event, i int) watch {
	e := events[i]
	var goals []annotation.EventKind
	switch w.question {
	case delivery:
		return m.askDelivery(w, events, i)
	case activation:
		goals = append(goals, annotation.Opens)
	case handling:
		goals = append(goals, annotation.Recovers)
		if w.superseded = w.superseded || e.Kind == annotation.Supersedes; !w.superseded {
			goals = append(goals, annotation.TurnsGreen)
		}
	default:
		goals = append(goals, annotation.TurnsGreen)
		if e.Kind == annotation.Supersedes {
			w.ending = failed
		}
	}
	if slices.Contains(goals, e.Kind) {
		w.ending = reached
	}
	return w
}

func (m monitor) askDelivery(w watch, events []annotation.Event, i int) watch {
	e := events[i]
	w.superseded = w.superseded || e.Kind == annotation.Supersedes
	violated := e.Kind == annotation.TurnsRed && !w.superseded
	if m.ByProcess {
		switch {
		case e.Kind == annotation.Behaves && m.Behaviours[e.Behaviour].Desired:
			w.ending = reached
		case violated || e.Kind == annotation.Behaves:
			w.ending = excused
		case e.Kind == annotation.Opens:
			w.ending = failed // what follows answers the new round
		}
		return w
	}

	w.breached = w.breached || violated && w.guessed
	var delivered bool
	if w.trail, delivered = w.trail.after(events, i, m.Clause); delivered {
		w.ending = reached
	} else if w.trail.lost() {
		w.ending = failed
	}
	return w
}
