package translate

import (
	"maps"
	"slices"

	"golang.org/x/text/unicode/norm"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/messageflow"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/contract/summary"
)

// trackMessages follows the messages through the variables.
func (t *translator) trackMessages(named map[string]bool) {
	wanted := slices.Collect(maps.Keys(t.behavioursOn))
	for e, messages := range t.messages {
		for _, m := range messages {
			m.Wanted = m.Answers || slices.ContainsFunc(m.words(), func(word string) bool { return named[norm.NFC.String(word)] })
			if m.Wanted && !m.Answers {
				wanted = append(wanted, e)
			}
		}
	}
	t.provenance = messageflow.Track(t.net, t.analysis, t.taken, messageflow.Demand{Edges: wanted, All: named != nil}, t.explicitFulfilments())
	t.provenance.DivideFields(t.net, t.relayed(t.clauses...))
}

// relayed lists the edges that receive a desired message which the process must pass on to
// another partner.
func (t *translator) relayed(clauses ...*clause) (edges []*net.Edge) {
	for _, c := range clauses {
		for _, b := range c.behaviours {
			if b.desired && b.edge.Kind == net.Receive && !t.isProcess(c.Creditor) {
				edges = append(edges, b.edge)
			}
		}
	}
	return slices.Compact(edges)
}

// warnOfOptionalCopies warns if an answer reaches the creditor only through a copy that may be
// skipped. The summary misses that run, since it takes every such copy to be made.
func (t *translator) warnOfOptionalCopies() {
	for _, c := range t.clauses {
		relayed := t.relayed(c)
		if relayed == nil || c.instance > 0 || c.explicit != nil {
			continue
		}
		if made, found := t.provenance.OnlyOptional(t.net, relayed, c.Creditor); found {
			t.report(summary.NotDelivered, source.Warning, made.Pos,
				"this copy is skipped if its source is missing, and then a message to %s has nothing of what %s sent under %q; "+
					"test for the source and handle its absence, or copy a required field too", c.Creditor, c.Debtor, c.ID)
		}
	}
}

// assumeOfMessageFlow lists where it is not exactly known which variables hold a message.
func (t *translator) assumeOfMessageFlow() {
	if t.provenance.WantedOnly() {
		t.assume(automata.Assumption{Pos: t.net.Pos, Message: "variables mix too many messages to follow them all, " +
			"so only those that answer a clause, or that the property file names, enter the buffers; this matters only to properties about the buffers"})
	}
	if t.provenance.CellsMerged && len(t.clauses) > 0 {
		t.assume(automata.Assumption{Pos: t.net.Pos, Message: "copies nest variables in each other too deeply to tell all their parts apart, " +
			"so a message in one part may be taken to be in its neighbours too"})
	}
	relayed := t.relayed(t.clauses...)
	if relayed == nil {
		return
	}
	for _, c := range t.provenance.Inexact(t.net, relayed) {
		t.assume(automata.Assumption{Pos: c.Pos, Message: "which node this copy writes is not known, so it is taken to overwrite no answer to a clause, " +
			"and one that it copies is taken to be in every node that it may write"})
	}
}
