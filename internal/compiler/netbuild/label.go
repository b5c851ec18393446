package netbuild

import (
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/marking"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/labels"
)

var labelKinds = map[labels.Kind]net.LabelKind{
	labels.Trace:       net.TraceLabel,
	labels.Commitment:  net.CommitmentLabel,
	labels.Fulfillment: net.FulfillmentLabel,
	labels.Recovery:    net.RecoveryLabel,
	labels.Start:       net.StartLabel,
	labels.End:         net.EndLabel,
}

// passLabels puts the labels at some sites of an activity on the current location.
func (b *builder) passLabels(a ast.Activity, first, last marking.Site) {
	if b.options.IgnoreLabels {
		return
	}
	for _, l := range b.marks.At(a, first, last) {
		b.At.Labels = append(b.At.Labels, &net.Label{Kind: labelKinds[l.Kind], Pos: l.Pos, Clause: b.clause(l.Clause), Service: l.Service, Desired: l.Desired})
	}
}

// clause returns the net's form of a clause, the same each time, or nil for nil.
func (b *builder) clause(c *labels.Clause) *net.Clause {
	if c != nil && b.clauses[c] == nil {
		b.clauses[c] = &net.Clause{ID: c.ID, Debtor: c.Debtor, Creditor: c.Creditor, Operation: c.Operation, Pos: c.Pos, Recoverable: c.Recoverable}
	}
	return b.clauses[c]
}
