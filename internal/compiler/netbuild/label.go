package netbuild

import (
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/marking"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/labels"
)

// A labeller puts the contract's labels on locations, and cuts the net to the
// part that they select.
type labeller struct {
	*cursor
	links  *linkTable
	events *eventMarker

	clauses map[*labels.Clause]*net.Clause
}

var labelKinds = map[labels.Kind]net.LabelKind{
	labels.Trace:       net.TraceLabel,
	labels.Commitment:  net.CommitmentLabel,
	labels.Fulfillment: net.FulfillmentLabel,
	labels.Recovery:    net.RecoveryLabel,
	labels.Start:       net.StartLabel,
	labels.End:         net.EndLabel,
}

// passLabels puts the labels at some sites of an activity on the current location.
func (lb *labeller) passLabels(a ast.Activity, first, last marking.Site) {
	if lb.options.IgnoreLabels {
		return
	}
	for _, l := range lb.marks.At(a, first, last) {
		if l.Kind == labels.Event {
			lb.events.at(l)
			continue
		}
		lb.At.Labels = append(lb.At.Labels, &net.Label{Kind: labelKinds[l.Kind], Pos: l.Pos, Clause: lb.clause(l.Clause), Service: l.Service, Desired: l.Desired})
	}
}

// clause returns the net's form of a clause, the same each time, or nil for nil.
func (lb *labeller) clause(c *labels.Clause) *net.Clause {
	if c != nil && lb.clauses[c] == nil {
		lb.clauses[c] = &net.Clause{ID: c.ID, Debtor: c.Debtor, Creditor: c.Creditor, Operation: c.Operation, Comment: c.Comment, Pos: c.Pos, Recoverable: c.Recoverable}
	}
	return lb.clauses[c]
}
