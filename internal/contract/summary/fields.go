package summary

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// A message is delivered once any of its data is. So the delivery monitor runs again
// for each field. If the order number of a quote is always copied and its price in
// one branch only, the price's monitor can reach its goal on one run, and on another
// ends without it although the message has arrived. That is partly-delivered.

// A Field tells whether one field of the debtor's message reaches the creditor.
type Field struct {
	Operation, Name string
	Delivered       Answer
}

// fieldsOf lists the fields of the desired messages that some run shows.
func (j *job) fieldsOf(m monitor) (fields []annotation.AccessPath) {
	for _, action := range j.ofClause[m.index] {
		for _, e := range annotation.Of(j.system).Steps[action].Events {
			if m.owns(e) && e.Kind == annotation.Behaves && m.Behaviours[e.Behaviour].Desired {
				fields = append(fields, e.From...)
			}
		}
	}
	slices.Sort(fields)
	return slices.Compact(fields)
}

// followFields adds what one instance shows of each field to a summary, and returns
// one finding for all that are partly delivered. Whole is the answer for the message.
func (j *job) followFields(m monitor, whole Answer, s *Summary) []Finding {
	var partial []string
	var witness *failure
	var first annotation.AccessPath
	for _, m.field = range j.fieldsOf(m) {
		v := &analysis{product: j.explore(m, false)}
		if j.limit != nil {
			return nil
		}
		v.goalReachable = v.canReachGoal()
		missed := v.failure(func(w monitorState) bool { return w.question == delivery && w.arrived && !w.breached })
		operation, name, _ := strings.Cut(string(m.field), " ")
		field := Field{Operation: operation, Name: name}
		switch {
		case missed != nil && v.met[delivery]:
			field.Delivered, partial = Sometimes, append(partial, operation+"."+name)
			if witness == nil {
				witness, first = missed, m.field
			}
		case slices.ContainsFunc(v.monitorStates, func(w monitorState) bool { return w.data.maybeDelivered }):
			continue // a third party or a transform may have passed it on
		case missed != nil:
			field.Delivered = Never
		case v.met[delivery]:
			field.Delivered = whole
		default:
			continue
		}
		s.addField(field)
	}
	if partial == nil {
		return nil
	}
	v := &analysis{product: &product{job: j, monitor: m}}
	found := v.withTrace(witness, finding(PartlyDelivered, source.Warning, m.Pos,
		"under the clause %q, %s gets %s on some runs, but on other runs it gets only the rest of %s's message; copy the field on those runs too, or accept this finding if that is intended",
		m.ID, j.system.Agents[m.Creditor], phrase.Listed(partial, "and"), v.debtor()))
	found.Field = first
	return []Finding{found}
}

func (s *Summary) addField(f Field) {
	if i := slices.IndexFunc(s.Fields, func(old Field) bool { return old.Operation == f.Operation && old.Name == f.Name }); i >= 0 {
		s.Fields[i].Delivered = both(s.Fields[i].Delivered, f.Delivered)
	} else {
		s.Fields = append(s.Fields, f)
	}
}

// advanceField moves the delivery monitor of one field on by one event. A run on which
// the whole message is lost is for not-delivered to report, and a fulfilment label
// vouches for every field.
func (m monitor) advanceField(w monitorState, events []annotation.Event, i int) monitorState {
	var delivered, some bool
	vouched := slices.ContainsFunc(events[i].From, func(p annotation.AccessPath) bool { return p.IsFulfilment() && w.message.holders.has(string(p)) })
	w.data, delivered = w.data.after(events, i, m.Clause)
	if w.message, some = w.message.after(events, i, m.Clause); some {
		w.arrived, w.message = true, provenance{}
	}
	switch {
	case delivered:
		w.outcome = reached
	case some && vouched, w.data.maybeDelivered:
		w.outcome = excused
	case w.data.lost() && (w.arrived || w.message.lost()):
		w.outcome = failed
	}
	return w
}
