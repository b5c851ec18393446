package summary

import (
	"slices"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// A question is what a monitor is to find out. Each has its own monitor.
//
// The status monitor runs from the start, and starts the others. It ignores the
// events that are not listed. The debtor's first behaviour after Opens counts as
// its answer even if the clause is closed by then.
//
//	state     event                   next       starts
//	any       Opens                   open       delivery, if the process is the debtor
//	any       Supersedes              closed
//	open      Behaves, desired        open       delivery, if a partner is the debtor
//	open      the message arrives     kept
//	open      TurnsRed                violated   handling, restoration
//	violated  TurnsRed                violated   handling, restoration
//	violated  the message arrives     kept
//	kept      TurnsRed after a guess  violated   handling, restoration
//	violated  TurnsGreen              closed
//	kept      TurnsGreen              closed
//
// The others start as pending, and stay so until one of these events:
//
//	monitor      reached                       failed            excused
//	activation   Opens
//	delivery     the message arrives           its data is lost
//	 by process  Behaves, desired              Opens             TurnsRed; Behaves, undesired
//	handling     Recovers; TurnsGreen
//	restoration  TurnsGreen                    Supersedes
//
// After Supersedes, TurnsRed and TurnsGreen belong to the other clause, and no longer count.
type question uint8

const (
	status question = iota
	activation
	delivery
	handling
	restoration
	questions
)

// An outcome is the state of a monitor other than status.
type outcome uint8

const (
	pending outcome = iota
	reached
	excused
	failed
)

// A monitorState is the state of one monitor, with the data that it keeps.
type monitorState struct {
	question question
	outcome  outcome

	open     bool // the clause is open or violated
	awaiting bool // the debtor has yet to answer it
	kept     bool // a delivery has closed it
	// guessed says that an approximated condition may have read the message. If a
	// red label follows, the message may have been undesired, and then closed nothing.
	guessed    bool
	breached   bool // the clause is violated; for delivery, after such a condition
	superseded bool // another clause has opened for the debtor

	behaviour int        // the desired one whose message is followed
	data      provenance // where that message is
	violation source.Pos // the red label that is to be handled

	// If one field is followed, data is that field's, and message that of them all
	// until some have arrived.
	message provenance
	arrived bool
}

// A reaction is what a step does to a monitor.
type reaction struct {
	states []monitorState // its next state, then those of the monitors that it starts
	// The rest is set only by the status monitor.
	shown    []int       // behaviours
	violated *source.Pos // the red label
	waits    *source.Pos
}

// A monitor is the transition function for one instance of a clause.
type monitor struct {
	index, instance int
	annotation.Clause
	// canTurnRed says that some run passes a red label for the debtor. If none does,
	// it does not matter when the clause closes.
	canTurnRed bool
	// field, unless empty, is the one field whose delivery is asked about.
	field annotation.AccessPath
}

// ignores reports whether a step surely leaves a state as it is. In a long
// contract most steps do.
func (m monitor) ignores(w monitorState, step *annotation.Step, approximate bool) bool {
	carries := w.data != provenance{} || w.message != provenance{}
	for i := range step.Events {
		if clause := step.Events[i].Clause; clause == m.index || clause == annotation.None && carries {
			return false
		}
	}
	return !approximate || !carries && !w.kept
}

// react applies the events of one step.
func (m monitor) react(w monitorState, step annotation.Step, approximate bool) reaction {
	r := reaction{states: []monitorState{w}}
	if approximate && m.canTurnRed && (w.data != provenance{} || w.kept) && w.data.mayBeRead(step.Events) {
		r.states[0].guessed = true
	}
	for i, e := range step.Events {
		// A clause is activated by any of its instances.
		if e.Clause != annotation.None && (e.Clause != m.index || e.Instance != m.instance && w.question != activation) {
			continue
		}
		// A monitor that this event starts does not see it.
		for n := range len(r.states) {
			if r.states[n].question == status {
				m.updateStatus(&r, step.Events, i)
			} else if r.states[n].outcome == pending {
				r.states[n] = m.advance(r.states[n], step.Events, i)
			}
		}
	}
	return r
}

// updateStatus moves the status monitor on by one event.
func (m monitor) updateStatus(r *reaction, events []annotation.Event, i int) {
	w, e := r.states[0], events[i]
	switch e.Kind {
	case annotation.Opens:
		w = monitorState{open: true, awaiting: true}
		if m.ByProcess {
			r.states = append(r.states, monitorState{question: delivery})
		}
	case annotation.Supersedes:
		// The debtor's first message is its behaviour all the same.
		w = monitorState{awaiting: w.awaiting}
	case annotation.TurnsRed:
		if w.open || w.kept && w.guessed {
			w.open, w.breached, r.violated = true, true, &e.Pos
			r.states = append(r.states, monitorState{question: handling, violation: e.Pos}, monitorState{question: restoration})
		}
	case annotation.TurnsGreen:
		if w.breached || w.kept {
			w = monitorState{awaiting: w.awaiting}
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
		if w.data, delivered = w.data.after(events, i, m.Clause); delivered {
			w = monitorState{kept: true, guessed: w.guessed && !w.breached, data: w.data}
		}
		w.data = provenance{holders: w.data.holders, mayHold: w.data.mayHold}
	}
	r.states[0] = w
}

func (m monitor) behave(r *reaction, w monitorState, e annotation.Event) monitorState {
	r.shown = append(r.shown, e.Behaviour)
	b := m.Behaviours[e.Behaviour]
	silent := b.Content == annotation.Silence
	// After a silence that is no breach, the message may still come.
	w.awaiting = silent && b.Desired
	fresh := provenance{holders: setOf(e.To...)}
	switch {
	case silent || !b.Desired:
	case m.ByProcess:
		return monitorState{}
	case m.ToProcess:
		r.states = append(r.states, monitorState{question: delivery, outcome: reached})
		if !w.open || !m.canTurnRed {
			return monitorState{}
		}
		return monitorState{kept: true, data: fresh}
	default:
		sent := monitorState{question: delivery, behaviour: e.Behaviour, data: fresh}
		if fresh.lost() {
			sent.outcome = failed
		}
		if m.field == "" {
			r.states = append(r.states, sent)
		} else if i := slices.Index(e.From, m.field); i >= 0 && i < len(e.To) {
			r.states = append(r.states, monitorState{question: delivery, data: provenance{holders: setOf(e.To[i])}, message: fresh})
		}
		if w.open && m.canTurnRed {
			w.data = fresh
		}
	}
	return w
}

// advance moves another monitor on by one event.
func (m monitor) advance(w monitorState, events []annotation.Event, i int) monitorState {
	e := events[i]
	var goals []annotation.EventKind
	switch w.question {
	case delivery:
		return m.advanceDelivery(w, events, i)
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
			w.outcome = failed
		}
	}
	if slices.Contains(goals, e.Kind) {
		w.outcome = reached
	}
	return w
}

func (m monitor) advanceDelivery(w monitorState, events []annotation.Event, i int) monitorState {
	e := events[i]
	w.superseded = w.superseded || e.Kind == annotation.Supersedes
	violated := e.Kind == annotation.TurnsRed && !w.superseded
	if m.ByProcess {
		switch {
		case e.Kind == annotation.Behaves && m.Behaviours[e.Behaviour].Desired:
			w.outcome = reached
		case violated || e.Kind == annotation.Behaves:
			w.outcome = excused
		case e.Kind == annotation.Opens:
			w.outcome = failed // what follows answers the new round
		}
		return w
	}

	w.breached = w.breached || violated && w.guessed
	if m.field != "" {
		return m.advanceField(w, events, i)
	}
	var delivered bool
	if w.data, delivered = w.data.after(events, i, m.Clause); delivered {
		w.outcome = reached
	} else if w.data.lost() {
		w.outcome = failed
	}
	return w
}
